//! Waiting until a run of the generator would read something else.

use std::collections::BTreeSet;
use std::path::PathBuf;

use wptsmith_sources::Sources;

use crate::paths::Watch;

/// At least one of its parts has something.
pub struct Change {
    /// A file that a generator read and that was saved, or something that it looked for and that came or went.
    pub input: Option<PathBuf>,
    /// What has changed among the watched paths.
    pub paths: BTreeSet<PathBuf>,
}

/// Blocks until an input that `sources` knows has changed, and returns its path.
///
/// It calls `when_ready` as soon as no change can be missed.
pub fn wait_for_change(sources: &Sources, when_ready: impl FnOnce()) -> anyhow::Result<PathBuf> {
    let change =
        Watch::new(Vec::new())?.wait_with_inputs(std::slice::from_ref(sources), when_ready)?;
    Ok(change.input.unwrap_or_default())
}

impl Watch {
    /// As [`wait_for_change`], for the watched paths as well as for several generators' inputs.
    pub fn wait_with_inputs(
        &mut self,
        inputs: &[Sources],
        when_ready: impl FnOnce(),
    ) -> anyhow::Result<Change> {
        self.set_shallow_paths(inputs.iter().flat_map(Sources::paths_asked_for).collect())?;
        let read: BTreeSet<PathBuf> = inputs.iter().flat_map(Sources::files_read).collect();
        let first_change = || inputs.iter().find_map(Sources::first_change);
        // A file may have changed between the reading and the watching.
        let mut input = first_change();
        when_ready();
        let mut events = BTreeSet::new();
        while input.is_none() && !events.iter().any(|path: &PathBuf| self.covers(path)) {
            events = self.wait()?;
            let saved = events.iter().find(|path| read.contains(*path));
            input = saved.cloned().or_else(first_change);
        }
        // For a folder, its new entry says more. An editor's temporary file is gone by now.
        let is_new_entry = |path: &&PathBuf| path.parent() == input.as_deref() && path.exists();
        let input = events.iter().find(is_new_entry).cloned().or(input);
        events.retain(|path| self.covers(path));
        Ok(Change {
            input,
            paths: events,
        })
    }
}
