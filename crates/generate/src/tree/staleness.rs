//! The verdict of `check`: which files are out of date, and whether that is a failure.

use wptsmith_core::source::Span;

use crate::output::Output;
use crate::tree::comparison::Comparison;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Staleness {
    Changed,
    Missing,
    Orphaned,
    /// See [`Comparison::strays`].
    Stray,
}

pub struct StaleFile<'a> {
    pub state: Staleness,
    pub path: &'a str,
    pub definition: Option<&'a Span>,
    pub is_failure: bool,
}

impl Comparison<'_> {
    /// An orphan fails if generating would delete it, and a stray page only if that was asked for.
    pub fn stale_files(&self) -> Vec<StaleFile<'_>> {
        let mut files = Vec::new();
        for (state, outputs) in [
            (Staleness::Changed, &self.changed),
            (Staleness::Missing, &self.missing),
        ] {
            files.extend(outputs.iter().map(|Output { path, origin, .. }| StaleFile {
                state,
                path,
                definition: Some(&origin.definition),
                is_failure: true,
            }));
        }
        let unplanned = [
            (Staleness::Orphaned, &self.orphans, self.deletes_orphans),
            (Staleness::Stray, &self.strays, self.options.prune),
        ];
        for (state, paths, is_failure) in unplanned {
            files.extend(paths.iter().map(|path| StaleFile {
                state,
                path,
                definition: None,
                is_failure,
            }));
        }
        files
    }
}
