//! What to call a variable, going by the place at which it stands.

use std::cmp::Reverse;

use itertools::Itertools;
use wptsmith_lint::words;

use crate::align::{lines, tokens};
use crate::column::Column;

/// Stands for another hole in the text around one.
pub const HOLE: &str = "\u{FFFC}";
/// How much of the text before a hole can bear on its name.
const MOST_BYTES: usize = 400;

/// How well a name says what a value is. Of the places at which a variable stands, the best names it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aptness {
    /// It tells only the kind of text, as `markup` does.
    Vague,
    /// The value is mentioned in a sentence, such as a title.
    Mentioned,
    /// The value is a part of what the name means.
    Partial,
    Exact,
}

#[derive(Clone)]
pub struct Label {
    pub name: String,
    pub aptness: Aptness,
}

impl Label {
    pub fn new(text: &str, aptness: Aptness) -> Self {
        const MOST_WORDS: usize = 3;
        let words = words::places(text).map(|place| text[place].to_ascii_lowercase());
        let mut words = words
            .skip_while(|word| word.starts_with(|c: char| c.is_ascii_digit()))
            .take(MOST_WORDS);
        match words.join("_") {
            name if name.is_empty() => Self::new("text", Aptness::Vague),
            name => Self { name, aptness },
        }
    }

    /// Takes the other's place if that is more apt.
    pub fn improve(&mut self, other: &Self) {
        if other.aptness > self.aptness {
            *self = other.clone();
        }
    }
}

/// The language of the text at a place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Markup,
    Css,
    Script,
}

impl Language {
    pub fn of_file(path: &str) -> Self {
        if path.ends_with(".js") {
            Self::Script
        } else if path.ends_with(".css") || path.ends_with(".headers") {
            Self::Css
        } else {
            Self::Markup
        }
    }

    /// The language after `text`, which starts in this one.
    pub fn after(self, text: &str) -> Self {
        let marks = [
            ("<style", Self::Css),
            ("<script", Self::Script),
            ("</style", Self::Markup),
            ("</script", Self::Markup),
        ];
        let found = marks
            .into_iter()
            .filter_map(|(mark, language)| Some((text.rfind(mark)?, language)));
        found
            .min_by_key(|(at, _)| Reverse(*at))
            .map_or(self, |(_, language)| language)
    }

    /// For whole lines.
    pub fn label(self) -> Label {
        let name = match self {
            Self::Markup => "markup",
            Self::Css => "css",
            Self::Script => "js",
        };
        Label::new(name, Aptness::Vague)
    }
}

/// For the flag of lines that only some files have.
pub fn of_optional(text: &str) -> Label {
    let name = match lines::subject(&tokens::split(text)) {
        ("", _) if text.trim().is_empty() => "blank line",
        ("", _) => "line",
        (word, "") | (_, word) => word,
    };
    Label::new(&format!("has {name}"), Aptness::Exact)
}

/// `before` is the whole template up to the hole, and `after` the rest of its line.
pub fn of_hole(column: &Column, before: &str, after: &str, language: Language) -> Label {
    let before = &before[before.ceil_char_boundary(before.len().saturating_sub(MOST_BYTES))..];
    let line = before.rsplit('\n').next().unwrap_or_default();
    let exact = |name| Label::new(name, Aptness::Exact);
    if column.values().any(|value| value == "\n") {
        return exact("final newline");
    } else if column.is_blank() {
        return exact(if line.is_empty() && !after.trim().is_empty() {
            "indent"
        } else {
            "space"
        });
    } else if column
        .values()
        .all(|value| value.is_empty() || value == "\u{FEFF}")
    {
        return exact("byte order mark");
    }
    let is_open = |open, close| before.rfind(open) > before.rfind(close);
    if is_open("<!--", "-->") || is_open("/*", "*/") || line.trim_start().starts_with("//") {
        return Label::new("comment", Aptness::Vague);
    }
    let is_in_tag = is_open("<", ">")
        && (language == Language::Markup || line.contains("<script") || line.contains("<style"));
    let label = match language {
        _ if is_in_tag => Some(in_tag(&before[before.rfind('<').unwrap_or(0)..], after)),
        Language::Markup => in_element(before, after),
        Language::Css => in_css(line, after),
        Language::Script => in_script(before, after),
    };
    label.unwrap_or_else(|| language.label())
}

/// A name is exact for a hole that has no word beside it in its value.
fn in_value(name: &str, before: &str, after: &str) -> Label {
    let rest = after
        .split(['"', ';', '<', '>', ',', ')'])
        .next()
        .unwrap_or_default();
    let is_partial = [before, rest]
        .iter()
        .any(|text| tokens::is_word(text) || text.contains(HOLE));
    Label::new(
        name,
        match name {
            _ if !is_partial => Aptness::Exact,
            "title" | "assert" => Aptness::Mentioned,
            _ => Aptness::Partial,
        },
    )
}

fn last_word(text: &str) -> Option<&str> {
    let last = tokens::split(text.trim_end().trim_end_matches(['"', '\''])).pop();
    last.filter(|token| tokens::is_word(token))
}

