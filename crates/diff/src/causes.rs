//! The report's entries, each with the definitions or template lines that caused it.

use std::path::{MAIN_SEPARATOR, Path};
use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::counted;
use wptsmith_generate::output::{Output, Role};

use crate::baseline::Pair;
use crate::grouping::Group;
use crate::hunks::Excerpt;
use crate::lines::FileDiff;
use crate::report::{Advice, Entry, MOST_CAUSES, MOST_LISTED, entries_by_label, rename};
use crate::{images, renumbering};

/// Names sources: from the working directory as diagnostics do, or else from this root.
pub struct Names<'a>(pub &'a Path);

impl Names<'_> {
    fn file(&self, name: &str) -> String {
        let path = Path::new(name);
        path.strip_prefix(self.0)
            .unwrap_or(path)
            .to_string_lossy()
            .replace(MAIN_SEPARATOR, "/")
    }

    pub fn definition(&self, output: &Output) -> String {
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
        let name = |places: &[(&Arc<str>, usize)]| {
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

    pub fn shared(&self, group: &Group, files: &[FileDiff<'_>]) -> Entry {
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
        let mut entry = if !lines.is_empty() {
            example(lines, group, files)
        } else if is_in_most || is_cut_from_one {
            example(self.templates(group, files), group, files)
        } else {
            example(definitions, group, files)
        };
        entry.facts[0] += &format!(" {from}");
        entry
    }

    pub fn own(&self, group: &Group, shared: &[Group], files: &[FileDiff<'_>]) -> Entry {
        let mut causes = self.definitions(group, files);
        let (&first, own) = group.members.first().expect("a group has a file");
        // Either may be the cause when a template that few files use gains or loses a line.
        let is_led_by_templates = files[first]
            .output
            .origin
            .suite
            .describe()
            .habits
            .is_led_by_templates;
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

    pub fn binaries(&self, pairs: &[&Pair<'_>]) -> Vec<Entry> {
        let mut alike: IndexMap<(&[u8], &[u8]), Vec<&Output>> = IndexMap::new();
        for pair in pairs {
            alike
                .entry((&pair.before, &pair.after))
                .or_default()
                .push(pair.output);
        }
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

    pub fn renumbered(&self, moves: &[(String, &Output)]) -> Vec<Entry> {
        let entry = |moves: &[(String, &Output)]| {
            let first = moves[0].1;
            let files = moves.iter().map(|(old, new)| rename(old, &new.path));
            Entry {
                facts: vec![format!("{} renumbered", counted(moves.len(), "test"))],
                advice: Some(Advice {
                    text: "Expectation files know tests by name, so theirs now describe other tests. \
                           Add new values at the end of their list, or name the tests from their values",
                    example: renumbering::name_from_values(first),
                }),
                ..Entry::new(vec![self.definition(first)], files.collect())
            }
        };
        let by_definition = moves
            .chunk_by(|a, b| a.1.origin.definition.sort_key() == b.1.origin.definition.sort_key());
        by_definition.map(entry).collect()
    }

    /// By definition, or by definition file.
    pub fn listed(&self, mut files: Vec<(&Output, String)>) -> Vec<Entry> {
        files.sort_by_key(|(output, _)| output.origin.definition.sort_key());
        let definitions = files
            .iter()
            .map(|(output, _)| output.origin.definition.sort_key())
            .dedup()
            .count();
        let label = |output: &Output| {
            if definitions > MOST_LISTED {
                self.file(output.origin.definition.source().name())
            } else {
                self.definition(output)
            }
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
