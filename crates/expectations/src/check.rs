//! Validating a metadata tree.

use std::path::Path;

use foldhash::{HashMap, HashMapExt};
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, nearest};
use wptsmith_core::source::Span;

use crate::file::{FOLDER_FILE, File, Folder};
use crate::location::TestId;
use crate::syntax::Section;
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

/// With `tests`, the root that test IDs start from, it also looks for entries that have outlived their tests.
pub fn check(metadata: &Path, tests: Option<&Path>) -> Result<Checked> {
    let folder = Folder::existing(metadata)?;
    if let Some(tests) = tests {
        tests
            .read_dir()
            .map_err(|error| Diagnostic::io("read the tests folder", tests, &error))?;
    }
    let check_one = |name: &String| {
        let mut checked = Checked {
            files: 1,
            ..Checked::default()
        };
        if let Err(errors) = check_file(&folder, name, tests, &mut checked) {
            checked.diagnostics.append(errors);
        }
        checked
    };
    let names = folder.names()?;
    let mut all = names
        .par_iter()
        .map(check_one)
        .reduce(Checked::default, Checked::merge);
    all.diagnostics = all.diagnostics.tidied();
    all.gone
        .sort_by(|(a, _), (b, _)| a.sort_key().cmp(&b.sort_key()));
    Ok(all)
}

fn check_file(
    folder: &Folder,
    name: &str,
    tests: Option<&Path>,
    checked: &mut Checked,
) -> Result<()> {
    let Some(file) = folder.read(name)? else {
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

    let source = name.strip_suffix(".ini").unwrap_or(name);
    let (parent, own_name) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
    if own_name == FOLDER_FILE {
        if let Some(section) = document.root.sections().next() {
            let message = format!("sections in `{FOLDER_FILE}` have no effect");
            let warning = Diagnostic::warning(&file.line_from(section.at), message);
            checked.diagnostics.push(warning);
        }
        if tests.is_some_and(|tests| !tests.join(parent).is_dir()) {
            checked
                .gone
                .push((file.span(0..0), format!("there is no folder {parent}")));
        }
        return Ok(());
    }
    let mut source_text = None;
    if let Some(tests) = tests {
        source_text = gone::read_source(&tests.join(source))?;
        if source_text.is_none() {
            let fault = format!("there is no test file {source}");
            checked.gone.push((file.span(0..0), fault));
            return Ok(());
        }
    }
    for section in document.root.sections() {
        let id = format!("/{parent}{}", section.name);
        let test = TestId::parse(&id)
            .ok()
            .filter(|test| test.sources().iter().any(|known| known == source));
        let fault = match (&test, &source_text) {
            (None, _) => Some(format!(
                "`{}` is no test of {source}",
                section.name.escape_debug()
            )),
            (Some(test), Some(text)) => gone::missing_from(text, source, test),
            (Some(_), None) => None,
        };
        let Some(fault) = fault else { continue };
        let heading = file.line_from(section.at);
        if tests.is_some() {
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
