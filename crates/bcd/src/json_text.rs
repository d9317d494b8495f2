//! Changing values within the text of valid JSON, so that every other byte stays.

use std::ops::Range;

use itertools::Itertools;
use serde_json::{Value, json};

/// Sets the value that `keys` lead to. All but the last must exist.
pub struct Edit {
    pub keys: Vec<String>,
    pub value: Value,
}

/// A member of an object, or an item of an array.
struct Child {
    key: Option<String>,
    start: usize,
    value: Range<usize>,
}

pub fn locate(text: &str, keys: &[impl AsRef<str>]) -> Option<Range<usize>> {
    let start = text.find(['{', '['])?;
    keys.iter()
        .try_fold(start..text.trim_end().len(), |parent, key| {
            // If a key is repeated, the last one counts.
            let child = children(text, &parent)
                .into_iter()
                .rfind(|child| child.key.as_deref() == Some(key.as_ref()));
            child.map(|child| child.value)
        })
}

pub fn apply(text: &str, edits: &[Edit]) -> String {
    let second_line = text
        .trim_start()
        .lines()
        .skip(1)
        .find(|line| !line.trim().is_empty());
    let style = Style {
        line_end: if text.contains("\r\n") { "\r\n" } else { "\n" },
        step: second_line.map(|line| &line[..line.len() - line.trim_start().len()]),
    };
    let mut text = text.to_owned();
    for Edit { keys, value } in edits {
        if let Some((key, above)) = keys.split_last()
            && let Some(parent) = locate(&text, above)
        {
            let (range, new) = style.set(&text, &parent, key, value, None);
            text.replace_range(range, &new);
        }
    }
    text
}

struct Style<'a> {
    line_end: &'a str,
    /// One level of indentation, unless the file is one line.
    step: Option<&'a str>,
}

impl Style<'_> {
    /// The replacement that sets a member. A new one follows `after`, or else goes in alphabetical order.
    fn set(
        &self,
        text: &str,
        parent: &Range<usize>,
        key: &str,
        value: &Value,
        after: Option<&str>,
    ) -> (Range<usize>, String) {
        let members = children(text, parent);
        if let Some(member) = members
            .iter()
            .rfind(|member| member.key.as_deref() == Some(key))
        {
            return (
                member.value.clone(),
                self.rewritten(text, &member.value, value),
            );
        }
        let Some(first) = members.first() else {
            return (
                parent.clone(),
                self.fresh(&json!({ key: value }), indentation(text, parent.start)),
            );
        };
        let gap = &text[parent.start + 1..first.start];
        let colon = if self.step.is_some() { ": " } else { ":" };
        let member = format!(
            "{}{colon}{}",
            json!(key),
            self.fresh(value, indentation(text, first.start))
        );
        let precedes = |other: &&Child| {
            if after.is_some() {
                other.key.as_deref() == after
            } else {
                other.key.as_deref() < Some(key)
            }
        };
        match members.iter().rfind(precedes) {
            Some(previous) => (
                previous.value.end..previous.value.end,
                format!(",{gap}{member}"),
            ),
            None => (first.start..first.start, format!("{member},{gap}")),
        }
    }

    /// Text for `new` that keeps as much as it can of the value at `range`.
    fn rewritten(&self, text: &str, range: &Range<usize>, new: &Value) -> String {
        let indent = indentation(text, range.start);
        let value_at = |range: &Range<usize>| {
            serde_json::from_str::<Value>(&text[range.clone()]).unwrap_or_default()
        };
        match (&value_at(range), new) {
            (old, _) if old == new => text[range.clone()].into(),
            (Value::Object(old), Value::Object(new)) => {
                // The indentation comes along, for the sake of new lines.
                let mut own = format!("{indent}{}", &text[range.clone()]);
                let mut after = None;
                for (key, value) in new {
                    let (range, text) =
                        self.set(&own, &(indent.len()..own.len()), key, value, after);
                    own.replace_range(range, &text);
                    after = Some(key.as_str());
                }
                for key in old.keys().filter(|key| !new.contains_key(*key)) {
                    let members = children(&own, &(indent.len()..own.len()));
                    match members
                        .iter()
                        .position(|member| member.key.as_ref() == Some(key))
                    {
                        Some(0) if members.len() > 1 => {
                            own.replace_range(members[0].start..members[1].start, "")
                        }
                        Some(at @ 1..) => {
                            own.replace_range(members[at - 1].value.end..members[at].value.end, "")
                        }
                        _ => {}
                    }
                }
                own.split_off(indent.len())
            }
            (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
                let mut own = text[range.clone()].to_owned();
                for (item, value) in children(text, range).iter().zip(new).rev() {
                    let place = item.value.start - range.start..item.value.end - range.start;
                    own.replace_range(place, &self.rewritten(text, &item.value, value));
                }
                own
            }
            (old, _) => {
                // Statements move into an array or out of one, and keep their text.
                let items = children(text, range)
                    .into_iter()
                    .map(|item| item.value)
                    .collect();
                let parts: Vec<Range<usize>> = if old.is_array() {
                    items
                } else {
                    vec![range.clone()]
                };
                let moved = |value: &Value, indent: &str| match parts
                    .iter()
                    .find(|part| value_at(part) == *value)
                {
                    Some(part) => text[part.clone()].replace(
                        &format!("\n{}", indentation(text, part.start)),
                        &format!("\n{indent}"),
                    ),
                    None => self.fresh(value, indent),
                };
                match new {
                    Value::Array(items) => self.block("[", "]", indent, items, moved),
                    _ => moved(new, indent),
                }
            }
        }
    }

    fn fresh(&self, value: &Value, indent: &str) -> String {
        match value {
            Value::Object(map) if self.step.is_some() => {
                self.block("{", "}", indent, map, |(key, value), indent| {
                    format!("{}: {}", json!(key), self.fresh(value, indent))
                })
            }
            _ => value.to_string(),
        }
    }

    fn block<T>(
        &self,
        open: &str,
        close: &str,
        indent: &str,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(T, &str) -> String,
    ) -> String {
        let (line_end, step) = self.step.map_or(("", ""), |step| (self.line_end, step));
        let inner = format!("{indent}{step}");
        let items = items
            .into_iter()
            .map(|item| format!("{line_end}{inner}{}", write(item, &inner)))
            .join(",");
        format!("{open}{items}{line_end}{indent}{close}")
    }
}

