//! Text with `%(name)s` placeholders: the template files, and the patterns inside a spec.

use std::ops::Range;
use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};
use wptsmith_core::source::{Source, Span};
use wptsmith_core::yaml::Node;
use wptsmith_python::percent::{self, Piece};

use crate::suites::security::fields;

pub enum Part {
    Text(String),
    Placeholder(Placeholder),
}

pub struct Placeholder {
    pub name: &'static str,
    /// All of it, if it is more than `%(name)s`.
    unusual_form: Option<String>,
}

impl Placeholder {
    pub fn write(&self, value: &str, out: &mut String) {
        match &self.unusual_form {
            None => out.push_str(value),
            Some(form) => out.push_str(
                &percent::fill_named(form, |_| Some(value))
                    .expect("`Template::parse` has tried the form"),
            ),
        }
    }
}

/// A template without faults, so filling it cannot fail.
pub struct Template {
    pub parts: Vec<Part>,
    pub span: Span,
}

impl Template {
    pub fn from_file(source: &Arc<Source>, names: &[&'static str]) -> Result<Self> {
        Self::parse(source.text(), names, source.span(0..0), |range| {
            source.span(range)
        })
    }

    pub fn from_node(node: &Node, key: &str, names: &[&'static str]) -> Result<Self> {
        let text = fields::string(node, &format!("`{key}`"))?;
        Self::parse(text, names, node.span().clone(), |range| node.locate(range))
    }

    fn parse(
        text: &str,
        names: &[&'static str],
        span: Span,
        locate: impl Fn(Range<usize>) -> Span,
    ) -> Result<Self> {
        let part = |piece: std::result::Result<Piece<'_>, percent::Error>| {
            let piece = piece.map_err(|error| {
                Diagnostic::error(&locate(error.range.clone()), error.to_string())
            })?;
            let field = match piece {
                Piece::Text(text) => return Ok(Part::Text(text.into())),
                Piece::Percent => return Ok(Part::Text("%".into())),
                Piece::Field(field) => field,
            };
            let form = &text[field.range.clone()];
            let fault = |message| Diagnostic::error(&locate(field.range.clone()), message);
            // Whether a form suits a value depends on the value only for `%c`, which this one rules out.
            percent::fill_named(form, |_| Some("")).map_err(|error| fault(error.to_string()))?;
            let written = field.name.unwrap_or_default();
            let Some(name) = names.iter().find(|name| **name == written) else {
                let error = fault(format!("there is no value named `{written}` here"))
                    .help(format!("use {}", alternatives(names.iter().copied())));
                return Err(Diagnostics::from(
                    error.suggest(written, names.iter().copied()),
                ));
            };
            let unusual_form = (form != format!("%({name})s")).then(|| form.to_owned());
            Ok(Part::Placeholder(Placeholder { name, unusual_form }))
        };
        let parts = fields::each(percent::pieces(text), part)?;
        Ok(Self { parts, span })
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.parts.iter().filter_map(|part| match part {
            Part::Text(_) => None,
            Part::Placeholder(placeholder) => Some(placeholder.name),
        })
    }

    /// `value_of` is asked only for names that the template was read with.
    pub fn fill<'a>(&self, value_of: impl Fn(&str) -> &'a str) -> String {
        let mut out = String::new();
        for part in &self.parts {
            match part {
                Part::Text(text) => out.push_str(text),
                Part::Placeholder(placeholder) => {
                    placeholder.write(value_of(placeholder.name), &mut out);
                }
            }
        }
        out
    }

    pub fn fill_from(&self, values: &[(&str, &str)]) -> String {
        self.fill(|name| {
            let found = values.iter().find(|(other, _)| *other == name);
            found.map_or("", |(_, value)| value)
        })
    }
}
