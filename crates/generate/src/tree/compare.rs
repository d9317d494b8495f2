//! Working out how an output tree differs from a plan, and what writing it would take.

use std::io;
use std::path::Path;

use foldhash::HashSet;
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::display_path;
use wptsmith_core::staging::TEMPORARY_PREFIX;
use wptsmith_sources::{Kind, Reader, View};

use crate::output::{Output, Role};
use crate::plan::Plan;
use crate::suite::Suite;
use crate::tree::comparison::{Comparison, Options};
use crate::tree::ledger::{ANY_CONTENT, LEDGER_NAME};
use crate::tree::likeness::{Verdict, judge};
use crate::tree::ownership::{Ownership, Unplanned};
use crate::tree::survey::{Survey, folders_of};
use crate::tree::{bookkeeping, links, obstacles, text_images};

/// One comparison in progress.
struct Comparer<'a, 'v> {
    plan: &'a Plan,
    view: &'v View,
    root: &'v Path,
    ownership: &'v Ownership<'v>,
    found: Comparison<'a>,
}

pub fn compare<'a>(plan: &'a Plan, view: &View, options: Options) -> Result<Comparison<'a>> {
    let root = &obstacles::real_root(plan, view)?;
    let ownership = &Ownership::read(plan, view, root)?;
    let mut comparer = Comparer {
        plan,
        view,
        root,
        ownership,
        found: Comparison {
            options,
            deletes_orphans: options.prune || plan.workspace.owns_output(),
            ..Comparison::default()
        },
    };
    let mut survey = comparer.survey()?;
    comparer.found.obstacles = obstacles::wrong_kinds(plan, &survey);
    // What remains in the survey is not in the plan.
    let exists = plan
        .outputs
        .iter()
        .map(|output| survey.entries.remove(&output.path) == Some(Kind::File));
    comparer.compare_outputs(exists.collect())?;
    let unseen = comparer.set_aside_sparse(&survey);
    let staying = comparer.find_orphans(&survey)?;

    let mut found = comparer.found;
    let folders = folders_of(found.missing.iter().map(|output| output.path.as_str())).into_iter();
    found.new_folders = folders
        .filter(|folder| !survey.entries.contains_key(*folder))
        .collect();
    let going = if found.deletes_orphans {
        &found.orphans[..]
    } else {
        &[]
    };
    let clashes = obstacles::case_clashes(&found, going, &mut survey)?;
    found.obstacles.append(clashes);
    found.warnings.append(text_images::warnings(&found));

    let written = found
        .missing
        .iter()
        .chain(&found.changed)
        .copied()
        .collect_vec();
    let taken = if options.take_over {
        plan.outputs.iter().collect()
    } else {
        written.clone()
    };
    let ledger = bookkeeping::ledger_after(ownership, &staying, &unseen, &taken);
    found.ledger_fault = bookkeeping::fault(ownership, &ledger);
    found.ledger = bookkeeping::new_text(ownership, &ledger);
    found.journal =
        (!written.is_empty()).then(|| bookkeeping::journal(ownership, &written).to_text());
    Ok(found)
}

