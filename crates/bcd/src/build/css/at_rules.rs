//! At-rules, their descriptors and media features to probes.

use serde_json::Value;

use crate::build::css::list;
use crate::build::css::samples::Sampler;
use crate::build::{Probe, Probes};

/// A valid rule of each kind that can stand alone in a style sheet. `…` marks the place for what it holds.
const RULES: [(&str, &str); 19] = [
    ("container", "@container (min-width: 1px) {}"),
    (
        "counter-style",
        "@counter-style a {system: cyclic; symbols: a; …}",
    ),
    ("custom-media", "@custom-media --a (color);"),
    ("font-face", "@font-face {font-family: a; src: local(a); …}"),
    ("font-feature-values", "@font-feature-values a {…}"),
    (
        "font-palette-values",
        "@font-palette-values --a {font-family: a; …}",
    ),
    ("function", "@function --a() {…}"),
    ("import", "@import url(\"data:text/css,\");"),
    ("keyframes", "@keyframes a {}"),
    ("layer", "@layer a {}"),
    ("media", "@media all {}"),
    ("namespace", "@namespace a url(\"urn:a\");"),
    ("page", "@page {…}"),
    ("position-try", "@position-try --a {}"),
    (
        "property",
        "@property --a {syntax: \"*\"; inherits: false; …}",
    ),
    ("scope", "@scope (a) {}"),
    ("starting-style", "@starting-style {}"),
    ("supports", "@supports (color: red) {}"),
    ("view-transition", "@view-transition {…}"),
];
/// Values where the least that a descriptor's grammar allows would be dropped in the rule above.
const DESCRIPTOR_VALUES: [(&str, &str); 4] = [
    ("navigation", "auto"),
    ("range", "auto"),
    ("syntax", "\"*\""),
    ("system", "cyclic"),
];

pub fn add_probes(file: &Value, sampler: &mut Sampler, probes: &mut Probes) {
    for (name, rule) in list(file, "atrules") {
        let name = name.trim_start_matches('@');
        for outer in rule["for"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str)
        {
            add_inner_rule(outer.trim_start_matches('@'), name, probes);
        }
        let Some(template) = template(name) else {
            continue;
        };
        let path = format!("css.at-rules.{name}");
        probes.insert(
            path.clone(),
            Probe::call("testCSSRule", &[&template.replace('…', "")]),
        );
        for (descriptor, definition) in list(rule, "descriptors") {
            let samples = sampler.of_syntax(definition["syntax"].as_str().unwrap_or_default());
            let path = format!("{path}.{descriptor}");
            if name == "media" {
                probes.insert(path.clone(), Probe::call("testMediaFeature", &[descriptor]));
                for keyword in samples.choices.keys() {
                    let query = format!("{descriptor}: {keyword}");
                    probes.insert(
                        format!("{path}.{keyword}"),
                        Probe::call("testMediaFeature", &[&query]),
                    );
                }
            } else if template.contains('…') {
                let listed = DESCRIPTOR_VALUES.iter().find(|(own, _)| *own == descriptor);
                // A browser may know a descriptor but not its first value.
                let values = listed.map(|(_, value)| value.to_string()).into_iter();
                let values = values
                    .chain(samples.some)
                    .chain(samples.choices.into_values());
                let rules =
                    values.map(|value| template.replace('…', &format!("{descriptor}: {value}")));
                let tests = rules
                    .map(|rule| Probe::call("testCSSRule", &[&rule, &format!(" {descriptor}:")]));
                probes.extend(Probe::any(tests).map(|probe| (path, probe)));
            }
        }
    }
}

fn template(name: &str) -> Option<&'static str> {
    RULES
        .iter()
        .find(|(own, _)| *own == name)
        .map(|(_, template)| *template)
}

fn add_inner_rule(outer: &str, name: &str, probes: &mut Probes) {
    let (key, body) = match outer {
        "page" => (format!("at_{name}"), "content: \"a\""),
        "font-feature-values" => (name.into(), "a: 1"),
        _ => return,
    };
    let rule = template(outer)
        .unwrap_or_default()
        .replace('…', &format!("@{name} {{{body}}}"));
    let probe = Probe::call("testCSSRule", &[&rule, &format!("@{name}")]);
    probes.insert(format!("css.at-rules.{outer}.{key}"), probe);
}
