//! The files of the disk, a revision or the index, behind the same few questions.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{self, Component, Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use foldhash::HashSet;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files;
use wptsmith_core::source::{display_path, read_up_to};

use crate::disk::{self, Kind};
use crate::git::{self, Repository, top_of_repository};
use crate::preview::Preview;
use crate::snapshot::Snapshot;
use crate::sparse::Sparse;

/// Only [`real_path`](Self::real_path) follows links, so the other methods take paths that it gave.
/// Outside its repository, each view shows the disk.
pub enum View {
    Disk,
    /// The disk, and from git what a sparse checkout leaves out.
    Sparse(Sparse),
    /// The disk of a checkout that may be sparse, and why git could not say.
    Uncertain(String),
    /// A revision or the index.
    Git(Snapshot),
    /// Another view, as it would be once some files were written.
    Preview(Preview),
}

impl View {
    /// The work tree around `place`, which need not exist.
    pub fn work_tree(place: &Path) -> Self {
        match top_of_repository(&files::real_place(place)).map(Sparse::at) {
            Some(Ok(Some(sparse))) => Self::Sparse(sparse),
            Some(Err(error)) => Self::Uncertain(error.to_string()),
            _ => Self::Disk,
        }
    }

    /// The revision `name` of the repository around `place`.
    pub fn revision(place: &Path, name: &str) -> Result<Self> {
        let repository = repository_around(place)?;
        let id = resolve(&repository, name)?;
        let mut snapshot = Snapshot::empty(&repository.top);
        snapshot
            .add_revision(&repository, &id)
            .map_err(unreadable)?;
        Ok(Self::Git(snapshot))
    }

    /// What the next commit of the repository around `place` would hold.
    pub fn index(place: &Path) -> Result<Self> {
        let repository = repository_around(place)?;
        let mut snapshot = Snapshot::empty(&repository.top);
        let failure = |error| Diagnostic::unlocated(format!("cannot read what is staged: {error}"));
        snapshot.add_index(&repository).map_err(failure)?;
        Ok(Self::Git(snapshot))
    }

    /// A warning, if there may be files that it does not show.
    pub fn doubt(&self) -> Option<Diagnostic> {
        let Self::Uncertain(reason) = self else {
            return None;
        };
        let warning = Diagnostic::unlocated(format!(
            "cannot ask git whether the checkout is sparse: {reason}"
        ));
        let help =
            "files that are only not checked out count as missing, and no file counts as an orphan";
        Some(warning.help(help).into_warning())
    }

    /// The view of the same kind for `place`, which may lie in another repository.
    pub fn for_place(self: &Arc<Self>, place: &Path) -> Arc<Self> {
        match &**self {
            Self::Git(_) => Arc::clone(self),
            Self::Sparse(sparse)
                if top_of_repository(&files::real_place(place)) == Some(&sparse.hidden.top) =>
            {
                Arc::clone(self)
            }
            _ => Arc::new(Self::work_tree(place)),
        }
    }

    /// The same view without what a sparse checkout leaves out.
    pub fn checked_out(&self) -> &Self {
        match self {
            Self::Git(_) => self,
            _ => &Self::Disk,
        }
    }

    /// Those of `paths` that a sparse checkout leaves out. All lead from `root`, and none is on the disk.
    pub fn left_out(&self, root: &Path, paths: &[&str], judges_new_files: bool) -> HashSet<String> {
        match self {
            Self::Sparse(sparse) => sparse.left_out(root, paths, judges_new_files),
            _ => HashSet::default(),
        }
    }

    /// The snapshot that answers for `path`, unless the disk does.
    fn snapshot_for(&self, path: &Path) -> Option<&Snapshot> {
        let snapshot = match self {
            Self::Git(snapshot) => snapshot,
            Self::Sparse(sparse) if matches!(disk::kind(path), Ok(None)) => &sparse.hidden,
            _ => return None,
        };
        path.starts_with(&snapshot.top).then_some(snapshot)
    }

    pub fn kind(&self, path: &Path) -> io::Result<Option<Kind>> {
        if let Self::Preview(preview) = self {
            return preview.kind(path);
        }
        match self.snapshot_for(path) {
            Some(snapshot) => snapshot.kind(path),
            None => disk::kind(path),
        }
    }

