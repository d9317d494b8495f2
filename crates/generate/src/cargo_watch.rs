//! Telling Cargo which files a build script depends on.
//!
//! Cargo knows only "run again if this path, or anything under it, is newer". A path that does not exist makes it run for
//! ever, and so does a folder that holds `target/`.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};

use wptsmith_core::files;

/// Asks for another run when one of `paths` changes, comes or goes. `root` is the package's folder.
pub fn watch(root: &Path, paths: impl Iterator<Item = PathBuf>) {
    let build_folder = files::real_place(Path::new(&env::var_os("OUT_DIR").unwrap_or_default()));
    let can_be_named =
        |path: &&Path| path.exists() && path.to_str().is_some_and(|name| !name.contains('\n'));
    let nearest = |path: PathBuf| path.ancestors().find(can_be_named).map(Path::to_owned);
    let mut covered: Option<PathBuf> = None;
    for path in paths.filter_map(nearest).collect::<BTreeSet<_>>() {
        if root.starts_with(&path) || build_folder.starts_with(&path) {
            println!("cargo::rerun-if-changed={}", without_its_content(&path));
        } else if path.is_symlink()
            || !covered
                .as_ref()
                .is_some_and(|folder| path.starts_with(folder))
        {
            println!("cargo::rerun-if-changed={}", path.display());
            covered = Some(path);
        }
    }
}

/// A name for `folder` under which Cargo sees its own date, which changes when an entry comes or goes, but nothing inside it.
///
/// The name is padded to the longest that the system takes, so the path of every entry is too long, and Cargo passes over
/// what it cannot read. Where that fails, Cargo sees all of the folder, and only runs the script more often than it must.
fn without_its_content(folder: &Path) -> String {
    const LONGEST_ON_LINUX_AND_MACOS: [usize; 2] = [4095, 1023];
    // Cargo would shorten a path that starts with the package's folder.
    const START: &str = "/..";
    let name = folder.display().to_string();
    let padded = |length: usize| {
        let padding = "/".repeat(length.saturating_sub(START.len() + name.len()));
        format!("{START}{padding}{name}")
    };
    let mut candidates = LONGEST_ON_LINUX_AND_MACOS.into_iter().map(padded);
    candidates
        .find(|path| cfg!(unix) && Path::new(path).is_dir())
        .unwrap_or(name.clone())
}
