//! Finding the files that a glob names. It looks only where the glob can match, so the record holds nothing else.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use glob::Pattern;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files;
use wptsmith_core::source::Span;
use wptsmith_core::threads::lock;

use crate::disk::Kind;
use crate::sources::Sources;

impl Sources {
    /// The files that `glob` names from `root`. A wildcard passes over editors' litter and build folders.
    pub fn glob(&self, root: &Path, glob: &str, written_at: &Span) -> Result<BTreeSet<PathBuf>> {
        let parts = Path::new(glob).iter().filter(|part| *part != ".");
        let parts = parts.map(|part| Pattern::new(&part.to_string_lossy()));
        let parts = parts.collect::<std::result::Result<Vec<_>, _>>();
        let parts = parts.map_err(|error| {
            Diagnostic::error(written_at, format!("invalid glob: {}", error.msg))
        })?;
        let mut found = BTreeSet::new();
        self.add_matches(root, &parts, &mut found)?;
        Ok(found)
    }

    fn add_matches(
        &self,
        path: &Path,
        parts: &[Pattern],
        found: &mut BTreeSet<PathBuf>,
    ) -> Result<()> {
        let kind = match self.kind(path) {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                lock(&self.blind_spots).extend(path.parent().map(Path::to_owned));
                return Ok(());
            }
            kind => kind.map_err(|error| Diagnostic::io("read", path, &error))?,
        };
        let (part, rest) = match (kind, parts.split_first()) {
            (Some(Kind::Folder), Some(parts)) => parts,
            (Some(Kind::File), None) => {
                found.insert(path.to_owned());
                return Ok(());
            }
            _ => return Ok(()),
        };
        lock(&self.blind_spots).extend(self.absent_submodule(path));
        if !part.as_str().contains(['*', '?', '[']) {
            return self.add_matches(&path.join(part.as_str()), rest, found);
        }
        let is_any_depth = part.as_str() == "**";
        if is_any_depth {
            self.add_matches(path, rest, found)?;
        }
        for (name, kind) in self.children(path)? {
            let child = path.join(&name);
            let is_wanted = if is_any_depth {
                kind == Kind::Folder || (kind == Kind::Link && !self.leads_back(&child, path))
            } else {
                part.matches(&name.to_string_lossy()) && (kind != Kind::File || rest.is_empty())
            };
            if is_wanted && !is_any_depth && rest.is_empty() && kind == Kind::Link {
                // A broken link must not pass for a deleted definition file.
                self.real_path(&child)?;
            }
            if is_wanted && !child.join(files::BUILD_FOLDER_MARK).exists() {
                self.add_matches(&child, if is_any_depth { parts } else { rest }, found)?;
            }
        }
        Ok(())
    }

    /// Whether `link` leads to `folder` or to one above it, so that following it would never end.
    fn leads_back(&self, link: &Path, folder: &Path) -> bool {
        matches!((self.real_path(link), self.real_path(folder)), (Ok(target), Ok(here)) if here.starts_with(&target))
    }
}
