//! The files in which a plan differs from the disk or a revision, judged as `check` judges them.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_generate::output::Output;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::tree::{self, Comparison, Options};
use wptsmith_sources::{Sources, View};

#[derive(Default)]
pub struct Difference<'a> {
    pub changed: Vec<Pair<'a>>,
    pub added: Vec<&'a Output>,
    pub removed: Vec<OldFile>,
    /// Old and new paths. A file that changed as well is also in `changed`.
    pub renamed: Vec<(String, &'a Output)>,
    /// Old paths, each with the test that has its content now. These files are in the lists above too.
    pub renumbered: Vec<(String, &'a Output)>,
    /// Orphans of a checkout that the earlier sources did not give either.
    pub old_orphans: Vec<String>,
    /// Orphans of a checkout whose earlier sources are unknown.
    pub undated_orphans: Vec<OldFile>,
    /// Images that draw text and differ, perhaps only because the fonts do.
    pub kept: Vec<String>,
}

/// What each file that differs held before. An added file held nothing.
pub type EarlierContents = BTreeMap<String, Option<Vec<u8>>>;

impl Difference<'_> {
    /// Only until renames are detected, which puts new names into old contents.
    pub fn earlier_contents(&self) -> EarlierContents {
        let changed = self
            .changed
            .iter()
            .map(|pair| (&pair.output.path, Some(&pair.before)));
        let removed = self
            .removed
            .iter()
            .map(|file| (&file.path, Some(&file.bytes)));
        let added = self.added.iter().map(|output| (&output.path, None));
        let all = changed.chain(removed).chain(added);
        all.map(|(path, bytes)| (path.clone(), bytes.cloned()))
            .collect()
    }
}

pub struct Pair<'a> {
    pub output: &'a Output,
    pub before: Vec<u8>,
    pub after: Arc<[u8]>,
}

impl<'a> Pair<'a> {
    pub fn new(output: &'a Output, before: Vec<u8>) -> Self {
        Self {
            output,
            before,
            after: Arc::clone(output.bytes.shared()),
        }
    }
}

pub struct OldFile {
    pub path: String,
    pub bytes: Vec<u8>,
}

pub fn from_disk(plan: &Plan) -> Result<Difference<'_>> {
    let mut difference = with_contents(plan, &View::Disk, tree::check(plan, Options::default())?)?;
    date_orphans(plan, &mut difference, || {
        View::revision(&plan.workspace.root, "HEAD").ok()
    });
    Ok(difference)
}

pub fn from_revision<'a>(plan: &'a Plan, name: &str) -> Result<Difference<'a>> {
    let revision = View::revision(&plan.workspace.root, name)?;
    let mut found = tree::compare_with(plan, &revision, Options::default())?;
    // Fonts do not explain an image that was also replaced on the disk.
    let mut redrawn = Vec::new();
    for output in std::mem::take(&mut found.kept) {
        let before = read(plan, &revision, &output.path)?;
        match read(plan, &View::Disk, &output.path) {
            Ok(now) if now != before => redrawn.push(Pair {
                output,
                before,
                after: now.into(),
            }),
            _ => found.kept.push(output),
        }
    }
    let mut difference = with_contents(plan, &revision, found)?;
    difference.changed.append(&mut redrawn);
    difference.changed.sort_by_key(|pair| &pair.output.path);
    date_orphans(plan, &mut difference, || Some(revision));
    Ok(difference)
}

fn read(plan: &Plan, view: &View, path: &str) -> Result<Vec<u8>> {
    let path = plan.workspace.output_root().join(path);
    let bytes = view.read(&path, usize::MAX);
    Ok(bytes.map_err(|error| Diagnostic::io("read", &path, &error))?)
}

/// Adds the old bytes, which `view` has, to what a comparison found.
fn with_contents<'a>(plan: &Plan, view: &View, found: Comparison<'a>) -> Result<Difference<'a>> {
    let pair =
        |output: &'a Output| read(plan, view, &output.path).map(|before| Pair::new(output, before));
    let orphan = |path: String| read(plan, view, &path).map(|bytes| OldFile { path, bytes });
    Ok(Difference {
        changed: found.changed.into_iter().map(pair).try_collect()?,
        added: found.missing,
        removed: found.orphans.into_iter().map(orphan).try_collect()?,
        kept: found
            .kept
            .iter()
            .map(|output| output.path.clone())
            .collect(),
        ..Difference::default()
    })
}

/// Leaves in `removed` only the files that this change orphaned. A project deletes its orphans at once, but a checkout gathers them.
fn date_orphans(
    plan: &Plan,
    difference: &mut Difference<'_>,
    earlier: impl FnOnce() -> Option<View>,
) {
    if plan.workspace.owns_output() || difference.removed.is_empty() {
        return;
    }
    let plan_of = |view| Plan::new(&plan.workspace.with_sources(Sources::new(view))).ok();
    match earlier()
        .and_then(plan_of)
        .filter(|earlier| !earlier.outputs.is_empty())
    {
        Some(earlier) => {
            let old = difference
                .removed
                .extract_if(.., |file| earlier.output(&file.path).is_none());
            difference.old_orphans = old.map(|file| file.path).collect();
        }
        None => {
            let root = plan.workspace.output_root();
            let undated = difference
                .removed
                .extract_if(.., |file| root.join(&file.path).exists());
            difference.undated_orphans = undated.collect();
        }
    }
}
