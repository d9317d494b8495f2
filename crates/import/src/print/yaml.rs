//! YAML in the plainest style that reads back as the same text.
//!
//! serde_yaml writes no comments and no rows on one line, and leaves words such as `on` bare, which YAML 1.1 takes for booleans.

use itertools::Itertools;
use wptsmith_core::diagnostic::Diagnostics;
use wptsmith_core::source::Source;
use wptsmith_core::yaml;

use crate::print::{double_quoted, is_printable};

/// A longer row gets a line for each value.
const WIDEST_ROW: usize = 160;

pub enum Value {
    Text(String),
    /// A boolean, as YAML writes it.
    Flag(String),
    /// Text with the name of its anchor.
    Anchored(String, String),
    /// The name of an earlier anchor.
    Alias(String),
}

impl Value {
    fn has_lines(&self) -> bool {
        matches!(self, Self::Text(text) | Self::Anchored(text, _) if can_be_block(text))
    }

    fn in_row(&self) -> String {
        match self {
            Self::Text(text) => scalar(text),
            Self::Flag(word) => word.clone(),
            Self::Anchored(text, anchor) => format!("&{anchor} {}", scalar(text)),
            Self::Alias(anchor) => format!("*{anchor}"),
        }
    }
}

/// Text on one line, fit to stand inside brackets. A whole number stays bare, since it prints as it is written.
pub fn scalar(text: &str) -> String {
    if text.contains([',', '[', ']', '{', '}', '?']) {
        quoted(text)
    } else {
        scalar_outside_brackets(text)
    }
}

pub fn scalar_outside_brackets(text: &str) -> String {
    let is_whole_number = text
        .parse::<u32>()
        .is_ok_and(|number| number.to_string() == text);
    // `008` happens to be text, but should look like `'007'`.
    let is_padded_number = text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
    let reads_back = || {
        let node = yaml::load(&Source::new("", text), &mut Diagnostics::default());
        node.is_ok_and(|node| node.as_str() == Some(text))
    };
    let starts_plainly = !is_padded_number
        && text.starts_with(|c: char| {
            c.is_alphanumeric() || "/.(_$+".contains(c) || (c == '-' && text.len() > 1)
        });
    if is_whole_number || (starts_plainly && text.chars().all(is_printable) && reads_back()) {
        text.into()
    } else {
        quoted(text)
    }
}

fn quoted(text: &str) -> String {
    let is_simpler_in_double_quotes = text.contains('\'') && !text.contains(['"', '\\']);
    if is_simpler_in_double_quotes || !text.chars().all(is_printable) {
        double_quoted(text)
    } else {
        format!("'{}'", text.replace('\'', "''"))
    }
}

/// Space at the end of a line would be lost to an editor, and `wpt lint` refuses it.
fn can_be_block(text: &str) -> bool {
    text.trim().contains('\n')
        && !text.ends_with("\n\n")
        && text
            .chars()
            .all(|c| is_printable(c) || c == '\n' || c == '\t')
        && text.lines().all(|line| line.trim_end() == line)
}

/// The lines of `key: value`, with the key at `indent`.
pub fn entry(indent: usize, key: &str, value: &Value) -> String {
    let margin = " ".repeat(indent);
    let written = match value {
        Value::Text(text) => after_key(&margin, text),
        Value::Anchored(text, anchor) => format!("&{anchor} {}", after_key(&margin, text)),
        Value::Flag(_) | Value::Alias(_) => value.in_row(),
    };
    format!("{margin}{key}: {written}\n")
}

fn after_key(margin: &str, text: &str) -> String {
    if !can_be_block(text) {
        return scalar_outside_brackets(text);
    }
    let indentation = if text.starts_with(char::is_whitespace) {
        "2"
    } else {
        ""
    };
    let chomping = if text.ends_with('\n') { "" } else { "-" };
    let line = |line: &str| {
        if line.is_empty() {
            String::new()
        } else {
            format!("{margin}  {line}")
        }
    };
    format!(
        "|{indentation}{chomping}\n{}",
        text.lines().map(line).join("\n")
    )
}

/// The lines of a map under `key`, which is at `indent`.
pub fn row(indent: usize, key: &str, values: &[(&str, Value)]) -> String {
    let start = format!("{}{}:", " ".repeat(indent), scalar(key));
    let pairs = values
        .iter()
        .map(|(name, value)| format!("{name}: {}", value.in_row()));
    let line = format!("{start} {{{}}}\n", pairs.format(", "));
    if values.is_empty()
        || (line.len() <= WIDEST_ROW && !values.iter().any(|(_, value)| value.has_lines()))
    {
        return line;
    }
    let entries = values
        .iter()
        .map(|(name, value)| entry(indent + 2, name, value));
    format!("{start}\n{}", entries.format(""))
}

/// An item of a list at `indent`, which is itself a list on one line.
pub fn plain_row(indent: usize, values: impl Iterator<Item = Value>) -> String {
    let values = values.map(|value| value.in_row());
    format!("{}- [{}]\n", " ".repeat(indent), values.format(", "))
}

/// The lines of a list under `key`, which is at `indent`.
pub fn list(indent: usize, key: &str, items: &[impl AsRef<str>]) -> String {
    let margin = " ".repeat(indent);
    let items = items.iter().map(|item| scalar(item.as_ref())).collect_vec();
    let line = format!("{margin}{key}: [{}]\n", items.join(", "));
    if line.len() <= WIDEST_ROW {
        return line;
    }
    format!(
        "{margin}{key}:\n{}",
        items
            .iter()
            .map(|item| format!("{margin}- {item}\n"))
            .format("")
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_quoted_only_if_yaml_would_change_it() {
        let written = [
            "10px", "12", "a b", "012", "1.0", "on", "a: b", "a #b", "it's, so", "", "\t",
        ]
        .map(scalar);
        assert_eq!(
            written,
            [
                "10px",
                "12",
                "a b",
                "'012'",
                "'1.0'",
                "'on'",
                "'a: b'",
                "'a #b'",
                "\"it's, so\"",
                "''",
                "\"\\t\""
            ]
        );
    }
}
