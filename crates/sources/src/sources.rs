//! Reading input, and the record of what was asked.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::hash::{BuildHasher, Hash};
use std::path::{self, Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fmt, io};

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::{Source, display_path};
use wptsmith_core::threads::lock;
use wptsmith_core::{files, limits};

use crate::disk::{Kind, if_present};
use crate::git::top_of_repository;
use crate::view::View;

/// Its methods follow links. Its clones share one record.
#[derive(Clone)]
pub struct Sources {
    view: Arc<View>,
    /// A hash of the first answer to each question.
    answers: Arc<Mutex<BTreeMap<(PathBuf, Question), u64>>>,
    pub(crate) blind_spots: Arc<Mutex<BTreeSet<PathBuf>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Question {
    Kind,
    /// Up to this many bytes.
    Content(usize),
    Children,
}

impl Sources {
    pub fn new(view: impl Into<Arc<View>>) -> Self {
        Self {
            view: view.into(),
            answers: Arc::default(),
            blind_spots: Arc::default(),
        }
    }

    /// The files that the user works on, around `place`.
    pub fn work_tree(place: &Path) -> Self {
        Self::new(View::work_tree(place))
    }

    /// For reading what is no input, and so is not to be recorded.
    pub fn view(&self) -> &Arc<View> {
        &self.view
    }

