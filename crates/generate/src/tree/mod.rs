//! The output tree: comparing a plan with it, and the only code that writes there.
//!
//! `survey` lists what the tree holds, and `ownership` says whose each file is, from its `notice` and the `ledger`.
//! `compare` puts the two together into a `comparison`, and `write` carries that out. `bookkeeping` gives the new ledger.

mod bookkeeping;
mod compare;
mod comparison;
mod ledger;
mod likeness;
mod links;
pub mod notice;
mod obstacles;
mod ownership;
mod staleness;
mod survey;
mod text_images;
mod write;

use std::fs::{self, File};
use std::path::Path;

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::threads;
use wptsmith_sources::View;

use crate::plan::Plan;
pub use crate::tree::comparison::{Comparison, LedgerFault, Options};
pub use crate::tree::ledger::LEDGER_NAME;
pub use crate::tree::likeness::{Verdict, judge};
pub use crate::tree::staleness::{StaleFile, Staleness};

/// How the output differs from `plan`, in the same view of the files that gave the plan. It writes nothing.
pub fn check(plan: &Plan, options: Options) -> Result<Comparison<'_>> {
    let root = plan.workspace.output_root();
    let _lock = lock(&root, File::lock_shared);
    let view = plan.workspace.sources.view().for_place(&root);
    let comparison = compare_with(plan, &view, options)?;
    comparison.obstacles.clone().or(comparison)
}

/// How the output in any view, such as an old revision, differs from `plan`.
pub fn compare_with<'a>(plan: &'a Plan, view: &View, options: Options) -> Result<Comparison<'a>> {
    threads::install(|| compare::compare(plan, view, options))
}

/// Brings the disk up to date, and returns how it differed.
pub fn update(plan: &Plan, options: Options) -> Result<Comparison<'_>> {
    let root = plan.workspace.output_root();
    let view = plan.workspace.sources.view().for_place(&root);
    if !plan.outputs.is_empty() {
        fs::create_dir_all(&root).map_err(|error| Diagnostic::io("create", &root, &error))?;
    }
    let _lock = lock(&root, File::lock);
    let comparison = compare_with(plan, &view, options)?;
    comparison.obstacles.clone().or(())?;
    if !options.take_over {
        comparison.foreign.clone().or(())?;
    }
    threads::install(|| write::apply(&root, &comparison))?;
    Ok(comparison)
}

/// Makes runs take turns. Locking the folder itself leaves no file behind. Where that is not
/// possible, each file is still replaced whole.
fn lock(root: &Path, acquire: fn(&File) -> std::io::Result<()>) -> Option<File> {
    File::open(root)
        .ok()
        .filter(|folder| acquire(folder).is_ok())
}
