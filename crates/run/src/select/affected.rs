//! Which files depend on some changed ones.
//!
//! A file depends on another if its text names it, in markup, in CSS or in a string of a script. That errs towards too
//! many, but cannot see a name that a script puts together.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::Path;

use itertools::Itertools;
use memchr::memmem::{self, Finder};
use rayon::prelude::*;
use wptsmith_core::files::folder_of;
use wptsmith_pages::markup::decode;
use wptsmith_pages::{name, server};

/// Besides pages, files with these endings can load others.
const LOADING_ENDINGS: [&str; 6] = [".js", ".mjs", ".css", ".py", ".headers", ".asis"];
const FOLDER_HEADERS: &str = "__dir__";

/// The `changed` files and those of `files` that depend on one, directly or not. Each comes with one such changed file.
///
/// All paths lead from `root`. A changed file need not exist.
pub fn affected(
    root: &Path,
    files: &[String],
    changed: &BTreeSet<String>,
) -> BTreeMap<String, String> {
    let mut causes = BTreeMap::new();
    for cause in changed {
        for file in served_differently(cause, files) {
            causes.entry(file).or_insert_with(|| cause.clone());
        }
    }
    let known = files.iter().chain(causes.keys()).cloned().unique();
    let by_name = known.into_group_map_by(|path| file_name(path).to_owned());
    let mut latest: Vec<String> = causes.keys().cloned().collect();
    while !latest.is_empty() {
        let search = Search::new(&latest, &by_name);
        let found: Vec<(String, String)> = files
            .par_iter()
            .filter(|file| can_load(file) && !causes.contains_key(*file))
            .filter_map(|file| {
                let bytes = fs::read(root.join(file)).ok()?;
                let used = search.first_used_by(file, &decode(&bytes))?;
                Some((file.clone(), causes[used].clone()))
            })
            .collect();
        latest = found.iter().map(|(file, _)| file.clone()).collect();
        causes.extend(found);
    }
    causes
}

/// The paths that the server answers differently once `changed` has changed.
fn served_differently(changed: &str, files: &[String]) -> Vec<String> {
    let mut paths = vec![changed.to_owned()];
    let mut stems = [".sub.headers", ".headers"].into_iter();
    match stems.find_map(|ending| changed.strip_suffix(ending)) {
        Some(stem) if file_name(stem) == FOLDER_HEADERS => {
            let is_beside = |file: &&String| folder_of(file) == folder_of(stem);
            paths.extend(files.iter().filter(is_beside).cloned());
        }
        stem => paths.extend(stem.map(String::from)),
    }
    let (address, file) = crate::server::IDL_PARSER;
    if changed == &file[1..] {
        paths.push(address[1..].to_owned());
    }
    paths
}

fn can_load(file: &str) -> bool {
    name::is_markup(file) || LOADING_ENDINGS.iter().any(|ending| file.ends_with(ending))
}

/// A search through texts for the names of some files.
struct Search<'a> {
    wanted: HashSet<&'a str>,
    names: HashSet<&'a str>,
    /// The names have few endings, so these are sought, however many names there are.
    endings: Vec<Finder<'a>>,
    /// idlharness.js is given `dom` for `interfaces/dom.idl`.
    interfaces: Vec<(&'a str, &'a str)>,
    by_name: &'a HashMap<String, Vec<String>>,
}

impl<'a> Search<'a> {
    fn new(wanted: &'a [String], by_name: &'a HashMap<String, Vec<String>>) -> Self {
        let paths = || wanted.iter().map(String::as_str);
        let ending = |name: &'a str| &name[name.rfind('.').unwrap_or(0)..];
        let specification = |path: &'a str| path.strip_prefix("interfaces/")?.strip_suffix(".idl");
        let endings = paths().map(file_name).map(ending).unique();
        Self {
            wanted: paths().collect(),
            names: paths().map(file_name).collect(),
            endings: endings.map(Finder::new).collect(),
            interfaces: paths()
                .filter_map(|path| Some((specification(path)?, path)))
                .collect(),
            by_name,
        }
    }

    /// One of the wanted files that `text`, the content of `file`, names.
    fn first_used_by(&self, file: &str, text: &str) -> Option<&'a str> {
        for ending in &self.endings {
            for at in ending.find_iter(text.as_bytes()) {
                let end = at + ending.needle().len();
                let url = url_ending_at(text, end);
                if !self.names.contains(file_name(url))
                    || text[end..].starts_with(char::is_alphanumeric)
                    // One remark in a much used helper would select all its tests.
                    || (name::is_support(file) && is_in_comment(text, at))
                {
                    continue;
                }
                let mut meant = self.files_meant(file, url).into_iter();
                if let Some(path) = meant.find_map(|path| self.wanted.get(path)) {
                    return Some(path);
                }
            }
        }
        self.interface_used_by(text)
    }

    /// A script's URLs start from its page, or from a folder that it adds. So if `url` leads to no file from `file`,
    /// it means the nearest ones whose paths end with it.
    fn files_meant(&self, file: &str, url: &str) -> Vec<&'a str> {
        let namesakes = || self.by_name[file_name(url)].iter().map(String::as_str);
        let resolved = server::resolve(file, url);
        if let Some(path) = namesakes().find(|path| Some(*path) == resolved.as_deref()) {
            return vec![path];
        }
        let tail = url
            .split('/')
            .filter(|part| !["", ".", ".."].contains(part));
        let tail = tail.collect_vec().join("/");
        let shared_folders = |path: &&str| {
            let pairs = path.split('/').zip(folder_of(file).split('/'));
            pairs.take_while(|(one, other)| one == other).count()
        };
        // A host or port may stand before the path.
        let fits =
            |path: &&str| Path::new(path).ends_with(&tail) || Path::new(&tail).ends_with(path);
        namesakes()
            .filter(fits)
            .filter(|path| tail.contains('/') || shared_folders(path) > 0)
            .max_set_by_key(shared_folders)
    }

    fn interface_used_by(&self, text: &str) -> Option<&'a str> {
        self.interfaces.first()?;
        memmem::find(text.as_bytes(), b"idlharness.js")?;
        let quoted: HashSet<&str> = text.split(['"', '\'']).collect();
        let is_named = |(specification, path): &&(&str, &str)| {
            quoted.contains(specification) || quoted.contains(file_name(path))
        };
        self.interfaces.iter().find(is_named).map(|(_, path)| *path)
    }
}

fn url_ending_at(text: &str, end: usize) -> &str {
    let is_in_path = |c: char| c.is_alphanumeric() || "/._-+@~".contains(c);
    &text[text[..end].trim_end_matches(is_in_path).len()..end]
}

/// Whether the line around `at` starts a comment or goes on with one.
fn is_in_comment(text: &str, at: usize) -> bool {
    let line = text[..at]
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .trim_start();
    ["//", "/*", "* ", "# "]
        .iter()
        .any(|mark| line.starts_with(mark))
        && !line.contains("*/")
        && !line.contains("META:")
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}
