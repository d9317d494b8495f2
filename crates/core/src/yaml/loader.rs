//! Parser events to nodes: anchors, merge keys, repeated keys and limits.

use std::collections::HashMap;
use std::sync::Arc;

use saphyr_parser::{Event, Parser, ScalarStyle, StrInput, Tag};

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::limits;
use crate::source::{Source, Span};
use crate::yaml::map::{Entry, Map};
use crate::yaml::margins::{self, Margins};
use crate::yaml::node::{Data, Node, Size};
use crate::yaml::offsets::Offsets;
use crate::yaml::{errors, scalar};

/// The parser's anchor ID for a value that has no anchor.
const NO_ANCHOR: usize = 0;

/// Loads a file's one document; a file without content gives null. Repeated keys go to `warnings`.
pub fn load(source: &Arc<Source>, warnings: &mut Diagnostics) -> Result<Node> {
    let no_margins = Margins::default();
    let mut loader = Loader::new(source, source.text(), &no_margins);
    let document = loader.document();
    if !loader.needs_margins {
        warnings.append(loader.warnings);
        return document;
    }

    let margins = Margins::needed_by(source.text());
    let widened = margins.apply(source.text());
    let mut loader = Loader::new(source, &widened, &margins);
    let document = loader.document();
    warnings.append(loader.warnings);
    document
}

struct Loader<'a> {
    source: &'a Arc<Source>,
    parser: Parser<'a, StrInput<'a>>,
    offsets: Offsets<'a>,
    anchors: HashMap<usize, Node>,
    total: Size,
    warnings: Diagnostics,
    /// Whether the parser stopped at an error that margins may cure.
    needs_margins: bool,
}

impl<'a> Loader<'a> {
    /// `text` is the source with `margins` applied.
    fn new(source: &'a Arc<Source>, text: &'a str, margins: &'a Margins) -> Self {
        Self {
            source,
            parser: Parser::new_from_str(text),
            offsets: Offsets::new(source, margins),
            anchors: HashMap::new(),
            total: Size::default(),
            warnings: Diagnostics::default(),
            needs_margins: false,
        }
    }

