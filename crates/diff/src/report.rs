//! The summary in words, which each format only lays out.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Result, counted};

use crate::baseline::{Difference, EarlierContents};
use crate::causes::Names;
use crate::file_changes::{self, FileChange};
use crate::grouping;
use crate::hunks::Excerpt;
use crate::images::Pictures;
use crate::lines::FileDiff;
use crate::patterns::Library;
use crate::rendering::Rendering;
use crate::{Subject, renames};

/// After this, differences are no longer searched for the fewest lines.
const TIME_FOR_ALL_FILES: Duration = Duration::from_secs(20);
/// A larger file is only said to differ.
const LARGEST_TEXT: usize = 8 << 20;
/// A longer list of added, removed or renamed tests is summarised more coarsely.
pub const MOST_LISTED: usize = 20;
pub const MOST_CAUSES: usize = 3;

pub struct Report {
    /// Counts, such as "3 files changed, 1 added".
    pub(super) headline: String,
    /// The revision as the user named it.
    pub(super) base: Option<String>,
    /// None is empty.
    pub(super) sections: Vec<Section>,
    /// Files that differ but are no part of the change, each list with a sentence.
    pub(super) notes: Vec<(String, Vec<String>)>,
    pub(super) files: Vec<FileChange>,
    /// Old and new paths.
    pub(super) renumbered: Vec<(String, String)>,
    pub earlier: EarlierContents,
    pub rendering: Option<Rendering>,
}

pub struct Section {
    pub title: &'static str,
    pub entries: Vec<Entry>,
}

#[derive(Default)]
pub struct Entry {
    /// Definitions and templates. Users chose these names.
    pub causes: Vec<String>,
    /// Our own words alone, so they need no escaping.
    pub facts: Vec<String>,
    /// The first is the one that `excerpt` or `pictures` shows.
    pub files: Vec<String>,
    pub excerpt: Excerpt,
    pub pictures: Option<Pictures>,
    pub advice: Option<Advice>,
}

pub struct Advice {
    /// Without its full stop.
    pub text: &'static str,
    /// It holds users' text.
    pub example: Option<String>,
}

impl Advice {
    pub fn with_example(&self, quoted: fn(&str) -> String) -> String {
        match &self.example {
            Some(example) => format!("{}, as in {}.", self.text, quoted(example)),
            None => format!("{}.", self.text),
        }
    }
}

impl Entry {
    pub(super) fn new(causes: Vec<String>, files: Vec<String>) -> Self {
        let mut facts = vec![counted(files.len(), "file")];
        if causes.len() > MOST_CAUSES {
            facts.push(counted(causes.len() - MOST_CAUSES, "more source"));
        }
        Self {
            causes: causes.into_iter().take(MOST_CAUSES).collect(),
            facts,
            files,
            ..Self::default()
        }
    }

    pub fn has_example(&self) -> bool {
        self.excerpt.length > 0 || self.pictures.is_some()
    }
}

impl Report {
    pub(super) fn new(
        subject: &Subject,
        difference: &Difference<'_>,
        base: Option<&str>,
        earlier: EarlierContents,
    ) -> Result<Self> {
        let library = Library::new(&subject.plan)?;
        let deadline = Instant::now() + TIME_FOR_ALL_FILES;
        let (texts, binaries): (Vec<_>, Vec<_>) =
            difference.changed.par_iter().partition_map(|pair| {
                let Some(texts) = as_text(&pair.before).zip(as_text(&pair.after)) else {
                    return rayon::iter::Either::Right(pair);
                };
                let values = subject
                    .values
                    .get(&pair.output.path)
                    .map_or(&[][..], Vec::as_slice);
                let template = library.template_of(pair.output);
                rayon::iter::Either::Left(FileDiff::new(
                    pair.output,
                    texts,
                    template,
                    values,
                    deadline,
                ))
            });
        let groups = grouping::group(&texts);
        let names = Names(&subject.plan.workspace.root);
        let own = groups
            .own
            .iter()
            .map(|group| names.own(group, &groups.shared, &texts))
            .collect();
        let shared = groups
            .shared
            .iter()
            .map(|group| names.shared(group, &texts))
            .collect();
        let (pictures, others) = names
            .binaries(&binaries)
            .into_iter()
            .partition(|entry| entry.pictures.is_some());
        let added = difference
            .added
            .iter()
            .map(|output| (*output, output.path.clone()))
            .collect();
        let renamed = difference
            .renamed
            .iter()
            .map(|(old, new)| (*new, rename(old, &new.path)))
            .collect();
        let sections = [
            ("Renumbered", names.renumbered(&difference.renumbered)),
            ("Individual changes", own),
            ("Images", pictures),
            ("Other files", others),
            ("Added", names.listed(added)),
            ("Removed", removed(difference)),
            ("Renamed", names.listed(renamed)),
            ("Shared changes", shared),
        ];
        let sections = sections
            .into_iter()
            .map(|(title, entries)| Section { title, entries });
        Ok(Self {
            headline: headline(difference),
            base: base.map(str::to_owned),
            sections: sections
                .filter(|section| !section.entries.is_empty())
                .collect(),
            notes: notes(difference),
            files: file_changes::list(difference, &names),
            renumbered: difference
                .renumbered
                .iter()
                .map(|(old, new)| (old.clone(), new.path.clone()))
                .collect(),
            earlier,
            rendering: None,
        })
    }

