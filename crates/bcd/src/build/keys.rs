//! Probes from BCD's own keys, where a key and its description say how to test it.
//!
//! A key with an underscore, such as `options_parameter`, names a behavior and gets no probe here.

use std::collections::BTreeMap;

use crate::build::css::{self, Css};
use crate::build::elements::{self, Elements};
use crate::build::interfaces::Interface;
use crate::build::script::Script;
use crate::build::{Probe, Probes, api};
use crate::checkout::Feature;

/// Objects whose members are themselves built-ins with members.
const NAMESPACES: [&str; 2] = ["Intl", "Temporal"];
/// Attributes whose property tells a known value from an unknown one. A browser may reflect a
/// `referrerpolicy` that it ignores, so that is not among them.
const ENUMERATED: [&str; 6] = [
    "command",
    "contenteditable",
    "hidden",
    "popover",
    "sandbox",
    "shadowrootmode",
];
/// Values to try in a presentation attribute, beside those from its grammar.
const PRESENTATION_VALUES: [&str; 6] = ["0.5", "7", "red", "url(#a)", "scale(2)", "monospace"];

pub struct Deriver<'a> {
    pub interfaces: &'a BTreeMap<&'a str, Interface<'a>>,
    pub elements: &'a Elements,
    pub css: &'a mut Css,
}

impl Deriver<'_> {
    /// Adds a probe for each feature that has none yet, where it can.
    pub fn add_probes(&mut self, features: &[Feature], probes: &mut Probes) {
        for feature in features {
            if !probes.contains_key(&feature.path)
                && let Some(probe) = self.probe(feature, probes)
            {
                probes.insert(feature.path.clone(), probe);
            }
        }
    }

    fn probe(&mut self, feature: &Feature, probes: &Probes) -> Option<Probe> {
        let keys: Vec<&str> = feature.keys.iter().map(String::as_str).collect();
        let description = feature.compat["description"].as_str();
        match keys[..] {
            ["api", name, member] => self.member(name, member, description, probes),
            ["css", "properties", name] if css::is_keyword(name) && description.is_none() => {
                Some(Probe::call("testCSSProperty", &[name]))
            }
            ["css", "properties", name, key] => {
                let value = match description {
                    Some(text) => {
                        code_in(text).filter(|code| code.split(' ').all(css::is_keyword))?
                    }
                    // The grammar has given the few keywords with capitals. Others name an SVG element.
                    None if key.contains(char::is_uppercase) => return None,
                    None => Some(key).filter(|key| css::is_keyword(key))?,
                };
                Some(css::value_probe(name, value))
            }
            ["css", "selectors", _] => Some(css::selector_probe(code_in(description?)?)?.1),
            ["css", "at-rules", "media", name]
                if css::is_keyword(name) && description?.ends_with("media feature") =>
            {
                let query = if name.contains("min-") || name.contains("max-") {
                    format!("{name}: 1")
                } else {
                    name.into()
                };
                Some(Probe::call("testMediaFeature", &[&query]))
            }
            ["css", "types", "length", unit]
                if unit.chars().all(|letter| letter.is_ascii_alphabetic()) =>
            {
                Some(Probe::call(
                    "testCSSProperty",
                    &["width", &format!("1{unit}")],
                ))
            }
            ["html", "elements", "input", key] if key.starts_with("type_") => Some(Probe::call(
                "testAttributeValue",
                &["html", "input", "type", "type", &key["type_".len()..]],
            )),
            [
                category @ ("html" | "svg"),
                "elements",
                element,
                ref rest @ ..,
            ] => self.attribute(category, Some(element), rest),
            [
                category @ ("html" | "svg"),
                "global_attributes",
                ref rest @ ..,
            ] => self.attribute(category, None, rest),
            ["javascript", "builtins", ref rest @ ..] => built_in(rest),
            _ => None,
        }
    }

    /// A member that no specification has, or no longer has. An interface without IDL gets no probes,
    /// because nothing tells whether it has a global name.
    fn member(
        &self,
        name: &str,
        key: &str,
        description: Option<&str>,
        probes: &Probes,
    ) -> Option<Probe> {
        let above = probes.get(&format!("api.{name}"))?;
        let attributes = &self.interfaces.get(name)?.main.attributes;
        let is_global = attributes.has("Global");
        let has_object = !attributes.has("LegacyNoInterfaceObject");
        let presence = api::has_property("self", name);
        let mut on_instance = None;
        let code = match key.strip_suffix("_static") {
            _ if !is_name(name) || !has_object || key == "transferable" => return None,
            Some(member) if is_name(member) => {
                format!("{presence} && {}", api::has_property(name, member))
            }
            None if key == name => format!("bcd.testConstructor(\"{name}\")"),
            None if is_name(key) && description.is_none() && is_global => {
                api::has_property("self", key)
            }
            None if is_name(key) && description.is_none() => {
                on_instance = Some(api::on_instance(key));
                format!(
                    "{presence} && {}",
                    api::has_property(&format!("({name}.prototype || {name})"), key)
                )
            }
            _ => return None,
        };
        Some(Probe {
            on_instance,
            ..Probe::below(Some(above), Script::plain(code))
        })
    }

    fn attribute(&mut self, category: &str, element: Option<&str>, keys: &[&str]) -> Option<Probe> {
        let attribute = *keys.first()?;
        let host = elements::host(category, element);
        let property = self
            .elements
            .property_for(category, element, attribute, self.interfaces);
        match (keys, property) {
            ([_], Some(property)) => Some(elements::attribute_probe(category, element, property)),
            ([_, value], Some(property))
                if ENUMERATED.contains(&attribute) && css::is_keyword(value) =>
            {
                Some(Probe::call(
                    "testAttributeValue",
                    &[category, host, attribute, property, value],
                ))
            }
            // On an animation, `fill` is no color.
            ([_], None) if category == "svg" && !host.starts_with("animate") && host != "set" => {
                let values = self.css.values_of(attribute);
                if values.is_empty() {
                    return None;
                }
                let mut arguments = vec![element.unwrap_or("path"), attribute];
                arguments.extend(values.iter().map(String::as_str).chain(PRESENTATION_VALUES));
                Some(Probe::call("testPresentationAttribute", &arguments))
            }
            _ => None,
        }
    }
}

