//! The one rule of ownership, for all suites.
//!
//! A file is replaced or deleted only if it can be shown to be this workspace's output and, where it has no notice, unedited.
//! Two kinds of file are replaced without that proof: the outputs in a project's `generated/`, which is wptsmith's own,
//! and the images, headers and resources in a suite's own folders, for which WPT keeps no list.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files;
use wptsmith_core::source::display_path;
use wptsmith_sources::{Kind, Sources, View};

use crate::output::Output;
use crate::plan::Plan;
use crate::suite::Suite;
use crate::tree::ledger::{self, ANY_CONTENT, Entry, HOST, JOURNAL_NAME, LEDGER_NAME, Ledger};
use crate::tree::notice::{NOTICE_BYTES, notice, planned_notice};
use crate::workspace::{GENERATED, Shape, Workspace};

/// Whose output root a run writes to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Territory {
    /// The workspace's own.
    Home,
    /// That of another project or checkout.
    Hosted,
    /// Any other folder that `--out` names.
    Open,
}

/// What a file is that the plan does not give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unplanned {
    NotOurs,
    Orphan(Suite),
    /// It is ours, and its definition may lie in a folder that could not be read.
    OutOfSight(Suite),
    /// It has our notice, but nothing else says that we wrote it.
    Stray,
}

pub struct Ownership<'a> {
    pub plan: &'a Plan,
    view: &'a View,
    root: &'a Path,
    pub territory: Territory,
    /// This workspace's name in the ledger.
    pub name: String,
    /// The ledger as its file has it, if there is one.
    pub stored: Option<Ledger>,
    /// The same, with what a killed run was writing.
    pub known: Ledger,
    pub was_interrupted: bool,
    /// The suites that write outside folders of their own, so that their pages may be anywhere.
    pub scattering: BTreeSet<Suite>,
    /// If the ledger is lost, the notices of the planned pages. Each names a definition file of this workspace.
    notices_in_place_of_ledger: HashSet<&'a str>,
}

impl<'a> Ownership<'a> {
    pub fn read(plan: &'a Plan, view: &'a View, root: &'a Path) -> Result<Self> {
        let (territory, name) = standing(&plan.workspace, root);
        let read = |name| read_ledger(view, &root.join(name));
        let (stored, journal) = (read(LEDGER_NAME)?, read(JOURNAL_NAME)?);
        let mut known = Ledger::default();
        for (workspace, path, entry) in stored.iter().chain(&journal).flat_map(Ledger::entries) {
            // Format 1 names no workspace, even where there is no host.
            let is_unnamed = territory == Territory::Open && workspace == HOST;
            known.add(
                if is_unnamed { &name } else { workspace },
                path,
                entry.clone(),
            );
        }
        let mut ownership = Self {
            plan,
            view,
            root,
            territory,
            name,
            stored,
            known,
            was_interrupted: journal.is_some(),
            scattering: BTreeSet::new(),
            notices_in_place_of_ledger: HashSet::default(),
        };
        let scattered = plan
            .outputs
            .iter()
            .filter(|output| !plan.is_in_own_folder(output));
        let mut scattering: BTreeSet<_> = scattered
            .clone()
            .map(|output| output.origin.suite)
            .collect();
        let listed = ownership
            .own_entries()
            .filter(|(path, _)| plan.suite_holding(path).is_none());
        scattering.extend(listed.filter_map(|(path, _)| ownership.suite_answering_for(path)));
        if plan.workspace.owns_output() {
            scattering.extend(&plan.workspace.suites);
        }
        ownership.scattering = scattering;
        if ownership.stored.is_none() {
            ownership.notices_in_place_of_ledger = scattered.filter_map(planned_notice).collect();
        }
        Ok(ownership)
    }

    pub fn is_ledger_lost(&self) -> bool {
        !self.notices_in_place_of_ledger.is_empty()
    }

    pub fn own_entries(&self) -> impl Iterator<Item = (&String, &Entry)> {
        self.known.workspaces.get(&self.name).into_iter().flatten()
    }

    pub fn own_entry(&self, path: &str) -> Option<&Entry> {
        self.known.workspaces.get(&self.name)?.get(path)
    }

