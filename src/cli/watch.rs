//! The loop behind `generate --watch`.

use std::path::Path;
use std::time::Instant;

use wptsmith_core::source::display_path;
use wptsmith_sources::Sources;
use wptsmith_watch::wait_for_change;

use crate::console::Console;
use crate::{Outcome, diagnostics_of};

/// Does `work` now and after each change to what it read, until the process is interrupted.
/// A failure of `work` is printed and ends nothing.
pub fn repeat(
    root: &Path,
    console: &Console,
    mut work: impl FnMut(Sources) -> anyhow::Result<()>,
) -> anyhow::Result<Outcome> {
    loop {
        let began = Instant::now();
        let sources = Sources::work_tree(root);
        let verdict = match work(sources.clone()) {
            Ok(()) => format!("Done in {} ms", began.elapsed().as_millis()),
            Err(error) => {
                console.diagnostics(&diagnostics_of(error));
                "Failed".into()
            }
        };
        let changed = wait_for_change(&sources, || {
            console.note(format_args!(
                "{verdict}. Watching for changes; Ctrl-C ends it."
            ));
        })?;
        console.note(format_args!("\nChanged: {}", display_path(&changed)));
    }
}
