//! Finding generated files that their definitions no longer give, before a run judges them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, counted};
use wptsmith_core::source::display_path;
use wptsmith_generate::output::Role;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::tree::{self, LEDGER_NAME, Staleness};
use wptsmith_generate::workspace::{Embedded, Workspace};
use wptsmith_sources::Sources;

use crate::select::{Selection, affected};

const MOST_NAMED: usize = 10;

/// How the output on the disk differs from a plan.
pub struct StaleOutput {
    plan: Plan,
    files: BTreeMap<String, Staleness>,
    /// Whether `generate` would refuse to replace one of them.
    has_hand_edits: bool,
}

impl StaleOutput {
    pub fn of(plan: Plan) -> Result<Self> {
        let comparison = tree::check(&plan, tree::Options::default())?;
        let stale = comparison.stale_files().into_iter();
        let files = stale
            .filter(|file| file.state != Staleness::Stray)
            .map(|file| (file.path.to_owned(), file.state))
            .collect();
        let has_hand_edits = comparison.foreign.has_errors();
        Ok(Self {
            plan,
            files,
            has_hand_edits,
        })
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// A checkout gathers orphans, which `generate` leaves and `check` allows. So they get only a warning here too.
    pub fn is_kept_orphan(&self, path: &str) -> bool {
        self.files.get(path) == Some(&Staleness::Orphaned) && !self.plan.workspace.owns_output()
    }

    /// An error that names all the files that `generate` would mend, if there are any.
    pub fn error_for_all(&self) -> Option<Diagnostic> {
        let paths = self.files.keys().filter(|path| !self.is_kept_orphan(path));
        self.error(paths.cloned().collect())
    }

    /// The same for those that are among `tests`, that they load, or that are missing and `would_be_chosen`.
    pub fn error_for(
        &self,
        tests: &[String],
        would_be_chosen: impl Fn(&str) -> bool,
    ) -> Option<Diagnostic> {
        self.files.first_key_value()?;
        let outputs = self.plan.outputs.iter();
        let helpers = outputs.filter(|output| output.role != Role::Test);
        let mut files = tests.to_vec();
        files.extend(helpers.map(|output| output.path.clone()));
        let stale = self.files.keys().cloned().collect();
        let mut causes = affected(&self.plan.workspace.output_root(), &files, &stale);
        let mut paths: BTreeSet<_> = tests
            .iter()
            .filter_map(|test| causes.remove(test))
            .collect();
        for (path, state) in &self.files {
            if *state == Staleness::Missing && would_be_chosen(path) {
                paths.insert(path.clone());
            }
        }
        self.error(paths)
    }

    fn error(&self, paths: BTreeSet<String>) -> Option<Diagnostic> {
        paths.first()?;
        let workspace = &self.plan.workspace;
        let mut message = format!("the output is stale, in {}:", counted(paths.len(), "file"));
        for path in paths.iter().take(MOST_NAMED) {
            let state = match self.files[path] {
                Staleness::Changed => "differs from what its definition gives",
                Staleness::Missing => "does not exist yet",
                Staleness::Orphaned | Staleness::Stray => "has no definition any more",
            };
            let path = display_path(&workspace.output_root().join(path));
            message += &format!("\n{path} {state}");
        }
        if paths.len() > MOST_NAMED {
            message += &format!("\nand {} more", paths.len() - MOST_NAMED);
        }
        let is_orphan = |path: &String| self.files[path] == Staleness::Orphaned;
        let mut command = String::from("wptsmith generate");
        if !workspace.named_files.is_empty() && !workspace.owns_output() {
            let files = workspace.named_files.iter().map(|file| display_path(file));
            command += &format!(" {}", files.format(" "));
        } else if !workspace.owns_output() && paths.iter().any(is_orphan) {
            command += " --prune";
        }
        let help = if self.has_hand_edits {
            format!(
                "`{command} --take-over` discards edits made by hand; to debug with them, name the test by its path"
            )
        } else {
            format!("run `{command}`, or add `--watch`, which generates on each save")
        };
        Some(Diagnostic::unlocated(message).help(help))
    }
}

/// Makes each root's plan at most once.
#[derive(Default)]
pub struct StaleOutputs(HashMap<PathBuf, Result<StaleOutput>>);

impl StaleOutputs {
    /// Nothing if no workspace generates into `root`, or none of `tests` can be generated. The error is invalid input.
    pub fn of(
        &mut self,
        root: &Path,
        tests: &[String],
        embedded: Embedded,
    ) -> Result<Option<&StaleOutput>> {
        let Some(workspace) = workspace_of(root, embedded) else {
            return Ok(None);
        };
        // Someone who writes a checkout's tests by hand need not wait for its definitions, nor hear of their faults.
        let is_generated =
            workspace.owns_output() || tests.iter().any(|test| tree::has_notice(root, test));
        if !is_generated && !tests.is_empty() && !root.join(LEDGER_NAME).exists() {
            return Ok(None);
        }
        match self.in_workspace(&workspace) {
            Ok(stale) => Ok(Some(stale)),
            Err(faults) if is_generated => Err(faults),
            Err(_) => Ok(None),
        }
    }

    pub fn in_workspace(&mut self, workspace: &Workspace) -> Result<&StaleOutput> {
        let found = self.0.entry(workspace.output_root());
        let found = found.or_insert_with(|| StaleOutput::of(Plan::new(workspace)?));
        found.as_ref().map_err(Clone::clone)
    }
}

/// The workspace that generates into `root`.
pub fn workspace_of(root: &Path, embedded: Embedded) -> Option<Workspace> {
    let workspace = Workspace::discover(root, Sources::work_tree(root), embedded).ok()?;
    (workspace.output_root() == root).then_some(workspace)
}

impl Selection {
    /// People edit a generated file to debug it, so for the tests that were chosen by path, stale output is no error.
    pub fn stale_warnings(&mut self) -> Diagnostics {
        let unchecked = self
            .tests
            .iter()
            .filter(|test| !test.is_tap() && !self.fresh.contains(&test.root.join(&test.file)));
        let mut warnings = Diagnostics::default();
        for (root, tests) in unchecked
            .into_group_map_by(|test| &test.root)
            .into_iter()
            .sorted_by_key(|(root, _)| *root)
        {
            let files = tests.iter().map(|test| test.file.clone()).collect_vec();
            let is_in_named_folder = |file: &str| {
                root.join(file)
                    .ancestors()
                    .any(|folder| self.places.contains(folder))
            };
            let warning = match self.stale_outputs.of(root, &files, self.embedded) {
                Ok(stale) => stale.and_then(|stale| stale.error_for(&files, is_in_named_folder)),
                Err(faults) => Some(cannot_tell(&faults)),
            };
            warnings.append(warning.map(Diagnostic::into_warning).into_iter().collect());
        }
        warnings
    }
}

/// For tests that are run although their definitions are invalid.
fn cannot_tell(faults: &Diagnostics) -> Diagnostic {
    let first = faults.iter().find(|fault| fault.is_error());
    let message = first.map_or("", |fault| fault.message());
    let doubt = Diagnostic {
        span: first.and_then(|fault| fault.span.clone()),
        ..Diagnostic::unlocated(format!(
            "the output may be stale, since it cannot be generated: {message}"
        ))
    };
    doubt.help("`wptsmith check` shows all faults")
}
