//! Where a suite's inputs and outputs are.

use std::path::{Path, PathBuf};

use super::diagnostic::{Diagnostic, Result};
use super::files;
use super::source::display_path;

/// Default canvas templates and resources, by their path under `templates/canvas/`.
pub type Embedded = &'static [(&'static str, &'static [u8])];

/// A family of tests with its own format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Suite {
    /// `html/canvas`
    Canvas,
    /// `fetch/metadata`
    Fetch,
}

impl Suite {
    pub(crate) const ALL: [Self; 2] = [Self::Canvas, Self::Fetch];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Canvas => "canvas",
            Self::Fetch => "fetch",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// `yaml/` and `templates/` give `generated/`.
    Project,
    /// The output lies among hand-written tests.
    Checkout,
    /// Named files in a folder that is neither.
    Loose,
}

/// The inputs of a run and the place of its output.
#[derive(Clone, Debug)]
pub struct Workspace {
    pub root: PathBuf,
    pub shape: Shape,
    /// Replaces the shape's output root.
    pub out: Option<PathBuf>,
    pub suites: Vec<Suite>,
    /// If there are any, these are read in place of all definition files.
    pub named_files: Vec<PathBuf>,
    pub embedded: Embedded,
}

impl Workspace {
    fn new(root: PathBuf, shape: Shape, embedded: Embedded) -> Self {
        Self { root, shape, out: None, suites: Suite::ALL.to_vec(), named_files: Vec::new(), embedded }
    }

    pub fn open(root: &Path, embedded: Embedded) -> Result<Self> {
        let root = absolute(root)?;
        let shape = shape_of(&root).ok_or_else(|| not_a_workspace(format!("{} is", display_path(&root))))?;
        Ok(Self::new(root, shape, embedded))
    }

    /// The nearest workspace that holds `start`.
    pub fn discover(start: &Path, embedded: Embedded) -> Result<Self> {
        let start = absolute(start)?;
        let found = start.ancestors().find_map(|folder| Some(Self::new(folder.into(), shape_of(folder)?, embedded)));
        Ok(found.ok_or_else(|| not_a_workspace(format!("{} and the folders above it are", start.display())))?)
    }

    /// The workspace whose definitions include `file`, or else the file's folder alone.
    pub fn around(file: &Path, embedded: Embedded) -> Result<Self> {
        let file = absolute(file)?;
        let folder = file.parent().unwrap_or(&file);
        Ok(match Self::discover(folder, embedded) {
            Ok(found) if Suite::ALL.iter().any(|&suite| file.starts_with(found.definitions_folder(suite))) => found,
            _ => Self::new(folder.into(), Shape::Loose, embedded),
        })
    }

    /// The folder that is shaped like a WPT root.
    pub fn output_root(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| self.own_output_root())
    }

    /// The output root, were there no `out`.
    pub fn own_output_root(&self) -> PathBuf {
        match self.shape {
            Shape::Project | Shape::Loose => self.root.join("generated"),
            Shape::Checkout => self.root.clone(),
        }
    }

    /// Whether the output root is the generator's own, so that orphans go without asking.
    pub fn owns_output(&self) -> bool {
        self.shape == Shape::Project && self.output_root() == self.own_output_root()
    }

    pub fn definitions_folder(&self, suite: Suite) -> PathBuf {
        match (self.shape, suite) {
            (Shape::Project, _) => self.root.join("yaml").join(suite.name()),
            (Shape::Checkout, Suite::Canvas) => self.root.join("html/canvas/tools/yaml"),
            (Shape::Checkout, Suite::Fetch) => self.root.join("fetch/metadata/tools"),
            (Shape::Loose, _) => self.root.clone(),
        }
    }

    /// A fetch configuration may name another folder. Loose canvas files use the embedded set alone.
    pub fn templates_folder(&self, suite: Suite) -> Option<PathBuf> {
        match (self.shape, suite) {
            (Shape::Project, _) => Some(self.root.join("templates").join(suite.name())),
            (Shape::Checkout, Suite::Canvas) => Some(self.root.join("html/canvas/tools/templates")),
            (Shape::Checkout | Shape::Loose, Suite::Fetch) => Some(self.definitions_folder(suite).join("templates")),
            (Shape::Loose, Suite::Canvas) => None,
        }
    }

    /// The table of test folders, if there is one.
    pub fn name2dir(&self) -> Option<PathBuf> {
        let folder = match self.shape {
            Shape::Checkout => self.root.join("html/canvas/tools"),
            _ => self.definitions_folder(Suite::Canvas),
        };
        ["name2dir.yaml", "name2dir.yml"].iter().map(|name| folder.join(name)).find(|path| path.is_file())
    }

    /// All of a suite's definition files in this workspace, in the order of their names.
    pub fn definition_files(&self, suite: Suite) -> Result<Vec<PathBuf>> {
        let name2dir = self.name2dir();
        let is_wanted = |(name, path): &(String, PathBuf)| match (self.shape, suite) {
            (Shape::Checkout, Suite::Fetch) => files::is_yaml(path) && name.starts_with("fetch-metadata.conf."),
            _ => files::is_yaml(path) && Some(path) != name2dir.as_ref(),
        };
        let all = files::list(&self.definitions_folder(suite))?;
        Ok(all.into_iter().filter(is_wanted).map(|(_, path)| path).collect())
    }

    /// Folders that hold every input between them, for those who watch for changes.
    pub fn input_folders(&self) -> Vec<PathBuf> {
        let folders: &[&str] = match self.shape {
            Shape::Project => &["yaml", "templates"],
            Shape::Checkout => &["html/canvas/tools", "fetch/metadata/tools"],
            Shape::Loose => &["templates"],
        };
        folders.iter().map(|folder| self.root.join(folder)).filter(|folder| folder.is_dir()).collect()
    }
}

fn shape_of(folder: &Path) -> Option<Shape> {
    if folder.join("html/canvas/tools").is_dir() || folder.join("fetch/metadata/tools").is_dir() {
        Some(Shape::Checkout)
    } else {
        // A checkout's own `tools` folder has a `yaml/` too.
        (folder.join("yaml").is_dir() && !folder.ends_with("html/canvas/tools")).then_some(Shape::Project)
    }
}

fn not_a_workspace(subject: String) -> Diagnostic {
    Diagnostic::unlocated(format!("{subject} neither a project nor a WPT checkout")).help(
        "a project has `yaml/`, and a checkout `html/canvas/tools/` or `fetch/metadata/tools/`; \
         name one with `--root`, or start one with `wptsmith init`",
    )
}

/// The real path of something that must exist.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    Ok(path.canonicalize().map_err(|error| Diagnostic::io("open", path, &error))?)
}
