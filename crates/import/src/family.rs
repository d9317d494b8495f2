//! The files of one import: a row for each test, with the references and `.headers` files that come along.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use wptsmith_core::files::{folder_of, way_between};

use crate::companions::{self, Purpose, is_reference};
use crate::original::{Original, Originals};

/// The files that one template gives. Rows may share a file, and may have none.
pub struct Role {
    pub purpose: Purpose,
    pub files: Vec<Option<Arc<Original>>>,
}

pub struct Family {
    /// The folder that holds all tests, from the root.
    pub directory: String,
    /// The tests come first.
    pub roles: Vec<Role>,
}

impl Family {
    /// Each of `files` is a test, unless it is a reference or the headers of another.
    pub fn of(files: &Originals) -> Self {
        let companions_of = |file: &Original| {
            let companions = companions::of(file, &|path| files.contains_key(path)).into_iter();
            companions
                .map(|(purpose, path)| (purpose, Arc::clone(&files[&path])))
                .collect_vec()
        };
        let mut rows = files
            .values()
            .map(|file| (file, companions_of(file)))
            .collect_vec();
        // A reference of a reference is no companion of any test, so it gets a row.
        let of_tests = rows
            .iter()
            .filter(|(file, _)| !is_reference(&file.path))
            .flat_map(|(_, own)| own);
        let taken: BTreeSet<String> = of_tests.map(|(_, file)| file.path.clone()).collect();
        rows.retain(|(file, _)| !taken.contains(&file.path));

        let mut roles: BTreeMap<(Purpose, usize), Vec<Option<Arc<Original>>>> = BTreeMap::new();
        for (row, (test, companions)) in rows.iter().enumerate() {
            let own = companions
                .iter()
                .filter(|(_, file)| taken.contains(&file.path))
                .cloned();
            for (purpose, files) in own
                .chain([(Purpose::Test, Arc::clone(test))])
                .into_group_map()
            {
                for (place, file) in files.into_iter().enumerate() {
                    roles
                        .entry((purpose, place))
                        .or_insert_with(|| vec![None; rows.len()])[row] = Some(file);
                }
            }
        }
        let folders = rows.iter().map(|(test, _)| folder_of(&test.path));
        Self {
            directory: folders.reduce(common_folder).unwrap_or_default().into(),
            roles: roles
                .into_iter()
                .map(|((purpose, _), files)| Role { purpose, files })
                .collect(),
        }
    }

    pub fn tests(&self) -> impl Iterator<Item = &Arc<Original>> {
        self.roles
            .iter()
            .take(1)
            .flat_map(|role| role.files.iter().flatten())
    }

    /// Each file once.
    pub fn files(&self) -> impl Iterator<Item = &Arc<Original>> {
        self.roles
            .iter()
            .flat_map(|role| role.files.iter().flatten())
            .unique_by(|file| &file.path)
    }

    pub fn bytes(&self) -> usize {
        self.files().map(|file| file.text.len()).sum()
    }

    /// A file's path from the directory.
    pub fn local_path(&self, file: &Original) -> String {
        way_between(Path::new(&self.directory), Path::new(&file.path))
    }
}

fn common_folder<'a>(mut one: &'a str, other: &'a str) -> &'a str {
    while !Path::new(other).starts_with(one) {
        one = folder_of(one);
    }
    one
}
