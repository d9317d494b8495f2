//! Where a run's inputs and outputs are. `discovery.rs` finds and opens a workspace.

use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::Result;
use wptsmith_core::settings::{self, Settings};
use wptsmith_jinja::DefaultFile;
use wptsmith_sources::Sources;

use crate::suite::Suite;

/// The default templates and resources of all suites, by their path under `templates/`.
pub type Embedded = &'static [DefaultFile];

/// A project's output root.
pub const GENERATED: &str = "generated";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// `yaml/` and `templates/` give `generated/`.
    Project,
    /// The output lies among hand-written tests.
    Checkout,
    /// Named files in a folder that is neither.
    Loose,
}

impl Shape {
    /// What `folder` is the root of, if anything.
    pub fn of(folder: &Path, sources: &Sources) -> Result<Option<Self>> {
        let tools = tools_folders();
        if tools
            .iter()
            .any(|tools| sources.is_folder(&folder.join(tools)))
        {
            return Ok(Some(Self::Checkout));
        }
        // A checkout's own `tools` folder may have a `yaml/` too.
        if sources.is_folder(&folder.join("yaml"))
            && !tools.iter().any(|tools| folder.ends_with(tools))
        {
            return Ok(Some(Self::Project));
        }
        Ok(settings_in(folder, sources)?
            .general
            .map(|_| Self::Checkout))
    }
}

/// The inputs of a run and the place of its output.
#[derive(Clone, Debug)]
pub struct Workspace {
    pub root: PathBuf,
    pub shape: Shape,
    /// All input is read through this.
    pub sources: Sources,
    /// Replaces the shape's output root.
    pub out: Option<PathBuf>,
    pub suites: Vec<Suite>,
    /// If there are any, these are read in place of all definition files.
    pub named_files: Vec<PathBuf>,
    /// Asks for pages that check themselves, from the suites that have such.
    pub is_debug: bool,
    pub embedded: Embedded,
}

impl Workspace {
    pub fn settings(&self) -> Result<Settings> {
        match self.shape {
            Shape::Loose => Ok(Settings::default()),
            _ => settings_in(&self.root, &self.sources),
        }
    }

    /// Limits the work to these definition files, of whatever suite.
    #[must_use]
    pub fn with_files(self, named_files: Vec<PathBuf>) -> Self {
        Self {
            named_files,
            suites: Suite::ALL.to_vec(),
            ..self
        }
    }

    /// The same choices, for other files or for the same at a later time.
    #[must_use]
    pub fn with_sources(&self, sources: Sources) -> Self {
        Self {
            sources,
            ..self.clone()
        }
    }

    /// The folder that is shaped like a WPT root.
    pub fn output_root(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| self.own_output_root())
    }

    /// The output root, were there no `out`.
    pub fn own_output_root(&self) -> PathBuf {
        match self.shape {
            Shape::Project | Shape::Loose => self.root.join(GENERATED),
            Shape::Checkout => self.root.clone(),
        }
    }

    /// Whether the output root is the generator's own, so that orphans go without asking.
    pub fn owns_output(&self) -> bool {
        self.shape == Shape::Project && self.output_root() == self.own_output_root()
    }

    /// A suite's folder under a project's `yaml/` or `templates/`.
    pub fn project_folder(&self, top: &str, suite: Suite) -> PathBuf {
        self.root.join(top).join(suite.name())
    }

    /// A suite's embedded templates and resources.
    pub fn default_templates(&self, suite: Suite) -> Vec<DefaultFile> {
        let prefix = format!("{}/", suite.name());
        let own = |&(path, bytes): &DefaultFile| Some((path.strip_prefix(&prefix)?, bytes));
        self.embedded.iter().filter_map(own).collect()
    }

    /// The folders that are set apart for inputs.
    pub fn input_folders(&self) -> Vec<PathBuf> {
        let folders = match self.shape {
            Shape::Project => vec!["yaml".into(), "templates".into()],
            Shape::Checkout => tools_folders(),
            Shape::Loose => vec!["templates".into()],
        };
        folders
            .iter()
            .map(|folder| self.root.join(folder))
            .filter(|folder| self.sources.is_folder(folder))
            .collect()
    }
}

/// Where a checkout has the generators that wptsmith replaces.
pub fn tools_folders() -> Vec<String> {
    let homes = Suite::ALL.iter().filter_map(|suite| suite.home());
    homes.map(|home| format!("{home}/tools/")).collect()
}

fn settings_in(folder: &Path, sources: &Sources) -> Result<Settings> {
    let path = folder.join(settings::FILE_NAME);
    if !sources.is_file(&path) {
        return Ok(Settings::default());
    }
    Settings::parse(&sources.text(&path)?, folder)
}