    /// In no particular order.
    pub fn children(&self, folder: &Path) -> io::Result<Vec<(OsString, Kind)>> {
        if let Self::Preview(preview) = self {
            return preview.children(folder);
        }
        if let Some(snapshot) = self.snapshot_for(folder) {
            return snapshot.children(folder);
        }
        let mut children = disk::children(folder)?;
        if let Self::Sparse(sparse) = self {
            let mut hidden = sparse.hidden.children(folder).unwrap_or_default();
            let present: HashSet<_> = children.iter().map(|(name, _)| name).collect();
            hidden.retain(|(name, _)| !present.contains(name));
            children.append(&mut hidden);
        }
        Ok(children)
    }

    /// A file's bytes. It may stop after `enough` of them.
    pub fn read(&self, path: &Path, enough: usize) -> io::Result<Vec<u8>> {
        if let Self::Preview(preview) = self {
            return preview.read(path, enough);
        }
        match self.snapshot_for(path) {
            Some(snapshot) => snapshot.read(path),
            None => read_up_to(path, enough),
        }
    }

    /// The absolute path, without links, of something that must exist.
    pub fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        const MOST_LINKS: usize = 40;
        if matches!(self, Self::Disk | Self::Uncertain(_)) {
            return path.canonicalize();
        }
        self.follow(
            PathBuf::new(),
            &path::absolute(path)?,
            &mut MOST_LINKS.clone(),
        )
    }

    fn follow(
        &self,
        mut real: PathBuf,
        rest: &Path,
        links_left: &mut usize,
    ) -> io::Result<PathBuf> {
        for part in rest.components() {
            match part {
                Component::CurDir => continue,
                Component::ParentDir => _ = real.pop(),
                _ => real.push(part),
            }
            if matches!(part, Component::RootDir) {
                // Windows has two spellings of a drive, and a repository's top has this one.
                real = real.canonicalize()?;
            } else if matches!(part, Component::Normal(_))
                && self.kind(&real)?.ok_or(ErrorKind::NotFound)? == Kind::Link
            {
                let in_loop = || io::Error::other("symbolic links form a loop");
                *links_left = links_left.checked_sub(1).ok_or_else(in_loop)?;
                let target = match self.snapshot_for(&real) {
                    Some(snapshot) => git::path_of(&snapshot.read(&real)?),
                    None => fs::read_link(&real)?,
                };
                real.pop();
                real = self.follow(real, &target, links_left)?;
            }
        }
        Ok(real)
    }
}

/// The ID of the revision `name`.
pub(crate) fn resolve(repository: &Repository, name: &str) -> Result<String> {
    let unknown = || {
        let error =
            Diagnostic::unlocated(format!("git knows no revision `{}`", name.escape_debug()));
        error.help("name one commit, branch or tag; in a shallow clone, fetch it first, as with `git fetch --deepen=1`")
    };
    repository
        .run(&["rev-parse", "--git-dir"], b"")
        .map_err(unreadable)?;
    // Git would take these for an option and an exclusion.
    if name.starts_with(['-', '^']) {
        return Err(unknown().into());
    }
    let id = repository
        .run(&["rev-parse", "--verify", name], b"")
        .map_err(|_| unknown())?;
    let id = String::from_utf8_lossy(id.trim_ascii());
    // Any 40 digits pass as a name, whether or not the commit was fetched.
    repository
        .run(&["cat-file", "-e", &id], b"")
        .map_err(|_| unknown())?;
    Ok(id.into_owned())
}

fn unreadable(error: io::Error) -> Diagnostic {
    Diagnostic::unlocated(format!("git cannot read the revision: {error}"))
}

pub(crate) fn repository_around(place: &Path) -> Result<Arc<Repository>> {
    let place = files::real_place(place);
    let named = env::var_os("GIT_WORK_TREE").map(|top| files::real_place(Path::new(&top)));
    match top_of_repository(&place).or(named.as_deref()) {
        Some(top) => Ok(Arc::new(Repository::at(top))),
        None => {
            let message = format!(
                "{} is not a git repository, and lies in none",
                display_path(&place)
            );
            Err(Diagnostic::unlocated(message).into())
        }
    }
}
