//! The result of comparing a plan with an output tree, and the options that bear on it.

use wptsmith_core::diagnostic::Diagnostics;

use crate::output::Output;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Delete orphans although the output root is not the generator's own. A check then fails on them.
    pub prune: bool,
    /// Replace images that draw text, although fonts may be all that differs.
    pub redraw_text: bool,
    /// Replace files that cannot be shown to be this workspace's unedited output.
    pub take_over: bool,
}

/// Each list is sorted by path.
#[derive(Default)]
pub struct Comparison<'a> {
    pub options: Options,
    /// Whether writing deletes the orphans.
    pub deletes_orphans: bool,
    pub missing: Vec<&'a Output>,
    pub changed: Vec<&'a Output>,
    /// Images that draw text and differ, perhaps only because the fonts do.
    pub kept: Vec<&'a Output>,
    /// The files that a sparse checkout leaves out. They are not missing, and are not written.
    pub not_checked_out: Vec<&'a Output>,
    /// Generated files that no definition gives any more.
    pub orphans: Vec<String>,
    /// Pages with a notice that no definition gives, and that may be a person's copies. They are never deleted.
    pub strays: Vec<String>,
    pub ledger_fault: Option<LedgerFault>,
    /// An error for each of the changed files that is not this workspace's to replace.
    pub foreign: Diagnostics,
    pub warnings: Diagnostics,
    /// An error for each thing that stands where the plan needs a file or a folder.
    pub(super) obstacles: Diagnostics,
    /// The ledger's new text, if it changes. It is empty if the ledger is to go.
    pub(super) ledger: Option<String>,
    /// The ledger that holds while the files are written, if any is.
    pub(super) journal: Option<String>,
    /// Those that missing files need, each after its parent.
    pub(super) new_folders: Vec<&'a str>,
    /// Temporary files and folders of a run that was killed.
    pub(super) leftovers: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LedgerFault {
    Stale,
    ConflictMarkers,
}
