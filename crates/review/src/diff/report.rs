//! The summary in words, which each format only lays out.

use std::path::{MAIN_SEPARATOR, Path};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Result, counted};
use wptsmith_generate::plan::{Output, Role};

use crate::diff::baseline::{Difference, Pair};
use crate::diff::grouping::{self, Group};
use crate::diff::hunks::Excerpt;
use crate::diff::images::{self, Pictures};
use crate::diff::lines::FileDiff;
use crate::diff::patterns::Library;
use crate::diff::{Subject, renames};

/// After this, differences are no longer searched for the fewest lines.
const TIME_FOR_ALL_FILES: Duration = Duration::from_secs(20);
/// A larger file is only said to differ.
const LARGEST_TEXT: usize = 8 << 20;
/// A longer list of added, removed or renamed tests is summarised more coarsely.
const MOST_LISTED: usize = 20;
const MOST_CAUSES: usize = 3;

pub struct Report {
    /// Counts, such as "3 files changed, 1 added".
    pub(super) headline: String,
    /// The revision as the user named it.
    pub(super) base: Option<String>,
    /// None is empty.
    pub(super) sections: Vec<Section>,
    /// Files that differ but are no part of the change, each list with a sentence.
    pub(super) notes: Vec<(String, Vec<String>)>,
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
}

impl Entry {
    fn new(causes: Vec<String>, files: Vec<String>) -> Self {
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
        })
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
    format!("{} {state}{rest}", counted(count, "file"))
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
fn rename(old: &str, new: &str) -> String {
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

fn entries_by_label(files: impl Iterator<Item = (String, String)>) -> Vec<Entry> {
    let mut lists: IndexMap<String, Vec<String>> = IndexMap::new();
    files.for_each(|(label, file)| lists.entry(label).or_default().push(file));
    lists
        .into_iter()
        .map(|(label, files)| Entry::new(vec![label], files))
        .collect()
}

/// Names sources: from the working directory as diagnostics do, or else from this root.
struct Names<'a>(&'a Path);

