//! Finding a workspace, and the suites that a run in it covers.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result, alternatives};
use wptsmith_core::source::display_path;
use wptsmith_core::yaml::Node;
use wptsmith_sources::Sources;

use crate::suite::Suite;
use crate::workspace::{Embedded, Shape, Workspace, tools_folders};

impl Workspace {
    /// `root` is a real path. The suites are those of its settings, or else the usual ones.
    pub fn new(root: PathBuf, shape: Shape, sources: Sources, embedded: Embedded) -> Result<Self> {
        let mut workspace = Self {
            root,
            shape,
            sources,
            out: None,
            suites: Suite::ALL.to_vec(),
            named_files: Vec::new(),
            is_debug: false,
            embedded,
        };
        let listed: Vec<Suite> = workspace
            .settings()?
            .suites
            .iter()
            .map(suite_named)
            .try_collect()?;
        workspace.suites.retain(|suite| {
            listed.contains(suite) || (listed.is_empty() && suite.describe().habits.is_default)
        });
        Ok(workspace)
    }

    pub fn open(root: &Path, sources: Sources, embedded: Embedded) -> Result<Self> {
        let root = sources.real_path(root)?;
        match Shape::of(&root, &sources)? {
            Some(shape) => Self::new(root, shape, sources, embedded),
            None => Err(not_a_workspace(format!("{} is", display_path(&root))).into()),
        }
    }

    /// The nearest workspace that holds `start`.
    pub fn discover(start: &Path, sources: Sources, embedded: Embedded) -> Result<Self> {
        let start = sources.real_path(start)?;
        let subject = || format!("{} and the folders above it are", start.display());
        Self::nearest(&start, &sources, embedded)?.ok_or_else(|| not_a_workspace(subject()).into())
    }

    /// The workspace whose definitions include `file`, or else the file's folder alone.
    pub fn around(file: &Path, sources: Sources, embedded: Embedded) -> Result<Self> {
        let file = sources.real_path(file)?;
        let folder = file.parent().unwrap_or(&file);
        if let Some(found) = Self::nearest(folder, &sources, embedded)? {
            for suite in Suite::ALL.iter().map(|suite| suite.describe()) {
                let is_known_by_name =
                    found.shape == Shape::Checkout && (suite.recognises)(&file, None);
                if is_known_by_name
                    || file.starts_with((suite.definitions_folder)(&found))
                    || (suite.definition_files)(&found)?.contains(&file)
                {
                    return Ok(found);
                }
            }
        }
        Self::new(folder.into(), Shape::Loose, sources, embedded)
    }

    fn nearest(start: &Path, sources: &Sources, embedded: Embedded) -> Result<Option<Self>> {
        for folder in start.ancestors() {
            if let Some(shape) = Shape::of(folder, sources)? {
                return Self::new(folder.into(), shape, sources.clone(), embedded).map(Some);
            }
        }
        Ok(None)
    }

    /// The suites for which it has definitions, but which the run does not cover.
    pub fn other_suites(&self) -> Vec<Suite> {
        let is_other = |suite: &Suite| {
            let files = || (suite.describe().definition_files)(self);
            !self.suites.contains(suite) && files().is_ok_and(|files| !files.is_empty())
        };
        Suite::ALL.iter().copied().filter(is_other).collect()
    }
}

fn suite_named(node: &Node) -> Result<Suite> {
    let name = node.written();
    Suite::named(name).ok_or_else(|| {
        let names = || Suite::ALL.iter().map(|suite| suite.name());
        let message = format!("a suite is {}, not `{name}`", alternatives(names()));
        Diagnostic::error(node.span(), message)
            .suggest(name, names())
            .into()
    })
}

fn not_a_workspace(subject: String) -> Diagnostic {
    let tools = alternatives(tools_folders().iter().map(String::as_str));
    Diagnostic::unlocated(format!("{subject} neither a project nor a WPT checkout")).help(format!(
        "a project has `yaml/`, and a checkout {tools}; name one with `--root`, or start one with `wptsmith init`"
    ))
}
