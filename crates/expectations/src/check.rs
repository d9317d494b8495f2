//! Validating a metadata tree.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashMapExt};
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, nearest};
use wptsmith_core::source::Span;
use wptsmith_pages::{Rules, SourceFile};

use crate::file::{FOLDER_FILE, File};
use crate::location::TestId;
use crate::roots::{Root, Roots};
use crate::syntax::Section;
use crate::update::properties::near_misses;
use crate::{gecko, gone, keys};

/// The file is at depth 0, and its tests at 1.
const SUBTEST_DEPTH: usize = 2;

#[derive(Default)]
pub struct Checked {
    pub files: usize,
    /// Errors and warnings.
    pub diagnostics: Diagnostics,
    /// Entries for tests that do not exist, and what is missing.
    pub gone: Vec<(Span, String)>,
}

impl Checked {
    fn merge(mut self, mut other: Self) -> Self {
        self.files += other.files;
        self.diagnostics.append(other.diagnostics);
        self.gone.append(&mut other.gone);
        self
    }
}

/// With `tests`, the roots that test IDs start from, it also looks for entries that have outlived their tests.
/// Each folder is given as `DIR`, or as `/PREFIX/=DIR` for the tests under a URL prefix.
pub fn check(metadata: &[PathBuf], tests: &[PathBuf]) -> Result<Checked> {
    let roots = Roots::existing(metadata)?;
    let test_roots = Roots::parse(tests)?;
    for root in test_roots.all() {
        root.folder.require("tests")?;
    }
    let mut all = Checked::default();
    for root in roots.all() {
        require_tests_of(root, &test_roots)?;
        all = all.merge(check_root(root, &roots, &test_roots)?);
    }
    all.diagnostics = all.diagnostics.tidied();
    all.gone
        .sort_by(|(a, _), (b, _)| a.sort_key().cmp(&b.sort_key()));
    Ok(all)
}

/// Without its tests, every entry of a root would seem stale.
fn require_tests_of(root: &Root, tests: &Roots) -> Result<()> {
    if tests.all().is_empty()
        || tests
            .path_of(&root.prefix)
            .is_some_and(|folder| folder.is_dir())
    {
        return Ok(());
    }
    let prefix = &root.prefix;
    let message = format!("no folder of `--tests` holds the tests under /{prefix}");
    let help = format!("add `--tests /{prefix}=DIR`");
    Err(Diagnostic::unlocated(message).help(help).into())
}

fn check_root(root: &Root, roots: &Roots, tests: &Roots) -> Result<Checked> {
    let check_one = |name: &String| {
        let mut checked = Checked {
            files: 1,
            ..Checked::default()
        };
        if let Some((other, _)) = roots.of_path(&format!("{}{name}", root.prefix))
            && other.prefix != root.prefix
        {
            let (file, prefix) = (root.folder.shown(name), &other.prefix);
            let message = format!("{file} has no effect, since /{prefix} has a folder of its own");
            checked
                .diagnostics
                .push(Diagnostic::unlocated(message).into_warning());
        }
        if let Err(errors) = check_file(root, name, tests, &mut checked) {
            checked.diagnostics.append(errors);
        }
        checked
    };
    // The folder of one root may lie within that of another.
    let folder = &root.folder.path;
    let inner_folders = roots
        .all()
        .iter()
        .filter_map(|other| other.folder.path.strip_prefix(folder).ok());
    let inner_folders: Vec<&Path> = inner_folders
        .filter(|inner| !inner.as_os_str().is_empty())
        .collect();
    let mut names = root.folder.names()?;
    names.retain(|name| {
        !inner_folders
            .iter()
            .any(|inner| Path::new(name).starts_with(inner))
    });
    let mut checked = names
        .par_iter()
        .map(check_one)
        .reduce(Checked::default, Checked::merge);
    for warning in near_misses(folder) {
        checked.diagnostics.push(warning);
    }
    Ok(checked)
}

