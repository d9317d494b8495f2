//! Several folders, each for the tests under one URL prefix.

use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::display_path;

use crate::file::Folder;
use crate::location::{TestId, check_path};

/// Sorted by prefix, so a root comes before those whose prefixes lie below its own.
pub struct Roots(Vec<Root>);

pub struct Root {
    /// Without the first slash: `_mozilla/`, or empty for the main root.
    pub prefix: String,
    pub folder: Folder,
}

impl Roots {
    /// Each argument is `DIR` or `/PREFIX/=DIR`.
    pub fn parse(arguments: &[PathBuf]) -> Result<Self> {
        let mut roots: Vec<Root> = Vec::new();
        for argument in arguments {
            let root = Root::parse(argument)?;
            if let Some(other) = roots.iter().find(|other| other.prefix == root.prefix) {
                let message = format!(
                    "both {} and {} are given for the tests under /{}",
                    display_path(&other.folder.path),
                    display_path(&root.folder.path),
                    root.prefix
                );
                let help = "give a further folder its URL prefix, as in `/_mozilla/=mozilla/meta`";
                return Err(Diagnostic::unlocated(message).help(help).into());
            }
            roots.push(root);
        }
        roots.sort_by(|a, b| a.prefix.cmp(&b.prefix));
        Ok(Self(roots))
    }

    /// As [`Roots::parse`], but each folder must be readable.
    pub fn existing(arguments: &[PathBuf]) -> Result<Self> {
        let roots = Self::parse(arguments)?;
        for root in roots.all() {
            root.folder.require("metadata")?;
        }
        Ok(roots)
    }

    pub fn all(&self) -> &[Root] {
        &self.0
    }

    /// The root with the longest prefix of `path`, and the rest of the path.
    pub fn of_path<'p>(&self, path: &'p str) -> Option<(&Root, &'p str)> {
        self.0
            .iter()
            .rev()
            .find_map(|root| Some((root, path.strip_prefix(&root.prefix)?)))
    }

    /// Where a file or folder with this URL path is.
    pub fn path_of(&self, path: &str) -> Option<PathBuf> {
        let (root, rest) = self.of_path(path)?;
        Some(root.folder.path.join(rest))
    }

    /// The test's root, and its ID within that root.
    pub fn of_test<'t>(&self, test: &TestId<'t>) -> Option<(&Root, TestId<'t>)> {
        let (root, folder) = self.of_path(test.folder)?;
        Some((root, test.moved_to(folder)))
    }
}

impl Root {
    fn parse(argument: &Path) -> Result<Self> {
        let Some((prefix, folder)) = argument.to_str().and_then(split_prefix) else {
            return Ok(Self {
                prefix: String::new(),
                folder: Folder::new(argument),
            });
        };
        let refuse = |why: &str| {
            let message = format!("`{}` is not `/PREFIX/=DIR`: {why}", argument.display());
            Diagnostic::unlocated(message)
        };
        if folder.is_empty() {
            return Err(refuse("the folder is missing").into());
        }
        let mut prefix = prefix.trim_matches('/').to_owned();
        if !prefix.is_empty() {
            check_path(&prefix).map_err(refuse)?;
            prefix.push('/');
        }
        Ok(Self {
            prefix,
            folder: Folder::new(Path::new(folder)),
        })
    }
}

/// A prefix of one part may omit its last slash. A longer one may not, since `/srv/os=mac` is a folder.
fn split_prefix(argument: &str) -> Option<(&str, &str)> {
    let (prefix, folder) = argument.strip_prefix('/')?.split_once('=')?;
    if prefix.ends_with('/') || !prefix.contains('/') {
        Some((prefix, folder))
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn roots(arguments: &[&str]) -> Result<Roots> {
        Roots::parse(&arguments.iter().map(PathBuf::from).collect::<Vec<_>>())
    }

    #[test]
    fn the_longest_prefix_wins_and_ends_at_a_slash() {
        let roots = roots(&["/a/b/=deep", "/srv/os=mac", "/a=shallow"]).unwrap();
        for (path, folder, rest) in [
            ("a/b/c/", "deep", "c/"),
            ("a/bc/", "shallow", "bc/"),
            ("ab/", "/srv/os=mac", "ab/"),
        ] {
            let (root, found) = roots.of_path(path).unwrap();
            assert_eq!((&*root.folder.path, found), (Path::new(folder), rest));
        }
    }

    #[test]
    fn unclear_arguments_are_refused() {
        for arguments in [&["a", "b"][..], &["a", "/=b"], &["/a/="], &["/../=a"]] {
            assert!(roots(arguments).is_err(), "{arguments:?}");
        }
    }
}
