//! Bringing one file's text in line with the results of its tests.

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};

use crate::Properties;
use crate::file::{BYTE_ORDER_MARK, File};
use crate::keys::{DISABLED, EXPECTED};
use crate::syntax::edit::Style;
use crate::syntax::{Item, Node, Rule, Section, Value};
use crate::update::properties::Variable;
use crate::update::results::{Seen, TestResults};
use crate::update::rules::{Entry, Reach};
use crate::update::{Intermittent, statuses};

/// What is the same for every file.
pub struct Settings<'a> {
    pub runs: &'a [Properties],
    pub variables: Vec<Variable<'a>>,
    pub intermittent: &'a Intermittent,
    pub is_full: bool,
    /// The reach of a revision that is not full.
    pub partial_reach: Reach,
}

/// The file's new content, which is empty if nothing is left, or `None` if it needs no change.
pub fn edit(
    file: &File,
    folder_files: &[File],
    tests: &IndexMap<&str, TestResults<'_>>,
    settings: &Settings<'_>,
    warnings: &mut Diagnostics,
) -> Result<Option<String>> {
    // With an end to its last line, anything can follow it.
    let line_end = Style::line_end_of(file.text());
    let lacks_line_end = !file.text().is_empty() && !file.text().ends_with('\n');
    let ended = lacks_line_end.then(|| {
        File::new(
            file.source.name().into(),
            format!("{}{line_end}", file.text()),
        )
    });
    let mut document = ended.as_ref().unwrap_or(file).parse()?;

    let folder_documents: Vec<_> = folder_files.iter().map(File::parse).try_collect()?;
    let inherited = |name| {
        let roots = std::iter::once(&document)
            .chain(&folder_documents)
            .map(|document| &document.root);
        roots
            .flat_map(|root| rules_of(root, name))
            .cloned()
            .collect_vec()
    };
    let mut editor = Editor {
        settings,
        style: Style::of(&document, line_end),
        inherited_expected: inherited(EXPECTED),
        inherited_disabled: inherited(DISABLED),
        has_changed: false,
        warnings,
    };
    editor.each_section(&mut document.root, tests.iter(), Editor::update_test);
    if !editor.has_changed {
        return Ok(None);
    }
    if document.root.children.is_empty() {
        return Ok(Some(String::new()));
    }
    let text = document.print();
    let text = text
        .strip_suffix(line_end)
        .filter(|_| lacks_line_end)
        .unwrap_or(&text);
    Ok(Some(format!(
        "{}{text}",
        if file.has_byte_order_mark {
            BYTE_ORDER_MARK
        } else {
            ""
        }
    )))
}

struct Editor<'e, 'a> {
    settings: &'a Settings<'a>,
    style: Style,
    inherited_expected: Vec<Rule<'a>>,
    inherited_disabled: Vec<Rule<'a>>,
    has_changed: bool,
    warnings: &'e mut Diagnostics,
}

