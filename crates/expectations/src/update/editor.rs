//! Bringing one file's text in line with the results of its tests.

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};

use crate::Properties;
use crate::file::File;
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
    // Edit a copy whose last line has a line end, so that new lines can follow it.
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
    let printed = document.print();
    let mut text = printed.as_str();
    if lacks_line_end {
        text = text.strip_suffix(line_end).unwrap_or(text);
    }
    Ok(Some(format!("{}{text}", file.byte_order_mark())))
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
                let overrides = places.contains_key(&section.name);
                places.insert(section.name.clone(), (place, overrides));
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
        for section in added {
            parent.adopt(section, &self.style);
        }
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
        let default = if is_subtest {
            "PASS"
        } else {
            test.default_status()
        };
        let mut unstable = self.update_expected(section, seen, default);
        if unstable.is_empty() {
            return;
        }

        let settings = self.settings;
        let runs = settings.runs;
        let inherited = if is_subtest {
            &[][..]
        } else {
            &self.inherited_disabled
        };
        let own = rules_of(section, DISABLED);
        let entry = Entry::new(own, inherited, Value::One(Item::False), &settings.variables);
        // Where the test is disabled already, there is nothing to do.
        unstable.retain(|(run, _)| !entry.value(&runs[*run]).is_on());
        let Intermittent::Disable(reason) = settings.intermittent else {
            if !unstable.is_empty() {
                let subtest = is_subtest.then_some(&*section.name);
                self.warnings
                    .push(unstable_warning(test.id, subtest, &unstable));
            }
            return;
        };

        let is_unstable = |run: &usize| unstable.iter().any(|(other, _)| other == run);
        let by_run = seen.iter().map(|&(run, _)| (&runs[run], run)).collect();
        let mut points = Vec::new();
        for (properties, runs) in entry.configurations(by_run) {
            let wanted = if runs.iter().any(is_unstable) {
                Value::of([reason.as_str()])
            } else {
                entry.value(&properties).clone()
            };
            points.push((properties, wanted));
        }
        if let Some(plan) = entry.revise(points, settings.partial_reach) {
            section.set(DISABLED, plan, &self.style);
            self.has_changed = true;
        }
    }

    /// Returns the results that could not be recorded, because they disagree within one configuration.
    fn update_expected(
        &mut self,
        section: &mut Section<'a>,
        seen: &[Seen],
        default: &'static str,
    ) -> Vec<Seen> {
        let settings = self.settings;
        let own = rules_of(section, EXPECTED);
        let inherited = &self.inherited_expected;
        if own.is_empty()
            && inherited.is_empty()
            && seen.iter().all(|(_, status)| *status == default)
        {
            return Vec::new();
        }

        let entry = Entry::new(own, inherited, Value::of([default]), &settings.variables);
        let by_run = seen
            .iter()
            .map(|&(run, status)| (&settings.runs[run], (run, status)))
            .collect();
        let mut unstable = Vec::new();
        let mut points = Vec::new();
        for (properties, results) in entry.configurations(by_run) {
            let present = entry.value(&properties);
            let statuses = results.iter().map(|&(_, status)| status).collect_vec();
            let wanted = match statuses::revised(present, &statuses, settings.intermittent) {
                Some(revised) => revised,
                None => {
                    unstable.extend(results);
                    present.clone()
                }
            };
            points.push((properties, wanted));
        }
        let reach = if settings.is_full {
            Reach::Full
        } else {
            settings.partial_reach
        };
        if let Some(plan) = entry.revise(points, reach) {
            section.set(EXPECTED, plan, &self.style);
            self.has_changed = true;
        }
        unstable
    }
}

fn rules_of<'s, 'a>(section: &'s Section<'a>, key: &str) -> &'s [Rule<'a>] {
    section.key(key).map_or(&[], |key| &key.rules)
}

fn unstable_warning(test: &str, subtest: Option<&str>, unstable: &[Seen]) -> Diagnostic {
    let name = match subtest {
        Some(subtest) => format!("{test} [{}]", subtest.escape_debug()),
        None => test.to_owned(),
    };
    let statuses = unstable.iter().map(|(_, status)| status);
    let statuses = statuses.sorted().dedup().join(" and ");
    let message = format!("{name} gave {statuses} in one configuration; it is left as it was");
    let help =
        "use `--update-intermittent` or `--disable-intermittent`, or list a property that differs";
    Diagnostic::unlocated(message).help(help).into_warning()
}