impl Names<'_> {
    fn file(&self, name: &str) -> String {
        let path = Path::new(name);
        path.strip_prefix(self.0)
            .unwrap_or(path)
            .to_string_lossy()
            .replace(MAIN_SEPARATOR, "/")
    }

    fn definition(&self, output: &Output) -> String {
        let span = &output.origin.definition;
        let file = self.file(span.source().name());
        if output.role == Role::Resource {
            file
        } else {
            format!("{file}:{}", span.line())
        }
    }

    fn definitions(&self, group: &Group, files: &[FileDiff<'_>]) -> Vec<String> {
        group
            .members
            .keys()
            .map(|&file| self.definition(files[file].output))
            .unique()
            .collect()
    }

    fn templates(&self, group: &Group, files: &[FileDiff<'_>]) -> Vec<String> {
        let templates = group
            .members
            .keys()
            .filter_map(|&file| files[file].template);
        templates
            .map(|template| &template.file)
            .unique()
            .map(|file| self.file(file))
            .collect()
    }

    /// The template lines behind the example, as `file:3,7`.
    fn template_lines(&self, group: &Group, files: &[FileDiff<'_>]) -> Vec<String> {
        let changes = group
            .members
            .iter()
            .take(1)
            .flat_map(|(&file, own)| own.iter().map(move |&at| (file, at)));
        let patterns = changes.filter_map(|(file, at)| files[file].changes[at].pattern);
        let places = patterns
            .map(|pattern| (&pattern.file, pattern.line))
            .sorted()
            .dedup()
            .collect_vec();
        let name = |places: &[(&std::sync::Arc<str>, usize)]| {
            let lines = places
                .iter()
                .take(MOST_CAUSES)
                .map(|(_, line)| line)
                .join(",");
            format!(
                "{}:{lines}{}",
                self.file(places[0].0),
                if places.len() > MOST_CAUSES {
                    ",…"
                } else {
                    ""
                }
            )
        };
        places.chunk_by(|a, b| a.0 == b.0).map(name).collect()
    }

    fn shared(&self, group: &Group, files: &[FileDiff<'_>]) -> Entry {
        let lines = self.template_lines(group, files);
        let definitions = self.definitions(group, files);
        let templates = group
            .members
            .keys()
            .filter_map(|&file| files[file].template);
        let shares = templates
            .map(|template| (&template.file, template.uses))
            .counts();
        let is_in_most = shares.iter().any(|((_, uses), count)| 2 * count > *uses);
        // A removed line has left no trace in its template.
        let is_removal = |(&file, own): (&usize, &Vec<usize>)| {
            own.iter().all(|&at| files[file].changes[at].new.is_empty())
        };
        let is_cut_from_one = shares.len() == 1 && group.members.iter().all(is_removal);
        let from = format!("from {}", counted(definitions.len(), "definition"));
        let mut entry = match lines.is_empty() {
            false => example(lines, group, files),
            true if is_in_most || is_cut_from_one => {
                example(self.templates(group, files), group, files)
            }
            true => example(definitions, group, files),
        };
        entry.facts[0] += &format!(" {from}");
        entry
    }

    fn own(&self, group: &Group, shared: &[Group], files: &[FileDiff<'_>]) -> Entry {
        let mut causes = self.definitions(group, files);
        let (&first, own) = group.members.first().expect("a group has a file");
        // Either may be the cause when a template that few files use gains or loses a line.
        let is_led_by_templates = files[first]
            .output
            .origin
            .suite
            .describe()
            .is_led_by_templates();
        let is_in_all = files[first]
            .template
            .is_some_and(|template| template.uses == group.members.len());
        let is_added = own
            .iter()
            .all(|&at| files[first].changes[at].old.is_empty());
        let lines = self.template_lines(group, files);
        if is_led_by_templates && (lines.is_empty() || !is_added) {
            causes.extend(self.templates(group, files));
        } else if is_led_by_templates || (is_added && (is_in_all || causes.len() > 1)) {
            causes.extend(lines);
        }
        let mut entry = example(causes, group, files);
        let has_shared =
            |file: &&usize| shared.iter().any(|other| other.members.contains_key(*file));
        match group.members.keys().filter(has_shared).count() {
            0 => {}
            both => entry.facts.push(format!("{both} with a shared change too")),
        }
        entry
    }

    fn binaries(&self, pairs: &[&Pair<'_>]) -> Vec<Entry> {
        let mut alike: IndexMap<(&[u8], &[u8]), Vec<&Output>> = IndexMap::new();
        pairs.iter().for_each(|pair| {
            alike
                .entry((&pair.before, &pair.after))
                .or_default()
                .push(pair.output)
        });
        let entry = |((before, after), outputs): ((&[u8], &[u8]), Vec<&Output>)| {
            let causes = outputs
                .iter()
                .map(|output| self.definition(output))
                .unique()
                .collect();
            let mut entry = Entry::new(
                causes,
                outputs.iter().map(|output| output.path.clone()).collect(),
            );
            let (words, pictures) = images::compare(before, after).unzip();
            entry.facts.push(
                words.unwrap_or_else(|| format!("from {} to {} bytes", before.len(), after.len())),
            );
            Entry { pictures, ..entry }
        };
        alike
            .into_iter()
            .collect_vec()
            .into_par_iter()
            .map(entry)
            .collect()
    }

    /// By definition, or by definition file.
    fn listed(&self, mut files: Vec<(&Output, String)>) -> Vec<Entry> {
        files.sort_by_key(|(output, _)| output.origin.definition.sort_key());
        let definitions = files
            .iter()
            .map(|(output, _)| output.origin.definition.sort_key())
            .dedup()
            .count();
        let label = |output: &Output| match definitions > MOST_LISTED {
            true => self.file(output.origin.definition.source().name()),
            false => self.definition(output),
        };
        entries_by_label(
            files
                .into_iter()
                .map(|(output, text)| (label(output), text)),
        )
    }
}

fn example(causes: Vec<String>, group: &Group, files: &[FileDiff<'_>]) -> Entry {
    let mut entry = Entry::new(
        causes,
        group
            .members
            .keys()
            .map(|&file| files[file].output.path.clone())
            .collect(),
    );
    if group.varies {
        entry.facts.push("values vary by file".to_owned());
    }
    let (&file, own) = group.members.first().expect("a group has a file");
    let is_indentation = |(&file, own): (&usize, &Vec<usize>)| {
        own.iter().all(|&at| files[file].changes[at].is_indentation)
    };
    if group.members.iter().all(is_indentation) {
        entry
            .facts
            .push("only white space at the ends of lines".to_owned());
        return Entry {
            excerpt: Excerpt::new(&files[file], &own[..1]),
            ..entry
        };
    }
    Entry {
        excerpt: Excerpt::new(&files[file], own),
        ..entry
    }
}
