//! From the paths on the command line to the files that a build reads.

use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::source::display_path;

use crate::build::lists::List;

const LISTS: [(List, &str); 3] = [
    (List::Css, "css.json"),
    (List::JavaScript, "js.json"),
    (List::Elements, "elements.json"),
];

pub struct Inputs<'a> {
    pub idl: &'a [PathBuf],
    pub css: &'a [PathBuf],
    pub elements: &'a [PathBuf],
    /// Files of custom tests, or folders laid out as the collector's `custom/`.
    pub custom: &'a [PathBuf],
    /// A checkout of BCD, or its npm package.
    pub bcd: Option<&'a Path>,
    pub uses_built_in: bool,
}

#[derive(Default)]
pub struct Files {
    pub idl: Vec<PathBuf>,
    pub css: Vec<PathBuf>,
    pub elements: Vec<PathBuf>,
    pub tests: Vec<PathBuf>,
    pub lists: Vec<(List, PathBuf)>,
}

impl Files {
    pub fn find(inputs: &Inputs<'_>, found: &mut Diagnostics) -> Self {
        let mut all = |paths: &[PathBuf], ending| {
            let lists = paths
                .iter()
                .filter_map(|path| found.keep(with_ending(path, ending)));
            lists.flatten().collect()
        };
        let mut files = Self {
            idl: all(inputs.idl, "idl"),
            css: all(inputs.css, "json"),
            elements: all(inputs.elements, "json"),
            ..Self::default()
        };
        for path in inputs.custom {
            if path.is_dir() {
                found.keep(files.add_custom_folder(path));
            } else {
                files.tests.push(path.clone());
            }
        }
        files
    }

    fn add_custom_folder(&mut self, folder: &Path) -> Result<()> {
        let count = |files: &Self| files.idl.len() + files.tests.len() + files.lists.len();
        let before = count(self);
        let existing = |name| Some(folder.join(name)).filter(|path| path.exists());
        self.tests.extend(existing("tests.yaml"));
        self.lists.extend(
            LISTS
                .iter()
                .filter_map(|(list, name)| Some((*list, existing(name)?))),
        );
        let idl = files::list(&folder.join("idl"))?.into_iter();
        self.idl.extend(
            idl.filter(|(name, _)| name.ends_with(".idl"))
                .map(|(_, path)| path),
        );
        if count(self) == before {
            let error =
                Diagnostic::unlocated(format!("{} holds no custom tests", display_path(folder)));
            let help = "such a folder has tests.yaml, idl/, css.json, js.json or elements.json";
            return Err(error.help(help).into());
        }
        Ok(())
    }

    /// Whether the build is meant to take in JavaScript and WebAssembly, which have no package of their own.
    pub fn covers_the_platform(&self) -> bool {
        let has_specifications =
            !self.idl.is_empty() && !self.css.is_empty() && !self.elements.is_empty();
        has_specifications
            || self
                .lists
                .iter()
                .any(|(list, _)| matches!(list, List::JavaScript))
    }
}

/// `path` is a file, or a folder with at least one file that has this ending.
fn with_ending(path: &Path, ending: &str) -> Result<Vec<PathBuf>> {
    if !path
        .metadata()
        .map_err(|error| Diagnostic::io("read", path, &error))?
        .is_dir()
    {
        return Ok(vec![path.into()]);
    }
    let is_wanted =
        |name: &str| name.ends_with(&format!(".{ending}")) && !name.contains("node_modules/");
    let listed = files::list(path)?.into_iter();
    let all: Vec<PathBuf> = listed
        .filter(|(name, _)| is_wanted(name))
        .map(|(_, path)| path)
        .collect();
    if all.is_empty() {
        let message = format!("{} holds no .{ending} file", display_path(path));
        return Err(Diagnostic::unlocated(message).into());
    }
    Ok(all)
}