fn built_in(keys: &[&str]) -> Option<Probe> {
    let is_nested =
        keys.len() > 1 && NAMESPACES.contains(&keys[0]) && keys[1].starts_with(char::is_uppercase);
    let (owner, rest) = keys.split_at_checked(if is_nested { 2 } else { 1 })?;
    let path = owner.join(".");
    let is_member = |key: &str| {
        is_name(key.trim_start_matches("@@"))
            || (is_name(&key.replace('_', "")) && !key.contains(char::is_lowercase))
    };
    match rest {
        [] => Some(Probe::call("testBuiltIn", &[&path])),
        [constructor] if owner.last() == Some(constructor) => {
            Some(Probe::call("testBuiltIn", &[&path]))
        }
        [member] if is_member(member) => Some(Probe::call("testBuiltIn", &[&path, member])),
        _ => None,
    }
}

fn is_name(key: &str) -> bool {
    key.starts_with(|first: char| first.is_ascii_alphabetic())
        && key.chars().all(|letter| letter.is_ascii_alphanumeric())
}

/// The code in a description that is nothing else. A checkout has Markdown, and the npm package has HTML.
fn code_in(description: &str) -> Option<&str> {
    let text = description.trim_end_matches(" value");
    let html = text
        .strip_prefix("<code>")
        .and_then(|rest| rest.strip_suffix("</code>"));
    html.or_else(|| text.strip_prefix('`')?.strip_suffix('`'))
}
