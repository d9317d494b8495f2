//! The output tree: comparing a plan with the disk, and the only code that writes there.

mod compare;
mod headers;
mod provenance;
mod reader;
mod sparse;
mod survey;
mod text_images;
mod write;

use std::fs::{self, File};
use std::path::Path;

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::threads;

use crate::plan::Plan;
pub use crate::tree::compare::{Comparison, Verdict, judge};
pub use crate::tree::headers::is_leftover_headers;
pub use crate::tree::provenance::{LEDGER_NAME, Ledger};
pub use crate::tree::sparse::not_checked_out;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Delete orphans although the output root is not the generator's own.
    pub prune: bool,
    /// Replace images that draw text, although fonts may be all that differs.
    pub redraw_text: bool,
    /// Replace files that wptsmith did not write, where a definition may write anywhere.
    pub take_over: bool,
}

impl Options {
    pub fn deletes_orphans(self, plan: &Plan) -> bool {
        self.prune || plan.workspace.owns_output()
    }
}

/// How the disk differs from `plan`. It writes nothing.
pub fn check(plan: &Plan, options: Options) -> Result<Comparison<'_>> {
    let _lock = lock(&plan.workspace.output_root(), File::lock_shared);
    threads::install(|| compare::compare(plan, options))
}

/// Brings the disk up to date, and returns how it differed.
pub fn update(plan: &Plan, options: Options) -> Result<Comparison<'_>> {
    let root = plan.workspace.output_root();
    if !plan.outputs.is_empty() {
        fs::create_dir_all(&root).map_err(|error| Diagnostic::io("create", &root, &error))?;
    }
    let _lock = lock(&root, File::lock);
    threads::install(|| {
        let comparison = compare::compare(plan, options)?;
        if !options.take_over {
            comparison.foreign_errors().or(())?;
        }
        write::apply(plan, &root, &comparison, options.deletes_orphans(plan))?;
        Ok(comparison)
    })
}

/// Makes runs take turns. Locking the folder itself leaves no file behind. Where that is not
/// possible, each file is still replaced whole.
fn lock(root: &Path, acquire: fn(&File) -> std::io::Result<()>) -> Option<File> {
    File::open(root)
        .ok()
        .filter(|folder| acquire(folder).is_ok())
}