    /// The files of each group.
    pub fn groups(&self) -> impl Iterator<Item = &[String]> {
        let entries = self.sections.iter().flat_map(|section| &section.entries);
        entries.map(|entry| entry.files.as_slice())
    }

    /// The new path of each file that was renamed or renumbered, by its old one.
    pub fn moves(&self) -> BTreeMap<&str, &str> {
        let mut moves: BTreeMap<&str, &str> = self
            .renumbered
            .iter()
            .map(|(old, new)| (&**old, &**new))
            .collect();
        let taken: BTreeSet<&str> = moves.values().copied().collect();
        for file in self
            .files
            .iter()
            .filter(|file| !taken.contains(&*file.path))
        {
            if let Some(old) = &file.old_path {
                moves.entry(old).or_insert(&file.path);
            }
        }
        moves
    }

    pub fn has_changes(&self) -> bool {
        !self.sections.is_empty()
    }
}

fn as_text(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes)
        .ok()
        .filter(|text| text.len() <= LARGEST_TEXT && !text.contains('\0'))
}

fn headline(difference: &Difference<'_>) -> String {
    let Difference {
        changed,
        added,
        removed,
        renamed,
        ..
    } = difference;
    let counts = [
        (changed.len(), "changed"),
        (added.len(), "added"),
        (removed.len(), "removed"),
        (renamed.len(), "renamed"),
    ];
    let mut counts = counts.into_iter().filter(|(count, _)| *count > 0);
    let Some((count, state)) = counts.next() else {
        return "No changes".to_owned();
    };
    let rest = counts
        .map(|(count, state)| format!(", {count} {state}"))
        .join("");
    let files = format!("{} {state}{rest}", counted(count, "file"));
    match difference.renumbered.len() {
        0 => files,
        tests => format!("{files}; {} renumbered", counted(tests, "test")),
    }
}

fn notes(difference: &Difference<'_>) -> Vec<(String, Vec<String>)> {
    let undated = difference
        .undated_orphans
        .iter()
        .map(|file| file.path.clone())
        .collect();
    let lists = [
        (
            "orphan",
            "from before this change",
            difference.old_orphans.clone(),
        ),
        (
            "orphan",
            "of unknown age, as git gave no earlier definitions to compare with",
            undated,
        ),
        (
            "image",
            "whose text this machine's fonts may draw differently",
            difference.kept.clone(),
        ),
    ];
    let lists = lists.into_iter().filter(|(.., files)| !files.is_empty());
    lists
        .map(|(noun, why, files)| {
            (
                format!("Not counted: {} {why}.", counted(files.len(), noun)),
                files,
            )
        })
        .collect()
}

/// Names the folder once if it stays.
pub fn rename(old: &str, new: &str) -> String {
    match (old.rsplit_once('/'), new.rsplit_once('/')) {
        (Some((from, _)), Some((to, name))) if from == to => format!("{old} → {name}"),
        _ => format!("{old} → {new}"),
    }
}

/// Removed files have no definition, so they go by test, or by folder.
fn removed(difference: &Difference<'_>) -> Vec<Entry> {
    let paths = || difference.removed.iter().map(|file| file.path.as_str());
    let is_long = paths()
        .map(|path| renames::split_name(path).0)
        .unique()
        .count()
        > MOST_LISTED;
    let label = |path: &str| match path.rsplit_once('/') {
        Some((folder, _)) if is_long => format!("{folder}/"),
        _ => renames::split_name(path).0.to_owned(),
    };
    entries_by_label(paths().map(|path| (label(path), path.to_owned())))
}

pub fn entries_by_label(files: impl Iterator<Item = (String, String)>) -> Vec<Entry> {
    let mut lists: IndexMap<String, Vec<String>> = IndexMap::new();
    for (label, file) in files {
        lists.entry(label).or_default().push(file);
    }
    lists
        .into_iter()
        .map(|(label, files)| Entry::new(vec![label], files))
        .collect()
}
