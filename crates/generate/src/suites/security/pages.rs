//! From the selections that remain to pages: which scenarios each holds, and their text.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files;
use wptsmith_core::source::Span;

use crate::suites::security::axis::Axis;
use crate::suites::security::expansion::{self, Place};
use crate::suites::security::json;
use crate::suites::security::policy::{SETTING_AXES, Setting};
use crate::suites::security::region::Selection;
use crate::suites::security::spec::Spec;
use crate::suites::security::top::Top;

/// What starts each further line of `%(scenarios)s`. The template indents the first.
const NEW_LINE: &str = "\n          ";

/// A setting, with its two members of a scenario as indented JSON.
struct WrittenSetting<'a> {
    setting: Setting<'a>,
    contexts: String,
    request: String,
}

impl<'a> WrittenSetting<'a> {
    fn new(setting: Setting<'a>) -> Self {
        let member = |value| json::indented(&value).replace('\n', &format!("{NEW_LINE}  "));
        Self {
            contexts: member(setting.inner_contexts_json()),
            request: member(setting.request_json()),
            setting,
        }
    }
}

pub struct Scenario<'a> {
    pub selection: Selection,
    /// The pattern that gave it.
    pub place: Place,
    written: Arc<WrittenSetting<'a>>,
}

impl Scenario<'_> {
    fn text(&self, spec: &Spec) -> String {
        let value = |axis| spec.axes.value(axis, self.selection).json.as_str();
        let description = spec
            .description
            .fill(|name| spec.text_of(name, self.selection));
        let members = [
            ("expectation", value(Axis::Expectation)),
            ("origin", value(Axis::Origin)),
            ("redirection", value(Axis::Redirection)),
            ("source_context_list", &self.written.contexts),
            ("source_scheme", value(Axis::Scheme)),
            ("subresource", value(Axis::Subresource)),
            ("subresource_policy_deliveries", &self.written.request),
            ("test_description", &json::scalar(Some(&description))),
        ];
        let mut pieces = Vec::new();
        let mut separator = "{";
        for (name, value) in members {
            pieces.extend([separator, NEW_LINE, "  \"", name, "\": ", value]);
            separator = ",";
        }
        pieces.extend([NEW_LINE, "}"]);
        pieces.concat()
    }
}

pub struct Page<'a> {
    /// From the test folder.
    pub path: String,
    /// There is at least one.
    pub scenarios: Vec<Scenario<'a>>,
}

/// The pages of a spec, sorted by path.
pub fn pages(spec: &Spec) -> Result<Vec<Page<'_>>> {
    let path_axes = spec.path.names().filter_map(Axis::named).collect_vec();
    let other_axes = Axis::ALL
        .into_iter()
        .filter(|axis| !SETTING_AXES.contains(axis))
        .collect_vec();
    let mut settings = HashMap::default();
    let mut groups: BTreeMap<Selection, Vec<Scenario<'_>>> = BTreeMap::new();
    for (place, region) in expansion::remaining(spec)? {
        // The setting comes first, so that an unsupported one is dropped before the other axes multiply it.
        for start in region.combinations(&SETTING_AXES, Selection::default()) {
            let written = settings.entry(start).or_insert_with(|| {
                let setting = Setting::of(start, &spec.axes, &spec.tables)?;
                Some(Arc::new(WrittenSetting::new(setting)))
            });
            let Some(written) = written else { continue };
            for selection in region.combinations(&other_axes, start) {
                let group = groups.entry(selection.reduced_to(&path_axes)).or_default();
                group.push(Scenario {
                    selection,
                    place,
                    written: Arc::clone(written),
                });
            }
        }
    }
    // Different values may still give one path.
    let mut by_path: BTreeMap<String, Vec<Scenario<'_>>> = BTreeMap::new();
    for mut group in groups.into_values() {
        by_path
            .entry(spec.path_of(group[0].selection))
            .or_default()
            .append(&mut group);
    }
    Ok(by_path
        .into_iter()
        .map(|(path, scenarios)| Page { path, scenarios })
        .collect())
}

impl<'a> Page<'a> {
    pub fn check_path(&self, spec: &Spec) -> Result<()> {
        let Some(fault) = self.path.split('/').find_map(files::name_fault) else {
            return Ok(());
        };
        let message = format!(
            "a part of the path `{}` is no name for a file: {fault}",
            self.path
        );
        Err(Diagnostic::error(&spec.path.span, message).into())
    }

    /// The page's own deliveries, on which all its scenarios must agree.
    pub fn top(&self, spec: &Spec) -> Result<Top<'a>> {
        let first = &self.scenarios[0];
        let contexts = &first.written.setting.contexts;
        let differs = |other: &&Scenario<'_>| {
            !Arc::ptr_eq(&other.written, &first.written)
                && other.written.setting.contexts != *contexts
        };
        if let Some(other) = self.scenarios.iter().find(differs) {
            let key = |scenario: &Scenario<'_>| {
                spec.key.fill(|name| spec.text_of(name, scenario.selection))
            };
            let message = format!(
                "`{}` and `{}` need different contexts or policies, but share the page `{}`",
                key(first),
                key(other),
                self.path
            );
            let help =
                "let the path name `source_context_list`, `delivery_type` and `delivery_value`";
            return Err(Diagnostic::error(&spec.path.span, message)
                .help(help)
                .into());
        }
        Top::new(
            &contexts[0].deliveries,
            first.place.pattern_in(spec).node.span(),
        )
    }

    /// Sorts the scenarios by their text, and returns what `%(scenarios)s` stands for.
    pub fn sort_and_write(&mut self, spec: &Spec) -> String {
        let written = self
            .scenarios
            .drain(..)
            .map(|scenario| (scenario.text(spec), scenario));
        let (texts, sorted): (Vec<_>, _) = written.sorted_by(|a, b| a.0.cmp(&b.0)).unzip();
        self.scenarios = sorted;
        json::for_script(texts.join(&format!(",{NEW_LINE}")))
    }

    /// The smallest part of the spec that holds the patterns of all its scenarios.
    pub fn definition<'s>(&self, spec: &'s Spec) -> &'s Span {
        let first = self.scenarios[0].place;
        let places = self.scenarios.iter().map(|scenario| scenario.place);
        if places.clone().all(|place| place == first) {
            first.pattern_in(spec).node.span()
        } else if places.clone().all(|place| place.section == first.section) {
            &spec.sections[first.section].span
        } else {
            spec.root.span()
        }
    }
}
