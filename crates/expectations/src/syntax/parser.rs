//! Text to tree: sections, keys and rules, nested by their indentation.

use crate::condition::Condition;
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::{Document, Key, Node, Rule, Section, Value};

const DEEPEST_SECTION: usize = 32;

pub fn parse(text: &str) -> Parsed<Document<'_>> {
    let mut parser = Parser {
        cursor: Cursor { text, at: 0 },
        ahead: None,
    };
    let mut root = Section::default();
    parser.body(&mut root, 0, 0)?;
    Ok(Document {
        root,
        tail: &text[parser.cursor.at..],
    })
}

#[derive(Clone, Copy)]
struct Line {
    start: usize,
    indent: usize,
}

struct Parser<'a> {
    /// Between nodes, it is at the start of a line.
    cursor: Cursor<'a>,
    /// The last answer of `next_line`, which every section that ends there asks for.
    ahead: Option<Line>,
}

impl<'a> Parser<'a> {
    /// The next line that is neither blank nor a comment.
    fn next_line(&mut self) -> Parsed<Option<Line>> {
        if self.ahead.is_some_and(|line| line.start >= self.cursor.at) {
            return Ok(self.ahead);
        }
        let mut cursor = self.cursor;
        while cursor.peek().is_some() {
            let start = cursor.at;
            let indent = cursor.take_while(|byte| byte == b' ').len();
            let content = cursor;
            cursor.skip_spaces();
            if !cursor.is_line_spent() {
                if cursor.at != content.at {
                    return content.fault("indent with spaces, not tabs");
                }
                self.ahead = Some(Line { start, indent });
                return Ok(self.ahead);
            }
            cursor.skip_line();
        }
        Ok(None)
    }

