//! Adds a definition to `general` in the text of `wptsmith.yaml`, and changes nothing else of it.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::Source;
use wptsmith_core::yaml::{self, Node};

use crate::print::yaml::scalar;

const KEY: &str = "general";

/// `name` is that of the settings file, for messages.
pub fn with_definition(name: &str, text: &str, definition: &str) -> Result<String> {
    let load = |text: &str| {
        yaml::load(
            &Source::decode(name.into(), text.into())?,
            &mut Diagnostics::default(),
        )
    };
    let root = load(text)?;
    let (mark, plain) = text.split_at(if text.starts_with('\u{FEFF}') {
        '\u{FEFF}'.len_utf8()
    } else {
        0
    });
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let plain_lines = plain.replace(line_end, "\n");
    // Positions are those of the decoded text, so they fit only a file with one kind of line end.
    let is_regular = plain_lines.replace('\n', line_end) == plain && !plain_lines.contains('\r');
    let edited = is_regular
        .then(|| edited(&plain_lines, &root, &scalar(definition)))
        .flatten();
    let expected = [listed(&root), vec![definition.into()]].concat();
    match edited.filter(|edited| load(edited).is_ok_and(|root| listed(&root) == expected)) {
        Some(edited) => Ok(format!("{mark}{}", edited.replace('\n', line_end))),
        None => {
            let error = Diagnostic::error(
                root.span(),
                format!("cannot add `{definition}` to `{KEY}` in a file that is written this way"),
            );
            Err(error
                .help(format!(
                    "write `{KEY}:` and its paths on lines of their own, with one kind of line end"
                ))
                .into())
        }
    }
}

fn listed(root: &Node) -> Vec<String> {
    let Some(node) = root
        .as_map()
        .and_then(|map| map.get(KEY))
        .filter(|node| !node.is_null())
    else {
        return Vec::new();
    };
    let items = node.as_list().unwrap_or(std::slice::from_ref(node));
    items.iter().map(|item| item.written().to_owned()).collect()
}

/// It only inserts, so that no comment can be lost.
fn edited(text: &str, root: &Node, item: &str) -> Option<String> {
    let insert = |at: usize, new: &str| Some([text.get(..at)?, new, text.get(at..)?].concat());
    let after_line_of = |node: &Node, line: &str| {
        let start = node.span().range().start;
        match text.get(start..)?.find('\n') {
            Some(length) => insert(start + length + 1, line),
            None => Some(format!("{text}\n{line}")),
        }
    };
    let Some(entry) = root.as_map().and_then(|map| map.entry(KEY)) else {
        let line_end = if text.is_empty() || text.ends_with('\n') {
            ""
        } else {
            "\n"
        };
        return Some(format!("{text}{line_end}{KEY}:\n- {item}\n"));
    };
    let value = entry.value.span().range();
    let is_in_brackets = text.get(value.start..)?.starts_with('[');
    match entry.value.as_list() {
        Some([]) => insert(value.start + 1, item),
        Some([.., last]) if is_in_brackets => insert(end_of(last)?, &format!(", {item}")),
        Some([.., last]) => {
            let (margin, _) = last.span().line_text().split_once('-')?;
            after_line_of(last, &format!("{margin}- {item}\n"))
        }
        None if entry.value.is_null() => after_line_of(
            &entry.key,
            &format!("{}- {item}\n", " ".repeat(entry.key.span().column() - 1)),
        ),
        None => {
            let mut edited = insert(end_of(&entry.value)?, &format!(", {item}]"))?;
            edited.insert(value.start, '[');
            Some(edited)
        }
    }
}

/// The span of a quoted scalar may take in the comment after it.
fn end_of(scalar: &Node) -> Option<usize> {
    let span = scalar.span();
    match span.text().chars().next()? {
        quote @ ('\'' | '"') => Some(span.range().start + span.text()[1..].find(quote)? + 2),
        _ => Some(span.range().end),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_to_write_the_list_keeps_its_style_and_comments() {
        for (before, after) in [
            ("", "general:\n- n.yaml\n"),
            ("# Mine\nwpt: x", "# Mine\nwpt: x\ngeneral:\n- n.yaml\n"),
            (
                "general: # none\nwpt: x\n",
                "general: # none\n- n.yaml\nwpt: x\n",
            ),
            (
                "general:\n  - a # é\n# b\nwpt: x\n",
                "general:\n  - a # é\n  - n.yaml\n# b\nwpt: x\n",
            ),
            ("general:\n- a", "general:\n- a\n- n.yaml\n"),
            ("general: []\n", "general: [n.yaml]\n"),
            ("general: ['a'] # b\n", "general: ['a', n.yaml] # b\n"),
            ("general: 'a' # b\n", "general: ['a', n.yaml] # b\n"),
            ("general: a # b\n", "general: [a, n.yaml] # b\n"),
            (
                "\u{FEFF}general:\r\n- a\r\n",
                "\u{FEFF}general:\r\n- a\r\n- n.yaml\r\n",
            ),
        ] {
            assert_eq!(with_definition("s", before, "n.yaml").unwrap(), after);
        }
    }

    #[test]
    fn what_cannot_be_edited_safely_is_refused() {
        for text in ["{wpt: x}\n", "general:\r\n- a\n"] {
            assert!(with_definition("s", text, "n.yaml").is_err(), "{text}");
        }
    }
}
