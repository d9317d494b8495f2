//! Python's `True`, `False` and `None`, which is how Jinja prints YAML's `true`, `false` and `null`.

use std::sync::Arc;

use minijinja::Value;
use oxc_ast::AstKind;
use oxc_ast::ast::UnaryOperator;
use oxc_semantic::AstNode;
use oxc_span::GetSpan;
use wptsmith_core::source::Span;
use wptsmith_generate::definition::Cell;
use wptsmith_jinja::to_text;

use crate::code_rules::MOST_ERRORS;
use crate::javascript::CellCode;
use crate::rules::PYTHON_VALUE;
use crate::{Found, lost_values};

/// Each with its JavaScript.
const SPELLINGS: [(&str, &str); 3] = [("True", "true"), ("False", "false"), ("None", "null")];

pub fn check(code: &CellCode<'_>, found: &mut Found) {
    let suspects = code.nodes.iter().filter_map(|node| {
        let word = name_or_string(code, node)?;
        let spelling = SPELLINGS.iter().find(|(python, _)| *python == word)?;
        Some((node, spelling))
    });
    for (node, (python, javascript)) in suspects.take(MOST_ERRORS) {
        let place = code.trace(node.span());
        let is_typed = place.line_text().contains(python);
        let is_string = matches!(node.kind(), AstKind::StringLiteral(_));
        let parameter = printed_parameter(code.cell, &place, python).filter(|_| !is_typed);
        // A string may well say `None`, unless a parameter is known to have put it there.
        if is_string && parameter.is_none() {
            continue;
        }
        let entry = parameter.and_then(|name| code.cell.variant.entry(name));
        if entry.is_some_and(|entry| lost_values::lost_text(&entry.value).is_some()) {
            continue;
        }
        let help = match parameter {
            Some(name) if is_string => {
                format!("quote the value of `{name}` in the YAML, or print it with `| tojson`")
            }
            Some(name) => format!("write `{name} | tojson`, which prints `{javascript}`"),
            None if is_typed => format!("write `{javascript}`"),
            None => format!("print the value with `| tojson`, which gives `{javascript}`"),
        };
        let message = format!("the JavaScript holds Python's `{python}`");
        let mut finding = PYTHON_VALUE.at(&place, message).help(help);
        if let Some(entry) = entry {
            finding = finding.related(entry.key.span(), "the value is set here");
        }
        found.report(code.cell, finding);
    }
}

/// The text of a string, or the name of a global whose absence would throw.
fn name_or_string<'a>(code: &CellCode<'a>, node: &AstNode<'a>) -> Option<&'a str> {
    match node.kind() {
        AstKind::StringLiteral(string) => Some(string.value.as_str()),
        AstKind::IdentifierReference(name)
            if code.semantic.is_reference_to_global_variable(name) =>
        {
            match code.semantic.nodes().parent_kind(node.id()) {
                AstKind::UnaryExpression(unary) if unary.operator == UnaryOperator::Typeof => None,
                _ => Some(name.name.as_str()),
            }
        }
        _ => None,
    }
}

/// A parameter that the line at `place` prints bare, and that is no text but prints as `word`.
fn printed_parameter<'a>(cell: &Arc<Cell>, place: &'a Span, word: &str) -> Option<&'a str> {
    let tags = place.line_text().split("{{").skip(1);
    tags.filter_map(|rest| Some(rest.split_once("}}")?.0.trim_matches([' ', '-', '+'])))
        .find(|path| {
            value_at(cell, path).is_some_and(|value| {
                value.as_str().is_none() && to_text(&value).is_ok_and(|text| text == word)
            })
        })
}

/// The value of `name` or `name.attribute`, to any depth.
fn value_at(cell: &Arc<Cell>, path: &str) -> Option<Value> {
    let mut names = path.split('.');
    let variable = cell.variable(names.next()?).ok()??;
    names.try_fold(variable, |value, name| value.get_attr(name).ok())
}
