//! How the disk differs from a plan.

use std::fs::{self, File, FileType};
use std::io::{self, Read};
use std::path::Path;

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_drawing::FontUse;

use crate::content::Likeness;
use crate::output::{Output, Role};
use crate::plan::Plan;
use crate::tree::headers::is_leftover_headers;
use crate::tree::provenance::{LEDGER_NAME, Ledger, NOTICE_BYTES};
use crate::tree::reader::Reader;
use crate::tree::survey::{Survey, folders_of, kind_of, obstacle, survey};
use crate::tree::{Options, not_checked_out, write};

/// Each list is sorted by path.
#[derive(Default)]
pub struct Comparison<'a> {
    pub missing: Vec<&'a Output>,
    pub changed: Vec<&'a Output>,
    /// Those of the changed files that wptsmith did not write.
    pub foreign: Vec<&'a Output>,
    /// Images that draw text and differ, perhaps only because the fonts do.
    pub kept: Vec<&'a Output>,
    pub orphans: Vec<String>,
    /// The files that a sparse checkout leaves out. They are not missing, and are not written.
    pub not_checked_out: Vec<&'a Output>,
    /// Why git could not say which those are.
    pub sparse_warning: Option<Diagnostic>,
    /// The ledger's new text, if it is out of date.
    pub ledger: Option<String>,
    /// Those that missing files need, each after its parent.
    pub(super) new_folders: Vec<&'a str>,
    /// Temporary files and folders of a run that was killed.
    pub(super) leftovers: Vec<String>,
}

impl Comparison<'_> {
    /// An error for each file that generating would replace although wptsmith did not write it.
    pub fn foreign_errors(&self) -> Diagnostics {
        let help = "`wptsmith diff` shows the difference; choose another path, or replace the file with `generate --take-over`";
        let error = |output: &&Output| {
            let message = format!(
                "`{}` already exists with other content, and wptsmith did not write it",
                output.path
            );
            Diagnostic::error(&output.origin.definition, message).help(help)
        };
        self.foreign
            .iter()
            .map(error)
            .collect::<Diagnostics>()
            .tidied()
    }
}

impl<'a> Comparison<'a> {
    /// Takes what a sparse checkout leaves out from the missing files. Returns those paths, and any such among `absent`.
    fn set_aside_sparse(&mut self, plan: &Plan, absent: Vec<&str>) -> HashSet<String> {
        let missing = self.missing.iter().map(|output| output.path.as_str());
        let left_out = not_checked_out(&plan.workspace, &missing.chain(absent).collect_vec());
        let left_out = left_out.unwrap_or_else(|warning| {
            self.sparse_warning = Some(*warning);
            HashSet::default()
        });
        let is_left_out = |output: &mut &Output| left_out.contains(&output.path);
        self.not_checked_out = self.missing.extract_if(.., is_left_out).collect();
        left_out
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Same,
    /// See [`Comparison::kept`].
    Kept,
    Changed,
}

/// Whether `existing` may stand for an output. Line ends and an image's encoding do not count.
pub fn judge(output: &Output, existing: &[u8], options: Options) -> Verdict {
    let Role::Image { font_use } = output.role else {
        let is_same = if *existing == *output.bytes {
            true
        } else if output.origin.suite.describe().writes_anywhere() {
            // Git may add carriage returns to a file, but here those of the plan are meant.
            without_crlf(existing).eq(output.bytes.iter().copied())
        } else {
            without_crlf(existing).eq(without_crlf(&output.bytes))
        };
        return if is_same {
            Verdict::Same
        } else {
            Verdict::Changed
        };
    };
    match output.bytes.likeness(existing) {
        Likeness::SamePixels => Verdict::Same,
        Likeness::SameSize if font_use != FontUse::NoText && !options.redraw_text => Verdict::Kept,
        _ => Verdict::Changed,
    }
}

fn without_crlf(bytes: &[u8]) -> impl Iterator<Item = u8> {
    (0..bytes.len())
        .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
        .map(|at| bytes[at])
}

pub fn compare(plan: &Plan, options: Options) -> Result<Comparison<'_>> {
    let root = plan.workspace.output_root();
    let has_ledger = Ledger::is_kept_by(plan);
    let ledger = if has_ledger && root.is_dir() {
        read_ledger(&root)?
    } else {
        Ledger::default()
    };
    let Survey { exists, others } = survey(plan, &root, &ledger)?;
    let mut faults = Diagnostics::default();
    let mut comparison = compare_outputs(plan, &root, exists, options, &mut faults);

    let is_absent = |path: &str| plan.output(path).is_none() && !others.contains_key(path);
    let mut absent = ledger.paths().filter(|path| is_absent(path)).collect_vec();
    if has_ledger && !root.join(LEDGER_NAME).exists() {
        absent.push(LEDGER_NAME);
    }
    let left_out = comparison.set_aside_sparse(plan, absent);

    let folders = folders_of(comparison.missing.iter().map(|output| output.path.as_str()));
    comparison.new_folders = folders
        .into_iter()
        .filter(|folder| !others.contains_key(*folder))
        .collect();
    let mut unplanned = Vec::new();
    for path in others.keys().sorted() {
        if write::is_temporary(path) {
            comparison.leftovers.push(path.clone());
        } else if others[path].is_file() {
            unplanned.push(path);
        }
    }