impl<'a, 'v> Comparer<'a, 'v> {
    /// Lists the suites' folders and the way to each planned or listed file.
    fn survey(&self) -> Result<Survey<'v>> {
        let (plan, ownership) = (self.plan, self.ownership);
        let mut survey = Survey::new(self.view.checked_out(), self.root)?;
        let own_folders = || plan.folders.iter().map(|(_, folder)| folder.as_str());
        survey.list(folders_of(own_folders()))?;
        // Reading all of WPT takes seconds, so stray pages are sought everywhere only if there is a reason.
        let is_lost = ownership.is_ledger_lost() && !matches!(self.view, View::Git(_));
        let seeks_everywhere =
            !ownership.scattering.is_empty() && (is_lost || self.found.deletes_orphans);
        survey.list_below(|path| {
            seeks_everywhere || own_folders().contains(path) || plan.suite_holding(path).is_some()
        })?;
        let planned = plan.outputs.iter().map(|output| output.path.as_str());
        survey.list(folders_of(planned.chain(ownership.listed_paths())))?;
        Ok(survey)
    }

    /// Sorts the outputs into those that are missing, changed and kept.
    fn compare_outputs(&mut self, exists: Vec<bool>) -> Result<()> {
        const FILES_PER_TASK: usize = 64;
        let outputs = self
            .plan
            .outputs
            .par_iter()
            .zip(exists)
            .with_max_len(FILES_PER_TASK);
        let verdicts: Vec<Option<io::Result<Verdict>>> = outputs
            .map_init(
                || Reader::new(self.view.checked_out(), self.root),
                |reader, (output, exists)| {
                    exists.then(|| {
                        read(reader, output)
                            .map(|existing| judge(output, existing, self.found.options))
                    })
                },
            )
            .collect();

        let mut faults = Diagnostics::default();
        let had_carriage_returns = |output: &Output| {
            self.ownership
                .own_entry(&output.path)
                .is_some_and(|entry| entry.has_carriage_returns)
        };
        for (output, verdict) in self.plan.outputs.iter().zip(verdicts) {
            match verdict {
                None => self.found.missing.push(output),
                Some(Ok(Verdict::Same)) => {}
                Some(Ok(Verdict::SameButCrlf)) if !had_carriage_returns(output) => {}
                Some(Ok(Verdict::Changed | Verdict::SameButCrlf)) => {
                    self.found.changed.push(output)
                }
                Some(Ok(Verdict::Kept)) => self.found.kept.push(output),
                Some(Err(error)) => faults.push(Diagnostic::io(
                    "read",
                    &self.root.join(&output.path),
                    &error,
                )),
            }
        }
        let refusal = |output: &&Output| {
            let message = format!("`{}` {}", output.path, self.ownership.objection(output)?);
            let help = "`wptsmith diff` shows the difference; keep the file by giving the output another path, \
                        or replace it with `generate --take-over`";
            Some(Diagnostic::error(&output.origin.definition, message).help(help))
        };
        let refusals: Vec<_> = self.found.changed.par_iter().filter_map(refusal).collect();
        self.found.foreign = Diagnostics::from_iter(refusals).tidied();
        faults.or(())
    }

    /// Takes what a sparse checkout leaves out from the missing files. Returns those paths, and any such that is listed.
    fn set_aside_sparse(&mut self, survey: &Survey<'_>) -> HashSet<String> {
        let is_absent =
            |path: &&str| self.plan.output(path).is_none() && !survey.entries.contains_key(*path);
        let missing = self.found.missing.iter().map(|output| output.path.as_str());
        let absent = missing
            .chain(self.ownership.listed_paths().filter(is_absent))
            .collect_vec();
        let unseen = self
            .view
            .left_out(self.root, &absent, self.plan.workspace.out.is_none());
        let is_unseen = |output: &mut &Output| unseen.contains(&output.path);
        self.found.not_checked_out = self.found.missing.extract_if(.., is_unseen).collect();
        unseen
    }

    /// Sorts out the files that the plan does not give. Returns the orphans that will remain.
    fn find_orphans(&mut self, survey: &Survey<'_>) -> Result<Vec<(String, Suite)>> {
        let is_temporary = |path: &&String| {
            path.rsplit('/')
                .next()
                .is_some_and(|name| name.starts_with(TEMPORARY_PREFIX))
        };
        self.found.leftovers = survey
            .entries
            .keys()
            .filter(is_temporary)
            .cloned()
            .sorted()
            .collect();
        let paths = survey
            .files()
            .filter(|path| *path != LEDGER_NAME)
            .sorted()
            .collect_vec();
        let verdicts: Vec<_> = paths
            .par_iter()
            .map(|path| self.ownership.judge(path))
            .collect();
        let (mut orphans, mut staying) = (Vec::new(), Vec::new());
        for (path, verdict) in paths.into_iter().zip(verdicts) {
            match verdict {
                Unplanned::NotOurs => {}
                Unplanned::Orphan(suite) => orphans.push((path.to_owned(), suite)),
                Unplanned::OutOfSight(suite) => {
                    let folders = self.plan.workspace.sources.blind_spots();
                    let folders = folders
                        .iter()
                        .map(|folder| display_path(folder))
                        .join(" or ");
                    let help = "run `git submodule update --init` if that is a submodule, or delete the file";
                    self.warn(path, &format!("is kept, since its definition may be in {folders}, which cannot be read"), help);
                    staying.push((path.to_owned(), suite));
                }
                Unplanned::Stray => {
                    let help = format!(
                        "`{LEDGER_NAME}` does not list it, so it may be a copy; delete it, or remove its notice"
                    );
                    self.warn(
                        path,
                        "has a generator's notice, but no definition gives it",
                        &help,
                    );
                    self.found.strays.push(path.to_owned());
                }
            }
        }
        if self.found.deletes_orphans && !orphans.is_empty() {
            staying.extend(self.take_out_needed(&mut orphans)?);
        } else {
            staying.extend(orphans.iter().cloned());
        }
        self.found.orphans = orphans.into_iter().map(|(path, _)| path).collect();
        Ok(staying)
    }

    /// Takes from `orphans` those that other files need. Returns the ones among them that are still ours.
    fn take_out_needed(
        &mut self,
        orphans: &mut Vec<(String, Suite)>,
    ) -> Result<Vec<(String, Suite)>> {
        let mut view = self.view;
        if matches!(view, View::Sparse(sparse) if sparse.is_partial_clone()) {
            view = view.checked_out();
            let help = "in a partial clone, reading those would download them all; `git diff` shows what was deleted";
            let warning = Diagnostic::unlocated(
                "tests outside the sparse checkout were not searched for links to orphans",
            );
            self.found.warnings.push(warning.help(help).into_warning());
        }
        let all = std::mem::take(orphans);
        let users = links::users(
            self.plan,
            view,
            self.root,
            &all.iter().map(|(path, _)| path.as_str()).collect_vec(),
        )?;
        let mut needed = Vec::new();
        for orphan @ (path, _) in &all {
            let is_image = self
                .ownership
                .own_entry(path)
                .is_some_and(|entry| entry.proofs.contains(ANY_CONTENT));
            match users.get(path.as_str()) {
                None => orphans.push(orphan.clone()),
                // A definition has adopted the image, as its `img_reference`.
                Some(user) if is_image && self.plan.output(user).is_some() => {}
                Some(user) => {
                    let user = display_path(&self.root.join(user));
                    let help = "link another file, or keep this one by hand: remove its notice";
                    self.warn(
                        path,
                        &format!("is no longer generated, but is kept because {user} links it"),
                        help,
                    );
                    needed.push(orphan.clone());
                }
            }
        }
        Ok(needed)
    }

    fn warn(&mut self, path: &str, state: &str, help: &str) {
        let message = format!("{} {state}", display_path(&self.root.join(path)));
        self.found
            .warnings
            .push(Diagnostic::unlocated(message).help(help).into_warning());
    }
}

/// As much of an output's file as it takes to judge it.
fn read<'r>(reader: &'r mut Reader<'_>, output: &Output) -> io::Result<&'r [u8]> {
    const LIKELY_IMAGE_BYTES: usize = 16 << 10;
    const MOST_IMAGE_BYTES: usize = 256 << 20;
    match output.role {
        Role::Image { .. } => reader.read(&output.path, LIKELY_IMAGE_BYTES, MOST_IMAGE_BYTES),
        // Even with CRLF line ends, a file that is still the same is shorter than twice the planned one.
        _ => reader.read(&output.path, output.bytes.len(), 2 * output.bytes.len() + 1),
    }
}
