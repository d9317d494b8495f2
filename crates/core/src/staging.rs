//! Replacing files so that none is ever seen in part.
//!
//! New content is written beside its target under a temporary name, and a rename puts it in place. All that wptsmith
//! stores is written this way.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::diagnostic::{Diagnostic, Result};

/// Starts the name of a file or folder that is not in its place yet.
pub const TEMPORARY_PREFIX: &str = ".wptsmith-tmp-";

/// A file or folder under a temporary name. It is deleted unless it is committed.
pub struct Staged {
    temporary: PathBuf,
    target: PathBuf,
    is_committed: bool,
}

impl Staged {
    /// Writes a file that has the permissions of `target`, if that exists.
    pub fn file(target: &Path, bytes: &[u8]) -> Result<Self> {
        let write = || {
            let (staged, mut file) = Self::create(target, |path| File::create_new(path))?;
            file.write_all(bytes)?;
            match fs::metadata(target) {
                Ok(present) => file.set_permissions(present.permissions())?,
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                // Such as a name that is too long, which would otherwise show only after other files were replaced.
                Err(error) => return Err(error),
            }
            Ok(staged)
        };
        Ok(write().map_err(|error| Diagnostic::io("write", target, &error))?)
    }

    /// Makes an empty folder, which the caller fills.
    pub fn folder(target: &Path) -> Result<Self> {
        match Self::create(target, |path| fs::create_dir(path)) {
            Ok((staged, ())) => Ok(staged),
            Err(error) => Err(Diagnostic::io("create", target, &error).into()),
        }
    }

    fn create<T>(target: &Path, make: impl Fn(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        loop {
            let (process, number) = (std::process::id(), COUNT.fetch_add(1, Relaxed));
            let temporary = target.with_file_name(format!("{TEMPORARY_PREFIX}{process}-{number}"));
            let made = match make(&temporary) {
                // A process that was killed may have had the same ID.
                Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                made => made?,
            };
            let staged = Self {
                temporary,
                target: target.to_owned(),
                is_committed: false,
            };
            return Ok((staged, made));
        }
    }

    pub fn temporary_path(&self) -> &Path {
        &self.temporary
    }

    pub fn commit(mut self) -> Result<()> {
        fs::rename(&self.temporary, &self.target)
            .map_err(|error| Diagnostic::io("write", &self.target, &error))?;
        self.is_committed = true;
        Ok(())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if !self.is_committed {
            drop(remove(&self.temporary));
        }
    }
}

/// Deletes a file, or a folder with all that it holds.
pub fn remove(path: &Path) -> io::Result<()> {
    if path.symlink_metadata()?.is_dir() {
        fs::remove_dir_all(path)
    } else {
        fs::remove_file(path)
    }
}

/// Stages a file at a path that the user chose, and makes its folder. A link stays a link.
///
/// It gives nothing for a pipe or a device, which must not be replaced.
pub fn stage_at(path: &Path, bytes: &[u8]) -> Result<Option<Staged>> {
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let is_special = target.symlink_metadata().is_ok_and(|kind| !kind.is_file());
    // `/dev/stdout` can lead to an ordinary file, which the shell has open.
    if is_special || (path.starts_with("/dev") && path.is_symlink()) || path.starts_with("/dev/fd")
    {
        return Ok(None);
    }
    fs::create_dir_all(target.with_file_name(""))
        .map_err(|error| Diagnostic::io("write", path, &error))?;
    Staged::file(&target, bytes).map(Some)
}

/// Replaces no file until all are written, so that a full disk or a read-only folder changes nothing.
pub fn write_all<'a>(files: impl IntoIterator<Item = (&'a Path, &'a str)>) -> Result<()> {
    let mut all = Vec::new();
    for (path, text) in files {
        match stage_at(path, text.as_bytes())? {
            Some(staged) => all.push(staged),
            None => fs::write(path, text).map_err(|error| Diagnostic::io("write", path, &error))?,
        }
    }
    all.into_iter().try_for_each(Staged::commit)
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    write_all([(path, text)])
}
