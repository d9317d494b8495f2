//! One import from start to end: read the files, draft a definition, prove it, and write it.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use itertools::Itertools;
use wptsmith_core::diagnostic::Diagnostics;
use wptsmith_core::files::{self, absolute, real_place, slashed};
use wptsmith_core::source::display_path;
use wptsmith_core::{settings, staging};
use wptsmith_generate::workspace::Embedded;
use wptsmith_lint::roots;
use wptsmith_lint::words::LEAST_LIKENESS;

use crate::destination::{self, Destination};
use crate::draft::Draft;
use crate::family::Family;
use crate::kinship::{self, Words};
use crate::original::{Original, Originals};
use crate::{companions, limits};

/// Files that share less than this of their words with the others are not worth aligning.
const LEAST_LIKENESS_TO_TRY: f64 = 0.3;
/// Subsets are sought among distant kin first, and then among ever closer kin.
const LIKENESSES_OF_SUBSETS: [f64; 5] = [0.6, LEAST_LIKENESS, 0.87, 0.93, 0.97];
const FEWEST_FILES_OF_SUBSET: usize = 3;

pub struct Request<'a> {
    pub files: &'a [PathBuf],
    pub definition: &'a Path,
    pub root: Option<&'a Path>,
    pub embedded: Embedded,
}

pub enum Outcome {
    Imported(Imported),
    /// Nothing was written.
    TooUnlike {
        reason: String,
        /// Sets of the tests that can be imported, the largest first.
        subsets: Vec<Vec<PathBuf>>,
    },
}

pub struct Imported {
    pub root: PathBuf,
    pub written: Vec<PathBuf>,
    /// The settings file, if the definition was added to it.
    pub settings: Option<PathBuf>,
    /// Whether a plain `generate` in the root reads the definition.
    pub is_in_checkout: bool,
    pub tests: usize,
    /// The references and headers that the definition gives too.
    pub companions: usize,
    /// Why others stay as they are.
    pub notes: Vec<String>,
    pub original_bytes: usize,
    pub draft: Draft,
}

pub fn import(request: &Request<'_>) -> anyhow::Result<Outcome> {
    ensure!(
        request.files.len() <= limits::FILES,
        "{} files exceed the limit of {} for one import",
        request.files.len(),
        limits::FILES
    );
    ensure!(
        files::is_yaml(request.definition),
        "`--out` must name a file that ends in `.yaml`"
    );
    ensure!(
        !request.definition.ends_with(settings::FILE_NAME),
        "`{}` is the name of the settings; choose another `--out`",
        settings::FILE_NAME
    );
    destination::refuse_existing(request.definition)?;
    let definition = real_place(request.definition);
    let stem = definition.file_stem().unwrap_or_default().to_string_lossy();
    let (root, named) = read_named(request)?;
    let generated = destination::generated_paths(&root, request.embedded)?;
    if let Some(path) = named.keys().find(|path| generated.contains(*path)) {
        anyhow::bail!(
            "{path} is generated already; `wptsmith explain {path}` names its definition"
        );
    }
    ensure!(
        Family::of(&named).tests().count() >= 2,
        "a family needs at least two tests, apart from references and headers"
    );

    let mut notes = Vec::new();
    let mut with_companions = named.clone();
    for path in companions::owned_by(&root, &named).difference(&generated) {
        match Original::read(&root, path) {
            Ok(file) => drop(with_companions.insert(path.clone(), Arc::new(file))),
            Err(faults) => notes.extend(
                faults
                    .iter()
                    .map(|fault| format!("{}. It stays hand-written.", fault.message())),
            ),
        }
    }
    let (family, draft) = draft_with_companions(&named, &with_companions, &stem, &mut notes);
    let draft = match draft {
        Ok(draft) => draft,
        Err(reason) => {
            let subsets = subsets(
                &family.tests().cloned().collect_vec(),
                &LIKENESSES_OF_SUBSETS,
            )
            .into_iter();
            let subsets =
                subsets.map(|tests| tests.iter().map(|test| root.join(&test.path)).collect_vec());
            return Ok(Outcome::TooUnlike {
                reason,
                subsets: subsets
                    .sorted_by_key(|files| Reverse(files.len()))
                    .collect(),
            });
        }
    };

    let placed = Destination {
        root: &root,
        definition: &definition,
        embedded: request.embedded,
    }
    .place(&draft, &family)?;
    // The settings come last, so that they never list a file which is missing.
    let all = placed
        .files
        .iter()
        .chain(placed.settings.iter().map(|(path, text)| (path, text)));
    staging::write_all(all.map(|(path, text)| (path.as_path(), text.as_str())))?;
    let tests = family.tests().count();
    Ok(Outcome::Imported(Imported {
        root,
        written: placed
            .files
            .into_keys()
            .sorted_by_key(|path| *path != definition)
            .collect(),
        settings: placed.settings.map(|(path, _)| path),
        is_in_checkout: placed.is_in_checkout,
        tests,
        companions: family.files().count() - tests,
        notes,
        original_bytes: family.bytes(),
        draft,
    }))
}