    fn ask<T: Hash>(
        &self,
        question: Question,
        path: &Path,
        answer_for: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<T> {
        let real = self.view.real_path(path);
        let mut paths = BTreeSet::from([path::absolute(path)?]);
        paths.extend(real.as_ref().ok().cloned());
        let answer = real.and_then(|real| answer_for(&real));
        let hash = foldhash::fast::FixedState::default().hash_one(answer.as_ref().ok());
        for path in paths {
            lock(&self.answers).entry((path, question)).or_insert(hash);
        }
        answer
    }

    pub(crate) fn kind(&self, path: &Path) -> io::Result<Option<Kind>> {
        Ok(if_present(self.ask(Question::Kind, path, |real| self.view.kind(real)))?.flatten())
    }

    pub fn is_file(&self, path: &Path) -> bool {
        matches!(self.kind(path), Ok(Some(Kind::File)))
    }

    pub fn is_folder(&self, path: &Path) -> bool {
        matches!(self.kind(path), Ok(Some(Kind::Folder)))
    }

    /// The absolute path, without links, of something that must exist.
    pub fn real_path(&self, path: &Path) -> Result<PathBuf> {
        let real = self.kind(path).and_then(|_| self.view.real_path(path));
        Ok(real.map_err(|error| Diagnostic::io("open", path, &error))?)
    }

    fn read(&self, path: &Path, enough: usize) -> Result<Vec<u8>> {
        let bytes = self.ask(Question::Content(enough), path, |real| {
            self.view.read(real, enough)
        });
        Ok(bytes.map_err(|error| Diagnostic::io("read", path, &error))?)
    }

    pub fn bytes(&self, path: &Path) -> Result<Vec<u8>> {
        self.read(path, usize::MAX)
    }

    /// A file as text; see [`Source::decode`].
    pub fn text(&self, path: &Path) -> Result<Arc<Source>> {
        Source::decode(display_path(path), self.read(path, limits::FILE_BYTES + 1)?)
    }

    /// What `folder` holds apart from editors' litter, sorted by name. A link is given as a link.
    pub fn children(&self, folder: &Path) -> Result<Vec<(OsString, Kind)>> {
        let children = self.ask(Question::Children, folder, |real| {
            let mut children = self.view.children(real)?;
            children.retain(|(name, _)| !files::is_litter(Path::new(name)));
            children.sort();
            Ok(children)
        });
        Ok(children.map_err(|error| Diagnostic::io("read", folder, &error))?)
    }

    /// The names in `folder`, from which a message can suggest one.
    pub fn names_in(&self, folder: &Path) -> Vec<String> {
        let children = self.children(folder).unwrap_or_default().into_iter();
        children
            .filter_map(|(name, _)| name.into_string().ok())
            .collect()
    }

    /// The files at any depth under `folder`, which need not exist, sorted by their `/`-separated relative names.
    pub fn list(&self, folder: &Path) -> Result<Vec<(String, PathBuf)>> {
        let kind = self
            .kind(folder)
            .map_err(|error| Diagnostic::io("read", folder, &error))?;
        let mut paths = Vec::new();
        if kind == Some(Kind::Folder) {
            self.add_files(folder, &mut paths)?;
        } else {
            self.refuse_absent_submodule(folder)?;
        }
        let with_name = |path: PathBuf| {
            (
                files::slashed(path.strip_prefix(folder).unwrap_or(&path)),
                path,
            )
        };
        let mut files: Vec<_> = paths.into_iter().map(with_name).collect();
        files.sort();
        Ok(files)
    }

    /// The YAML files among those of [`list`](Self::list).
    pub fn list_yaml(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let paths = self.list(folder)?.into_iter().map(|(_, path)| path);
        Ok(paths.filter(|path| files::is_yaml(path)).collect())
    }

    fn add_files(&self, folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
        let children = self.children(folder)?;
        if children.is_empty() {
            self.refuse_absent_submodule(folder)?;
        }
        for (name, mut kind) in children {
            let path = folder.join(name);
            if kind == Kind::Link {
                // Links that form a loop end in an error too, when the path has too many of them.
                let target = self
                    .kind(&path)
                    .and_then(|kind| Ok(kind.ok_or(io::ErrorKind::NotFound)?));
                kind = target.map_err(|error| Diagnostic::io("read", &path, &error))?;
            }
            match kind {
                Kind::Folder => self.add_files(&path, files)?,
                Kind::File => files.push(path),
                _ => {}
            }
        }
        Ok(())
    }

    fn refuse_absent_submodule(&self, folder: &Path) -> Result<()> {
        let Some(submodule) = self.absent_submodule(folder) else {
            return Ok(());
        };
        let message = format!(
            "the submodule {} is not checked out",
            display_path(&submodule)
        );
        Err(Diagnostic::unlocated(message)
            .help("run `git submodule update --init`")
            .into())
    }

    /// A submodule that is not checked out looks like an empty folder, and so as if its definitions were deleted.
    pub(crate) fn absent_submodule(&self, path: &Path) -> Option<PathBuf> {
        let top = top_of_repository(path)?;
        let settings = self
            .view
            .read(&top.join(".gitmodules"), limits::FILE_BYTES)
            .ok()?;
        String::from_utf8_lossy(&settings).lines().find_map(|line| {
            let (_, place) = line
                .split_once('=')
                .filter(|(key, _)| key.trim() == "path")?;
            let submodule = top.join(place.trim().trim_matches('"'));
            let is_absent =
                path.starts_with(&submodule) && self.view.children(&submodule).ok()?.is_empty();
            is_absent.then_some(submodule)
        })
    }

    /// The folders that a wildcard could not look into. They are seldom relevant, so that is no error.
    pub fn blind_spots(&self) -> BTreeSet<PathBuf> {
        lock(&self.blind_spots).clone()
    }

    /// Every path that was read, listed or looked for, and where its links led.
    pub fn paths_asked_for(&self) -> BTreeSet<PathBuf> {
        lock(&self.answers)
            .keys()
            .map(|(path, _)| path.clone())
            .collect()
    }

    /// Those of them whose content was read.
    pub fn files_read(&self) -> BTreeSet<PathBuf> {
        let answers = lock(&self.answers);
        let read = answers
            .keys()
            .filter(|(_, question)| matches!(question, Question::Content(_)));
        read.map(|(path, _)| path.clone()).collect()
    }

    /// A path about which some question would get another answer now.
    pub fn first_change(&self) -> Option<PathBuf> {
        let now = Self::new(Arc::clone(&self.view));
        let answers = lock(&self.answers);
        let changed = answers.iter().find(|(key @ (path, question), hash)| {
            match question {
                Question::Kind => drop(now.kind(path)),
                Question::Content(enough) => drop(now.read(path, *enough)),
                Question::Children => drop(now.children(path)),
            }
            lock(&now.answers).get(key) != Some(hash)
        });
        changed.map(|((path, _), _)| path.clone())
    }
}

impl fmt::Debug for Sources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sources").finish_non_exhaustive()
    }
}
