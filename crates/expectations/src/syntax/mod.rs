//! The lossless tree of a metadata file. Each byte belongs to one node, so printing gives the file back.
//!
//! A node's `lead` is the blank lines above it. Offsets (`at`) mean nothing in a node that an edit made.

pub mod cursor;
pub mod edit;
mod parser;
mod value;

use std::borrow::Cow;

use crate::condition::Condition;
pub use crate::syntax::parser::parse;
pub use crate::syntax::value::{Item, Value, quoted};

type Text<'a> = Cow<'a, str>;

pub struct Document<'a> {
    pub root: Section<'a>,
    /// Blank lines at the end.
    tail: &'a str,
}

#[derive(Default)]
pub struct Section<'a> {
    lead: Text<'a>,
    /// The whole line; empty for the root.
    heading: Text<'a>,
    indent: usize,
    has_comment: bool,
    /// An edit took away a child or made the section, so it goes if it has no children.
    is_emptied: bool,
    pub name: Text<'a>,
    pub at: usize,
    pub children: Vec<Node<'a>>,
}

pub enum Node<'a> {
    Section(Section<'a>),
    Key(Key<'a>),
    Comment { lead: Text<'a>, line: Text<'a> },
}

#[derive(Clone)]
pub struct Key<'a> {
    lead: Text<'a>,
    /// From the start of the line to the colon.
    head: Text<'a>,
    /// The rest of that line if the values are below it, or else nothing.
    head_end: Text<'a>,
    indent: usize,
    pub name: Text<'a>,
    pub at: usize,
    /// Only the last can lack a condition.
    pub rules: Vec<Rule<'a>>,
}

/// A value, and the condition under which it holds.
#[derive(Clone)]
pub struct Rule<'a> {
    /// Holds comment lines too.
    lead: Text<'a>,
    before: Text<'a>,
    written: Text<'a>,
    /// The rest of the value's last line.
    after: Text<'a>,
    /// Those within `before` and `written`, when they span lines.
    inner_comments: Vec<&'a str>,
    pub condition: Option<Box<Condition>>,
    pub value: Value<'a>,
    /// Where the condition starts, or else the value.
    pub at: usize,
    pub value_at: usize,
}

impl Document<'_> {
    pub fn print(&self) -> String {
        let mut text = String::new();
        self.root.print(&mut text);
        text + self.tail
    }
}

impl<'a> Section<'a> {
    pub fn keys(&self) -> impl Iterator<Item = &Key<'a>> {
        self.children.iter().filter_map(|node| {
            if let Node::Key(key) = node {
                Some(key)
            } else {
                None
            }
        })
    }

    pub fn key(&self, name: &str) -> Option<&Key<'a>> {
        self.keys().find(|key| key.name == name)
    }

    pub fn sections(&self) -> impl DoubleEndedIterator<Item = &Self> {
        self.children.iter().filter_map(|node| {
            if let Node::Section(section) = node {
                Some(section)
            } else {
                None
            }
        })
    }

    /// The last of that name, which is the one that counts.
    pub fn section(&self, name: &str) -> Option<&Self> {
        self.sections().rfind(|section| section.name == name)
    }

    /// Visits the rules of this section and of all within it.
    pub fn each_rule<'s>(&'s self, visit: &mut impl FnMut(&'s Rule<'a>)) {
        self.keys().flat_map(|key| &key.rules).for_each(&mut *visit);
        self.sections().for_each(|section| section.each_rule(visit));
    }

    fn print(&self, text: &mut String) {
        text.extend([&*self.lead, &self.heading]);
        for node in &self.children {
            match node {
                Node::Section(section) => section.print(text),
                Node::Comment { lead, line } => text.extend([&**lead, line]),
                Node::Key(key) => {
                    text.extend([&*key.lead, &key.head, &key.head_end]);
                    for rule in &key.rules {
                        text.extend([&*rule.lead, &rule.before, &rule.written, &rule.after]);
                    }
                }
            }
        }
    }
}

impl Rule<'_> {
    pub fn value_range(&self) -> std::ops::Range<usize> {
        self.value_at..self.value_at + self.written.len()
    }
}
