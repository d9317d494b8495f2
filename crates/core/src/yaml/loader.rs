//! Parser events to nodes: anchors, merge keys, repeated keys and limits.

use std::collections::HashMap;
use std::sync::Arc;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, ScanError, StrInput, Tag};

use crate::diagnostic::{Diagnostic, Diagnostics, Result};
use crate::limits;
use crate::source::{Source, Span};
use crate::yaml::margins::{self, Margins};
use crate::yaml::node::{Data, Entry, Map, Node, Size};
use crate::yaml::scalar;

/// Loads a file's one document; a file without content gives null. Repeated keys go to `warnings`.
pub fn load(source: &Arc<Source>, warnings: &mut Diagnostics) -> Result<Node> {
    let mut found = Diagnostics::default();
    let mut needs_margins = false;
    let mut document = load_text(
        source,
        source.text(),
        &Margins::default(),
        &mut found,
        &mut needs_margins,
    );
    if needs_margins {
        let margins = Margins::needed_by(source.text());
        found = Diagnostics::default();
        document = load_text(
            source,
            &margins.apply(source.text()),
            &margins,
            &mut found,
            &mut needs_margins,
        );
    }
    found
        .iter()
        .for_each(|warning| warnings.push(warning.clone()));
    document
}

/// Loads `text`, which is the source with `margins` applied.
fn load_text(
    source: &Arc<Source>,
    text: &str,
    margins: &Margins,
    warnings: &mut Diagnostics,
    needs_margins: &mut bool,
) -> Result<Node> {
    let mut loader = Loader {
        source,
        margins,
        needs_margins,
        parser: Parser::new_from_str(text),
        anchors: HashMap::new(),
        total: Size::default(),
        last_position: (0, 0, 0),
        warnings,
    };
    let mut document: Option<Node> = None;
    loop {
        match loader.next()? {
            (Event::StreamEnd, _) => {
                return Ok(document.unwrap_or_else(|| Node::new(Data::Null, source.span(0..0))));
            }
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            (event, span) => match loader.node(event, span, 0)? {
                node if node.is_null() => {}
                node if document.is_none() => document = Some(node),
                node => {
                    let error = Diagnostic::error(
                        node.span(),
                        "a file holds one YAML document, and this starts a second",
                    );
                    return Err(error.help("remove the `---` before it").into());
                }
            },
        }
    }
}

struct Loader<'a> {
    source: &'a Arc<Source>,
    margins: &'a Margins,
    needs_margins: &'a mut bool,
    parser: Parser<'a, StrInput<'a>>,
    anchors: HashMap<usize, Node>,
    total: Size,
    /// Line, column and offset of the latest marker, from which the next on that line is counted.
    last_position: (usize, usize, usize),
    warnings: &'a mut Diagnostics,
}

impl<'a> Loader<'a> {
    fn next(&mut self) -> Result<(Event<'a>, Span)> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => {
                let range = self.offset(span.start)..self.offset(span.end);
                Ok((event, self.source.span(range)))
            }
            Some(Err(error)) => Err(self.syntax_error(&error).into()),
            None => Ok((Event::StreamEnd, self.source.span(0..0))),
        }
    }

    /// The parser counts characters, and spans count bytes.
    fn offset(&mut self, marker: Marker) -> usize {
        let text = self.source.text();
        let wanted = marker
            .col()
            .saturating_sub(self.margins.of_line(marker.line()));
        let (column, from) = match self.last_position {
            (line, column, offset) if line == marker.line() => (column, offset),
            _ => (
                0,
                self.source
                    .line_starts()
                    .get(marker.line().saturating_sub(1))
                    .copied()
                    .unwrap_or(text.len()),
            ),
        };
        let offset = match wanted.checked_sub(column) {
            Some(ahead)
                if text
                    .as_bytes()
                    .get(from..from + ahead)
                    .is_some_and(<[u8]>::is_ascii) =>
            {
                from + ahead
            }
            Some(ahead) => text[from..]
                .char_indices()
                .nth(ahead)
                .map_or(text.len(), |(at, _)| from + at),
            None => text[..from]
                .char_indices()
                .nth_back(column - wanted - 1)
                .map_or(0, |(at, _)| at),
        };
        self.last_position = (marker.line(), wanted, offset);
        offset
    }

    fn syntax_error(&mut self, error: &ScanError) -> Diagnostic {
        *self.needs_margins = margins::is_about_margin(error);
        let mut at = self.offset(*error.marker());
        let text = self.source.text();
        if error.info().contains("unknown anchor") {
            return unknown_anchor(self.source, at);
        }
        let is_about_tab = error.info().contains("tab");
        // The parser points at the start of the value that the tab interrupts.
        if is_about_tab
            && !text[..at]
                .rsplit('\n')
                .next()
                .is_some_and(|line| line.contains('\t'))
            && let Some(ahead) = text[at..].find('\t')
        {
            at += ahead;
        }
        // The end of the file has no line to show.
        at = at.min(text.trim_end().len());
        let diagnostic = Diagnostic::error(
            &self.source.span(at..at),
            format!("invalid YAML: {}", error.info()),
        );
        if is_about_tab {
            diagnostic.help("indent with spaces")
        } else if *self.needs_margins {
            diagnostic.help("check that each quote and bracket up to here is closed")
        } else if text[at..].starts_with(['@', '%', '`']) || error.info().contains("mapping values")
        {
            diagnostic.help(
                "quote text that starts with a symbol or holds `: `, or write it as a `|` block",
            )
        } else {
            diagnostic
        }
    }

    fn node(&mut self, event: Event<'a>, span: Span, depth: usize) -> Result<Node> {
        self.count(
            Size {
                values: 1,
                text_bytes: 0,
                depth,
            },
            &span,
        )?;
        let (node, anchor) = match event {
            Event::Alias(anchor) => {
                let node = self.anchors.get(&anchor).cloned();
                let node = node.ok_or_else(|| {
                    Diagnostic::error(
                        &span,
                        "an alias cannot stand inside the value that it names",
                    )
                })?;
                self.count(
                    Size {
                        depth: depth + node.size().depth,
                        ..node.size()
                    },
                    &span,
                )?;
                return Ok(node);
            }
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
        if anchor != 0 {
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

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
                    let place = self
                        .source
                        .span(key.span().range().end..key.span().range().end);
                    self.node(event, place, depth + 1)?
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
                    if let Some(first) = own.insert(Entry {
                        key: key.clone(),
                        value,
                    }) {
                        self.warnings.push(repeated_key(&key, &first.key));
                    }
                }
            }
        };
        let map = match merged {
            Some(mut merged) => {
                own.iter()
                    .for_each(|entry| drop(merged.insert(entry.clone())));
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

/// Splits YAML text where the name of an anchor or alias would end.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || ",[]{}".contains(c))
}

/// The alias starts at `at`.
fn unknown_anchor(source: &Arc<Source>, at: usize) -> Diagnostic {
    let (before, after) = source.text().split_at(at);
    let alias = words(after).next().unwrap_or_default();
    let name = alias.trim_start_matches('*');
    Diagnostic::error(
        &source.span(at..at + alias.len()),
        format!("invalid YAML: no anchor `&{name}` comes before this"),
    )
    .help("quote text that starts with `*`")
    .suggest(
        name,
        words(before).filter_map(|word| word.strip_prefix('&')),
    )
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
    last.contains(|c| c != ' ')
        || last.len() > first_margin(body).saturating_sub(first_margin(value))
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
    for map in value
        .as_list()
        .unwrap_or(std::slice::from_ref(value))
        .iter()
        .rev()
    {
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
