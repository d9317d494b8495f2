//! Names that are wrong whichever variant reads them.
//!
//! An undefined name is an error when it is printed. In a condition it is false, which lets a parameter be optional. But a
//! slip there would silently drop tests. So each name in what chooses variants must have been set by then, in some variant.

use std::collections::{BTreeMap, BTreeSet};

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Entry, Map, Node};
use wptsmith_jinja::{Engine, Expression, required_variables};

use crate::definition::{Definition, Kind, enabled, index_name, lets};

/// These count the enabled variants, so they are known only after all are chosen.
const SERIALS: [&str; 2] = ["serial", "file_serial"];

pub fn check(definition: &Definition, engine: &Engine) -> Result<()> {
    let mut check = Check::new(definition, engine);
    check.add_layer(definition.parameters());
    for dimension in &definition.dimensions {
        for layer in dimension
            .variants
            .iter()
            .filter_map(|variant| variant.value.as_map())
        {
            check.add_layer(layer);
        }
        let Some(head) = &dimension.head else {
            continue;
        };
        check.expression(&head.items);
        for variable in &head.variables {
            check.add_value(variable, head.node.span());
        }
        if let Some(condition) = &head.condition {
            check.expression(condition);
        }
        check.add_value(&index_name(head), head.node.span());
    }

    for layer in definition.layers() {
        check.enabled(layer);
        if let Some(node) = layer.get("serial_by") {
            check.expressions_in(node);
        }
    }
    check.follow(enabled::KEY);

    check
        .known
        .extend(SERIALS.map(|name| (name.to_owned(), Vec::new())));
    for layer in definition.layers() {
        let files = layer
            .get("files")
            .and_then(Node::as_list)
            .unwrap_or_default();
        for file in files.iter().filter_map(Node::as_map) {
            check.enabled(file);
        }
    }
    for names in lets::maps(definition.layers()) {
        for entry in names.iter() {
            check.expressions_in(&entry.value);
        }
    }
    check.faults.tidied().or(())
}

struct Check<'a> {
    definition: &'a Definition,
    engine: &'a Engine,
    /// The names set so far, each with its values under `let`.
    known: BTreeMap<String, Vec<&'a Node>>,
    /// Names under `let` whose own expressions have been checked. What held then holds later too.
    followed: BTreeSet<String>,
    faults: Diagnostics,
}

impl<'a> Check<'a> {
    fn new(definition: &'a Definition, engine: &'a Engine) -> Self {
        let parameters = definition.vocabulary.parameters.iter();
        let generated = parameters.filter(|parameter| {
            parameter.kind == Kind::Generated && !SERIALS.contains(&parameter.name)
        });
        let names = generated
            .map(|parameter| parameter.name)
            .chain(["id"])
            .chain(definition.data.keys().map(String::as_str));
        let known = names.map(|name| (name.to_owned(), Vec::new())).collect();
        Self {
            definition,
            engine,
            known,
            followed: BTreeSet::new(),
            faults: Diagnostics::default(),
        }
    }

    fn add_layer(&mut self, layer: &'a Map) {
        for entry in layer.iter() {
            self.known
                .entry(entry.key.written().to_owned())
                .or_default();
        }
        if let Some(node) = layer.get("let").filter(|node| !node.is_null())
            && let Some(names) = self.faults.keep(node.expect_map("`let`"))
        {
            for Entry { key, value } in names.iter() {
                self.refuse_generated(key.written(), key.span());
                self.known
                    .entry(key.written().to_owned())
                    .or_default()
                    .push(value);
                self.followed.remove(key.written());
            }
        }
    }

    /// Adds a loop's variable, which hides any `let` of its name.
    fn add_value(&mut self, name: &str, span: &Span) {
        self.refuse_generated(name, span);
        self.known.insert(name.to_owned(), Vec::new());
    }

    fn enabled(&mut self, map: &Map) {
        if let Some(node) = map.get(enabled::KEY) {
            for (name, span) in enabled::required_names(self.engine, node) {
                self.name(&name, &span);
            }
        }
    }

    fn expressions_in(&mut self, node: &Node) {
        for string in lets::strings(node) {
            self.expression(&Expression::new(string));
        }
    }

    fn expression(&mut self, expression: &Expression) {
        if expression.text().trim_start().starts_with("{{") {
            let error = Diagnostic::error(&expression.span(), "this is already a Jinja expression");
            self.faults
                .push(error.help("write it without `{{` and `}}`"));
            return;
        }
        for (name, range) in required_variables(self.engine, &expression.template()) {
            self.name(&name, &expression.locate_in_template(range));
        }
    }

    fn name(&mut self, name: &str, span: &Span) {
        if self.known.contains_key(name) {
            self.follow(name);
            return;
        }
        let error = Diagnostic::error(span, format!("`{name}` is undefined"));
        self.faults.push(if SERIALS.contains(&name) {
            error.help("it counts the enabled variants, so it cannot help to choose them")
        } else if self.is_set_by_a_dimension(name) {
            error.help("a loop needs it here, but only a later dimension sets it")
        } else {
            let error =
                error.help("if it is meant as text, give it quotes of its own inside YAML's");
            error.suggest(name, self.known.keys().map(String::as_str))
        });
    }

    /// Checks the expressions behind a name under `let`, which are evaluated when it is read.
    fn follow(&mut self, name: &str) {
        // A longer chain is refused when it is evaluated, and must not fill the stack here.
        const MOST_FOLLOWED: usize = 1000;
        if self.followed.len() < MOST_FOLLOWED && self.followed.insert(name.to_owned()) {
            for node in self.known.get(name).cloned().unwrap_or_default() {
                self.expressions_in(node);
            }
        }
    }

    fn is_set_by_a_dimension(&self, name: &str) -> bool {
        let heads = self
            .definition
            .dimensions
            .iter()
            .filter_map(|dimension| dimension.head.as_ref());
        let mut variables = heads.flat_map(|head| &head.variables);
        variables.any(|variable| **variable == *name)
            || self
                .definition
                .layers()
                .any(|layer| layer.get(name).is_some())
    }

    fn refuse_generated(&mut self, name: &str, span: &Span) {
        if self.definition.vocabulary.kind_of(name) == Some(Kind::Generated) {
            let error = Diagnostic::error(
                span,
                format!("`{name}` is set by the generator, so a definition may not set it"),
            );
            self.faults.push(error.help("choose another name"));
        }
    }
}
