//! The properties, values, selectors and at-rules of `@webref/css` to probes.

mod at_rules;
mod grammar;
mod samples;

use std::path::PathBuf;

use serde_json::Value;
use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::build::css::samples::Sampler;
use crate::build::{Probe, Probes};
use crate::disk;

/// The names under which BCD lists selectors that are signs, each with a selector that uses it.
const SIGNS: [(&str, &str, &str); 5] = [
    ("&", "nesting", "& a"),
    ("+", "next-sibling", "a + b"),
    (">", "child", "a > b"),
    ("~", "subsequent-sibling", "a ~ b"),
    ("||", "column", "a || b"),
];
/// These select pages, so they are valid only in `@page`.
const PAGE_SELECTORS: [&str; 3] = [":first", ":left", ":right"];

#[derive(Default)]
pub struct Css {
    files: Vec<Value>,
    sampler: Sampler,
}

impl Css {
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
        let mut css = Self::default();
        for path in paths {
            let (source, file) = disk::read_json(path)?;
            let is_valid = match file.get("properties") {
                None => continue,
                Some(Value::Array(all)) => all.iter().all(|one| one["name"].is_string()),
                Some(other) => other.is_object(),
            };
            if !is_valid {
                let at = source.text().find("\"properties\"").unwrap_or_default();
                let message = "`properties` must list objects with a `name`";
                return Err(Diagnostic::error(&source.span(at..at), message).into());
            }
            css.learn_syntaxes(&file);
            css.files.push(file);
        }
        if css.files.is_empty() && !paths.is_empty() {
            let error = Diagnostic::unlocated("no file under `--css` lists `properties`");
            return Err(error
                .help("name the folder of the npm package @webref/css")
                .into());
        }
        Ok(css)
    }

    /// Where several specifications define a name, each adds its alternatives.
    fn learn_syntaxes(&mut self, file: &Value) {
        for group in ["properties", "types", "functions", "values", "valuespaces"] {
            for (name, definition) in list(file, group) {
                let name = match group {
                    "properties" => format!("'{name}'"),
                    _ => name.trim_matches(['<', '>']).into(),
                };
                for syntax in ["syntax", "value", "newValues"]
                    .iter()
                    .filter_map(|key| definition[key].as_str())
                {
                    let known = self.sampler.syntaxes.entry(name.clone());
                    known
                        .and_modify(|old| *old += &format!(" | {syntax}"))
                        .or_insert(syntax.into());
                }
            }
        }
    }

    /// Whether the input goes beyond properties.
    pub fn has_types(&self) -> bool {
        self.files
            .iter()
            .any(|file| !list(file, "types").is_empty())
    }

    pub fn add_probes(&mut self, probes: &mut Probes) {
        for file in &self.files {
            // `--*` stands for all custom properties.
            for (name, _) in list(file, "properties")
                .into_iter()
                .filter(|(name, _)| *name != "--*")
            {
                add_property(name, &mut self.sampler, probes);
            }
            for (selector, _) in list(file, "selectors") {
                probes.extend(selector_probe(selector));
            }
            at_rules::add_probes(file, &mut self.sampler, probes);
        }
    }

    /// Values of a property, as many kinds as its grammar gives.
    pub fn values_of(&mut self, property: &str) -> Vec<String> {
        let samples = self.sampler.of_property(property);
        samples
            .some
            .into_iter()
            .chain(samples.choices.into_values())
            .collect()
    }
}

/// The package has had one file or many, and has listed definitions in an array or an object.
fn list<'a>(parent: &'a Value, key: &str) -> Vec<(&'a str, &'a Value)> {
    match &parent[key] {
        Value::Array(all) => all
            .iter()
            .filter_map(|one| Some((one["name"].as_str()?, one)))
            .collect(),
        Value::Object(all) => all.iter().map(|(name, one)| (name.as_str(), one)).collect(),
        _ => Vec::new(),
    }
}

fn add_property(name: &str, sampler: &mut Sampler, probes: &mut Probes) {
    let path = format!("css.properties.{name}");
    let choices = sampler.of_property(name).choices;
    for (choice, value) in &choices {
        let (key, probe) = match choice.strip_suffix("()") {
            Some(function) => {
                let is_also_keyword = function == "fit-content" || choices.contains_key(function);
                let suffix = if is_also_keyword { "_function" } else { "" };
                (
                    format!("{function}{suffix}"),
                    Probe::call("testCSSProperty", &[name, value]),
                )
            }
            None if choice == value => (choice.clone(), value_probe(name, value)),
            None => (
                choice.clone(),
                Probe::call("testCSSKeyword", &[name, choice, value]),
            ),
        };
        probes.insert(format!("{path}.{key}"), probe);
    }
    probes.insert(path, Probe::call("testCSSProperty", &[name]));
}

pub fn is_keyword(value: &str) -> bool {
    value
        .trim_start_matches('-')
        .starts_with(|first: char| first.is_ascii_alphabetic())
        && !value.starts_with("--")
        && value
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric() || letter == '-')
}

pub fn value_probe(property: &str, value: &str) -> Probe {
    let helper = if is_keyword(value) {
        "testCSSKeyword"
    } else {
        "testCSSProperty"
    };
    Probe::call(helper, &[property, value])
}

pub fn selector_path(selector: &str) -> String {
    format!(
        "css.selectors.{}",
        selector.trim_start_matches(':').trim_end_matches("()")
    )
}

/// A selector that needs an argument gets its probe from a built-in test.
pub fn selector_probe(selector: &str) -> Option<(String, Probe)> {
    if let Some((_, name, sample)) = SIGNS.iter().find(|(sign, ..)| *sign == selector) {
        return Some((
            selector_path(name),
            Probe::call("testCSSSelector", &[sample]),
        ));
    }
    if !selector.starts_with(':') || !is_keyword(selector.trim_start_matches(':')) {
        return None;
    }
    let probe = match selector {
        _ if PAGE_SELECTORS.contains(&selector) => Probe::call(
            "testCSSRule",
            &[&format!("@page {selector} {{margin: 1px}}"), selector],
        ),
        // BCD means the form with two colons.
        ":after" | ":before" | ":first-letter" | ":first-line" => return None,
        _ => Probe::call("testCSSSelector", &[selector]),
    };
    Some((selector_path(selector), probe))
}