    fn document(&mut self) -> Result<Node> {
        let mut document = None;
        loop {
            let node = match self.next()? {
                (Event::StreamEnd, _) => break,
                (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => continue,
                (event, span) => self.node(event, span, 0)?,
            };
            if node.is_null() {
                continue;
            }
            if document.is_some() {
                let message = "a file holds one YAML document, and this starts a second";
                let error = Diagnostic::error(node.span(), message);
                return Err(error.help("remove the `---` before it").into());
            }
            document = Some(node);
        }
        Ok(document.unwrap_or_else(|| Node::new(Data::Null, self.source.span(0..0))))
    }

    fn next(&mut self) -> Result<(Event<'a>, Span)> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => {
                let range = self.offsets.of(span.start)..self.offsets.of(span.end);
                Ok((event, self.source.span(range)))
            }
            Some(Err(error)) => {
                self.needs_margins = margins::is_about_margin(&error);
                let at = self.offsets.of(*error.marker());
                Err(errors::syntax_error(self.source, &error, at).into())
            }
            None => Ok((Event::StreamEnd, self.source.span(0..0))),
        }
    }

    fn node(&mut self, event: Event<'a>, span: Span, depth: usize) -> Result<Node> {
        let size = Size {
            values: 1,
            text_bytes: 0,
            depth,
        };
        self.count(size, &span)?;
        let (node, anchor) = match event {
            Event::Alias(anchor) => return self.alias(anchor, &span, depth),
            Event::Scalar(text, style, anchor, tag) => {
                (self.scalar(&text, style, tag.as_deref(), span)?, anchor)
            }
            Event::SequenceStart(anchor, tag) => {
                check_collection_tag(tag.as_deref(), "seq", &span)?;
                (self.list(&span, depth)?, anchor)
            }
            Event::MappingStart(anchor, tag) => {
                check_collection_tag(tag.as_deref(), "map", &span)?;
                (self.map(&span, depth)?, anchor)
            }
            _ => return Err(Diagnostic::error(&span, "invalid YAML: a value is missing").into()),
        };
        if anchor != NO_ANCHOR {
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn alias(&mut self, anchor: usize, span: &Span, depth: usize) -> Result<Node> {
        let Some(node) = self.anchors.get(&anchor).cloned() else {
            let message = "an alias cannot stand inside the value that it names";
            return Err(Diagnostic::error(span, message).into());
        };
        let mut size = node.size();
        size.depth += depth;
        self.count(size, span)?;
        Ok(node)
    }

    /// Adds `size` to the file's total, and fails if that exceeds a limit.
    fn count(&mut self, size: Size, span: &Span) -> Result<()> {
        self.total.include(size);
        let message = if size.depth > limits::YAML_DEPTH {
            format!("nesting exceeds the limit of {} levels", limits::YAML_DEPTH)
        } else if self.total.values > limits::YAML_VALUES {
            format!(
                "with its aliases written out, the file exceeds the limit of {} values",
                limits::YAML_VALUES
            )
        } else if self.total.text_bytes > limits::YAML_TEXT_BYTES {
            format!(
                "with its aliases written out, the file exceeds the limit of {}",
                limits::mib(limits::YAML_TEXT_BYTES)
            )
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(span, message).into())
    }

    fn scalar(
        &self,
        mut text: &str,
        style: ScalarStyle,
        tag: Option<&Tag>,
        span: Span,
    ) -> Result<Node> {
        // PyYAML adds no line end to a block that ends the file without one.
        let is_block = matches!(style, ScalarStyle::Literal | ScalarStyle::Folded);
        if is_block
            && span.range().end == self.source.text().len()
            && ends_in_content(span.text(), text)
        {
            text = text.strip_suffix('\n').unwrap_or(text);
        }
        let tag = tag.map(|tag| standard_tag(tag, &span)).transpose()?;
        let data = scalar::resolve(text, style, tag)
            .map_err(|message| Diagnostic::error(&span, message))?;
        Ok(Node::new(data, span))
    }

    fn list(&mut self, start: &Span, depth: usize) -> Result<Node> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd, end) => {
                    return Ok(self.collection(Data::List(items), start, &end));
                }
                (event, span) => items.push(self.node(event, span, depth + 1)?),
            }
        }
    }

    fn map(&mut self, start: &Span, depth: usize) -> Result<Node> {
        let mut own = Map::default();
        let mut merged: Option<Map> = None;
        let end = loop {
            let key = match self.next()? {
                (Event::MappingEnd, end) => break end,
                (event, span) => self.node(event, span, depth + 1)?,
            };
            let value = match self.next()? {
                // An absent value has no place of its own.
                (event @ Event::Scalar(..), span)
                    if is_absent(&event) && span.range().start >= key.span().range().start =>
                {
                    let key_end = key.span().range().end;
                    self.node(event, self.source.span(key_end..key_end), depth + 1)?
                }
                (event, span) => self.node(event, span, depth + 1)?,
            };
            match key.data() {
                Data::Str(text, ScalarStyle::Plain) if &**text == "<<" => {
                    merge(&value, merged.get_or_insert_default())?
                }
                Data::List(_) | Data::Map(_) => {
                    let error = Diagnostic::error(start, "a list or map cannot be a key");
                    return Err(error.help("quote a value that starts with `{{`").into());
                }
                _ => {
                    let entry = Entry {
                        key: key.clone(),
                        value,
                    };
                    if let Some(first) = own.insert(entry) {
                        self.warnings.push(repeated_key(&key, &first.key));
                    }
                }
            }
        };
        let map = match merged {
            Some(mut merged) => {
                for entry in own.iter() {
                    merged.insert(entry.clone());
                }
                merged
            }
            None => own,
        };
        Ok(self.collection(Data::Map(Box::new(map)), start, &end))
    }

    fn collection(&self, data: Data, start: &Span, end: &Span) -> Node {
        Node::new(data, self.source.span(start.range().start..end.range().end))
    }
}

