//! Jinja that prints a family's text as it is, whatever braces and line ends that holds.

use itertools::Itertools;

use crate::model::pattern::{Filter, Piece};
use crate::model::{Condition, Id, Model, Template};
use crate::print::{double_quoted, is_printable};

/// Text as an expression.
pub fn literal(text: &str) -> String {
    if text
        .chars()
        .all(|c| is_printable(c) && c != '\'' && c != '\\')
    {
        format!("'{text}'")
    } else {
        double_quoted(text)
    }
}

/// Text as a template. If `precedes_jinja`, a brace at its end would join the next one.
pub fn escaped(text: &str, precedes_jinja: bool) -> String {
    // A template file loses these two when it is read.
    const LOST: [char; 2] = ['\r', '\u{FEFF}'];
    let mut result = String::new();
    let mut rest = text;
    while let Some(at) = rest.find(|c| c == '{' || LOST.contains(&c)) {
        result += &rest[..at];
        rest = &rest[at..];
        let placeholder_end = || rest.lines().next()?.find("}}").map(|end| end + 2);
        let length = match rest.as_bytes() {
            [b'{', b'{', ..] => placeholder_end().unwrap_or(2),
            [b'{', b'%' | b'#', ..] => 2,
            [b'{'] if precedes_jinja => 1,
            [b'{', ..] if !rest[1..].starts_with(LOST) => {
                result.push('{');
                rest = &rest[1..];
                continue;
            }
            _ => rest.ceil_char_boundary(1),
        };
        result += &format!("{{{{ {} }}}}", literal(&rest[..length]));
        rest = &rest[length..];
    }
    result + rest
}

fn variable(model: &Model, id: Id, filter: Filter) -> String {
    let name = &model.variables[id].name;
    match filter {
        Filter::None => name.clone(),
        Filter::Lower => format!("{name} | lower"),
        Filter::Upper => format!("{name} | upper"),
        Filter::Capitalize => format!("{name} | capitalize"),
        Filter::Indent(_)
            if !model.variables[id]
                .column
                .values()
                .any(|value| value.contains('\n')) =>
        {
            name.clone()
        }
        Filter::Indent(margin) if margin.is_tabs => {
            format!("{name} | indent({})", literal(&margin.text()))
        }
        Filter::Indent(margin) => format!("{name} | indent({})", margin.width),
    }
}

/// Joins neighbouring texts, and drops empty ones.
fn tidied(pattern: &[Piece]) -> Vec<Piece> {
    let pieces = pattern
        .iter()
        .filter(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
    let joined = pieces.cloned().coalesce(|one, next| match (one, next) {
        (Piece::Text(one), Piece::Text(next)) => Ok(Piece::Text(one + &next)),
        pair => Err(pair),
    });
    joined.collect()
}

pub fn text(model: &Model, pattern: &[Piece], precedes_jinja: bool) -> String {
    let pieces = tidied(pattern);
    let print = |(at, piece): (usize, &Piece)| match piece {
        Piece::Text(text) => escaped(text, precedes_jinja || at + 1 < pieces.len()),
        Piece::Variable(id, filter) => format!("{{{{ {} }}}}", variable(model, *id, *filter)),
    };
    pieces.iter().enumerate().map(print).collect()
}

pub fn expression(model: &Model, pattern: &[Piece]) -> String {
    let print = |piece: &Piece| match piece {
        Piece::Text(text) => literal(text),
        Piece::Variable(id, filter) => variable(model, *id, *filter),
    };
    match &tidied(pattern)[..] {
        [] => literal(""),
        pieces => pieces.iter().map(print).join(" ~ "),
    }
}

/// Nothing for one that always holds.
pub fn condition(model: &Model, condition: Condition) -> Option<String> {
    let name = |id: Id| &model.variables[id].name;
    match condition {
        Condition::Always => None,
        Condition::Compared { id, row, is_equal } => {
            let value = literal(model.variables[id].column.get(row).unwrap_or_default());
            Some(format!(
                "{} {} {value}",
                name(id),
                if is_equal { "==" } else { "!=" }
            ))
        }
        Condition::Flag(id) => Some(name(id).clone()),
        Condition::NotFlag(id) => Some(format!("not {}", name(id))),
        Condition::Defined(id) => Some(format!("{} is defined", name(id))),
    }
}

/// `{% if %}` needs no `is defined` for a variable whose values all count as true.
fn condition_of_lines(model: &Model, own: Condition) -> Option<String> {
    let is_true = |value: &str| !["", "0"].contains(&value);
    match own {
        Condition::Defined(id) if model.variables[id].column.values().all(is_true) => {
            Some(model.variables[id].name.clone())
        }
        _ => condition(model, own),
    }
}

pub fn template(model: &Model, template: &Template) -> String {
    let mut result = String::new();
    if let Some(line_end) = &template.line_end {
        push_statement(
            &mut result,
            &format!("filter replace('\\n', {})", expression(model, line_end)),
        );
    }
    for (at, (own, pattern)) in template.blocks.iter().enumerate() {
        match condition_of_lines(model, *own) {
            Some(condition) => {
                push_statement(&mut result, &format!("if {condition}"));
                result += &text(model, pattern, true);
                push_statement(&mut result, "endif");
            }
            None => {
                result += &text(
                    model,
                    pattern,
                    at + 1 < template.blocks.len() || template.line_end.is_some(),
                )
            }
        }
    }
    if template.line_end.is_some() {
        push_statement(&mut result, "endfilter");
    }
    result
}

/// Jinja drops the line end after a statement, and without a `+` the space before it.
fn push_statement(template: &mut String, statement: &str) {
    let keeps_space = template.ends_with(|c: char| c.is_whitespace() && c != '\n');
    *template += &format!(
        "{{%{} {statement} %}}\n",
        if keeps_space { "+" } else { "" }
    );
}
