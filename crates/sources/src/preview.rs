//! Files that are not written yet, laid over a view, so that the generator can try them first.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::disk::{Kind, if_present};
use crate::view::View;

pub struct Preview {
    pub base: Arc<View>,
    /// By their absolute paths, without links. Their folders need not exist.
    pub files: BTreeMap<PathBuf, String>,
}

impl Preview {
    fn own_kind(&self, path: &Path) -> Option<Kind> {
        let file = self.files.keys().find(|file| file.starts_with(path))?;
        Some(if file == path {
            Kind::File
        } else {
            Kind::Folder
        })
    }

    pub(crate) fn kind(&self, path: &Path) -> io::Result<Option<Kind>> {
        Ok(self.base.kind(path)?.or_else(|| self.own_kind(path)))
    }

    pub(crate) fn children(&self, folder: &Path) -> io::Result<Vec<(OsString, Kind)>> {
        if self.own_kind(folder).is_none() {
            return self.base.children(folder);
        }
        let present = if_present(self.base.children(folder))?.unwrap_or_default();
        let own = self.files.keys().filter_map(|file| {
            let name = file.strip_prefix(folder).ok()?.iter().next()?;
            Some((name.to_owned(), self.own_kind(&folder.join(name))?))
        });
        let children: BTreeMap<_, _> = own.chain(present).collect();
        Ok(children.into_iter().collect())
    }

    pub(crate) fn read(&self, path: &Path, enough: usize) -> io::Result<Vec<u8>> {
        match self.files.get(path) {
            Some(text) => Ok(text.clone().into_bytes()),
            None => self.base.read(path, enough),
        }
    }
}
