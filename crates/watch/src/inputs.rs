//! Waiting until a run of the generator would read something else.

use std::collections::BTreeSet;
use std::path::PathBuf;

use wptsmith_sources::Sources;

use crate::paths::{Depth, Watch};

/// Blocks until a file that `sources` read is saved, or anything that it looked for comes or goes. Returns that path.
///
/// It calls `when_ready` as soon as no change can be missed.
pub fn wait_for_change(sources: &Sources, when_ready: impl FnOnce()) -> anyhow::Result<PathBuf> {
    let mut watch = Watch::with_depth(Vec::from_iter(sources.paths_asked_for()), Depth::Entries)?;
    let read = sources.files_read();
    // A file may have changed between the reading and the watching.
    let mut change = sources.first_change();
    when_ready();
    let mut events = BTreeSet::new();
    while change.is_none() {
        events = watch.wait()?;
        let saved = events.iter().find(|path| read.contains(*path));
        change = saved.cloned().or_else(|| sources.first_change());
    }
    let change = change.unwrap_or_default();
    // For a folder, its new entry says more. An editor's temporary file is gone by now.
    let is_new_entry = |path: &&PathBuf| path.parent() == Some(&change) && path.exists();
    Ok(events.iter().find(is_new_entry).unwrap_or(&change).clone())
}