    /// The other workspaces that list `path`, each with its entry.
    fn other_entries(&self, path: &str) -> impl Iterator<Item = (&String, &Entry)> {
        let others = self
            .known
            .workspaces
            .iter()
            .filter(|(name, _)| **name != self.name);
        others.filter_map(move |(name, entries)| Some((name, entries.get(path)?)))
    }

    pub fn is_listed(&self, path: &str) -> bool {
        let mut workspaces = self.known.workspaces.values();
        workspaces.any(|entries| entries.contains_key(path))
    }

    /// The listed paths that this run must look at. After a kill, any of them may have a temporary file beside it.
    pub fn listed_paths(&self) -> impl Iterator<Item = &str> {
        let paths = self.known.entries().map(|(_, path, _)| path);
        paths.filter(|path| self.was_interrupted || self.suite_answering_for(path).is_some())
    }

    /// The suite of this run that should have planned `path`, were it still generated.
    pub fn suite_answering_for(&self, path: &str) -> Option<Suite> {
        let suite = match self
            .own_entry(path)
            .and_then(|entry| entry.suite.as_deref())
        {
            Some(name) => {
                Suite::named(name).filter(|suite| self.plan.workspace.suites.contains(suite))
            }
            None => self.plan.suite_holding(path),
        };
        suite.filter(|_| self.plan.is_complete())
    }

    fn read_file(&self, path: &str, enough: usize) -> Vec<u8> {
        self.view
            .read(&self.root.join(path), enough)
            .unwrap_or_default()
    }

    /// Whether the file at `path` is as `entry` recorded it.
    fn is_unedited(&self, path: &str, entry: &Entry) -> bool {
        let checksum = || {
            self.view
                .read(&self.root.join(path), usize::MAX)
                .map(|bytes| ledger::checksum(&bytes))
        };
        entry.proofs.contains(ANY_CONTENT)
            || checksum().is_ok_and(|sum| entry.proofs.contains(&sum))
    }

    /// Why the file that stands in the place of `output` must not be replaced, if it must not.
    pub fn objection(&self, output: &Output) -> Option<String> {
        let (path, suite) = (&output.path, output.origin.suite);
        let entry = self.own_entry(path);
        if self.territory != Territory::Open
            && let Some((other, _)) = self.other_entries(path).next()
        {
            let other = files::normalized(&self.root.join(other));
            return Some(format!(
                "was generated from another workspace, {}",
                display_path(&other)
            ));
        }
        let is_in_own_folder = self.plan.is_in_own_folder(output);
        let needs_no_proof = match self.territory {
            _ if self.plan.workspace.owns_output() => is_in_own_folder || entry.is_some(),
            Territory::Hosted => false,
            Territory::Home | Territory::Open => is_in_own_folder && !output.is_page(),
        };
        let has_our_notice = || {
            // A host's pages have notices too, but those name another generator or another definition file.
            // An open folder may lie inside a checkout.
            let may_be_hosts = match self.territory {
                Territory::Home => false,
                Territory::Hosted => entry.is_none(),
                Territory::Open => !is_in_own_folder && !self.is_listed(path),
            };
            let top = self.read_file(path, NOTICE_BYTES);
            notice(suite, path, &top)
                .is_some_and(|line| !may_be_hosts || Some(line) == planned_notice(output))
        };
        let mut entries = entry
            .into_iter()
            .chain(self.other_entries(path).map(|(_, entry)| entry));
        if needs_no_proof || has_our_notice() || entries.any(|entry| self.is_unedited(path, entry))
        {
            None
        } else if entry.is_some() {
            Some("was edited after wptsmith wrote it".into())
        } else {
            Some("already exists with other content, and nothing shows that this workspace generated it".into())
        }
    }

    /// `path` is a file that the plan does not give.
    pub fn judge(&self, path: &str) -> Unplanned {
        if self.other_entries(path).next().is_some() {
            return Unplanned::NotOurs;
        }
        let suite = self.suite_answering_for(path);
        let has_notice = |suite| notice(suite, path, &self.read_file(path, NOTICE_BYTES)).is_some();
        match (self.own_entry(path), suite) {
            (Some(entry), Some(suite)) if has_notice(suite) || self.is_unedited(path, entry) => {
                if self.may_come_from_blind_spot(path, suite) {
                    Unplanned::OutOfSight(suite)
                } else {
                    Unplanned::Orphan(suite)
                }
            }
            (Some(_), _) => Unplanned::NotOurs,
            // Away from home, a workspace lists all that it writes.
            _ if self.territory != Territory::Home || files::is_litter(Path::new(path)) => {
                Unplanned::NotOurs
            }
            (None, Some(suite)) if has_notice(suite) => Unplanned::Orphan(suite),
            (None, _) => self
                .judge_headers(path)
                .or_else(|| self.judge_unlisted(path))
                .unwrap_or(Unplanned::NotOurs),
        }
    }

