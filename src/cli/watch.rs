//! The loop behind `--watch`.

use std::time::Instant;

use super::console::Console;
use super::{Outcome, diagnostics_of};
use crate::generate::source::display_path;
use crate::generate::workspace::Workspace;
use crate::watch::{self, Watch};

/// Does `work` now and after each change to the inputs, until the process is interrupted.
/// A failure of `work` is printed and ends nothing.
pub fn repeat(
    workspace: &Workspace,
    console: &Console,
    mut work: impl FnMut() -> anyhow::Result<()>,
) -> anyhow::Result<Outcome> {
    let mut watch = Watch::new(watch::inputs(workspace))?;
    loop {
        let began = Instant::now();
        let verdict = match work() {
            Ok(()) => format!("Done in {} ms", began.elapsed().as_millis()),
            Err(error) => {
                console.diagnostics(&diagnostics_of(error));
                "Failed".into()
            }
        };
        watch.set_paths(watch::inputs(workspace))?;
        console.note(format_args!("{verdict}. Watching for changes; Ctrl-C ends it."));

        let changed = watch.wait()?;
        // An editor's temporary file is gone by now.
        if let Some(path) = changed.iter().find(|path| path.exists()).or(changed.first()) {
            console.note(format_args!("\nChanged: {}", display_path(path)));
        }
    }
}
