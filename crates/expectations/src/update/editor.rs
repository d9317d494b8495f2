//! Bringing one file's text in line with the results of its tests.

use foldhash::{HashMap, HashMapExt};
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};

use crate::file::File;
use crate::keys::{DISABLED, EXPECTED};
use crate::report::LeakKind;
use crate::syntax::edit::Style;
use crate::syntax::{Item, Node, Rule, Section, Value};
use crate::update::allowances::{self, Bound};
use crate::update::files::{FileResults, Test};
use crate::update::properties::Variable;
use crate::update::results::Seen;
use crate::update::rules::{self, Entry, Reach};
use crate::update::{Intermittent, inherited, statuses};
use crate::{Properties, gecko};

const SUBTEST_DEFAULT: &str = "PASS";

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
    folder_files: &[&File],
    results: &FileResults<'_>,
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

    let folder_documents: Vec<_> = folder_files.iter().map(|file| file.parse()).try_collect()?;
    let of_file = |name| rules_of(&document.root, name).to_vec();
    let of_folders = |name| {
        let rules = folder_documents
            .iter()
            .flat_map(|document| rules_of(&document.root, name));
        rules.cloned().collect_vec()
    };
    let inherited = |name| [of_file(name), of_folders(name)].concat();
    let mut editor = Editor {
        settings,
        style: Style::of(&document, line_end),
        file_expected: of_file(EXPECTED),
        folder_expected: of_folders(EXPECTED),
        inherited_disabled: inherited(DISABLED),
        inherited_bounds: [Bound::Most, Bound::Least].map(|bound| (bound, inherited(bound.key()))),
        has_changed: false,
        warnings,
    };
    let tests = results.tests.iter().map(|test| (test.heading, test));
    editor.each_section(&mut document.root, tests, |_, _| false, Editor::update_test);
    editor.update_leaks(&mut document.root, results.leaks);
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
    file_expected: Vec<Rule<'a>>,
    folder_expected: Vec<Rule<'a>>,
    inherited_disabled: Vec<Rule<'a>>,
    inherited_bounds: [(Bound, Vec<Rule<'a>>); 2],
    has_changed: bool,
    warnings: &'e mut Diagnostics,
}

impl<'a> Editor<'_, 'a> {
    /// Lets `update` change each named section, which is made if need be and removed if it ends up empty.
    /// `is_settled` saves making a section for results that plainly need none.
    fn each_section<T>(
        &mut self,
        parent: &mut Section<'a>,
        named: impl Iterator<Item = (&'a str, T)>,
        is_settled: impl Fn(&Self, &T) -> bool,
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
            if let Some(&(place, overrides)) = places.get(name)
                && let Node::Section(section) = &mut parent.children[place]
            {
                update(self, section, results);
                if overrides {
                    section.keep();
                }
            } else if !is_settled(self, &results) {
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

    fn update_test(&mut self, section: &mut Section<'a>, test: &'a Test<'a>) {
        let results = test.results;
        if self.is_full_for(test) {
            self.forget_unreported_subtests(section, test);
        }
        // The subtests come first, since they decide whether the test has a section at all.
        let subtests = results
            .subtests
            .iter()
            .map(|(name, statuses)| (&**name, &statuses.seen[..]));
        self.each_section(
            section,
            subtests,
            |editor, seen| {
                editor.inherits_nothing()
                    && seen.iter().all(|seen| seen.status() == SUBTEST_DEFAULT)
            },
            |editor, subtest, seen| editor.update_entry(subtest, seen, test, true),
        );
        if !results.own.seen.is_empty() {
            self.update_entry(section, &results.own.seen, test, false);
        }
        self.update_asserts(section, &results.asserts);
    }

    fn inherits_nothing(&self) -> bool {
        self.file_expected.is_empty() && self.folder_expected.is_empty()
    }

    /// Where a run never ended, the reports do not cover every configuration after all.
    fn is_full_for(&self, test: &Test<'_>) -> bool {
        self.settings.is_full && !test.results.is_unfinished && !test.results.own.seen.is_empty()
    }

    fn forget_unreported_subtests(&mut self, section: &mut Section<'a>, test: &Test<'_>) {
        let variables = &self.settings.variables;
        for node in &mut section.children {
            if let Node::Section(subtest) = node
                && !test.results.subtests.contains_key(&*subtest.name)
                && let Some(key) = subtest.key(EXPECTED)
                // The subtest may exist in a configuration that the reports do not cover.
                && !key.rules.iter().any(|rule| rules::tests_unlisted(rule, variables))
                // Reports leave out disabled subtests.
                && subtest.key(DISABLED).is_none()
            {
                subtest.set(EXPECTED, Vec::new(), &self.style);
                self.has_changed = true;
            }
        }
    }

    fn update_entry(
        &mut self,
        section: &mut Section<'a>,
        seen: &[Seen],
        test: &Test<'_>,
        is_subtest: bool,
    ) {
        let default = if is_subtest {
            SUBTEST_DEFAULT
        } else {
            test.results.default_status()
        };
        let reach = if self.is_full_for(test) {
            Reach::Full
        } else {
            self.settings.partial_reach
        };
        let mut unstable = self.update_expected(section, seen, default, reach);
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
        unstable.retain(|seen| !entry.value(&runs[seen.run()]).is_on());
        let Intermittent::Disable(reason) = settings.intermittent else {
            if !unstable.is_empty() {
                let subtest = is_subtest.then_some(&*section.name);
                self.warnings
                    .push(unstable_warning(test.id, subtest, &unstable));
            }
            return;
        };

        let is_unstable = |run: &usize| unstable.iter().any(|seen| seen.run() == *run);
        let by_run = seen
            .iter()
            .map(|seen| (&runs[seen.run()], seen.run()))
            .collect();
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
        reach: Reach,
    ) -> Vec<Seen> {
        let settings = self.settings;
        let own = rules_of(section, EXPECTED);
        let mut inherited = if self.file_expected.is_empty() || section.exists_without(EXPECTED) {
            self.file_expected.clone()
        } else {
            inherited::disputed(&self.file_expected, default)
        };
        inherited.extend(inherited::disputed(&self.folder_expected, default));

        // Nearly all entries are right as they are, and this shows it much faster than what follows.
        let may_shrink = matches!(
            settings.intermittent,
            Intermittent::Record {
                remove_unseen: true
            }
        );
        let is_settled = |seen: &Seen| {
            let mut rules = own.iter().chain(&inherited);
            match rules.find(|rule| rule.applies(&settings.runs[seen.run()])) {
                Some(rule) if may_shrink && rule.value.items().len() > 1 => false,
                Some(rule) => inherited::foresees(&rule.value, seen.status(), default),
                None => seen.status() == default,
            }
        };
        if (reach != Reach::Full || own.is_empty()) && seen.iter().all(is_settled) {
            return Vec::new();
        }

        let entry = Entry::new(own, &inherited, Value::of([default]), &settings.variables);
        let by_run = seen
            .iter()
            .map(|&seen| (&settings.runs[seen.run()], seen))
            .collect();
        let mut unstable = Vec::new();
        let mut points = Vec::new();
        for (properties, results) in entry.configurations(by_run) {
            let present = entry.value(&properties);
            let listed = inherited::unmarked(present);
            let statuses = results.iter().map(|seen| seen.status()).collect_vec();
            let is_foreseen = statuses
                .iter()
                .all(|status| inherited::foresees(present, status, default));
            let wanted = match statuses::revised(&listed, &statuses, settings.intermittent) {
                Some(revised) if revised == listed && is_foreseen => present.clone(),
                Some(revised) => revised,
                None => {
                    unstable.extend(results);
                    present.clone()
                }
            };
            points.push((properties, wanted));
        }
        if let Some(mut plan) = entry.revise(points, reach) {
            for rule in &mut plan {
                rule.value = inherited::unmarked(&rule.value);
            }
            section.set(EXPECTED, plan, &self.style);
            self.has_changed = true;
        }
        unstable
    }

    fn update_asserts(&mut self, section: &mut Section<'a>, counts: &[(usize, u64)]) {
        if counts.is_empty() {
            return;
        }
        let runs = self.settings.runs;
        for (bound, inherited) in self.inherited_bounds.clone() {
            let own = rules_of(section, bound.key());
            let entry = Entry::new(own, &inherited, Value::of(["0"]), &self.settings.variables);
            let breaking = counts
                .iter()
                .filter(|(run, count)| bound.is_broken_by(*count, entry.value(&runs[*run])));
            let Some(new) = bound.admitting(breaking.map(|(_, count)| *count)) else {
                continue;
            };
            let widen = |present: &Value<'a>| {
                if bound.is_broken_by(new, present) {
                    Value::of([new.to_string()])
                } else {
                    present.clone()
                }
            };
            if let Some(plan) = entry.widened(counts.iter().map(|(run, _)| &runs[*run]), widen) {
                section.set(bound.key(), plan, &self.style);
                self.has_changed = true;
            }
        }
    }

    /// `root` is the top of a `__dir__.ini`.
    fn update_leaks(&mut self, root: &mut Section<'a>, leaks: &[(usize, LeakKind)]) {
        type Widen = for<'v> fn(&Value<'v>, &[(usize, LeakKind)]) -> Value<'v>;
        if leaks.is_empty() {
            return;
        }
        let keys: [(&str, Widen); 2] = [
            (gecko::LSAN_ALLOWED, allowances::with_frames),
            (gecko::LEAK_THRESHOLD, allowances::with_thresholds),
        ];
        for (key, widen) in keys {
            let none = Value::List(Vec::new());
            let entry = Entry::new(rules_of(root, key), &[], none, &self.settings.variables);
            let runs = leaks.iter().map(|(run, _)| &self.settings.runs[*run]);
            if let Some(plan) = entry.widened(runs, |present| widen(present, leaks)) {
                root.set(key, plan, &self.style);
                self.has_changed = true;
            }
        }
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
    let statuses = unstable.iter().map(|seen| seen.status());
    let statuses = statuses.sorted().dedup().join(" and ");
    let message = format!("{name} gave {statuses} in one configuration; it is left as it was");
    let help =
        "use `--update-intermittent` or `--disable-intermittent`, or list a property that differs";
    Diagnostic::unlocated(message).help(help).into_warning()
}