/// The indentation of the line that holds the offset `at`.
fn indentation(text: &str, at: usize) -> &str {
    let line = &text[text[..at].rfind('\n').map_or(0, |end| end + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

fn children(text: &str, parent: &Range<usize>) -> Vec<Child> {
    let bytes = &text.as_bytes()[..parent.end];
    let skip = |from: usize| {
        from + bytes[from..]
            .iter()
            .take_while(|byte| b" \t\r\n,:".contains(byte))
            .count()
    };
    let mut children = Vec::new();
    if !matches!(bytes[parent.start], b'{' | b'[') {
        return children;
    }
    let mut start = skip(parent.start + 1);
    while !matches!(bytes[start], b'}' | b']') {
        let mut key = None;
        let mut value = start..value_end(bytes, start);
        if bytes[parent.start] == b'{' {
            key = serde_json::from_str(&text[value.clone()]).ok();
            value = skip(value.end)..value_end(bytes, skip(value.end));
        }
        let next = skip(value.end);
        children.push(Child { key, start, value });
        start = next;
    }
    children
}

fn value_end(bytes: &[u8], start: usize) -> usize {
    let mut at = start;
    let mut depth = 0;
    loop {
        match bytes[at] {
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth > 0 => depth -= 1,
            b'"' => {
                at += 1;
                while bytes[at] != b'"' {
                    at += if bytes[at] == b'\\' { 2 } else { 1 };
                }
            }
            _ if depth == 0 => {
                return at
                    + bytes[at..]
                        .iter()
                        .take_while(|byte| !b" \t\r\n,]}".contains(byte))
                        .count();
            }
            _ => {}
        }
        at += 1;
        if depth == 0 {
            return at;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(text: &str, key: &str, value: Value) -> String {
        let keys = vec![key.to_owned()];
        apply(text, &[Edit { keys, value }])
    }

    #[test]
    fn brackets_and_quotes_in_strings_are_text() {
        let text = r#"{"a": "}\"", "b": {"c": 1.50}}"#;
        assert_eq!(&text[locate(text, &["b", "c"]).unwrap()], "1.50");
        assert_eq!(locate(text, &["c"]), None);
    }

    #[test]
    fn an_edit_keeps_every_other_byte() {
        assert_eq!(
            set(r#"{ "a" : 1.50, "b" : 2 }"#, "b", json!(3)),
            r#"{ "a" : 1.50, "b" : 3 }"#
        );
    }

    #[test]
    fn a_new_member_goes_in_order_and_in_the_files_style() {
        assert_eq!(
            set("{\r\n\t\"a\": 1,\r\n\t\"c\": 3\r\n}", "b", json!(2)),
            "{\r\n\t\"a\": 1,\r\n\t\"b\": 2,\r\n\t\"c\": 3\r\n}"
        );
    }
}
