//! From the paths on lint's command line, or from what a branch has changed, to definition files and pages.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::ensure;
use wptsmith_core::files::{self, absolute};
use wptsmith_core::source::display_path;
use wptsmith_generate::workspace::Workspace;
use wptsmith_lint::page::Page;
use wptsmith_lint::roots;
use wptsmith_pages::name;
use wptsmith_sources::{Sources, changed_files};

use crate::embedded;

#[derive(Default)]
pub struct Targets {
    pub definitions: Vec<PathBuf>,
    /// The paths of pages, under the root that each is served from.
    pub pages: BTreeMap<PathBuf, BTreeSet<String>>,
}

impl Targets {
    pub fn named(paths: &[PathBuf], root: Option<&Path>) -> anyhow::Result<Self> {
        let root = root.map(absolute).transpose()?;
        let mut targets = Self::default();
        for named in paths {
            let in_root = root
                .as_ref()
                .map(|root| root.join(named))
                .filter(|path| !named.exists() && path.exists());
            let path = in_root.as_ref().unwrap_or(named);
            if path.is_dir() {
                targets.add_folder(&absolute(path)?, root.as_deref())?;
            } else if Page::can_be(&path.to_string_lossy()) {
                let file = absolute(path)?;
                let root = roots::of(&file, root.as_deref())?;
                targets.add_pages(&root, pages_among(&root, vec![file]));
            } else {
                targets.definitions.push(path.clone());
            }
        }
        Ok(targets)
    }

    /// With `paths`, only the changes within them count.
    pub fn changed(
        paths: &[PathBuf],
        revision: Option<&str>,
        root: Option<&Path>,
    ) -> anyhow::Result<Self> {
        let named_root = root.map(absolute).transpose()?;
        let root = roots::default(named_root.as_deref())?;
        let limits = paths
            .iter()
            .map(|path| absolute(path))
            .collect::<Result<Vec<_>, _>>()?;
        let mut changed = changed_files(&root, revision)?;
        changed
            .retain(|file| limits.is_empty() || limits.iter().any(|limit| file.starts_with(limit)));

        let mut targets = Self::default();
        let definitions = definition_files(&root);
        targets.definitions.extend(
            definitions
                .into_iter()
                .filter(|file| changed.contains(file)),
        );
        changed.retain(|file| file.starts_with(&root));
        let mut pages = roots::tests_of_references(&root, &changed);
        pages.extend(changed.into_iter().filter(|file| file.is_file()));
        targets.add_pages(&root, pages_among(&root, pages));
        Ok(targets)
    }

    fn add_folder(&mut self, folder: &Path, root: Option<&Path>) -> anyhow::Result<()> {
        let output = roots::output_of(folder);
        let root = roots::of(&output, root)?;
        let pages = pages_among(&root, roots::files_under(&output)?);
        // Each generated test leads to its definition, so those are needed only in a folder without tests.
        let mut definitions = Vec::new();
        if pages.iter().all(|path| name::is_support(path)) {
            definitions = definition_files(folder);
            definitions.retain(|file| file.starts_with(folder));
        }
        ensure!(
            !pages.is_empty() || !definitions.is_empty(),
            "there is no test or definition in {}",
            display_path(folder)
        );
        self.definitions.extend(definitions);
        self.add_pages(&root, pages);
        Ok(())
    }

    fn add_pages(&mut self, root: &Path, pages: Vec<String>) {
        for page in pages {
            self.pages.entry(root.to_owned()).or_default().insert(page);
        }
    }
}

/// The paths from `root` of those files that can be pages.
fn pages_among(root: &Path, files: Vec<PathBuf>) -> Vec<String> {
    let paths = files.iter().filter_map(|file| file.strip_prefix(root).ok());
    paths
        .map(files::slashed)
        .filter(|path| Page::can_be(path))
        .collect()
}

/// Those of the workspace around `place`, if there is one.
fn definition_files(place: &Path) -> Vec<PathBuf> {
    let Ok(workspace) = Workspace::discover(place, Sources::work_tree(place), embedded()) else {
        return Vec::new();
    };
    let suites = workspace.suites.iter();
    let files = suites.filter_map(|suite| (suite.describe().definition_files)(&workspace).ok());
    files.flatten().collect()
}
