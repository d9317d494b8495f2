//! A file as the rules see it, whether it was generated or written by hand.
//!
//! A rule reads a [`Page`] and points at its text. [`Page::report`] then moves the finding to the YAML if the page has an
//! [`Origin`], and drops it if the author allows it. A [`Site`] gives the other files that a page may load.

pub mod code;
mod document;
mod origin;
mod script;
mod site;

use std::ops::Range;
use std::sync::Arc;

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::source::{Source, Span};
use wptsmith_pages::markup::Markup;
use wptsmith_pages::name::{self, TestType, file_name};
use wptsmith_pages::{Rules, SourceFile};

pub use crate::page::code::Code;
pub use crate::page::document::{Document, Element};
pub use crate::page::origin::Origin;
pub use crate::page::script::Script;
pub use crate::page::site::Site;
use crate::rules::Rule;
use crate::{comments, in_variant};

pub struct Page {
    /// From the root, with `/` between its parts.
    pub path: String,
    pub source: Arc<Source>,
    /// Otherwise each byte of the file is one character of the text, as in Latin-1.
    pub is_utf8: bool,
    /// Nothing for a reference or a helper.
    pub test_type: Option<TestType>,
    pub markup: Markup,
    /// It is empty for a script.
    pub document: Document,
    pub scripts: Vec<Script>,
    pub origin: Option<Origin>,
}

impl Page {
    /// `shown` is the name that messages give the file. Gives nothing for UTF-16, which no rule can read.
    pub fn new(path: &str, shown: String, bytes: &[u8], rules: Rules) -> Option<Self> {
        if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, b'<', ..] | [b'<', 0, ..] = bytes {
            return None;
        }
        let utf8 = str::from_utf8(bytes).ok();
        let text = utf8.map_or_else(
            || bytes.iter().copied().map(char::from).collect(),
            String::from,
        );
        let document = Document::of_file(path, &text);
        let SourceFile {
            test_type, markup, ..
        } = SourceFile::new(path, bytes, rules);
        Some(Self {
            path: path.to_owned(),
            scripts: Script::all_in(path, &text, &document),
            source: Source::new(shown, text),
            is_utf8: utf8.is_some(),
            test_type,
            markup,
            document,
            origin: None,
        })
    }

    /// Whether a file of this name can be a page.
    pub fn can_be(path: &str) -> bool {
        name::is_markup(path) || path.ends_with(".js") || path.ends_with(".mjs")
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }

    pub fn file_name(&self) -> &str {
        file_name(&self.path)
    }

    /// Whether it is a test that runs without a person.
    pub fn is_test(&self) -> bool {
        self.test_type.is_some_and(|own| !own.is_for_people())
    }

    pub fn is_reftest(&self) -> bool {
        matches!(
            self.test_type,
            Some(TestType::Reftest | TestType::PrintReftest)
        )
    }

    pub fn title(&self) -> Option<&str> {
        let in_markup = self.document.named("title").next();
        let written = in_markup.map(|title| &self.text()[title.content.clone()]);
        written
            .or(self.markup.values("title").next())
            .map(str::trim)
    }

    /// A finding at `range` of the text. It is not yet [reported](Self::report).
    pub fn finding(
        &self,
        rule: &Rule,
        range: Range<usize>,
        message: impl Into<String>,
    ) -> Diagnostic {
        rule.at(&self.source.span(range), message)
    }

    /// What stands for the whole page: the parameter `key` or the name in a definition, or else its title or first line.
    pub fn heading(&self, key: &str) -> Span {
        if let Some(origin) = &self.origin {
            let entry = origin.cells[0].variant.entry(key).filter(|_| key != "name");
            return entry
                .map_or(&origin.output.origin.definition, |entry| entry.key.span())
                .clone();
        }
        let title = self.document.named("title").next();
        let start = title.map_or(0, |title| title.extent.start);
        let length = self.text()[start..].find(['\r', '\n']);
        self.source
            .span(start..length.map_or(self.text().len(), |length| start + length))
    }

    /// The finding at the place where its cause was written, unless it is allowed there.
    pub fn report(&self, mut finding: Diagnostic) -> Option<Diagnostic> {
        if comments::allow(self, &finding) {
            return None;
        }
        let Some(origin) = &self.origin else {
            return Some(finding);
        };
        let mut cell = &origin.cells[0];
        if let Some(span) = finding
            .span
            .take_if(|span| Arc::ptr_eq(span.source(), &self.source))
        {
            let traced;
            (cell, traced) = origin.trace(self.text(), &self.script_ranges(), span.range())?;
            finding.span = Some(traced);
        }
        in_variant(cell, finding)
    }

    pub fn script_ranges(&self) -> Vec<Range<usize>> {
        self.scripts
            .iter()
            .map(|script| script.range.clone())
            .collect()
    }
}