/// `tag` starts at its `<`.
fn in_tag(tag: &str, after: &str) -> Label {
    let whole = [tag, HOLE, after.split('>').next().unwrap_or_default()].concat();
    let (element, purpose) = lines::subject(&tokens::split(&whole));
    if !tokens::is_word(tag) {
        return Label::new("tag", Aptness::Exact);
    }
    let Some((attribute, value)) = open_attribute(tag) else {
        return Label::new(&format!("{element} attrs"), Aptness::Partial);
    };
    let name = match (attribute, purpose) {
        ("style", _) if let Some(label) = in_css(value, after) => return label,
        ("href", "match" | "mismatch") => "ref".into(),
        ("content", purpose) if !purpose.is_empty() => purpose.into(),
        (_, purpose) if !purpose.is_empty() => format!("{purpose} {attribute}"),
        ("id" | "class" | "src" | "href" | "name" | "style" | "title", _) => {
            format!("{element} {attribute}")
        }
        _ => attribute.into(),
    };
    in_value(&name, value, after)
}

/// The attribute whose value is still open at the end of `tag`, and that value so far.
fn open_attribute(tag: &str) -> Option<(&str, &str)> {
    let mut rest = tag;
    loop {
        let (name, value) = rest.split_once('=')?;
        let value = value.trim_start();
        let quote = value.chars().next().filter(|c| "\"'".contains(*c));
        let value = &value[quote.map_or(0, char::len_utf8)..];
        match value.split_once(quote.unwrap_or(' ')) {
            Some((_, others)) => rest = others,
            None => return Some((last_word(name)?, value)),
        }
    }
}

fn in_element(before: &str, after: &str) -> Option<Label> {
    let (tag, text) = before[before.rfind('<')? + 1..].split_once('>')?;
    let element = tokens::split(tag)
        .into_iter()
        .next()
        .filter(|token| tokens::is_word(token))?;
    Some(match element {
        "title" => in_value("title", text, after),
        _ => Label::new(&format!("{element} text"), Aptness::Mentioned),
    })
}

fn in_css(line: &str, after: &str) -> Option<Label> {
    let declaration = line.rsplit([';', '{', '}']).next()?;
    let next_sign = after.chars().find(|c| ";{}".contains(*c));
    match declaration.split_once(':') {
        _ if next_sign == Some('{') && !declaration.contains('@') => {
            Some(Label::new("selector", Aptness::Partial))
        }
        Some((property, value)) => Some(in_value(
            last_word(property).unwrap_or("value"),
            value,
            after,
        )),
        None if after.starts_with(':') => Some(in_value("property", declaration, "")),
        None => None,
    }
}

/// Looks back for the nearest key, assignment or call that the hole belongs to.
fn in_script(before: &str, after: &str) -> Option<Label> {
    let (mut depth, mut commas) = (0_usize, 0);
    for (at, character) in before.char_indices().rev() {
        let (left, right) = (&before[..at], &before[at + character.len_utf8()..]);
        match character {
            ')' | ']' | '}' => depth += 1,
            '(' | '[' | '{' if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            ';' | '{' => break,
            '[' => commas = 0,
            ',' => commas += 1,
            '(' => {
                return Some(in_value(
                    argument_name(last_word(left)?, commas),
                    right.rsplit(',').next()?,
                    after,
                ));
            }
            ':' | '='
                if commas == 0
                    && !right.starts_with(['/', '>'])
                    && let Some(key) = last_word(left) =>
            {
                return Some(in_value(key, right, after));
            }
            _ => {}
        }
    }
    None
}

/// The arguments of testharness.js and of helpers such as `test_valid_value` have names. Any other is called after its function.
fn argument_name(function: &str, position: usize) -> &str {
    let is_css_helper = function.starts_with("test_") && function.ends_with("_value");
    match (function, position) {
        ("assert_true" | "assert_false", 0) => "condition",
        ("assert_true" | "assert_false", _) => "message",
        ("test" | "async_test" | "promise_test", _) => "subtest",
        (_, 0) if is_css_helper => "property",
        (_, 1) if is_css_helper => "specified",
        _ if is_css_helper => "expected",
        _ if !function.starts_with("assert_") => function,
        (_, 0) if function.starts_with("assert_throws") => "error",
        (_, 0) => "actual",
        (_, 1) => "expected",
        _ => "message",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_is_named_after_its_place() {
        for (text, name) in [
            ("<style>\n p { writing-mode: @; }", "writing_mode"),
            ("<style>\n p { @: 0; }", "property"),
            ("<title>Test of @</title>", "title"),
            ("<meta content=\"a=b @\" name=assert>", "assert"),
            ("<link rel=match href=\"@-ref.html\">", "ref"),
            ("<p dir=@>", "dir"),
            ("<p style='top: 0; left: @'>", "left"),
            ("<script>\nassert_equals(f(1, 2), @);", "expected"),
            ("<script>\nconst maxWidth = '@';", "max_width"),
        ] {
            let (before, after) = text.split_once('@').unwrap();
            let language = Language::Markup.after(before);
            assert_eq!(
                of_hole(&Column::full(["a", "b"]), before, after, language).name,
                name,
                "{text}"
            );
        }
    }
}
