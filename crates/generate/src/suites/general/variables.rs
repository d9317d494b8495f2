//! Names that are wrong whichever variant reads them.
//!
//! An undefined name is an error when it is printed. In a condition it is false, which lets a parameter be optional. But a
//! slip there would silently drop tests, so each name in the expressions that choose variants must be set somewhere.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Entry, Map, Node};
use wptsmith_jinja::{Engine, Expression, required_variables};

use crate::definition::{Definition, Kind, lets};

pub fn check(definition: &Definition, engine: &Engine) -> Result<()> {
    let mut check = Check {
        engine,
        known: settable_names(definition),
        faults: Diagnostics::default(),
    };
    for head in definition
        .dimensions
        .iter()
        .filter_map(|dimension| dimension.head.as_ref())
    {
        // A loop reads only earlier loops, and its condition the loop's own variables too.
        check.expression(&head.items);
        for variable in &head.variables {
            check.not_generated(definition, variable, head.node.span());
            check.known.push(variable.to_string());
        }
        if let Some(condition) = &head.condition {
            check.expression(condition);
        }
        check.known.push(format!("{}_index", head.variables[0]));
    }
    for layer in definition.layers() {
        check.layer(definition, layer);
    }
    check.faults.or(())
}

fn settable_names(definition: &Definition) -> Vec<String> {
    let maps = definition.layers().chain(lets::maps(definition.layers()));
    let written = maps.flat_map(Map::iter).map(|entry| entry.key.written());
    let parameters = definition.vocabulary.parameters.iter();
    let generated = parameters
        .filter(|parameter| parameter.kind == Kind::Generated)
        .map(|parameter| parameter.name);
    let names = written.chain(generated).chain(["id"]).map(str::to_owned);
    names.chain(definition.data.keys().cloned()).collect()
}

struct Check<'a> {
    engine: &'a Engine,
    known: Vec<String>,
    faults: Diagnostics,
}

impl Check<'_> {
    fn layer(&mut self, definition: &Definition, layer: &Map) {
        if let Some(node) = layer.get("let").filter(|node| !node.is_null())
            && let Some(names) = self.faults.keep(node.expect_map("`let`"))
        {
            for Entry { key, value } in names.iter() {
                self.not_generated(definition, key.written(), key.span());
                self.expressions_in(value);
            }
        }
        if let Some(node) = layer.get("serial_by") {
            self.expressions_in(node);
        }
        let files = layer
            .get("files")
            .and_then(Node::as_list)
            .unwrap_or_default();
        for map in files.iter().filter_map(Node::as_map).chain([layer]) {
            if let Some(node) = map
                .get("enabled")
                .filter(|node| node.has_jinja() && node.as_str().is_some())
            {
                for (name, range) in required_variables(self.engine, node.written()) {
                    self.name(&name, &node.locate(range));
                }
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
        if !self.known.iter().any(|known| known == name) {
            let error = Diagnostic::error(span, format!("`{name}` is undefined")).help(
                "a loop reads only earlier loops, and text needs quotes of its own inside YAML's",
            );
            self.faults
                .push(error.suggest(name, self.known.iter().map(String::as_str)));
        }
    }

    fn not_generated(&mut self, definition: &Definition, name: &str, span: &Span) {
        if definition.vocabulary.kind_of(name) == Some(Kind::Generated) {
            let error = Diagnostic::error(
                span,
                format!("`{name}` is set by the generator, so a definition may not set it"),
            );
            self.faults.push(error.help("choose another name"));
        }
    }
}
