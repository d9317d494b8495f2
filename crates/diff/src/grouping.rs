//! Gathering changed lines into groups: first those that many definitions share, then what is left.

use std::cmp::Reverse;

use indexmap::IndexMap;
use itertools::Itertools;

use crate::lines::{Change, FileDiff, hash};

/// So many definitions do not make the same change by chance.
const MANY_DEFINITIONS: usize = 8;
/// A definition's files that changed in more ways than this are grouped by outline.
const MOST_FORMS: usize = 3;

/// Indices of changes, by the index of their file.
pub type Members = IndexMap<usize, Vec<usize>>;

pub struct Group {
    pub members: Members,
    /// The lines differ between its files by more than names and descriptions.
    pub varies: bool,
}

pub struct Groups {
    /// Largest first.
    pub shared: Vec<Group>,
    /// In the order of their definitions.
    pub own: Vec<Group>,
}

/// Ways in which changed lines can be alike, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    /// The same words changed in what one template line writes.
    TemplateEdit,
    /// One template line was added, or lines of one outline were removed.
    WholeLine,
    /// The same words changed, in any line.
    Words,
    /// What one template line fills in changed, in any way.
    Values,
    Exact,
}

impl Likeness {
    const ALL: [Self; 5] = [
        Self::TemplateEdit,
        Self::WholeLine,
        Self::Words,
        Self::Values,
        Self::Exact,
    ];

    fn key(self, change: &Change<'_>) -> Option<u64> {
        let source = change
            .pattern
            .map(|pattern| hash((&pattern.file, pattern.line)));
        let is_edit = !change.old.is_empty() && !change.new.is_empty();
        match self {
            Self::TemplateEdit if is_edit => Some(hash((source?, change.edit))),
            Self::WholeLine if change.old.is_empty() => source,
            Self::WholeLine if change.new.is_empty() => Some(change.outline),
            Self::Words if is_edit => Some(change.edit),
            Self::Values if is_edit => source,
            Self::Exact => Some(change.exact),
            _ => None,
        }
    }

    /// Whether these changes have one cause. When in doubt they stay apart, which hides nothing.
    fn is_shared(self, members: &Members, files: &[FileDiff<'_>]) -> bool {
        let definitions = members
            .keys()
            .map(|&file| author(&files[file]))
            .unique()
            .count();
        let templates = members.keys().filter_map(|&file| files[file].template);
        let shares = templates
            .map(|template| (&template.file, template.uses))
            .counts();
        let is_in_all = shares.iter().any(|((_, uses), count)| count == uses);
        let is_in_most = shares.iter().any(|((_, uses), count)| 2 * count > *uses);
        let mut changes = members
            .iter()
            .flat_map(|(&file, own)| own.iter().map(move |&at| &files[file].changes[at]));
        let is_many = definitions >= MANY_DEFINITIONS;
        match self {
            Self::TemplateEdit if changes.all(|change| change.is_template_edit) => {
                definitions > 1 || is_in_all
            }
            Self::WholeLine => {
                is_many
                    || (definitions > 1 && is_in_all && changes.all(|change| change.old.is_empty()))
            }
            Self::Words => is_many,
            Self::Values => is_many && is_in_most,
            Self::TemplateEdit | Self::Exact => is_many || (definitions > 1 && is_in_all),
        }
    }
}

/// The definition of a file. Where one case feeds many templates, the whole file counts as one.
fn author<'a>(file: &FileDiff<'a>) -> (&'a str, u32) {
    let (name, position) = file.output.origin.definition.sort_key();
    (
        name,
        if file
            .output
            .origin
            .suite
            .describe()
            .habits
            .is_led_by_templates
        {
            0
        } else {
            position
        },
    )
}

