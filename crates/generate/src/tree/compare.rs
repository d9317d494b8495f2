//! How the disk differs from a plan.

use std::fs::{self, File, FileType};
use std::io::{self, Read};
use std::path::Path;

use foldhash::HashMap;
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, counted};

use crate::content::Likeness;
use crate::plan::{Output, Plan, Role};
use crate::tree::provenance::{LEDGER_NAME, Ledger};
use crate::tree::reader::Reader;
use crate::tree::survey::{Survey, folders_of, kind_of, obstacle, survey};
use crate::tree::{Options, write};
use crate::workspace::Shape;

/// Each list is sorted by path.
#[derive(Default)]
pub struct Comparison<'a> {
    pub missing: Vec<&'a Output>,
    pub changed: Vec<&'a Output>,
    /// Images that draw text and differ, perhaps only because the fonts do.
    pub kept: Vec<&'a Output>,
    pub orphans: Vec<String>,
    /// The ledger's new text, if it is out of date.
    pub ledger: Option<String>,
    /// Those that missing files need, each after its parent.
    pub(super) new_folders: Vec<&'a str>,
    /// Temporary files and folders of a run that was killed.
    pub(super) leftovers: Vec<String>,
}

impl Comparison<'_> {
    /// Says which images were kept, if any.
    pub fn kept_warning(&self) -> Option<Diagnostic> {
        let paths = self
            .kept
            .iter()
            .format_with("", |image, f| f(&format_args!("\n{}", image.path)));
        let message = format!(
            "kept {} whose text this machine's fonts draw differently",
            counted(self.kept.len(), "image")
        );
        let help = format!("if a script has changed, run `wptsmith generate --redraw-text`{paths}");
        (!self.kept.is_empty()).then(|| Diagnostic::unlocated(message).help(help).into_warning())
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
    let Role::Image { draws_text } = output.role else {
        let is_same =
            *existing == *output.bytes || without_crlf(existing).eq(without_crlf(&output.bytes));
        return if is_same {
            Verdict::Same
        } else {
            Verdict::Changed
        };
    };
    match output.bytes.likeness(existing) {
        Likeness::SamePixels => Verdict::Same,
        Likeness::SameSize if draws_text && !options.redraw_text => Verdict::Kept,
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
    let Survey { exists, others } = survey(plan, &root)?;
    let mut comparison = Comparison::default();
    let mut faults = Diagnostics::default();

    let outputs = plan.outputs.par_iter().zip(exists).with_max_len(64);
    let verdicts: Vec<_> = outputs
        .map_init(
            || Reader::new(&root),
            |reader, (output, exists)| {
                let verdict = exists
                    .then(|| read(reader, output).map(|existing| judge(output, existing, options)));
                verdict.transpose().map_err(|error| {
                    Diagnostic::io("read", &root.join(&output.path), &error).into()
                })
            },
        )
        .collect();
    for (output, verdict) in plan.outputs.iter().zip(verdicts) {
        match faults.keep(verdict) {
            Some(None) => comparison.missing.push(output),
            Some(Some(Verdict::Changed)) => comparison.changed.push(output),
            Some(Some(Verdict::Kept)) => comparison.kept.push(output),
            _ => {}
        }
    }

    let ledger = (plan.workspace.shape == Shape::Project)
        .then(|| read_ledger(&root))
        .transpose()?;
    let mut unplanned = others.keys().sorted().collect_vec();
    comparison.leftovers = unplanned
        .extract_if(.., |path| write::is_temporary(path))
        .cloned()
        .collect();
    unplanned.retain(|path| others[*path].is_file());
    let folders = folders_of(comparison.missing.iter().map(|output| output.path.as_str()));
    comparison.new_folders = folders
        .into_iter()
        .filter(|folder| !others.contains_key(*folder))
        .collect();
    comparison.orphans = orphans(
        plan,
        &root,
        &unplanned,
        ledger.as_ref().unwrap_or(&Ledger::default()),
    );

    let left = if options.deletes_orphans(plan) {
        &[][..]
    } else {
        &comparison.orphans
    };
    comparison.ledger = ledger
        .and_then(|old| Some(old.after(plan, left)).filter(|new| *new != old))
        .map(|new| new.to_text());
    check_case(
        &comparison,
        &others,
        options.deletes_orphans(plan),
        &mut faults,
    );
    faults.or(comparison)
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

fn orphans(plan: &Plan, root: &Path, unplanned: &[&String], ledger: &Ledger) -> Vec<String> {
    let is_orphan = |path: &&&String| {
        ledger.is_orphan(plan, path, |limit| {
            let mut bytes = Vec::with_capacity(1024);
            File::open(root.join(path))
                .ok()?
                .take(limit.unwrap_or(u64::MAX))
                .read_to_end(&mut bytes)
                .ok()?;
            Some(bytes)
        })
    };
    unplanned
        .par_iter()
        .filter(is_orphan)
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
