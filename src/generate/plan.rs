//! From sources to a plan: every output file with its bytes and its origin.

use std::path::PathBuf;
use std::sync::Arc;

use minijinja::Value;
use rayon::prelude::*;

use super::canvas::parameters::CanvasType;
use super::canvas::{self, Cell};
use super::content::Content;
use super::diagnostic::{Diagnostic, Diagnostics, Result};
use super::jinja::Resource;
use super::limits::{self, Budget};
use super::source::{Source, Span};
use super::workspace::{self, Suite, Workspace};
use super::yaml::{self, Node};
use super::{claims, fetch, threads};

/// What the sources of a workspace give. Making one writes nothing.
pub struct Plan {
    pub workspace: Workspace,
    /// Sorted by path.
    pub outputs: Vec<Output>,
    /// Where the planned suites write, relative to the output root.
    pub folders: Vec<(Suite, String)>,
    pub warnings: Diagnostics,
}

pub struct Output {
    /// Relative to the output root, with `/` between its parts.
    pub path: String,
    pub bytes: Content,
    pub role: Role,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Test,
    Reference,
    Image { draws_text: bool },
    Resource,
}

pub struct Origin {
    pub suite: Suite,
    pub definition: Span,
    /// The test's file name without its ending.
    pub test: Arc<str>,
    /// The names of its `multi_files` variants, joined by dots.
    pub variant: Arc<str>,
    pub canvas_type: Option<CanvasType>,
    pub template: Option<String>,
}

/// A page just rendered, while its parameters can still be read.
pub struct Page<'a> {
    pub output: &'a Output,
    pub context: &'a Value,
    /// Empty outside the canvas suite.
    pub cells: &'a [Arc<Cell>],
}

/// Called for each page, from any thread and in any order.
pub type Inspector<'a> = &'a (dyn Fn(&Page<'_>) + Sync);

impl Plan {
    /// The error holds the warnings too.
    pub fn new(workspace: &Workspace) -> Result<Self> {
        Self::inspected(workspace, &|_| {})
    }

    pub fn inspected(workspace: &Workspace, inspect: Inspector<'_>) -> Result<Self> {
        threads::install(|| {
            let run = Run { workspace, inspect, budget: Arc::default() };
            let mut all = Draft::default();
            let mut documents = load_documents(workspace, &mut all.diagnostics)?;
            for suite in Suite::ALL.into_iter().filter(|suite| workspace.suites.contains(suite)) {
                let own = documents.extract_if(.., |document| document.suite == suite).collect();
                let mut draft = match suite {
                    Suite::Canvas => canvas::draft(&run, own),
                    Suite::Fetch => fetch::draft(&run, own),
                };
                draft.outputs.append(&mut all.outputs);
                all.outputs = draft.outputs;
                all.folders.append(&mut draft.folders);
                all.diagnostics.append(draft.diagnostics);
            }
            let Draft { mut outputs, folders, mut diagnostics } = all;
            claims::settle(&mut outputs, &mut diagnostics);
            let mut warnings = diagnostics.tidied();
            warnings.say_once(&limits::too_many_bytes());
            warnings.say_once(&limits::too_many_files());
            if warnings.has_errors() {
                return Err(warnings);
            }
            Ok(Self { workspace: workspace.clone(), outputs, folders, warnings })
        })
    }

    pub fn output(&self, path: &str) -> Option<&Output> {
        self.outputs.binary_search_by(|output| output.path.as_str().cmp(path)).ok().map(|index| &self.outputs[index])
    }

    /// The suite whose output folder holds `path`.
    pub fn suite_holding(&self, path: &str) -> Option<Suite> {
        let holds = |folder: &str| path.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'));
        self.folders.iter().find(|(_, folder)| holds(folder)).map(|(suite, _)| *suite)
    }

    /// The suite that should have planned `path`, were it still generated. With named files there is none.
    pub fn suite_answering_for(&self, path: &str) -> Option<Suite> {
        self.suite_holding(path).filter(|_| self.workspace.named_files.is_empty())
    }
}

/// A loaded definition file.
pub struct Document {
    pub path: PathBuf,
    pub root: Node,
    suite: Suite,
}

fn load_documents(workspace: &Workspace, diagnostics: &mut Diagnostics) -> Result<Vec<Document>> {
    let mut paths = Vec::new();
    if workspace.named_files.is_empty() {
        for suite in Suite::ALL.into_iter().filter(|suite| workspace.suites.contains(suite)) {
            paths.extend(workspace.definition_files(suite)?.into_iter().map(|path| (path, Some(suite))));
        }
    } else {
        for path in &workspace.named_files {
            paths.push((workspace::absolute(path)?, None));
        }
        paths.sort();
        paths.dedup();
        paths.retain(|(path, _)| Some(path) != workspace.name2dir().as_ref());
    }
    let load = |(path, suite): (PathBuf, Option<Suite>)| {
        let mut warnings = Diagnostics::default();
        let document = Source::read(&path).and_then(|source| yaml::load(&source, &mut warnings)).map(|root| {
            let is_fetch = root.as_map().is_some_and(|map| map.get("cases").is_some());
            Document { path, root, suite: suite.unwrap_or(if is_fetch { Suite::Fetch } else { Suite::Canvas }) }
        });
        (document, warnings)
    };
    let mut documents = Vec::new();
    for (document, warnings) in paths.into_par_iter().with_max_len(1).map(load).collect::<Vec<_>>() {
        diagnostics.append(warnings);
        documents.extend(diagnostics.keep(document));
    }
    Ok(documents)
}

/// What the suites of one run share.
pub struct Run<'a> {
    pub workspace: &'a Workspace,
    pub inspect: Inspector<'a>,
    pub budget: Arc<Budget>,
}

impl Run<'_> {
    pub fn output(&self, path: String, bytes: Content, role: Role, origin: Origin) -> Result<Output> {
        self.budget
            .add_file(bytes.known_len().unwrap_or(0))
            .map_err(|message| Diagnostic::error(&origin.definition, message))?;
        Ok(Output { path, bytes, role, origin })
    }

    pub fn resource(&self, suite: Suite, folder: &str, name: &str, resource: &Resource) -> Result<Output> {
        let definition = resource.origin.clone();
        let origin =
            Origin { suite, definition, test: name.into(), variant: "".into(), canvas_type: None, template: None };
        self.output(format!("{folder}/{name}"), resource.bytes.as_slice().into(), Role::Resource, origin)
    }
}

/// One suite's part of a plan, with all its faults.
#[derive(Default)]
pub struct Draft {
    pub outputs: Vec<Output>,
    pub folders: Vec<(Suite, String)>,
    pub diagnostics: Diagnostics,
}

impl Extend<Result<Vec<Output>>> for Draft {
    fn extend<I: IntoIterator<Item = Result<Vec<Output>>>>(&mut self, results: I) {
        for result in results {
            self.outputs.extend(self.diagnostics.keep(result).into_iter().flatten());
        }
    }
}