fn check_file(root: &Root, name: &str, tests: &Roots, checked: &mut Checked) -> Result<()> {
    let Some(file) = root.folder.read(name)? else {
        return Ok(());
    };
    let document = file.parse()?;
    if document.print() != file.text() {
        let error = Diagnostic::error(
            &file.span(0..0),
            "the file does not print back byte for byte",
        );
        return Err(error
            .help("this is a bug in wptsmith; do not update this file with it")
            .into());
    }
    warn_of_slips(&file, &document.root, 0, &mut checked.diagnostics);

    let in_tests = |path: &str| tests.path_of(&format!("{}{path}", root.prefix));
    let source = name.strip_suffix(".ini").unwrap_or(name);
    let (parent, own_name) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
    if own_name == FOLDER_FILE {
        if let Some(section) = document.root.sections().next() {
            let message = format!("sections in `{FOLDER_FILE}` have no effect");
            let warning = Diagnostic::warning(&file.line_from(section.at), message);
            checked.diagnostics.push(warning);
        }
        if let Some(key) = document.root.key(keys::EXPECTED) {
            let message =
                format!("`wpt run` reads no `expected` from `{FOLDER_FILE}`; only wptsmith does");
            checked
                .diagnostics
                .push(Diagnostic::warning(&file.line_from(key.at), message));
        }
        if in_tests(parent).is_some_and(|folder| !folder.is_dir()) {
            checked
                .gone
                .push((file.span(0..0), format!("there is no folder {parent}")));
        }
        return Ok(());
    }
    let mut source_bytes = None;
    if let Some(path) = in_tests(source) {
        source_bytes = gone::read_source(&path)?;
        if source_bytes.is_none() {
            let fault = format!("there is no test file {source}");
            checked.gone.push((file.span(0..0), fault));
            return Ok(());
        }
    }
    let source_file = source_bytes.map(|bytes| SourceFile::new(source, &bytes, Rules::Lenient));
    for section in document.root.sections() {
        let id = format!("/{parent}{}", section.name);
        let test = TestId::parse(&id)
            .ok()
            .filter(|test| test.sources().iter().any(|known| known == source));
        let fault = match (&test, &source_file) {
            (None, _) => Some(format!(
                "`{}` is no test of {source}",
                section.name.escape_debug()
            )),
            (Some(test), Some(source_file)) => gone::missing_from(source_file, test),
            (Some(_), None) => None,
        };
        let Some(fault) = fault else { continue };
        let heading = file.line_from(section.at);
        if source_file.is_some() {
            checked.gone.push((heading, fault));
        } else {
            checked
                .diagnostics
                .push(Diagnostic::warning(&heading, fault));
        }
    }
    Ok(())
}

/// What is well-formed but does not do what its author meant.
fn warn_of_slips(file: &File, section: &Section<'_>, depth: usize, warnings: &mut Diagnostics) {
    let known_keys = || keys::KNOWN.into_iter().chain(gecko::KEYS);
    for key in section.keys() {
        for rule in &key.rules {
            if let Some(fault) = gecko::fault_in(&key.name, &rule.value) {
                warnings.push(Diagnostic::warning(&file.span(rule.value_range()), fault));
            }
        }
        if known_keys().any(|known| known == key.name) {
            continue;
        }
        if let Some(known) = nearest(&key.name, known_keys()) {
            let warning = Diagnostic::warning(
                &file.line_from(key.at),
                format!("`{}` has no effect", key.name),
            );
            warnings.push(warning.help(format!("did you mean `{known}`?")));
        }
    }
    let count = section.sections().count();
    let mut seen = HashMap::new();
    for child in section.sections() {
        if depth == SUBTEST_DEPTH {
            warnings.push(Diagnostic::warning(
                &file.line_from(child.at),
                "a section within a subtest has no effect",
            ));
        }
        // An only child, which is the usual case, needs no table.
        if count > 1
            && let Some(earlier) = seen.insert(&*child.name, child.at)
        {
            let warning = Diagnostic::warning(
                &file.line_from(earlier),
                "a later section of this name overrides it",
            );
            warnings.push(warning.related(&file.line_from(child.at), "the later one"));
        }
        warn_of_slips(file, child, depth + 1, warnings);
    }
}
