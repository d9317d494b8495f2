//! Lists of features that the specifications' data lack, in the layouts of the collector's `css.json`,
//! `js.json` and `elements.json`.

use std::sync::Arc;

use wptsmith_core::diagnostic::Diagnostics;
use wptsmith_core::source::Source;
use wptsmith_core::yaml::{self, Node};

use crate::build::{Probe, Probes, css, custom, elements};

#[derive(Clone, Copy)]
pub enum List {
    Css,
    JavaScript,
    Elements,
}

pub fn read(list: List, source: &Arc<Source>, found: &mut Diagnostics) -> Probes {
    let root = yaml::load(source, found);
    let Some(root) = found.keep(root) else {
        return Probes::new();
    };
    let mut reader = Reader {
        probes: Probes::new(),
        found,
    };
    for (group, features) in reader.entries(Some(&root)) {
        let known: &[&str] = match list {
            List::Css => &["properties", "selectors", "types"],
            List::Elements => &["html", "svg", "mathml"],
            List::JavaScript => &[
                "builtins",
                "classes",
                "functions",
                "grammar",
                "operators",
                "regular_expressions",
                "statements",
            ],
        };
        if !known.contains(&group.written()) {
            reader
                .found
                .push(custom::unknown("key", group, known).into_warning());
            continue;
        }
        let group = group.written();
        for (name, feature) in reader.entries(Some(features)) {
            let name = name.written();
            match (list, group) {
                (List::Css, "properties") => reader.property(name, feature),
                (List::Css, "selectors") => reader.selector(name, feature),
                (List::Css, _) => reader.css_type(name, feature),
                (List::JavaScript, "builtins") => reader.built_in(name, feature),
                (List::JavaScript, _) => reader.syntax(group, name, feature),
                (List::Elements, _) => reader.element(group, name, feature),
            }
        }
    }
    reader.probes
}

struct Reader<'a> {
    probes: Probes,
    found: &'a mut Diagnostics,
}

impl Reader<'_> {
    /// Keys that start with two underscores are comments, except `__base`.
    fn entries<'n>(&mut self, node: Option<&'n Node>) -> Vec<(&'n Node, &'n Node)> {
        let all = node
            .map(|node| custom::entries(node, "this", self.found))
            .unwrap_or_default();
        let is_comment = |key: &str| key.starts_with("__") && key != "__base";
        let kept = all
            .into_iter()
            .filter(|entry| !is_comment(entry.key.written()));
        kept.map(|entry| (&entry.key, &entry.value)).collect()
    }

    fn field<'n>(&mut self, node: &'n Node, key: &str) -> Option<&'n Node> {
        if node.is_null() {
            return None;
        }
        self.found.keep(node.expect_map("a feature"))?.get(key)
    }

    /// One scalar or a list of them, as written.
    fn texts<'n>(&mut self, node: Option<&'n Node>) -> Vec<&'n str> {
        let mut texts = Vec::new();
        for item in items(node) {
            if item.as_map().is_some() || item.as_list().is_some() {
                self.found.keep(item.expect_str("this"));
            } else {
                texts.push(item.written());
            }
        }
        texts
    }

    fn texts_at<'n>(&mut self, node: &'n Node, key: &str) -> Vec<&'n str> {
        let field = self.field(node, key);
        self.texts(field)
    }

    /// A probe that needs a property to take each of some values.
    fn add_values(&mut self, path: String, property: &str, values: Option<&Node>) {
        let values = self.texts(values).into_iter();
        let probe =
            Probe::all(values.map(|value| Probe::call("testCSSProperty", &[property, value])));
        self.probes.extend(probe.map(|probe| (path, probe)));
    }

    fn property(&mut self, name: &str, feature: &Node) {
        let path = format!("css.properties.{name}");
        for value in self.texts_at(feature, "__values") {
            self.probes
                .insert(format!("{path}.{value}"), css::value_probe(name, value));
        }
        let additional = self.field(feature, "__additional_values");
        for (key, values) in self.entries(additional) {
            self.add_values(format!("{path}.{}", key.written()), name, Some(values));
        }
        self.probes
            .insert(path, Probe::call("testCSSProperty", &[name]));
    }

    fn selector(&mut self, name: &str, feature: &Node) {
        let samples = self.texts_at(feature, "syntax").into_iter();
        match Probe::all(samples.map(|sample| Probe::call("testCSSSelector", &[sample]))) {
            Some(probe) => drop(self.probes.insert(css::selector_path(name), probe)),
            None => self.probes.extend(css::selector_probe(name)),
        }
    }

    fn css_type(&mut self, name: &str, feature: &Node) {
        let Some(property) = self.texts_at(feature, "property").pop() else {
            return;
        };
        let path = format!("css.types.{name}");
        let additional = self.field(feature, "additionalValues");
        for (key, values) in self.entries(additional) {
            self.add_values(format!("{path}.{}", key.written()), property, Some(values));
        }
        let values = self.field(feature, "value");
        self.add_values(path, property, values);
    }

    fn built_in(&mut self, name: &str, feature: &Node) {
        let path = format!("javascript.builtins.{name}");
        if self.field(feature, "ctor").is_some() {
            let own_name = name.rsplit('.').next().unwrap_or(name);
            self.probes.insert(
                format!("{path}.{own_name}"),
                Probe::call("testBuiltIn", &[name]),
            );
        }
        if let Some(members) = self.field(feature, "members") {
            for kind in ["static", "instance"] {
                for member in self.texts_at(members, kind) {
                    let probe = Probe::call("testBuiltIn", &[name, member, kind]);
                    self.probes.insert(format!("{path}.{member}"), probe);
                }
            }
        }
        self.probes
            .insert(path, Probe::call("testBuiltIn", &[name]));
    }

    fn syntax(&mut self, group: &str, name: &str, code: &Node) {
        let path = match name {
            "__base" => format!("javascript.{group}"),
            _ => format!("javascript.{group}.{name}"),
        };
        if let Some(code) = self.found.keep(code.expect_str("a sample of syntax")) {
            self.probes.insert(path, Probe::call("testSyntax", &[code]));
        }
    }

    fn element(&mut self, category: &str, name: &str, feature: &Node) {
        let element = Some(name).filter(|name| *name != "global_attributes");
        let path = elements::path_of(category, element);
        let interface = self.texts_at(feature, "interfaceName").pop();
        let attributes = self.field(feature, "attributes");
        if let Some(interface) = interface {
            self.probes.insert(
                path.clone(),
                elements::element_probe(category, name, interface),
            );
        } else if element.is_some() && (category == "mathml" || attributes.is_none()) {
            self.probes.insert(
                path.clone(),
                elements::element_probe(category, name, "HTMLElement"),
            );
        }
        // SVG and MathML reflect few attributes, so a missing property shows nothing there.
        if category != "html" {
            return;
        }
        for item in items(attributes) {
            let mut pairs = vec![(item, item)];
            if item.as_map().is_some() {
                pairs = self.entries(Some(item));
            }
            for (attribute, property) in pairs {
                let Some(property) = self.found.keep(property.expect_str("an attribute")) else {
                    continue;
                };
                let probe = elements::attribute_probe(category, element, property);
                self.probes
                    .insert(format!("{path}.{}", attribute.written()), probe);
            }
        }
    }
}

fn items(node: Option<&Node>) -> &[Node] {
    node.map_or(&[], |node| {
        node.as_list().unwrap_or(std::slice::from_ref(node))
    })
}
