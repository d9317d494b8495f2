//! Changing a tree so that other lines keep their bytes, new lines follow the file, and no comment is lost.

use std::mem;

use crate::condition::Condition;
use crate::syntax::value::enclose;
use crate::syntax::{Document, Key, Node, Rule, Section, Text, Value};

/// How a file lays out its lines.
pub struct Style {
    pub line_end: &'static str,
    /// The spaces that each level adds.
    step: usize,
}

const DEFAULT_STEP: usize = 2;

/// A rule as it is to be.
#[derive(Clone)]
pub struct Planned<'a> {
    /// The index of the present rule that has this condition, and whose text is kept.
    pub kept: Option<usize>,
    pub condition: Option<Condition>,
    pub value: Value<'a>,
}

impl Style {
    pub fn line_end_of(text: &str) -> &'static str {
        if text
            .split_once('\n')
            .is_some_and(|(first, _)| first.ends_with('\r'))
        {
            "\r\n"
        } else {
            "\n"
        }
    }

    pub fn of(document: &Document<'_>, line_end: &'static str) -> Self {
        Self {
            line_end,
            step: document
                .root
                .sections()
                .find_map(Section::present_child_indent)
                .unwrap_or(DEFAULT_STEP),
        }
    }
}

impl<'a> Node<'a> {
    fn lead(&mut self) -> &mut Text<'a> {
        match self {
            Self::Section(Section { lead, .. })
            | Self::Key(Key { lead, .. })
            | Self::Comment { lead, .. } => lead,
        }
    }
}

impl<'a> Section<'a> {
    fn present_child_indent(&self) -> Option<usize> {
        self.children.iter().find_map(|node| match node {
            Node::Section(Section { indent, .. }) | Node::Key(Key { indent, .. }) => Some(*indent),
            Node::Comment { .. } => None,
        })
    }

    fn child_indent(&self, style: &Style) -> usize {
        self.present_child_indent()
            .unwrap_or(if self.heading.is_empty() {
                0
            } else {
                self.indent + style.step
            })
    }

    /// An empty section that fits into this one; see [`Section::adopt`].
    pub fn new_child(&self, name: &'a str, style: &Style) -> Self {
        let indent = self.child_indent(style);
        let heading = format!(
            "{:indent$}{}{}",
            "",
            enclose('[', name, ']'),
            style.line_end
        );
        Self {
            heading: heading.into(),
            indent,
            name: name.into(),
            is_emptied: true,
            ..Self::default()
        }
    }

    /// Appends a section unless it is empty. It is spaced as upstream does, unless its siblings have no spacing.
    pub fn adopt(&mut self, mut child: Self, style: &Style) {
        let blank_lines = match &self.children[..] {
            [.., Node::Section(_), Node::Section(last)] if last.lead.is_empty() => 0,
            [.., Node::Section(last)] if last.sections().next().is_some() => 2,
            [.., Node::Section(_) | Node::Comment { .. }] => 1,
            [.., Node::Key(_)] if self.heading.is_empty() => 1,
            [.., Node::Key(_)] | [] => 0,
        };
        child.lead = style.line_end.repeat(blank_lines).into();
        if !child.children.is_empty() {
            self.children.push(Node::Section(child));
        }
    }

    /// Removes the child sections that edits have emptied, but for those that a comment is about.
    pub fn prune(&mut self) {
        let mut freed_lead = None;
        for mut node in mem::take(&mut self.children) {
            if let Some(lead) = freed_lead.take() {
                *node.lead() = lead;
            }
            let previous = self.children.last();
            match node {
                Node::Section(section) if section.is_spent(previous) => {
                    // The next node becomes the first section here, and takes over its spacing.
                    if !matches!(previous, Some(Node::Section(_))) {
                        freed_lead = Some(section.lead);
                    }
                    self.is_emptied = true;
                }
                node => self.children.push(node),
            }
        }
    }

    /// Whether the section would be in the file even without this key.
    pub fn exists_without(&self, name: &str) -> bool {
        let was_empty = self.children.is_empty() && !self.is_emptied;
        was_empty || self.sections().next().is_some() || self.keys().any(|key| key.name != name)
    }

    /// Saves this section from [`Section::prune`].
    pub fn keep(&mut self) {
        self.is_emptied = false;
    }

    fn is_spent(&self, previous: Option<&Node<'_>>) -> bool {
        let follows_comment =
            self.lead.is_empty() && matches!(previous, Some(Node::Comment { .. }));
        self.is_emptied && self.children.is_empty() && !self.has_comment && !follows_comment
    }

