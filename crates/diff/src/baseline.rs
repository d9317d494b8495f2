//! The files in which a plan differs from the disk or a revision, judged as `check` judges them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path};
use std::sync::Arc;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files::slashed;
use wptsmith_generate::output::Output;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::tree::{self, LEDGER_NAME, Ledger, Options, Verdict};
use wptsmith_generate::workspace::Workspace;

use crate::git::Revision;

#[derive(Default)]
pub struct Difference<'a> {
    pub changed: Vec<Pair<'a>>,
    pub added: Vec<&'a Output>,
    pub removed: Vec<OldFile>,
    /// Old and new paths. A file that changed as well is also in `changed`.
    pub renamed: Vec<(String, &'a Output)>,
    /// Orphans of a checkout that the earlier sources did not give either.
    pub old_orphans: Vec<String>,
    /// Orphans of a checkout whose earlier sources are unknown.
    pub undated_orphans: Vec<OldFile>,
    /// Images that draw text and differ, perhaps only because the fonts do.
    pub kept: Vec<String>,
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
    let found = tree::check(plan, Options::default())?;
    let root = plan.workspace.output_root();
    let read = |path: &str| -> Result<Vec<u8>> {
        let path = root.join(path);
        Ok(fs::read(&path).map_err(|error| Diagnostic::io("read", &path, &error))?)
    };
    let pair = |output| -> Result<Pair<'_>> { Ok(Pair::new(output, read(&output.path)?)) };
    let orphan = |path: String| -> Result<OldFile> {
        Ok(OldFile {
            bytes: read(&path)?,
            path,
        })
    };
    let mut difference = Difference {
        changed: found.changed.into_iter().map(pair).try_collect()?,
        added: found.missing,
        removed: found.orphans.into_iter().map(orphan).try_collect()?,
        kept: found
            .kept
            .iter()
            .map(|output| output.path.clone())
            .collect(),
        ..Difference::default()
    };
    if has_orphans_to_date(plan, &difference) {
        date_orphans(
            plan,
            Revision::open(&plan.workspace.root, "HEAD").ok().as_mut(),
            &mut difference,
        );
    }
    Ok(difference)
}

pub fn from_revision<'a>(plan: &'a Plan, name: &str) -> Result<Difference<'a>> {
    let workspace = &plan.workspace;
    let mut revision = Revision::open(&workspace.root, name)?;
    let root = workspace.output_root();
    let top = slashed(root.strip_prefix(&workspace.root).unwrap_or(&root));
    let prefix = if top.is_empty() { top } else { top + "/" };
    let ledger = ledger_at(&mut revision, &prefix, plan)?;
    let mut wanted: BTreeSet<&str> = plan
        .folders
        .iter()
        .map(|(_, folder)| folder.as_str())
        .collect();
    // Naming each scattered file could exceed the length of a command line.
    wanted.extend(
        ledger
            .scattered_paths(plan)
            .map(|path| path.split('/').next().unwrap_or(path)),
    );
    wanted.insert(LEDGER_NAME);
    let objects = revision.list(
        &wanted
            .iter()
            .map(|path| format!("{prefix}{path}"))
            .collect_vec(),
    )?;
    let mut read = |path: &str| {
        objects
            .get(&format!("{prefix}{path}"))
            .map(|id| revision.read(path, id))
            .transpose()
    };

    let mut difference = Difference::default();
    for output in &plan.outputs {
        let Some(before) = read(&output.path)? else {
            difference.added.push(output);
            continue;
        };
        match tree::judge(output, &before, Options::default()) {
            Verdict::Same => {}
            Verdict::Changed => difference.changed.push(Pair::new(output, before)),
            // Fonts do not explain an image that was also replaced on the disk.
            Verdict::Kept => match fs::read(root.join(&output.path))
                .ok()
                .filter(|now| *now != before)
            {
                Some(now) => difference.changed.push(Pair {
                    output,
                    before,
                    after: now.into(),
                }),
                None => difference.kept.push(output.path.clone()),
            },
        }
    }
    for path in objects
        .keys()
        .filter_map(|path| path.strip_prefix(&prefix))
        .filter(|path| {
            plan.output(path).is_none() && ledger.suite_answering_for(plan, path).is_some()
        })
        .sorted()
    {
        let bytes = read(path)?.unwrap_or_default();
        // A page sorts before its headers.
        let is_removed = |page: &str| {
            difference
                .removed
                .iter()
                .rev()
                .any(|file| file.path == page)
        };
        if ledger.is_orphan(plan, path, |_| Some(bytes.clone()))
            || tree::is_leftover_headers(plan, &ledger, path, is_removed)
        {
            difference.removed.push(OldFile {
                path: path.to_owned(),
                bytes,
            });
        }
    }
    if has_orphans_to_date(plan, &difference) {
        date_orphans(plan, Some(&mut revision), &mut difference);
    }
    Ok(difference)
}

/// The ledger of a revision, whose output root is at `prefix`.
fn ledger_at(revision: &mut Revision, prefix: &str, plan: &Plan) -> Result<Ledger> {
    let path = format!("{prefix}{LEDGER_NAME}");
    if Ledger::is_kept_by(plan)
        && let Some(object) = revision.list(std::slice::from_ref(&path))?.get(&path)
    {
        return Ok(Ledger::parse(&String::from_utf8_lossy(
            &revision.read(&path, object)?,
        )));
    }
    Ok(Ledger::default())
}

/// A project deletes its orphans at once, but a checkout gathers them.
fn has_orphans_to_date(plan: &Plan, difference: &Difference<'_>) -> bool {
    !plan.workspace.owns_output() && !difference.removed.is_empty()
}

/// Leaves in `removed` only the files that this change orphaned.
fn date_orphans(plan: &Plan, revision: Option<&mut Revision>, difference: &mut Difference<'_>) {
    let mut workspace = plan.workspace.clone();
    // Only a suite that may have given one of the files is planned again.
    workspace.suites.retain(|&suite| {
        let holds = |file: &OldFile| plan.suite_holding(&file.path) == Some(suite);
        suite.describe().writes_anywhere() || difference.removed.iter().any(holds)
    });
    match revision.and_then(|revision| earlier_plan(workspace, revision)) {
        Some(earlier) => {
            let old = difference
                .removed
                .extract_if(.., |file| earlier.output(&file.path).is_none());
            difference.old_orphans = old.map(|file| file.path).collect();
        }
        None => {
            let root = plan.workspace.output_root();
            difference.undated_orphans = difference
                .removed
                .extract_if(.., |file| root.join(&file.path).exists())
                .collect();
        }
    }
}

/// The plan of a revision's sources, if it has any and they are valid.
fn earlier_plan(workspace: Workspace, revision: &mut Revision) -> Option<Plan> {
    let inputs = workspace
        .input_folders()
        .into_iter()
        .chain(workspace.inputs());
    let inside = inputs.filter_map(|path| Some(slashed(path.strip_prefix(&workspace.root).ok()?)));
    let sources = revision
        .list(&inside.filter(|path| !path.is_empty()).collect_vec())
        .ok()?;
    if sources.is_empty() {
        return None;
    }
    let copy = tempfile::tempdir().ok()?;
    for (path, object) in &sources {
        if Path::new(path)
            .components()
            .all(|part| matches!(part, Component::Normal(_)))
        {
            let target = copy.path().join(path);
            fs::create_dir_all(target.parent()?).ok()?;
            fs::write(target, revision.read(path, object).ok()?).ok()?;
        }
    }
    Plan::new(&Workspace {
        root: copy.path().canonicalize().ok()?,
        ..workspace
    })
    .ok()
}
