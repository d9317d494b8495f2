//! The loop behind `--watch`.

use std::time::Instant;

use wptsmith_core::source::display_path;
use wptsmith_generate::workspace::Workspace;
use wptsmith_watch::Watch;

use crate::console::Console;
use crate::{Outcome, diagnostics_of};

/// Does `work` now and after each change to the inputs, until the process is interrupted.
/// A failure of `work` is printed and ends nothing.
pub fn repeat(
    workspace: &Workspace,
    console: &Console,
    mut work: impl FnMut() -> anyhow::Result<()>,
) -> anyhow::Result<Outcome> {
    let mut watch = Watch::new(workspace.inputs())?;
    loop {
        let began = Instant::now();
        let verdict = match work() {
            Ok(()) => format!("Done in {} ms", began.elapsed().as_millis()),
            Err(error) => {
                console.diagnostics(&diagnostics_of(error));
                "Failed".into()
            }
        };
        watch.set_paths(workspace.inputs())?;
        console.note(format_args!(
            "{verdict}. Watching for changes; Ctrl-C ends it."
        ));

        let changed = watch.wait()?;
        // An editor's temporary file is gone by now.
        if let Some(path) = changed
            .iter()
            .find(|path| path.exists())
            .or(changed.first())
        {
            console.note(format_args!("\nChanged: {}", display_path(path)));
        }
    }
}
