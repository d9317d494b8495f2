//! From sources to a plan: every output file with its bytes and its origin.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostics, Result};
use wptsmith_core::{threads, yaml};
use wptsmith_sources::Sources;

use crate::claims;
use crate::draft::{CellInspector, DoubtInspector, Draft, Inspector, Run};
use crate::output::Output;
use crate::suite::Suite;
use crate::workspace::Workspace;

/// What the sources of a workspace give. Making one writes nothing.
pub struct Plan {
    pub workspace: Workspace,
    /// Sorted by path.
    pub outputs: Vec<Output>,
    /// Where the planned suites write, relative to the output root.
    pub folders: Vec<(Suite, String)>,
    pub warnings: Diagnostics,
}

impl Plan {
    /// The error holds the warnings too.
    pub fn new(workspace: &Workspace) -> Result<Self> {
        Self::inspected(workspace, &|_| {})
    }

    pub fn inspected(workspace: &Workspace, inspect: Inspector<'_>) -> Result<Self> {
        Self::for_lint(workspace, inspect, &|_| {}, None)
    }

    pub fn for_lint(
        workspace: &Workspace,
        inspect: Inspector<'_>,
        inspect_disabled: CellInspector<'_>,
        inspect_doubt: Option<DoubtInspector<'_>>,
    ) -> Result<Self> {
        threads::install(|| {
            let run = Run {
                workspace,
                inspect,
                inspect_disabled,
                inspect_doubt,
                budget: Arc::default(),
            };
            let mut all = Draft::default();
            all.diagnostics.append(workspace.settings()?.warnings);
            all.diagnostics
                .append(workspace.sources.view().doubt().into_iter().collect());
            for (suite, files) in definition_files(workspace)? {
                let mut draft = (suite.describe().draft)(&run, files);
                // Copying the shorter list takes less memory.
                if draft.outputs.len() > all.outputs.len() {
                    std::mem::swap(&mut draft.outputs, &mut all.outputs);
                }
                all.outputs.append(&mut draft.outputs);
                all.folders.append(&mut draft.folders);
                all.diagnostics.append(draft.diagnostics);
            }
            let Draft {
                mut outputs,
                folders,
                mut diagnostics,
            } = all;
            claims::settle(&mut outputs, &mut diagnostics);
            diagnostics.keep(run.budget.check());
            let warnings = diagnostics.tidied();
            if warnings.has_errors() {
                return Err(warnings);
            }
            Ok(Self {
                workspace: workspace.clone(),
                outputs,
                folders,
                warnings,
            })
        })
    }

    pub fn output(&self, path: &str) -> Option<&Output> {
        self.outputs
            .binary_search_by(|output| output.path.as_str().cmp(path))
            .ok()
            .map(|index| &self.outputs[index])
    }

    /// Whether it has all that its suites give, so that a generated file which it lacks is an orphan.
    pub fn is_complete(&self) -> bool {
        self.workspace.named_files.is_empty() && self.workspace.sources.view().doubt().is_none()
    }

    /// The suite whose output folder holds `path`.
    pub fn suite_holding(&self, path: &str) -> Option<Suite> {
        self.suites_holding(path).next()
    }

    /// Whether `output` lies in an output folder of its suite, as opposed to anywhere among other files.
    pub fn is_in_own_folder(&self, output: &Output) -> bool {
        self.suites_holding(&output.path)
            .any(|suite| suite == output.origin.suite)
    }

    fn suites_holding(&self, path: &str) -> impl Iterator<Item = Suite> {
        let holds = move |folder: &str| {
            path.strip_prefix(folder)
                .is_some_and(|rest| rest.starts_with('/'))
        };
        let folders = self.folders.iter().filter(move |(_, folder)| holds(folder));
        folders.map(|(suite, _)| *suite)
    }
}

/// Each suite of the run, with the files that it is to read.
fn definition_files(workspace: &Workspace) -> Result<BTreeMap<Suite, Vec<PathBuf>>> {
    let mut by_suite = BTreeMap::new();
    if workspace.named_files.is_empty() {
        for &suite in &workspace.suites {
            by_suite.insert(suite, (suite.describe().definition_files)(workspace)?);
        }
        return Ok(by_suite);
    }
    by_suite.extend(workspace.suites.iter().map(|&suite| (suite, Vec::new())));
    let paths = workspace
        .named_files
        .iter()
        .map(|path| workspace.sources.real_path(path));
    for path in paths.collect::<Result<BTreeSet<_>>>()? {
        if let Some(files) = by_suite.get_mut(&suite_of(&path, &workspace.sources)) {
            files.push(path);
        }
    }
    Ok(by_suite)
}

/// Tells a named file's suite. That suite reads the file again, and reports its faults.
fn suite_of(path: &Path, sources: &Sources) -> Suite {
    let root = sources
        .text(path)
        .and_then(|source| yaml::load(&source, &mut Diagnostics::default()));
    let mut suites = Suite::ALL.iter().copied();
    suites
        .find(|suite| (suite.describe().recognises)(path, root.as_ref().ok()))
        .unwrap_or(Suite::ALL[0])
}