    comparison.foreign = foreign(&root, &comparison.changed, &ledger);
    comparison.orphans = orphans(plan, &root, &unplanned, &ledger);
    let deletes_orphans = options.deletes_orphans(plan);
    if has_ledger && !left_out.contains(LEDGER_NAME) {
        let orphans_left = if deletes_orphans {
            &[][..]
        } else {
            &comparison.orphans
        };
        let mut new_ledger = ledger.after(plan, orphans_left);
        new_ledger.restore(&ledger, left_out.iter());
        if new_ledger != ledger {
            comparison.ledger = Some(new_ledger.to_text());
        }
    }
    check_case(&comparison, &others, deletes_orphans, &mut faults);
    faults.or(comparison)
}

/// Sorts the outputs into those that are missing, changed and kept.
fn compare_outputs<'a>(
    plan: &'a Plan,
    root: &Path,
    exists: Vec<bool>,
    options: Options,
    faults: &mut Diagnostics,
) -> Comparison<'a> {
    const FILES_PER_TASK: usize = 64;
    let outputs = plan
        .outputs
        .par_iter()
        .zip(exists)
        .with_max_len(FILES_PER_TASK);
    let verdicts: Vec<Option<io::Result<Verdict>>> = outputs
        .map_init(
            || Reader::new(root),
            |reader, (output, exists)| {
                if !exists {
                    return None;
                }
                Some(read(reader, output).map(|existing| judge(output, existing, options)))
            },
        )
        .collect();

    let mut comparison = Comparison::default();
    for (output, verdict) in plan.outputs.iter().zip(verdicts) {
        match verdict {
            None => comparison.missing.push(output),
            Some(Ok(Verdict::Same)) => {}
            Some(Ok(Verdict::Changed)) => comparison.changed.push(output),
            Some(Ok(Verdict::Kept)) => comparison.kept.push(output),
            Some(Err(error)) => {
                faults.push(Diagnostic::io("read", &root.join(&output.path), &error))
            }
        }
    }
    comparison
}

/// As much of an output's file as it takes to judge it.
fn read<'r, 'a>(reader: &'r mut Reader<'a>, output: &'a Output) -> io::Result<&'r [u8]> {
    const LIKELY_IMAGE_BYTES: usize = 16 << 10;
    const MOST_IMAGE_BYTES: u64 = 256 << 20;
    // Even with CRLF line ends, a file that is still the same is shorter than twice the planned one.
    match output.role {
        Role::Image { .. } => reader.read(&output.path, LIKELY_IMAGE_BYTES, MOST_IMAGE_BYTES),
        _ => reader.read(
            &output.path,
            output.bytes.len(),
            2 * output.bytes.len() as u64 + 1,
        ),
    }
}

fn read_ledger(root: &Path) -> Result<Ledger> {
    let path = root.join(LEDGER_NAME);
    match kind_of(&path)? {
        None => Ok(Ledger::default()),
        Some(kind) if !kind.is_file() => Err(obstacle(&path, kind, "file").into()),
        Some(_) => {
            let bytes = fs::read(&path).map_err(|error| Diagnostic::io("read", &path, &error))?;
            Ok(Ledger::parse(&String::from_utf8_lossy(&bytes)))
        }
    }
}

fn foreign<'a>(root: &Path, changed: &[&'a Output], ledger: &Ledger) -> Vec<&'a Output> {
    let is_foreign = |output: &&Output| {
        if !output.origin.suite.describe().writes_anywhere() {
            return false;
        }
        let top = read_start(&root.join(&output.path), Some(NOTICE_BYTES as u64));
        !ledger.has_written(output, &top.unwrap_or_default())
    };
    changed.par_iter().copied().filter(is_foreign).collect()
}

/// A file's content, or with a limit only that much of it.
fn read_start(path: &Path, limit: Option<u64>) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(NOTICE_BYTES);
    File::open(path)
        .ok()?
        .take(limit.unwrap_or(u64::MAX))
        .read_to_end(&mut bytes)
        .ok()?;
    Some(bytes)
}

fn orphans(plan: &Plan, root: &Path, unplanned: &[&String], ledger: &Ledger) -> Vec<String> {
    let is_orphan = |path: &str| {
        let is_file = unplanned
            .binary_search_by(|other| other.as_str().cmp(path))
            .is_ok();
        is_file && ledger.is_orphan(plan, path, |limit| read_start(&root.join(path), limit))
    };
    unplanned
        .par_iter()
        .filter(|path| is_orphan(path) || is_leftover_headers(plan, ledger, path, is_orphan))
        .map(|path| (*path).clone())
        .collect()
}

/// Where case does not count, a new file would overwrite one whose name differs only in case.
fn check_case(
    comparison: &Comparison<'_>,
    others: &HashMap<String, FileType>,
    deletes_orphans: bool,
    faults: &mut Diagnostics,
) {
    if comparison.missing.is_empty() {
        return;
    }
    let is_orphan = |path: &String| comparison.orphans.binary_search(path).is_ok();
    let staying = others
        .keys()
        .filter(|path| !(deletes_orphans && is_orphan(path)));
    let existing: HashMap<String, &String> =
        staying.map(|path| (path.to_lowercase(), path)).collect();
    for output in &comparison.missing {
        if let Some(other) = existing.get(&output.path.to_lowercase()) {
            let message = format!(
                "`{}` differs only in case from the existing `{other}`, so they collide on macOS and Windows",
                output.path
            );
            let help = if is_orphan(other) {
                "that is an orphan, which `--prune` deletes"
            } else {
                "rename one of them"
            };
            faults.push(Diagnostic::error(&output.origin.definition, message).help(help));
        }
    }
}