impl<'a> Editor<'_, 'a> {
    /// Lets `update` change each named section, which is made if need be and removed if it ends up empty.
    fn each_section<T>(
        &mut self,
        parent: &mut Section<'a>,
        named: impl Iterator<Item = (&'a &'a str, T)>,
        update: impl Fn(&mut Self, &mut Section<'a>, T),
    ) {
        // The place of the last section of each name, and whether it overrides an earlier one.
        let mut places = HashMap::new();
        for (place, node) in parent.children.iter().enumerate() {
            if let Node::Section(section) = node {
                places
                    .entry(section.name.clone())
                    .and_modify(|last| *last = (place, true))
                    .or_insert((place, false));
            }
        }
        let mut added = Vec::new();
        for (name, results) in named {
            if let Some(&(place, overrides)) = places.get(*name)
                && let Node::Section(section) = &mut parent.children[place]
            {
                update(self, section, results);
                if overrides {
                    section.keep();
                }
            } else {
                let mut section = parent.new_child(name, &self.style);
                update(self, &mut section, results);
                added.push(section);
            }
        }
        parent.prune();
        added
            .into_iter()
            .for_each(|section| parent.adopt(section, &self.style));
    }

    fn update_test(&mut self, section: &mut Section<'a>, test: &'a TestResults<'a>) {
        if self.settings.is_full {
            for node in &mut section.children {
                if let Node::Section(subtest) = node
                    && !test.subtests.contains_key(&*subtest.name)
                    && subtest.key(EXPECTED).is_some()
                    // Reports leave out disabled subtests.
                    && subtest.key(DISABLED).is_none()
                {
                    subtest.set(EXPECTED, Vec::new(), &self.style);
                    self.has_changed = true;
                }
            }
        }
        self.update_entry(section, &test.seen, test, false);
        self.each_section(section, test.subtests.iter(), |editor, subtest, seen| {
            editor.update_entry(subtest, seen, test, true);
        });
    }

    fn update_entry(
        &mut self,
        section: &mut Section<'a>,
        seen: &[Seen],
        test: &TestResults<'_>,
        is_subtest: bool,
    ) {
        let Settings {
            runs,
            variables,
            intermittent,
            is_full,
            partial_reach,
        } = self.settings;
        let default = if is_subtest {
            "PASS"
        } else {
            test.default_status()
        };
        let own = rules_of(section, EXPECTED);
        if own.is_empty()
            && self.inherited_expected.is_empty()
            && seen.iter().all(|(_, status)| *status == default)
        {
            return;
        }

        let entry = Entry::new(
            own,
            &self.inherited_expected,
            Value::of([default]),
            variables,
        );
        let mut unstable: Vec<Seen> = Vec::new();
        let mut points = Vec::new();
        for (properties, results) in
            entry.configurations(seen.iter().map(|seen| (&runs[seen.0], *seen)).collect())
        {
            let present = entry.value(&properties);
            let revised = statuses::revised(
                present,
                &results.iter().map(|seen| seen.1).collect_vec(),
                intermittent,
            );
            unstable.extend(results.iter().filter(|_| revised.is_none()));
            let wanted = revised.unwrap_or_else(|| present.clone());
            points.push((properties, wanted));
        }
        if let Some(plan) = entry.revise(
            points,
            if *is_full {
                Reach::Full
            } else {
                *partial_reach
            },
        ) {
            section.set(EXPECTED, plan, &self.style);
            self.has_changed = true;
        }
        if unstable.is_empty() {
            return;
        }

        let inherited = if is_subtest {
            &[][..]
        } else {
            &self.inherited_disabled
        };
        let entry = Entry::new(
            rules_of(section, DISABLED),
            inherited,
            Value::One(Item::False),
            variables,
        );
        unstable.retain(|(run, _)| !entry.value(&runs[*run]).is_on());
        if let Intermittent::Disable(reason) = intermittent {
            let is_unstable = |run: &usize| unstable.iter().any(|(other, _)| other == run);
            let configurations =
                entry.configurations(seen.iter().map(|(run, _)| (&runs[*run], *run)).collect());
            let points = configurations.into_iter().map(|(properties, runs)| {
                let wanted = match runs.iter().any(is_unstable) {
                    true => Value::of([reason.as_str()]),
                    false => entry.value(&properties).clone(),
                };
                (properties, wanted)
            });
            if let Some(plan) = entry.revise(points.collect(), *partial_reach) {
                section.set(DISABLED, plan, &self.style);
                self.has_changed = true;
            }
        } else if !unstable.is_empty() {
            let subtest = if is_subtest {
                format!(" [{}]", section.name.escape_debug())
            } else {
                String::new()
            };
            let statuses = unstable
                .iter()
                .map(|(_, status)| status)
                .sorted()
                .dedup()
                .join(" and ");
            let message = format!(
                "{}{subtest} gave {statuses} in one configuration; it is left as it was",
                test.id
            );
            let help = "use `--update-intermittent` or `--disable-intermittent`, or list a property that differs";
            self.warnings
                .push(Diagnostic::unlocated(message).help(help).into_warning());
        }
    }
}

fn rules_of<'s, 'a>(section: &'s Section<'a>, key: &str) -> &'s [Rule<'a>] {
    section.key(key).map_or(&[], |key| &key.rules)
}