/// Whether the last line of a block reaches past the block's indentation.
fn ends_in_content(source: &str, value: &str) -> bool {
    let first_margin = |text: &str| {
        text.lines()
            .find_map(|line| line.find(|c| c != ' '))
            .unwrap_or(0)
    };
    let Some((_, body)) = source.split_once('\n') else {
        return true;
    };
    let last = body.rsplit('\n').next().unwrap_or_default();
    let indentation = first_margin(body).saturating_sub(first_margin(value));
    last.contains(|c| c != ' ') || last.len() > indentation
}

fn is_absent(event: &Event<'_>) -> bool {
    matches!(event, Event::Scalar(text, ScalarStyle::Plain, ..) if text.is_empty())
}

fn repeated_key(key: &Node, first: &Node) -> Diagnostic {
    let message = format!(
        "the key `{}` is repeated; only this last value counts",
        key.written()
    );
    let warning =
        Diagnostic::warning(key.span(), message).related(first.span(), "this value is lost");
    Diagnostic {
        rule: Some("repeated-key"),
        ..warning
    }
}

/// Applies a `<<` key. Of several maps, the first wins.
fn merge(value: &Node, into: &mut Map) -> Result<()> {
    let maps = value.as_list().unwrap_or(std::slice::from_ref(value));
    for map in maps.iter().rev() {
        for entry in map.expect_map("what `<<` merges")?.iter() {
            into.insert(entry.clone());
        }
    }
    Ok(())
}

fn standard_tag<'t>(tag: &'t Tag, span: &Span) -> Result<&'t str> {
    if tag.is_yaml_core_schema() {
        return Ok(&tag.suffix);
    }
    let error = Diagnostic::error(
        span,
        format!(
            "the tag `!{}` is not supported",
            tag.suffix.trim_start_matches('!')
        ),
    );
    Err(error.help("quote text that starts with `!`").into())
}

fn check_collection_tag(tag: Option<&Tag>, expected: &str, span: &Span) -> Result<()> {
    match tag.map(|tag| standard_tag(tag, span)).transpose()? {
        Some(name) if name != expected => {
            Err(Diagnostic::error(span, format!("the tag `!!{name}` is not supported here")).into())
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loaded(text: &str) -> Result<Node> {
        load(&Source::new("t", text), &mut Diagnostics::default())
    }

    fn value(text: &str, key: &str) -> Node {
        loaded(text)
            .unwrap()
            .as_map()
            .unwrap()
            .get(key)
            .unwrap()
            .clone()
    }

    #[test]
    fn own_keys_beat_merged_ones_and_the_first_merged_map_wins() {
        let text = "a: own\n<<: [{a: first, b: first}, {b: second}]\n";
        assert_eq!(value(text, "a").written(), "own");
        assert_eq!(value(text, "b").written(), "first");
    }

    #[test]
    fn spans_count_bytes_after_wide_characters() {
        assert_eq!(value("{é: 😀, b: here}", "b").span().text(), "here");
    }

    #[test]
    fn a_bracket_may_continue_without_indentation() {
        let list = value("a: [1,\n22]\n", "a");
        assert_eq!(list.as_list().unwrap()[1].span().to_string(), "t:2:1");
    }

    #[test]
    fn a_part_of_a_string_is_found_behind_escapes_and_indentation() {
        for text in [
            "a: 'it''s here'",
            "a: \"\\u00e9\\n here\"",
            "a: |\n  x\n  here\n",
        ] {
            let node = value(text, "a");
            let at = node.written().find("here").unwrap();
            assert_eq!(node.locate(at..at + 4).text(), "here", "{text}");
        }
    }

    #[test]
    fn faults_are_explained() {
        for (text, expected) in [
            ("a: &color 1\nb: *colour\n", "did you mean `color`?"),
            ("a: 1\n---\nb: 2\n", "starts a second"),
            ("a: &x [*x]\n", "inside the value that it names"),
        ] {
            let message = loaded(text).err().unwrap().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
