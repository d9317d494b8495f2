//! Choosing the folder that is served as `/`, and listing the files in it. The runner does so in the same way.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use walkdir::WalkDir;
use wptsmith_core::diagnostic::Diagnostics;
use wptsmith_core::files::{self, absolute};
use wptsmith_core::source::display_path;
use wptsmith_generate::suite::Suite;
use wptsmith_generate::workspace::Workspace;
use wptsmith_pages::markup::Markup;
use wptsmith_pages::{name, server};
use wptsmith_sources::Sources;

/// Whether `folder` is a WPT checkout or is shaped like one.
pub fn is_wpt(folder: &Path) -> bool {
    let homes = Suite::ALL.iter().filter_map(|suite| suite.home());
    homes
        .chain([
            "resources/testharness.js",
            wptsmith_generate::tree::LEDGER_NAME,
        ])
        .any(|mark| folder.join(mark).exists())
}

/// A project stands for its generated tests.
pub fn output_of(folder: &Path) -> PathBuf {
    let output = Workspace::open(folder, Sources::work_tree(folder), &[])
        .map(|workspace| workspace.output_root());
    output
        .ok()
        .filter(|output| is_wpt(output))
        .unwrap_or_else(|| folder.into())
}

/// The root in which test IDs and names are looked up.
pub fn default(named: Option<&Path>) -> anyhow::Result<PathBuf> {
    let here = absolute(Path::new("."))?;
    let nearest = || {
        here.ancestors()
            .map(output_of)
            .find(|folder| is_wpt(folder))
    };
    Ok(named
        .map(output_of)
        .or_else(nearest)
        .unwrap_or_else(|| here.clone()))
}

/// The root for the absolute `path`.
pub fn of(path: &Path, named: Option<&Path>) -> anyhow::Result<PathBuf> {
    if let Some(root) = named {
        ensure!(path.starts_with(root), outside(path, root));
        return Ok(Some(output_of(root))
            .filter(|output| path.starts_with(output))
            .unwrap_or_else(|| root.into()));
    }
    let folder = if path.is_dir() {
        path
    } else {
        path.parent().unwrap_or(path)
    };
    if let Some(root) = folder.ancestors().find(|folder| is_wpt(folder)) {
        return Ok(root.into());
    }
    // A page may load `../src` or `../node_modules`, so the root is the package or working directory around it.
    let here = absolute(Path::new("."))?;
    let is_package = |folder: &&Path| {
        ["package.json", ".git"]
            .iter()
            .any(|mark| folder.join(mark).exists())
    };
    let candidates = [
        folder.ancestors().find(is_package),
        Some(here.as_path()),
        Some(folder),
    ];
    let holders = candidates
        .into_iter()
        .flatten()
        .filter(|root| folder.starts_with(root) && root.parent().is_some());
    Ok(holders
        .min_by_key(|root| root.as_os_str().len())
        .unwrap_or(folder)
        .into())
}

pub fn outside(path: &Path, root: &Path) -> String {
    format!(
        "{} is outside the root {}; choose another with `--root`",
        display_path(path),
        root.display()
    )
}

/// In order, and without hidden files and packages.
pub fn files_under(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let is_wanted = |entry: &walkdir::DirEntry| {
        entry.depth() == 0
            || !(files::is_litter(entry.path()) || entry.file_name() == "node_modules")
    };
    let mut paths = Vec::new();
    for entry in WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_wanted)
    {
        let entry = entry.map_err(|error| Diagnostics::from(files::walk_error(error, folder)))?;
        if entry.file_type().is_file() || (entry.path_is_symlink() && entry.path().is_file()) {
            paths.push(entry.into_path());
        }
    }
    Ok(paths)
}

/// The tests that link any of `files` as a reference, as far as they lie in its folder or in the one above.
pub fn tests_of_references(root: &Path, files: &BTreeSet<PathBuf>) -> Vec<PathBuf> {
    let in_root = |file: &Path| Some(files::slashed(file.strip_prefix(root).ok()?));
    let pages: BTreeSet<String> = files
        .iter()
        .filter_map(|file| in_root(file))
        .filter(|path| name::is_markup(path))
        .collect();
    let references = pages
        .iter()
        .filter(|path| name::is_reference(path) || name::mentions_reference(path));
    let folders: BTreeSet<&str> = references
        .map(|path| files::folder_of(path))
        .flat_map(|own| [own, files::folder_of(own)])
        .collect();
    let links_one = |file: &PathBuf| {
        let path = in_root(file).unwrap_or_default();
        let bytes = || fs::read(file).unwrap_or_default();
        name::is_markup(&path)
            && Markup::read(&path, &bytes())
                .references
                .iter()
                .any(|(url, _)| server::resolve(&path, url).is_some_and(|own| pages.contains(&own)))
    };
    let entries = folders
        .into_iter()
        .filter_map(|folder| fs::read_dir(root.join(folder)).ok())
        .flatten();
    entries
        .filter_map(|entry| Some(entry.ok()?.path()))
        .filter(links_one)
        .collect()
}