pub fn group(files: &[FileDiff<'_>]) -> Groups {
    let mut left: Members = files
        .iter()
        .map(|file| (0..file.changes.len()).collect())
        .enumerate()
        .collect();
    let mut surplus = Members::new();
    // Changes that always come together are one group.
    let mut shared: IndexMap<Vec<usize>, Members> = IndexMap::new();
    for likeness in Likeness::ALL {
        let mut classes: IndexMap<u64, Members> = IndexMap::new();
        for (&file, own) in &left {
            for (key, at) in own
                .iter()
                .filter_map(|&at| Some((likeness.key(&files[file].changes[at])?, at)))
            {
                classes
                    .entry(key)
                    .or_default()
                    .entry(file)
                    .or_default()
                    .push(at);
            }
        }
        classes.retain(|_, members| likeness.is_shared(members, files));
        for (&file, own) in &mut left {
            own.retain(|&at| {
                !likeness
                    .key(&files[file].changes[at])
                    .is_some_and(|key| classes.contains_key(&key))
            });
        }
        for members in classes.into_values() {
            merge(&mut surplus, with_more_than_usual(&members, files));
            merge(
                shared.entry(members.keys().copied().collect()).or_default(),
                members,
            );
        }
    }
    merge(&mut left, surplus);
    left.retain(|_, own| !own.is_empty());

    let mut shared = shared
        .into_values()
        .map(|members| Group::new(members, files))
        .collect_vec();
    shared.sort_by_key(|group| Reverse(group.members.len()));
    for group in &mut shared {
        // The first file is the example, so it should have no change of its own.
        group.members.sort_by_key(|file, _| left.contains_key(file));
    }
    Groups {
        shared,
        own: by_definition(left, files),
    }
}

fn merge(into: &mut Members, more: Members) {
    for (file, changes) in more {
        into.entry(file).or_default().extend(changes);
    }
}

/// The files that have a shared change more often than two thirds of their template's files do.
/// Their own definitions must have made that change too.
fn with_more_than_usual(members: &Members, files: &[FileDiff<'_>]) -> Members {
    let mut found = Members::new();
    let by_template = members
        .iter()
        .into_group_map_by(|(file, _)| files[**file].output.origin.template.as_deref());
    for peers in by_template.into_values() {
        let tally = peers.iter().map(|(_, own)| own.len()).counts();
        let Some((&usual, _)) = tally
            .iter()
            .find(|(_, count)| 3 * **count >= 2 * peers.len())
        else {
            continue;
        };
        let odd = peers
            .into_iter()
            .filter(|(file, own)| own.len() > usual && !repeats(&files[**file], own));
        found.extend(odd.map(|(&file, own)| (file, own.clone())));
    }
    found
}

/// Whether it is no surprise that a file has these changes many times.
fn repeats(file: &FileDiff<'_>, own: &[usize]) -> bool {
    own.iter()
        .all(|&at| file.changes[at].is_indentation || file.changes[at].is_template_edit)
}

fn by_definition(mut left: Members, files: &[FileDiff<'_>]) -> Vec<Group> {
    left.values_mut().for_each(|own| own.sort_unstable());
    let definition = |file: usize| files[file].output.origin.definition.sort_key();
    let left = left
        .into_iter()
        .sorted_by_key(|(file, _)| (definition(*file), *file))
        .collect_vec();
    let mut groups: IndexMap<Vec<u64>, Members> = IndexMap::new();
    for siblings in left.chunk_by(|a, b| definition(a.0) == definition(b.0)) {
        let split = |key: fn(&Change<'_>) -> u64| {
            let mut forms: IndexMap<Vec<u64>, Members> = IndexMap::new();
            for (file, own) in siblings {
                let form = own
                    .iter()
                    .map(|&at| key(&files[*file].changes[at]))
                    .unique()
                    .collect();
                forms.entry(form).or_default().insert(*file, own.clone());
            }
            forms
        };
        let mut forms = split(|change| change.edit);
        if forms.len() > MOST_FORMS {
            forms = split(|change| change.outline);
        }
        // Two definitions share a group only if their lines are the same.
        for members in forms.into_values() {
            let lines = members
                .iter()
                .map(|(&file, own)| exact_form(&files[file], own))
                .unique()
                .collect();
            merge(groups.entry(lines).or_default(), members);
        }
    }
    groups
        .into_values()
        .map(|members| Group::new(members, files))
        .collect()
}

fn exact_form(file: &FileDiff<'_>, own: &[usize]) -> u64 {
    hash(
        own.iter()
            .map(|&at| file.changes[at].exact)
            .unique()
            .collect_vec(),
    )
}

impl Group {
    fn new(mut members: Members, files: &[FileDiff<'_>]) -> Self {
        members.values_mut().for_each(|own| own.sort_unstable());
        let varies = !members
            .iter()
            .map(|(&file, own)| exact_form(&files[file], own))
            .all_equal();
        Self { members, varies }
    }
}
