//! Finding input files.

use std::path::{Component, Path, PathBuf};

use itertools::Itertools;
use walkdir::WalkDir;

use crate::diagnostic::{Diagnostic, Result};

/// Cargo's `target/` has a file of this name, as do other folders of derived files.
pub const BUILD_FOLDER_MARK: &str = "CACHEDIR.TAG";

/// The files of the disk under `folder` without editors' litter, sorted by their `/`-separated relative names.
pub fn list(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let walk = WalkDir::new(folder)
        .follow_links(true)
        .min_depth(1)
        .into_iter();
    let mut files = Vec::new();
    for entry in walk.filter_entry(|entry| !is_litter(entry.path())) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => {
                let relative = entry.path().strip_prefix(folder).unwrap_or(entry.path());
                files.push((slashed(relative), entry.into_path()));
            }
            Ok(_) => {}
            // Emacs locks a file with a link that leads nowhere.
            Err(error) if error.path().is_some_and(is_litter) => {}
            Err(error) => return Err(walk_error(error, folder).into()),
        }
    }
    files.sort();
    Ok(files)
}

pub fn walk_error(error: walkdir::Error, folder: &Path) -> Diagnostic {
    let path = error.path().unwrap_or(folder).to_owned();
    let cause = error
        .into_io_error()
        .unwrap_or_else(|| std::io::Error::other("symbolic links form a loop"));
    Diagnostic::io("read", &path, &cause)
}

/// Whether an editor, a merge tool or a file manager left this file.
pub fn is_litter(path: &Path) -> bool {
    const ENDINGS: &[&str] = &[
        "~",
        ".bak",
        ".orig",
        ".rej",
        ".save",
        ".swp",
        ".tmp",
        ".pyc",
        "___jb_old___",
        "___jb_tmp___",
    ];
    // Vim tests a folder by making `4913`.
    const NAMES: &[&str] = &["4913", "Thumbs.db", "desktop.ini", "__MACOSX"];
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(['.', '#'])
        || name.starts_with("~$")
        || ENDINGS.iter().any(|ending| name.ends_with(ending))
        || NAMES.contains(&&*name)
}

pub fn is_yaml(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        ending.eq_ignore_ascii_case("yaml") || ending.eq_ignore_ascii_case("yml")
    })
}

/// A relative path with `/` between its parts on every platform.
pub fn slashed(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).join("/")
}

/// The relative path that leads from the folder `from` to `to`. Both are real paths.
pub fn way_between(from: &Path, to: &Path) -> String {
    if from == to {
        return ".".into();
    }
    let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    let up = from.iter().skip(shared).map(|_| "..".as_ref());
    slashed(&up.chain(to.iter().skip(shared)).collect::<PathBuf>())
}

/// What precedes the last `/` of an output's path.
pub fn folder_of(path: &str) -> &str {
    let last_slash = memchr::memrchr(b'/', path.as_bytes());
    &path[..last_slash.unwrap_or(0)]
}

/// Resolves `.` and `..` without asking the file system.
pub fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => {
                result.pop();
            }
            other => result.push(other),
        }
    }
    result
}

/// Why `name` cannot name a file or folder inside an output folder, if it cannot.
pub fn name_fault(name: &str) -> Option<&'static str> {
    const LONGEST_NAME: usize = 255;
    if name.is_empty() {
        Some("it is empty")
    } else if name.contains(['/', '\\']) {
        Some("it holds a path separator")
    } else if name.starts_with('.') {
        Some("it starts with a dot")
    } else if name.contains(char::is_control) {
        Some("it holds a line break or another control character")
    } else if cfg!(windows) && name.contains(':') {
        Some("it holds a colon")
    } else if name.len() > LONGEST_NAME {
        Some("it exceeds the limit of 255 bytes")
    } else {
        None
    }
}

/// The real path of something that must exist.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    Ok(path
        .canonicalize()
        .map_err(|error| Diagnostic::io("open", path, &error))?)
}

/// The real path of something that need not exist: that of its nearest existing folder, and then the rest.
pub fn real_place(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let through = |existing: &Path| {
        Some(
            existing
                .canonicalize()
                .ok()?
                .join(path.strip_prefix(existing).ok()?),
        )
    };
    normalized(&path.ancestors().find_map(through).unwrap_or(path.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn litter_is_told_by_the_last_part_of_a_path() {
        for name in [
            "a.yaml~",
            "x/a.yaml.orig",
            ".#a.yaml",
            "#a.yaml#",
            "~$a.yaml",
            "4913",
        ] {
            assert!(is_litter(Path::new(name)), "{name}");
        }
        for name in ["a.yaml", "a.orig.yaml", ".hidden/a.yaml", "49130"] {
            assert!(!is_litter(Path::new(name)), "{name}");
        }
    }

    #[test]
    fn yaml_has_two_endings_in_any_case() {
        assert!(is_yaml(Path::new("a.yml")));
        assert!(is_yaml(Path::new("a.YAML")));
        assert!(!is_yaml(Path::new("yaml")));
    }

    #[test]
    fn paths_are_taken_apart_without_the_file_system() {
        assert_eq!(slashed(&normalized(Path::new("./a/b/../c"))), "a/c");
        assert_eq!(folder_of("a/b/c.html"), "a/b");
        assert_eq!(folder_of("c.html"), "");
    }

    #[test]
    fn a_name_cannot_leave_its_folder_or_hide() {
        for name in ["", "..", ".a", "a/b", "a\\b", "a\nb", &"a".repeat(256)] {
            assert!(name_fault(name).is_some(), "{name:?}");
        }
        assert_eq!(name_fault("2d.fill.é"), None);
        assert_eq!(name_fault(&"a".repeat(255)), None);
    }
}
