//! What an output tree holds, found without following a symbolic link.

use std::collections::BTreeSet;
use std::path::Path;

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files;
use wptsmith_sources::{Kind, View};

pub struct Survey<'a> {
    view: &'a View,
    root: &'a Path,
    /// What the listed folders hold, by its path from the root.
    pub entries: HashMap<String, Kind>,
    listed: HashSet<String>,
}

impl<'a> Survey<'a> {
    /// Lists the root alone.
    pub fn new(view: &'a View, root: &'a Path) -> Result<Self> {
        let mut survey = Self {
            view,
            root,
            entries: HashMap::default(),
            listed: HashSet::from_iter([String::new()]),
        };
        if view
            .kind(root)
            .map_err(|error| Diagnostic::io("read", root, &error))?
            == Some(Kind::Folder)
        {
            survey.entries.extend(survey.children("")?);
        }
        Ok(survey)
    }

    /// Lists `folders`, each of which comes after its parent, but not what lies below them. That may be all of WPT.
    pub fn list<'f>(&mut self, folders: impl IntoIterator<Item = &'f str>) -> Result<()> {
        for folder in folders {
            if self.entries.get(folder) == Some(&Kind::Folder)
                && self.listed.insert(folder.to_owned())
            {
                self.entries.extend(self.children(folder)?);
            }
        }
        Ok(())
    }

    /// Lists all that lies in or below the folders that `is_wanted` accepts, apart from hidden and derived folders.
    pub fn list_below(&mut self, is_wanted: impl Fn(&str) -> bool) -> Result<()> {
        let known = self.entries.iter().filter(|(path, kind)| {
            **kind == Kind::Folder && !self.listed.contains(*path) && is_wanted(path)
        });
        let mut level = known.map(|(path, _)| path.clone()).sorted().collect_vec();
        while !level.is_empty() {
            level.retain(|folder| {
                let name = folder.rsplit('/').next().unwrap_or_default();
                !name.starts_with('.') && name != "node_modules"
            });
            let listings: Vec<_> = level
                .par_iter()
                .map(|folder| self.children(folder))
                .collect();
            for (folder, children) in std::mem::take(&mut level).into_iter().zip(listings) {
                let children = children?;
                if !children
                    .iter()
                    .any(|(path, _)| path.ends_with(files::BUILD_FOLDER_MARK))
                {
                    let inner = children.iter().filter(|(_, kind)| *kind == Kind::Folder);
                    level.extend(inner.map(|(path, _)| path.clone()));
                    self.entries.extend(children);
                    self.listed.insert(folder);
                }
            }
        }
        Ok(())
    }

    fn children(&self, folder: &str) -> Result<Vec<(String, Kind)>> {
        let separator = if folder.is_empty() { "" } else { "/" };
        let path = self.root.join(folder);
        let children = self
            .view
            .children(&path)
            .map_err(|error| Diagnostic::io("read", &path, &error))?;
        // A name that is not Unicode is none of ours.
        let with_path = |(name, kind): (std::ffi::OsString, Kind)| {
            Some(([folder, separator, name.to_str()?].concat(), kind))
        };
        Ok(children.into_iter().filter_map(with_path).collect())
    }

    pub fn files(&self) -> impl Iterator<Item = &str> {
        let files = self.entries.iter().filter(|(_, kind)| **kind == Kind::File);
        files.map(|(path, _)| path.as_str())
    }
}

/// The folders that hold `paths`, each after its parent.
pub fn folders_of<'a>(paths: impl Iterator<Item = &'a str>) -> BTreeSet<&'a str> {
    paths
        .dedup_by(|a, b| files::folder_of(a) == files::folder_of(b))
        .flat_map(ancestors)
        .collect()
}

/// The folders above `path`, from the top.
pub fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(end, _)| &path[..end])
}
