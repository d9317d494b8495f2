//! Where a suite's inputs and outputs are.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Result, alternatives};
use wptsmith_core::files::{self, absolute};
use wptsmith_core::source::display_path;
use wptsmith_jinja::DefaultFile;

use crate::build_script::IS_ON_DOCS_RS;
use crate::settings::{self, Settings};
use crate::suite::Suite;

/// The default templates and resources of all suites, by their path under `templates/`.
pub type Embedded = &'static [DefaultFile];

/// The files of wptsmith's own `templates` folder that become [`Embedded`].
pub fn files_to_embed(templates: &Path) -> Result<Vec<(String, PathBuf)>> {
    let mut all = Vec::new();
    // Asking the suites would link them, and Cairo with them.
    if IS_ON_DOCS_RS {
        return Ok(all);
    }
    for suite in Suite::ALL.iter().map(|suite| suite.describe()) {
        if suite.has_default_templates() {
            for (name, path) in files::list(&templates.join(suite.name()))? {
                all.push((format!("{}/{name}", suite.name()), path));
            }
        }
    }
    Ok(all)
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
    /// Asks for pages that check themselves, from the suites that have such.
    pub is_debug: bool,
    pub embedded: Embedded,
}

impl Workspace {
    fn new(root: PathBuf, shape: Shape, embedded: Embedded) -> Result<Self> {
        let listed = if shape == Shape::Loose {
            None
        } else {
            Settings::read(&root)?.suites()?
        };
        let mut workspace = Self {
            root,
            shape,
            out: None,
            suites: Vec::new(),
            named_files: Vec::new(),
            is_debug: false,
            embedded,
        };
        let usual = Suite::ALL
            .iter()
            .copied()
            .filter(|suite| suite.describe().is_default(&workspace));
        workspace.suites = listed.unwrap_or_else(|| usual.collect());
        Ok(workspace)
    }

    pub fn open(root: &Path, embedded: Embedded) -> Result<Self> {
        let root = absolute(root)?;
        let shape = shape_of(&root)
            .ok_or_else(|| not_a_workspace(format!("{} is", display_path(&root))))?;
        Self::new(root, shape, embedded)
    }

    /// The nearest workspace that holds `start`.
    pub fn discover(start: &Path, embedded: Embedded) -> Result<Self> {
        let start = absolute(start)?;
        match nearest_root(&start) {
            Some((root, shape)) => Self::new(root.into(), shape, embedded),
            None => Err(not_a_workspace(format!(
                "{} and the folders above it are",
                start.display()
            ))
            .into()),
        }
    }

    /// The workspace whose definitions include `file`, or else the file's folder alone.
    pub fn around(file: &Path, embedded: Embedded) -> Result<Self> {
        let file = absolute(file)?;
        let folder = file.parent().unwrap_or(&file);
        if let Some((root, shape)) = nearest_root(folder) {
            let found = Self::new(root.into(), shape, embedded)?;
            for suite in Suite::ALL.iter().map(|suite| suite.describe()) {
                if suite.is_definition(&found, &file)
                    || suite.definition_files(&found)?.contains(&file)
                {
                    return Ok(found);
                }
            }
        }
        Self::new(folder.into(), Shape::Loose, embedded)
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
            .filter(|folder| folder.is_dir())
            .collect()
    }

    /// All files and folders that generating reads, or would read if they existed.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let named: Vec<_> = self
            .named_files
            .iter()
            .filter_map(|file| real_place(file))
            .collect();
        let mut paths = BTreeSet::from([self.root.join(settings::FILE_NAME)]);
        let mut all_definitions = Vec::new();
        for suite in self.suites.iter().map(|suite| suite.describe()) {
            let definitions = if self.named_files.is_empty() {
                paths.insert(suite.definitions_folder(self));
                suite.definition_files(self).unwrap_or_default()
            } else {
                named.clone()
            };
            paths.extend(suite.templates_folder(self));
            paths.extend(suite.other_inputs(self, &definitions));
            all_definitions.extend(definitions);
        }
        for definition in all_definitions {
            // A link changes where it points.
            let target = definition.canonicalize().ok();
            for file in target.into_iter().chain([definition]) {
                if !paths.iter().any(|path| file.starts_with(path)) {
                    paths.insert(file);
                }
            }
        }
        paths.into_iter().collect()
    }
}

/// The absolute path of a file that may be missing for the moment.
fn real_place(file: &Path) -> Option<PathBuf> {
    let file = std::path::absolute(file).ok()?;
    Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?))
}

/// Where a checkout has the generators that wptsmith replaces.
fn tools_folders() -> Vec<String> {
    let homes = Suite::ALL
        .iter()
        .filter_map(|suite| suite.describe().home());
    homes.map(|home| format!("{home}/tools/")).collect()
}

fn nearest_root(start: &Path) -> Option<(&Path, Shape)> {
    start
        .ancestors()
        .find_map(|folder| Some((folder, shape_of(folder)?)))
}

fn shape_of(folder: &Path) -> Option<Shape> {
    let tools = tools_folders();
    if tools.iter().any(|tools| folder.join(tools).is_dir()) {
        return Some(Shape::Checkout);
    }
    // A checkout's own `tools` folder may have a `yaml/` too.
    if folder.join("yaml").is_dir() && !tools.iter().any(|tools| folder.ends_with(tools)) {
        return Some(Shape::Project);
    }
    // A sparse checkout may have none of those folders.
    if Settings::read(folder).is_ok_and(|settings| settings.lists_definitions()) {
        return Some(Shape::Checkout);
    }
    None
}

fn not_a_workspace(subject: String) -> Diagnostic {
    let tools = alternatives(tools_folders().iter().map(String::as_str));
    Diagnostic::unlocated(format!("{subject} neither a project nor a WPT checkout")).help(format!(
        "a project has `yaml/`, and a checkout {tools}; name one with `--root`, or start one with `wptsmith init`"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn litter_and_suites_without_defaults_are_not_embedded() {
        let folder = tempfile::tempdir().unwrap();
        for name in [
            "canvas/a.html",
            "canvas/a.html.orig",
            "canvas/a.html~",
            "canvas/.a.swp",
            "fetch/b.html",
        ] {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        let names: Vec<_> = files_to_embed(folder.path())
            .unwrap()
            .into_iter()
            .map(|(name, _)| name)
            .collect();
        assert_eq!(names, ["canvas/a.html"]);
    }
}