    /// Only a definition that a glob found can be out of sight, and the notices of its pages name it.
    fn may_come_from_blind_spot(&self, path: &str, suite: Suite) -> bool {
        let workspace = &self.plan.workspace;
        let could_hold_it = |folder: &PathBuf| {
            let name = files::way_between(&workspace.root, folder) + "/";
            let top = self.read_file(path, NOTICE_BYTES);
            notice(suite, path, &top).is_none_or(|line| line.contains(&name))
        };
        self.plan.suite_holding(path) != Some(suite)
            && workspace.sources.blind_spots().iter().any(could_hold_it)
    }

    /// A `.headers` file has no room for a notice, so the page beside it shows that it was generated.
    fn judge_headers(&self, path: &str) -> Option<Unplanned> {
        let page = path.strip_suffix(".headers")?;
        let suite = match self.plan.output(page) {
            Some(output) => output.origin.suite,
            None if self.view.kind(&self.root.join(page)).ok()? != Some(Kind::File) => return None,
            None if let Unplanned::Orphan(suite) = self.judge(page) => suite,
            None => return None,
        };
        suite
            .describe()
            .habits
            .writes_headers
            .then_some(Unplanned::Orphan(suite))
    }

    fn judge_unlisted(&self, path: &str) -> Option<Unplanned> {
        if self.scattering.is_empty() || !self.plan.is_complete() {
            return None;
        }
        let top = self.read_file(path, NOTICE_BYTES);
        let mut suites = self.scattering.iter();
        let (suite, line) = suites.find_map(|&suite| Some((suite, notice(suite, path, &top)?)))?;
        // A folder with a ledger of its own is another output root.
        let has_ledger = |folder: &Path| {
            matches!(
                self.view.kind(&self.root.join(folder).join(LEDGER_NAME)),
                Ok(Some(_))
            )
        };
        let mut folders = Path::new(path)
            .ancestors()
            .skip(1)
            .filter(|folder| *folder != Path::new(""));
        if folders.any(has_ledger) {
            None
        } else if self.notices_in_place_of_ledger.contains(line) {
            Some(Unplanned::Orphan(suite))
        } else {
            Some(Unplanned::Stray)
        }
    }
}

/// Whose output root `root` is, and the name by which its ledger knows `workspace`.
fn standing(workspace: &Workspace, root: &Path) -> (Territory, String) {
    let is_home =
        workspace.out.is_none() || root == files::real_place(&workspace.own_output_root());
    if is_home && workspace.shape != Shape::Loose {
        return (Territory::Home, HOST.into());
    }
    // These are no inputs, so they stay out of the workspace's record.
    let sources = Sources::new(workspace.sources.view().for_place(root));
    let has_shape = |folder: &Path, shape| {
        Shape::of(folder, &sources).map_or(true, |found| found == Some(shape))
    };
    let is_hosted = has_shape(root, Shape::Checkout)
        || (root.ends_with(GENERATED)
            && root
                .parent()
                .is_some_and(|project| has_shape(project, Shape::Project)));
    let name = match workspace.shape {
        Shape::Loose => "(named files)".into(),
        _ => files::way_between(root, &workspace.root).replace(char::is_control, " "),
    };
    (
        if is_hosted {
            Territory::Hosted
        } else {
            Territory::Open
        },
        name,
    )
}

fn read_ledger(view: &View, path: &Path) -> Result<Option<Ledger>> {
    let failure = |error| Diagnostic::io("read", path, &error);
    if view.kind(path).map_err(failure)? != Some(Kind::File) {
        return Ok(None);
    }
    let bytes = view.read(path, usize::MAX).map_err(failure)?;
    let too_new = || {
        Diagnostic::unlocated(format!(
            "{} was written by a later release of wptsmith",
            display_path(path)
        ))
    };
    Ok(Some(
        Ledger::parse(&String::from_utf8_lossy(&bytes)).ok_or_else(too_new)?,
    ))
}
