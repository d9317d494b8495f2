//! What the name of a template stands for: a file, a string parameter, or an expression.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use minijinja::syntax::SyntaxConfig;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::{Source, Span};
use wptsmith_core::threads::lock;
use wptsmith_core::yaml::Node;

use crate::engine::Dialect;
use crate::expression::Expression;
use crate::rewrite::{Edits, ISOLATION_MARK, Refusal};
use crate::templates::Templates;

pub struct Library {
    pub templates: Arc<Templates>,
    pub dialect: Dialect,
    syntax: SyntaxConfig,
    parameters: Mutex<HashMap<usize, Node>>,
    expressions: Mutex<HashMap<String, Expression>>,
}

/// Starts the name of a parameter's or an expression's template. No file name holds it.
const PARAMETER_MARK: char = '\0';

impl Library {
    pub fn new(templates: Arc<Templates>, dialect: Dialect, syntax: SyntaxConfig) -> Self {
        Self {
            templates,
            dialect,
            syntax,
            parameters: Mutex::default(),
            expressions: Mutex::default(),
        }
    }

    /// The name under which `expression` is compiled.
    pub fn name_of_expression(&self, expression: &Expression) -> String {
        let name = format!("{PARAMETER_MARK}{}", expression.id());
        let mut expressions = lock(&self.expressions);
        if !expressions.contains_key(&name) {
            expressions.insert(name.clone(), expression.clone());
        }
        name
    }

    fn expression(&self, name: &str) -> Option<Expression> {
        lock(&self.expressions).get(name).cloned()
    }

    fn edits(&self, name: &str, text: &str) -> std::result::Result<Edits, Refusal> {
        Edits::of(
            text,
            &self.syntax,
            name.starts_with(ISOLATION_MARK),
            self.dialect,
        )
    }

    /// The name under which `node` is compiled, once however many variants share it.
    pub fn name_of(&self, node: &Node) -> String {
        lock(&self.parameters)
            .entry(node.id())
            .or_insert_with(|| node.clone());
        format!("{PARAMETER_MARK}{}", node.id())
    }

    pub fn parameter(&self, name: &str) -> Option<Node> {
        let id = name
            .trim_start_matches(ISOLATION_MARK)
            .strip_prefix(PARAMETER_MARK)?
            .parse()
            .ok()?;
        lock(&self.parameters).get(&id).cloned()
    }

    /// The text of `name` as Jinja reads it, which takes every kind of line end for `\n`.
    pub fn written(&self, name: &str) -> Option<Result<String>> {
        if let Some(expression) = self.expression(name) {
            return Some(Ok(expression.template()));
        }
        match self.parameter(name) {
            Some(node) if node.written().contains('\r') => {
                Some(Ok(node.written().replace("\r\n", "\n").replace('\r', "\n")))
            }
            Some(node) => Some(Ok(node.written().to_owned())),
            None => Some(
                self.file(name)?
                    .clone()
                    .map(|source| source.text().to_owned()),
            ),
        }
    }

    pub fn file(&self, name: &str) -> Option<&Result<Arc<Source>>> {
        self.templates.get(name.trim_start_matches(ISOLATION_MARK))
    }

    /// The text that is compiled for `name`.
    pub fn text(&self, name: &str) -> Option<Result<String>> {
        match self.written(name)? {
            Ok(text) => self.edited(name, text),
            failure => Some(failure),
        }
    }

    /// Makes the edits that let the engine run `text` as Jinja2 would.
    pub fn edited(&self, name: &str, text: String) -> Option<Result<String>> {
        Some(match self.edits(name, &text) {
            Ok(edits) => Ok(edits.apply(text)),
            Err(refusal) => Err(Diagnostic::error(
                &self.locate_written(name, refusal.range)?,
                refusal.message,
            )
            .into()),
        })
    }

    /// Where a stretch of that text stands in the user's files.
    pub fn locate(&self, name: &str, range: Range<usize>) -> Option<Span> {
        let edits = self.edits(name, &self.written(name)?.ok()?).ok()?;
        self.locate_written(name, edits.original(range))
    }

    /// The same for a stretch of the text as written.
    pub fn locate_written(&self, name: &str, range: Range<usize>) -> Option<Span> {
        if let Some(expression) = self.expression(name) {
            return Some(expression.locate_in_template(range));
        }
        let Some(node) = self.parameter(name) else {
            return Some(self.file(name)?.as_ref().ok()?.span(range));
        };
        let with_returns = |offset| {
            node.written()
                .match_indices("\r\n")
                .fold(offset, |offset, (at, _)| offset + usize::from(at < offset))
        };
        Some(node.locate(with_returns(range.start)..with_returns(range.end)))
    }
}