    /// Moves to the content of a line, and returns the lines above it.
    fn enter(&mut self, line: Line, siblings_indent: usize) -> Parsed<&'a str> {
        let lead = &self.cursor.text[self.cursor.at..line.start];
        self.cursor.at = line.start + line.indent;
        if line.indent != siblings_indent {
            return self.cursor.fault(format!(
                "unexpected indentation: {} spaces, not {siblings_indent}",
                line.indent
            ));
        }
        Ok(lead)
    }

    fn body(&mut self, section: &mut Section<'a>, least_indent: usize, depth: usize) -> Parsed<()> {
        // The first child sets the indentation for its siblings, but the top level has none.
        let mut indent = if depth == 0 { Some(0) } else { None };
        loop {
            let line = self.next_line()?.filter(|line| line.indent >= least_indent);
            if line.is_none_or(|line| line.start > self.cursor.at) {
                // Comments after the last child belong here as far as they are indented so.
                self.comments(section, if line.is_some() { 0 } else { least_indent });
            }
            let Some(line) = line else { return Ok(()) };
            let lead = self.enter(line, *indent.get_or_insert(line.indent))?;
            let node = if self.cursor.peek() == Some(b'[') {
                Node::Section(self.section(lead, line, depth + 1)?)
            } else {
                Node::Key(self.key(lead, line, section)?)
            };
            // Most sections have one child, and a first push would make room for four.
            if section.children.is_empty() {
                section.children.reserve_exact(1);
            }
            section.children.push(node);
        }
    }

    fn comments(&mut self, section: &mut Section<'a>, least_indent: usize) {
        let mut ahead = self.cursor;
        while ahead.peek().is_some() {
            let start = ahead.at;
            ahead.skip_spaces();
            if ahead.is_at_line_end() {
                ahead.skip_line();
            } else if ahead.peek() == Some(b'#') && ahead.at - start >= least_indent {
                ahead.skip_line();
                let lead = ahead.text[self.cursor.at..start].into();
                section.children.push(Node::Comment {
                    lead,
                    line: ahead.since(start).into(),
                });
                self.cursor = ahead;
            } else {
                return;
            }
        }
    }

    fn section(&mut self, lead: &'a str, line: Line, depth: usize) -> Parsed<Section<'a>> {
        if depth > DEEPEST_SECTION {
            return self.cursor.fault(format!(
                "sections exceed the nesting limit of {DEEPEST_SECTION}"
            ));
        }
        let at = self.cursor.at;
        let name = self.cursor.enclosed(b']')?;
        let end = self
            .cursor
            .finish_line("the heading; write `\\]` for a bracket in a name")?;
        let mut section = Section {
            lead: lead.into(),
            heading: self.cursor.since(line.start).into(),
            indent: line.indent,
            has_comment: end.contains('#'),
            name,
            at,
            ..Section::default()
        };
        self.body(&mut section, line.indent + 1, depth)?;
        Ok(section)
    }

    fn key(&mut self, lead: &'a str, line: Line, section: &Section<'a>) -> Parsed<Key<'a>> {
        let start = self.cursor;
        let name = self.cursor.bare(|byte| matches!(byte, b':' | b' '))?;
        self.cursor.skip_spaces();
        if name.is_empty() || !self.cursor.eat(":") {
            return start.fault(match &*name {
                "if" => "a condition must be indented below a key",
                _ => "expected `key: value` or a `[heading]`",
            });
        }
        if section.key(&name).is_some() {
            return start.fault(format!("`{name}` is given twice in this section"));
        }
        let head = self.cursor.since(line.start).into();
        let colon_end = self.cursor.at;
        self.cursor.skip_spaces();
        let (head_end, rules) = if self.cursor.is_line_spent() {
            self.cursor.skip_line();
            (self.cursor.since(colon_end), self.rules_below(line)?)
        } else {
            ("", vec![self.rule("", colon_end, None)?])
        };
        if rules.is_empty() {
            return start.fault(format!("`{name}` has no value"));
        }
        Ok(Key {
            lead: lead.into(),
            head,
            head_end: head_end.into(),
            indent: line.indent,
            name,
            at: start.at,
            rules,
        })
    }

    fn rules_below(&mut self, key: Line) -> Parsed<Vec<Rule<'a>>> {
        let mut rules: Vec<Rule<'a>> = Vec::new();
        let mut indent = None;
        while let Some(line) = self.next_line()?.filter(|line| line.indent > key.indent) {
            let lead = self.enter(line, *indent.get_or_insert(line.indent))?;
            if rules.last().is_some_and(|rule| rule.condition.is_none()) {
                return self
                    .cursor
                    .fault("nothing may follow the value without a condition");
            }
            let has_condition = matches!(self.cursor.rest(), [b'i', b'f', b' ' | b'(', ..]);
            rules.push(self.rule(lead, line.start, has_condition.then_some(line))?);
        }
        Ok(rules)
    }

    fn rule(
        &mut self,
        lead: &'a str,
        start: usize,
        conditional_line: Option<Line>,
    ) -> Parsed<Rule<'a>> {
        let at = self.cursor.at;
        let mut inner_comments = Vec::new();
        let mut condition = None;
        if let Some(line) = conditional_line {
            self.cursor.at += "if".len();
            condition = Some(Box::new(Condition::parse(&mut self.cursor)?));
            if !self.cursor.eat(":") {
                return self
                    .cursor
                    .fault("expected `==`, `!=`, `and`, `or` or the `:` that ends the condition");
            }
            self.cursor.skip_spaces();
            if self.cursor.is_line_spent()
                && self
                    .next_line()?
                    .is_none_or(|next| next.indent <= line.indent)
            {
                return self.cursor.fault("the condition has no value");
            }
            self.cursor.skip_gap(&mut inner_comments);
        }
        let (before, value_at) = (self.cursor.since(start).into(), self.cursor.at);
        let value = Value::parse(&mut self.cursor, &mut inner_comments)?;
        let written = self.cursor.since(value_at).into();
        let after = self.cursor.finish_line("the value")?.into();
        Ok(Rule {
            lead: lead.into(),
            before,
            written,
            after,
            inner_comments,
            condition,
            value,
            at,
            value_at,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn printing_gives_back_every_byte() {
        let text = "# top\r\n[t\\].html]  # why\r\n   expected:\r\n     if a:  FAIL\r\n\r\n     [OK,\r\n  ERROR]\r\n\r\n";
        let document = parse(text).ok().unwrap();
        assert_eq!(document.print(), text);
        let section = document.root.section("t].html").unwrap();
        assert_eq!(section.key("expected").unwrap().rules.len(), 2);
    }

    #[test]
    fn a_fault_points_at_its_cause() {
        for (text, rest) in [
            ("[t]\n\ta: b", "\ta: b"),
            ("[t]\n  a: b\n c: d", "c: d"),
            ("a: b\na: c", "a: c"),
            ("a:\n  b\n  if c: d", "if c: d"),
        ] {
            assert_eq!(&text[parse(text).err().unwrap().at..], rest);
        }
    }
}
