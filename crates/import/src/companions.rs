//! The references and `.headers` files of a test, and whether they belong to its family alone.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use itertools::Itertools;
use wptsmith_core::files::{folder_of, slashed};
use wptsmith_pages::markup::Markup;
use wptsmith_pages::name::file_name;
use wptsmith_pages::{name, server};

use crate::original::{Original, Originals};

const HEADERS_ENDINGS: [&str; 2] = [".headers", ".sub.headers"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Purpose {
    Test,
    Reference,
    Headers,
    ReferenceHeaders,
}

impl Purpose {
    pub fn word(self) -> &'static str {
        match self {
            Self::Test => "test",
            Self::Reference => "ref",
            Self::Headers => "headers",
            Self::ReferenceHeaders => "ref-headers",
        }
    }
}

/// A page that a test is compared with may be a test itself, and then is no companion.
pub fn is_reference(path: &str) -> bool {
    name::is_reference(path) || name::mentions_reference(path)
}

/// The references of a page, and the headers of it and of them, as far as they `exist`.
pub fn of(page: &Original, exists: &dyn Fn(&str) -> bool) -> Vec<(Purpose, String)> {
    let links = Markup::read(&page.path, page.text.as_bytes()).references;
    let references = links
        .iter()
        .filter_map(|(url, _)| server::resolve(&page.path, url));
    let references = references
        .filter(|path| is_reference(path) && *path != page.path && exists(path))
        .unique()
        .collect_vec();
    let headers =
        |purpose, path: &str| HEADERS_ENDINGS.map(|ending| (purpose, format!("{path}{ending}")));
    let all_headers = references
        .iter()
        .flat_map(|path| headers(Purpose::ReferenceHeaders, path))
        .chain(headers(Purpose::Headers, &page.path));
    let all_headers = all_headers.filter(|(_, path)| exists(path)).collect_vec();
    references
        .into_iter()
        .map(|path| (Purpose::Reference, path))
        .chain(all_headers)
        .collect()
}

/// The paths of the references and headers that belong only to the `named` files, and are not among them.
///
/// A reference must lie in its test's folder or one below, since one that lies elsewhere is there to be shared.
pub fn owned_by(root: &Path, named: &Originals) -> BTreeSet<String> {
    let exists = |path: &str| {
        root.join(path)
            .symlink_metadata()
            .is_ok_and(|file| file.is_file())
    };
    let mut found = BTreeSet::new();
    for test in named.values().filter(|file| !is_reference(&file.path)) {
        let is_near = |path: &String| {
            [folder_of(path), folder_of(folder_of(path))].contains(&folder_of(&test.path))
        };
        let paths = of(test, &exists).into_iter().map(|(_, path)| path);
        found.extend(paths.filter(|path| is_near(path) && !named.contains_key(path)));
    }
    let shared = mentioned_by_others(root, &found, named);
    let is_shared = |path: &str| shared.contains(file_name(path));
    let is_of_shared = |path: &str| {
        HEADERS_ENDINGS
            .iter()
            .any(|ending| path.strip_suffix(ending).is_some_and(is_shared))
    };
    found
        .iter()
        .filter(|path| !is_shared(path) && !is_of_shared(path))
        .cloned()
        .collect()
}

/// The names of those `companions` that another page mentions in any way, in their folder or in the one above.
fn mentioned_by_others<'a>(
    root: &Path,
    companions: &'a BTreeSet<String>,
    named: &Originals,
) -> BTreeSet<&'a str> {
    let pages = || companions.iter().filter(|path| name::is_markup(path));
    let names: BTreeSet<&str> = pages().map(|path| file_name(path)).collect();
    // Seeking each ending once, and not each name, keeps the work from growing with the square of the family.
    let lengths_by_ending = names
        .iter()
        .filter_map(|name| Some((&name[name.rfind('.')?..], name.len())))
        .unique()
        .into_group_map();
    let folders = pages()
        .flat_map(|path| [folder_of(path), folder_of(folder_of(path))])
        .unique();
    let mut mentioned = BTreeSet::new();
    for folder in folders {
        for entry in fs::read_dir(root.join(folder))
            .into_iter()
            .flatten()
            .flatten()
        {
            let path = slashed(&Path::new(folder).join(entry.file_name()));
            if !name::is_markup(&path)
                || named.contains_key(&path)
                || companions.contains(&path)
                || !entry.path().is_file()
            {
                continue;
            }
            let bytes = fs::read(entry.path()).unwrap_or_default();
            for (ending, lengths) in &lengths_by_ending {
                for end in memchr::memmem::find_iter(&bytes, ending).map(|at| at + ending.len()) {
                    let name_of = |length: &usize| {
                        names.get(str::from_utf8(&bytes[end.checked_sub(*length)?..end]).ok()?)
                    };
                    mentioned.extend(lengths.iter().filter_map(name_of));
                }
            }
        }
    }
    mentioned
}
