//! The elements of `@webref/elements`, and the attributes that their interfaces reflect, to probes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::build::interfaces::Interface;
use crate::build::{Probe, Probes};
use crate::disk;
use crate::idl::{Member, Role};

/// Each category, the start of its interfaces' names, and an element that has only the global attributes.
const LANGUAGES: [(&str, &str, &str); 3] = [
    ("html", "HTML", "span"),
    ("svg", "SVG", "g"),
    ("mathml", "MathML", "mrow"),
];

/// For each category and element, the name of its interface.
#[derive(Default)]
pub struct Elements(BTreeMap<(&'static str, String), String>);

type Interfaces<'a> = BTreeMap<&'a str, Interface<'a>>;

impl Elements {
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
        let mut elements = Self::default();
        for path in paths {
            let (_, file) = disk::read_json(path)?;
            for element in file["elements"].as_array().into_iter().flatten() {
                let (Some(name), Some(interface)) =
                    (element["name"].as_str(), element["interface"].as_str())
                else {
                    continue;
                };
                let language = LANGUAGES
                    .iter()
                    .find(|(_, prefix, _)| interface.starts_with(prefix));
                // Such an element is in no browser, by definition.
                if interface != "HTMLUnknownElement" {
                    elements.0.insert(
                        (language.map_or("html", |own| own.0), name.into()),
                        interface.into(),
                    );
                }
            }
        }
        if elements.0.is_empty() && !paths.is_empty() {
            let error = Diagnostic::unlocated(
                "no file under `--elements` lists `elements` with an `interface`",
            );
            return Err(error
                .help("name the folder of the npm package @webref/elements")
                .into());
        }
        Ok(elements)
    }

    pub fn add_probes(&self, interfaces: &Interfaces<'_>, probes: &mut Probes) {
        for ((category, name), interface) in &self.0 {
            probes.insert(
                path_of(category, Some(name)),
                element_probe(category, name, interface),
            );
            for owner in [Some(name.as_str()), None] {
                for member in self.members(category, owner, interfaces) {
                    if let Some(attribute) = reflected_attribute(member) {
                        let path = format!("{}.{attribute}", path_of(category, owner));
                        probes.insert(path, attribute_probe(category, owner, member.name));
                    }
                }
            }
        }
    }

    /// The property that an element's interface has for an attribute. Without an element, a global one.
    pub fn property_for<'a>(
        &self,
        category: &str,
        element: Option<&str>,
        attribute: &str,
        interfaces: &Interfaces<'a>,
    ) -> Option<&'a str> {
        let mut members = self.members(category, element, interfaces);
        if element.is_none() {
            members.extend(own_members("Element", interfaces));
        }
        let plain = attribute.replace('-', "");
        // SVG splits some values in two, as in `orderX` and `orientType`, and writes `in` as `in1`.
        let suffixes: &[&str] = match category {
            "svg" => &["Type", "X", "1", "", "Name"],
            _ => &["", "Name", "Element"],
        };
        suffixes.iter().find_map(|suffix| {
            let wanted = format!("{plain}{suffix}");
            let mut names = members.iter().map(|member| member.name);
            names.find(|name| name.eq_ignore_ascii_case(&wanted))
        })
    }

    /// The members that an element has beyond those of every element in its language, or else just those.
    fn members<'a>(
        &self,
        category: &str,
        element: Option<&str>,
        interfaces: &Interfaces<'a>,
    ) -> Vec<&'a Member<'a>> {
        let Some((category, prefix, _)) = LANGUAGES.iter().find(|own| own.0 == category) else {
            return Vec::new();
        };
        let common = format!("{prefix}Element");
        let Some(element) = element else {
            return own_members(&common, interfaces);
        };
        let first = self.0.get(&(*category, element.into())).map(String::as_str);
        std::iter::successors(first, |name| interfaces.get(*name)?.main.parent)
            .take(interfaces.len())
            .take_while(|name| *name != common)
            .flat_map(|name| own_members(name, interfaces))
            .collect()
    }
}

fn own_members<'a>(name: &str, interfaces: &Interfaces<'a>) -> Vec<&'a Member<'a>> {
    let placed = interfaces
        .get(name)
        .into_iter()
        .flat_map(|interface| &interface.members);
    placed
        .map(|placed| placed.member)
        .filter(|member| member.role == Role::Regular)
        .collect()
}

/// The content attribute that a member stands for, where the IDL says so.
fn reflected_attribute(member: &Member<'_>) -> Option<String> {
    if let Some(name) = member.attributes.values("Reflect").first() {
        return Some(name.trim_matches('"').into());
    }
    if member.type_name.starts_with("SVGAnimated") {
        return Some(member.name.into());
    }
    let is_reflected = member
        .attributes
        .names()
        .any(|name| name.starts_with("Reflect"));
    is_reflected.then(|| member.name.to_ascii_lowercase())
}

pub fn path_of(category: &str, element: Option<&str>) -> String {
    match element {
        Some(name) => format!("{category}.elements.{name}"),
        None => format!("{category}.global_attributes"),
    }
}

pub fn element_probe(category: &str, name: &str, interface: &str) -> Probe {
    if category == "mathml" {
        return Probe::call(
            "unknown",
            &["only its layout shows a MathML element; a custom test can measure that"],
        );
    }
    Probe::call("testElement", &[category, name, interface])
}

/// The element to try an attribute on.
pub fn host<'a>(category: &str, element: Option<&'a str>) -> &'a str {
    let language = LANGUAGES.iter().find(|own| own.0 == category);
    element.or(language.map(|own| own.2)).unwrap_or_default()
}

pub fn attribute_probe(category: &str, element: Option<&str>, property: &str) -> Probe {
    Probe::call(
        "testAttribute",
        &[category, host(category, element), property],
    )
}