/// Drafts `all` files, or only the `named` if all are too unlike. `notes` gets the reason.
fn draft_with_companions(
    named: &Originals,
    all: &Originals,
    stem: &str,
    notes: &mut Vec<String>,
) -> (Family, Result<Draft, String>) {
    let drafted = |files: &Originals| {
        let family = Family::of(files);
        let draft = try_draft(&family, stem);
        (family, draft)
    };
    let (family, draft) = drafted(all);
    match &draft {
        Err(reason) if all.len() > named.len() => {
            notes.push(format!(
                "The references and headers stay hand-written. With them, {reason}."
            ));
            drafted(named)
        }
        _ => (family, draft),
    }
}

/// Gives the root too.
fn read_named(request: &Request<'_>) -> anyhow::Result<(PathBuf, Originals)> {
    let mut paths = Vec::new();
    for file in request.files {
        let path = absolute(file)?;
        ensure!(
            !path.is_dir(),
            "{} is a folder; `--find` lists the families in it",
            file.display()
        );
        ensure!(
            path.is_file() && !file.is_symlink(),
            "{} is a link or a device, which the generator cannot write",
            file.display()
        );
        paths.push(path);
    }
    let named_root = request.root.map(absolute).transpose()?;
    let root = roots::of(
        paths.first().context("no file is named")?,
        named_root.as_deref(),
    )?;
    let (mut files, mut faults, mut bytes) = (Originals::new(), Diagnostics::default(), 0);
    for path in paths.iter().unique() {
        let relative = path
            .strip_prefix(&root)
            .ok()
            .with_context(|| roots::outside(path, &root))?;
        ensure!(
            relative.to_str().is_some(),
            "the name of {} is not UTF-8",
            display_path(path)
        );
        if let Some(file) = faults.keep(Original::read(&root, &slashed(relative))) {
            bytes += file.text.len();
            files.insert(file.path.clone(), Arc::new(file));
        }
        ensure!(
            bytes <= limits::TOTAL_BYTES,
            "the files exceed the limit of {} for one import",
            wptsmith_core::limits::mib(limits::TOTAL_BYTES)
        );
    }
    Ok((root, faults.or(files)?))
}

fn words_of<'a>(tests: impl IntoIterator<Item = &'a Arc<Original>>) -> Vec<Words> {
    tests
        .into_iter()
        .map(|test| Words::of(&test.text))
        .collect()
}

fn try_draft(family: &Family, stem: &str) -> Result<Draft, String> {
    let groups = kinship::groups(&words_of(family.tests()), LEAST_LIKENESS_TO_TRY);
    let is_long = |test: &Arc<Original>| test.text.len() > crate::draft::FRAME_BYTES;
    // In a file of a few words, the values outweigh the rest.
    if groups.len() > 1 && family.tests().any(is_long) {
        return Err("some share less than a third of their words".into());
    }
    Draft::of(family, stem)
}

/// Splits tests that are too unlike by the first of the `likenesses`, and what is still too unlike by the next.
fn subsets(tests: &[Arc<Original>], likenesses: &[f64]) -> Vec<Vec<Arc<Original>>> {
    let Some((likeness, closer)) = likenesses.split_first() else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for group in kinship::groups(&words_of(tests), *likeness)
        .into_iter()
        .filter(|group| group.len() >= FEWEST_FILES_OF_SUBSET)
    {
        let group = group
            .into_iter()
            .map(|place| Arc::clone(&tests[place]))
            .collect_vec();
        let files = group
            .iter()
            .map(|test| (test.path.clone(), Arc::clone(test)))
            .collect();
        if group.len() < tests.len() && try_draft(&Family::of(&files), "").is_ok() {
            found.push(group);
        } else {
            found.extend(subsets(&group, closer));
        }
    }
    found
}
