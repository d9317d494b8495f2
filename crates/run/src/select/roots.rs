//! Choosing the folder that is served as `/`.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use wptsmith_core::files::absolute;
use wptsmith_core::source::display_path;
use wptsmith_generate::suite::Suite;
use wptsmith_generate::workspace::Workspace;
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
