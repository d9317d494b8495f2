//! The workspaces that `--watch` keeps generated and linted.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostics, Result, counted};
use wptsmith_core::files::{absolute, is_yaml};
use wptsmith_core::source::display_path;
use wptsmith_generate::output::{Output, Role};
use wptsmith_generate::plan::Plan;
use wptsmith_generate::tree;
use wptsmith_generate::workspace::{Shape, Workspace};
use wptsmith_sources::Sources;

use crate::runner::{self, Options};
use crate::select::Test;

pub struct Generator {
    /// Its sources know what the latest attempt has read.
    pub workspace: Workspace,
    /// The latest that was valid.
    plan: Option<Plan>,
    /// A checkout in which tests are only named by path is not written to until a definition is saved.
    pub writes_at_start: bool,
}

/// One for each workspace that gives tests of these arguments, whether or not they exist yet.
pub fn find(arguments: &[String], options: &Options) -> Vec<Generator> {
    let mut generators: Vec<Generator> = Vec::new();
    for argument in arguments
        .iter()
        .filter(|argument| !argument.contains("://"))
    {
        let path = absolute(Path::new(argument)).ok();
        let Some(workspace) = workspace_for(path.as_deref(), options) else {
            continue;
        };
        let is_path = path.is_some() || argument.contains('/');
        let writes_at_start = workspace.owns_output() || is_yaml(Path::new(argument)) || !is_path;
        match generators
            .iter_mut()
            .find(|known| known.workspace.root == workspace.root)
        {
            Some(known) => {
                known.writes_at_start |= writes_at_start;
                let files = &mut known.workspace.named_files;
                if files.is_empty() || workspace.named_files.is_empty() {
                    files.clear();
                } else {
                    files.extend(workspace.named_files);
                }
            }
            None => generators.push(Generator {
                workspace,
                plan: None,
                writes_at_start,
            }),
        }
    }
    generators
}

/// `path` is the argument, if it is something on the disk.
fn workspace_for(path: Option<&Path>, options: &Options) -> Option<Workspace> {
    let place = path.or(options.root.as_deref()).unwrap_or(Path::new("."));
    let sources = Sources::work_tree(place);
    if is_yaml(place) {
        let workspace = Workspace::around(place, sources, options.embedded).ok()?;
        // Only the whole of a project shows which files are orphans.
        return Some(match workspace.shape {
            Shape::Project => workspace,
            _ => workspace.with_files(vec![place.into()]),
        });
    }
    let workspace = Workspace::discover(place, sources, options.embedded).ok()?;
    let is_output =
        |path: &Path| path.starts_with(workspace.output_root()) || path == workspace.root;
    path.is_none_or(is_output).then_some(workspace)
}

impl Generator {
    /// Reads the sources anew.
    pub fn plan(&mut self) -> Result<&Plan> {
        let old = &self.workspace;
        let sources = Sources::work_tree(&old.root);
        // The settings may list other suites by now. If they are invalid, these sources are still the ones to watch.
        let opened = Workspace::new(old.root.clone(), old.shape, sources.clone(), old.embedded);
        self.workspace = old.with_sources(sources);
        if self.workspace.named_files.is_empty() {
            self.workspace = opened?;
        }
        Ok(self.plan.insert(Plan::new(&self.workspace)?))
    }

    /// Brings the output up to date, and returns the files that it wrote or deleted.
    pub fn generate(&mut self, output: &dyn runner::Output) -> Result<Vec<PathBuf>> {
        let plan = self.plan()?;
        let done = tree::update(plan, tree::Options::default())?;
        output.diagnostics(&done.warnings);
        let root = plan.workspace.output_root();
        let stale = done
            .stale_files()
            .into_iter()
            .filter(|file| file.is_failure);
        let paths = stale.map(|file| root.join(file.path)).collect_vec();
        if !paths.is_empty() {
            let files = counted(paths.len(), "file");
            output.note(&format!("Updated {files} in {}.", display_path(&root)));
        }
        Ok(paths)
    }

    /// The generated files that a test may load.
    pub fn helpers_in(&self, root: &Path) -> impl Iterator<Item = String> {
        let plan = self
            .plan
            .iter()
            .filter(move |plan| plan.workspace.output_root() == root);
        let outputs = plan.flat_map(|plan| &plan.outputs);
        outputs
            .filter(|output| output.role != Role::Test)
            .map(|output| output.path.clone())
    }

    /// The findings in the definition file that was `saved`, if one was, and in the other `affected` tests.
    pub fn lint(&self, affected: &[Test], saved: Option<&Path>) -> Diagnostics {
        let Some(plan) = &self.plan else {
            return Diagnostics::default();
        };
        // Invalid input was shown when it was generated.
        let findings = |workspace: &Workspace, wanted| {
            wptsmith_lint::lint(workspace, wanted)
                .map(|report| report.findings)
                .unwrap_or_default()
        };
        let saved_name = saved.map(display_path);
        let is_from_saved = |output: &Output| {
            Some(output.origin.definition.source().name()) == saved_name.as_deref()
        };
        let mut all = Diagnostics::default();
        // An edit may need a finding although it changes no output, as with a key that nothing reads.
        if let Some(file) = saved.filter(|_| plan.outputs.iter().any(is_from_saved)) {
            all = findings(&self.workspace.clone().with_files(vec![file.into()]), None);
        }
        let root = plan.workspace.output_root();
        let tests = affected
            .iter()
            .filter(|test| *test.root == root && !test.is_tap());
        let mut wanted: BTreeSet<String> = tests.flat_map(Test::own_files).collect();
        wanted.retain(|path| !plan.output(path).is_some_and(is_from_saved));
        if !wanted.is_empty() {
            all.append(findings(&self.workspace, Some(&wanted)));
        }
        all.tidied()
    }
}
