//! Files that git holds, with those of its submodules. The names are listed at once, and a content is read when it is needed.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use wptsmith_core::source::display_path;

use crate::disk::Kind;
use crate::git::{self, Repository};

const LINK_MODE: &str = "120000";
const SUBMODULE_MODE: &str = "160000";

pub struct Snapshot {
    pub top: PathBuf,
    /// What each folder holds, by the folder's absolute path.
    folders: HashMap<PathBuf, BTreeMap<OsString, Entry>>,
    /// The submodules that lack the commit which is recorded for them. That is an error only for those who look inside.
    unfetched: Vec<(PathBuf, String)>,
}

enum Entry {
    Folder,
    Blob(Kind, String, Arc<Repository>),
}

impl Snapshot {
    pub fn empty(top: &Path) -> Self {
        Self {
            top: top.to_owned(),
            folders: HashMap::from_iter([(top.to_owned(), BTreeMap::new())]),
            unfetched: Vec::new(),
        }
    }

    pub fn add_revision(&mut self, repository: &Arc<Repository>, id: &str) -> io::Result<()> {
        let listing = repository.run(&["ls-tree", "-r", "-z", id], b"")?;
        for (words, path) in git::records(&listing) {
            if let [mode, _, id] = words[..] {
                self.add(repository, mode, id, &path);
            }
        }
        Ok(())
    }

    /// Adds what the next commit would hold.
    pub fn add_index(&mut self, repository: &Arc<Repository>) -> io::Result<()> {
        // `git add --intent-to-add` puts an empty file in the index, which no commit gets.
        let intended = [
            "diff-files",
            "--diff-filter=A",
            "--name-only",
            "--ignore-submodules",
            "-z",
        ];
        let intended = repository.run(&intended, b"")?;
        let intended: HashSet<_> = intended
            .split(|&byte| byte == 0)
            .map(git::path_of)
            .collect();
        for (words, path) in git::records(&repository.run(&["ls-files", "--stage", "-z"], b"")?) {
            match words[..] {
                _ if intended.contains(&path) => {}
                [mode, id, "0"] => self.add(repository, mode, id, &path),
                _ => {
                    let path = display_path(&repository.top.join(path));
                    return Err(io::Error::other(format!(
                        "{path} has a conflict that is not resolved"
                    )));
                }
            }
        }
        Ok(())
    }

    /// `path` leads from the top of `repository`.
    pub fn add(&mut self, repository: &Arc<Repository>, mode: &str, id: &str, path: &Path) {
        let path = repository.top.join(path);
        if mode != SUBMODULE_MODE {
            let kind = if mode == LINK_MODE {
                Kind::Link
            } else {
                Kind::File
            };
            return self.insert(
                &path,
                Entry::Blob(kind, id.to_owned(), Arc::clone(repository)),
            );
        }
        self.insert(&path, Entry::Folder);
        // A submodule that is not checked out is an empty folder, as it is on the disk.
        if path.join(".git").exists()
            && self
                .add_revision(&Arc::new(Repository::at(&path)), id)
                .is_err()
        {
            self.unfetched.push((path, id.to_owned()));
        }
    }

    fn insert(&mut self, path: &Path, entry: Entry) {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return;
        };
        if matches!(entry, Entry::Folder) {
            self.folders.entry(path.to_owned()).or_default();
        }
        match self.folders.get_mut(folder) {
            Some(entries) => _ = entries.insert(name.to_owned(), entry),
            None => {
                self.insert(folder, Entry::Folder);
                self.insert(path, entry);
            }
        }
    }

    fn entries(&self, folder: &Path) -> io::Result<Option<&BTreeMap<OsString, Entry>>> {
        match self
            .unfetched
            .iter()
            .find(|(top, _)| folder.starts_with(top))
        {
            Some((top, id)) => Err(io::Error::other(format!(
                "the submodule {} lacks the commit {id}; fetch it there",
                display_path(top)
            ))),
            None => Ok(self.folders.get(folder)),
        }
    }

    fn entry(&self, path: &Path) -> io::Result<Option<&Entry>> {
        match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if path != self.top => {
                Ok(self.entries(folder)?.and_then(|entries| entries.get(name)))
            }
            _ => Ok(Some(&Entry::Folder)),
        }
    }

    pub fn kind(&self, path: &Path) -> io::Result<Option<Kind>> {
        Ok(self.entry(path)?.map(Entry::kind))
    }

    pub fn children(&self, folder: &Path) -> io::Result<Vec<(OsString, Kind)>> {
        let entries = self.entries(folder)?.ok_or(ErrorKind::NotFound)?;
        Ok(entries
            .iter()
            .map(|(name, entry)| (name.clone(), entry.kind()))
            .collect())
    }

    /// A file's content, or where a link points.
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.entry(path)?.ok_or(ErrorKind::NotFound)? {
            Entry::Folder => Err(ErrorKind::IsADirectory.into()),
            Entry::Blob(Kind::Link, id, repository) => repository.blob(id),
            Entry::Blob(_, id, repository) => repository.file(id, path),
        }
    }
}

impl Entry {
    fn kind(&self) -> Kind {
        match self {
            Self::Folder => Kind::Folder,
            Self::Blob(kind, ..) => *kind,
        }
    }
}
