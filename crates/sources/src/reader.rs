//! Reading thousands of small files, folder by folder. Finding and opening one costs more than its bytes do.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use wptsmith_core::files::folder_of;

use crate::view::View;

pub struct Reader<'a> {
    view: &'a View,
    root: &'a Path,
    /// The folder of the last file that was read, which is still open.
    folder: Option<(String, Folder)>,
    buffer: Vec<u8>,
}

impl<'a> Reader<'a> {
    pub fn new(view: &'a View, root: &'a Path) -> Self {
        Self {
            view,
            root,
            folder: None,
            buffer: Vec::new(),
        }
    }

    /// The file's bytes, or at least `enough` of them. One of the `likely` length takes a single read.
    pub fn read(&mut self, path: &str, likely: usize, enough: usize) -> io::Result<&[u8]> {
        if !matches!(self.view, View::Disk) {
            self.buffer = self.view.read(&self.root.join(path), enough)?;
            return Ok(&self.buffer);
        }
        let mut file = self.open(path)?;
        self.buffer.resize(likely + 1, 0);
        let length = file.read(&mut self.buffer)?;
        self.buffer.truncate(length);
        if length != likely {
            file.take(enough as u64).read_to_end(&mut self.buffer)?;
        }
        Ok(&self.buffer)
    }

    fn open(&mut self, path: &str) -> io::Result<File> {
        let name = folder_of(path);
        let folder = match self.folder.take() {
            Some(last) if last.0 == name => last,
            _ => (name.to_owned(), Folder::at(&self.root.join(name))?),
        };
        let file = folder.1.open(path[name.len()..].trim_start_matches('/'));
        self.folder = Some(folder);
        file
    }
}

/// An open folder, which spares the system a walk along each file's path.
#[cfg(target_os = "linux")]
struct Folder(File);

#[cfg(target_os = "linux")]
impl Folder {
    fn at(path: &Path) -> io::Result<Self> {
        File::open(path).map(Self)
    }

    fn open(&self, name: &str) -> io::Result<File> {
        use rustix::fs::{Mode, OFlags, openat};
        let open = |flags| openat(&self.0, name, flags | OFlags::CLOEXEC, Mode::empty());
        // Recording the access would cost as much as reading the file. Only its owner may ask to skip that.
        Ok(open(OFlags::NOATIME)
            .or_else(|_| open(OFlags::RDONLY))?
            .into())
    }
}

#[cfg(not(target_os = "linux"))]
struct Folder(std::path::PathBuf);

#[cfg(not(target_os = "linux"))]
impl Folder {
    fn at(path: &Path) -> io::Result<Self> {
        Ok(Self(path.to_owned()))
    }

    fn open(&self, name: &str) -> io::Result<File> {
        File::open(self.0.join(name))
    }
}