    /// Gives a key these rules, or removes it if there are none. Comments of dropped rules move above it.
    pub fn set(&mut self, name: &'static str, plan: Vec<Planned<'a>>, style: &Style) {
        let indent = self.child_indent(style);
        let present = self
            .children
            .iter()
            .position(|node| matches!(node, Node::Key(key) if key.name == name));
        let place = present.unwrap_or_else(|| self.place_for_key());
        let mut key = match present.map(|index| self.children.remove(index)) {
            Some(Node::Key(key)) => key,
            _ => Key::new(name, indent),
        };
        let lead = mem::take(&mut key.lead);
        let comments = key
            .replace_rules(plan, style)
            .into_iter()
            .map(|comment| Node::Comment {
                lead: "".into(),
                line: format!("{:indent$}{comment}{}", "", style.line_end).into(),
            });
        let mut nodes: Vec<Node<'a>> = comments.collect();
        if !key.rules.is_empty() {
            nodes.push(Node::Key(key));
        }
        // The blank lines above the key go to what takes its place.
        if let Some(first) = nodes.first_mut() {
            *first.lead() = lead;
        } else {
            self.is_emptied |= present.is_some();
            if place == 0
                && let Some(next) = self.children.first_mut()
            {
                *next.lead() = lead;
            }
        }
        self.children.splice(place..place, nodes);
    }

    /// After the keys that precede the first subsection.
    fn place_for_key(&self) -> usize {
        let first_section = self
            .children
            .iter()
            .position(|node| matches!(node, Node::Section(_)));
        let Some(end) = first_section else {
            return self.children.len();
        };
        self.children[..end]
            .iter()
            .rposition(|node| matches!(node, Node::Key(_)))
            .map_or(0, |last| last + 1)
    }
}

impl<'a> Key<'a> {
    fn new(name: &'static str, indent: usize) -> Self {
        let head = format!("{:indent$}{name}:", "").into();
        Self {
            lead: "".into(),
            head,
            head_end: "".into(),
            indent,
            name: name.into(),
            at: 0,
            rules: Vec::new(),
        }
    }

    /// Returns the comments that have lost their place.
    fn replace_rules(&mut self, plan: Vec<Planned<'a>>, style: &Style) -> Vec<String> {
        let was_inline = self.head_end.is_empty();
        let had_conditions = self.rules.iter().any(|rule| rule.condition.is_some());
        let indent = match self.rules.first() {
            Some(rule) if !was_inline => {
                rule.before.len() - rule.before.trim_start_matches(' ').len()
            }
            _ => self.indent + style.step,
        };
        let mut old: Vec<Option<Rule<'a>>> = self.rules.drain(..).map(Some).collect();
        let mut displaced = Vec::new();
        for Planned {
            kept,
            condition,
            value,
        } in plan
        {
            let before = match &condition {
                Some(condition) => format!("{:indent$}if {condition}: ", ""),
                None => " ".repeat(indent),
            };
            let mut rule = Rule::new(before, condition, value, style);
            if let Some(present) = kept.and_then(|index| old[index].take()) {
                if present.value == rule.value {
                    rule = present;
                } else if present.inner_comments.is_empty() {
                    rule = Rule {
                        written: rule.written,
                        value: rule.value,
                        ..present
                    };
                } else {
                    // Rewriting the value removes the comments within it.
                    for comment in present.inner_comments {
                        displaced.push(comment.to_owned());
                    }
                    let before = if was_inline {
                        present.before
                    } else {
                        rule.before
                    };
                    rule = Rule {
                        lead: present.lead,
                        before,
                        after: present.after,
                        ..rule
                    };
                }
            }
            self.rules.push(rule);
        }
        displaced.extend(
            old.iter()
                .flatten()
                .flat_map(Rule::comments)
                .map(str::to_owned),
        );

        let head_comment = comment_in(&self.head_end).map(str::to_owned);
        match &mut self.rules[..] {
            [] => {
                if let Some(comment) = head_comment {
                    displaced.insert(0, comment);
                }
            }
            [only] if only.condition.is_none() => {
                let is_new = old.first().is_none_or(Option::is_some);
                let collapses = had_conditions && head_comment.is_none() && only.lead.is_empty();
                if collapses || (was_inline && is_new) {
                    // The value goes on the key's own line.
                    self.head_end = "".into();
                    only.before = " ".into();
                }
            }
            [.., last] if was_inline => {
                self.head_end = style.line_end.into();
                if last.condition.is_none() {
                    last.before = " ".repeat(indent).into();
                }
            }
            _ => {}
        }
        displaced
    }
}

impl<'a> Rule<'a> {
    fn new(before: String, condition: Option<Condition>, value: Value<'a>, style: &Style) -> Self {
        Self {
            lead: "".into(),
            before: before.into(),
            written: value.to_string().into(),
            after: style.line_end.into(),
            inner_comments: Vec::new(),
            condition: condition.map(Box::new),
            value,
            at: 0,
            value_at: 0,
        }
    }

    fn comments(&self) -> impl Iterator<Item = &str> {
        let above = self.lead.lines().filter_map(comment_in);
        above
            .chain(self.inner_comments.iter().copied())
            .chain(comment_in(&self.after))
    }
}

/// The comment in `text`, which holds only white space and at most one comment.
fn comment_in(text: &str) -> Option<&str> {
    match text.trim() {
        "" => None,
        comment => Some(comment),
    }
}
