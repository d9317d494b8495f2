//! Jinja expressions that stand alone in a definition, and keep the type of their value.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use minijinja::Value;
use minijinja::machinery::{Token, tokenize};
use minijinja::syntax::SyntaxConfig;
use wptsmith_core::diagnostic::Result;
use wptsmith_core::source::Span;
use wptsmith_core::yaml::Node;

use crate::engine::Engine;
use crate::scope::{self, Scope};
use crate::{builtins, undefined};

const RESULT: &str = "_result";
const OPENING: &str = "{% set _result = (";
const CLOSING: &str = ") %}";

/// A stretch of a YAML string.
#[derive(Clone)]
pub struct Expression {
    node: Node,
    range: Range<usize>,
}

impl Expression {
    pub fn new(node: &Node) -> Self {
        Self::within(node, 0..node.written().len())
    }

    pub(crate) fn within(node: &Node, range: Range<usize>) -> Self {
        Self {
            node: node.clone(),
            range,
        }
    }

    pub fn text(&self) -> &str {
        &self.node.written()[self.range.clone()]
    }

    pub fn span(&self) -> Span {
        self.node.locate(self.range.clone())
    }

    pub(crate) fn id(&self) -> String {
        format!("{}@{}", self.node.id(), self.range.start)
    }

    /// A template that reads what the expression reads.
    pub fn template(&self) -> String {
        [OPENING, self.text(), CLOSING].concat()
    }

    /// Where a stretch of [`template`](Self::template) stands in the user's file.
    pub fn locate_in_template(&self, range: Range<usize>) -> Span {
        let in_node = |offset: usize| {
            (self.range.start + offset.saturating_sub(OPENING.len())).min(self.range.end)
        };
        self.node.locate(in_node(range.start)..in_node(range.end))
    }

    /// The value, which may be undefined.
    pub fn evaluate(&self, scope: &Arc<dyn Scope>) -> Result<Value> {
        self.run(scope, false)
    }

    /// The value, or an error that names what is undefined.
    pub fn evaluate_defined(&self, scope: &Arc<dyn Scope>) -> Result<Value> {
        self.run(scope, true)
    }

    fn run(&self, scope: &Arc<dyn Scope>, must_be_defined: bool) -> Result<Value> {
        let engine = scope.engine();
        let name = engine.library.name_of_expression(self);
        let context = Arc::clone(scope).context();
        let value = scope::for_page(Some(Arc::clone(scope)), || {
            let rendering = engine.run(&name, &context, self.node.span())?;
            Ok(rendering.state().lookup(RESULT).unwrap_or_default())
        })?;
        if !value.is_undefined() {
            return Ok(value);
        }
        if must_be_defined
            && undefined::with_strictness(true, || undefined::refuse(&value)).is_err()
        {
            return Err(crate::error::undefined(self.text().trim(), &self.span(), &context).into());
        }
        // The engine's own would remember a place in another template.
        Ok(Value::UNDEFINED)
    }
}

/// The variables that a template reads without asking whether they are defined, each with its first place.
pub fn required_variables(engine: &Engine, template: &str) -> Vec<(String, Range<usize>)> {
    let Ok(compiled) = engine.environment.template_from_str(template) else {
        // Rendering reports the fault.
        return Vec::new();
    };
    let free = compiled.undeclared_variables(false);
    let tokens: Vec<_> = tokenize(template, false, SyntaxConfig::default())
        .map_while(std::result::Result::ok)
        .collect();
    let mut optional = BTreeSet::new();
    let mut read = Vec::new();
    for (index, (token, span)) in tokens.iter().enumerate() {
        let Token::Ident(name) = *token else { continue };
        let is_attribute = index > 0 && matches!(tokens[index - 1].0, Token::Dot);
        if is_attribute || !free.contains(name) || builtins::is_global(name) {
            continue;
        }
        let following: Vec<_> = tokens[index + 1..]
            .iter()
            .take(3)
            .map(|(token, _)| token)
            .collect();
        match following[..] {
            [Token::Pipe, Token::Ident("default" | "d"), ..]
            | [
                Token::Ident("is"),
                Token::Ident("defined" | "undefined"),
                ..,
            ]
            | [
                Token::Ident("is"),
                Token::Ident("not"),
                Token::Ident("defined" | "undefined"),
            ] => {
                optional.insert(name);
            }
            _ if read.iter().any(|(earlier, _)| earlier == name) => {}
            _ => read.push((
                name.to_owned(),
                span.start_offset as usize..span.end_offset as usize,
            )),
        }
    }
    read.retain(|(name, _)| !optional.contains(name.as_str()));
    read
}
