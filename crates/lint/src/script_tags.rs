//! Text that ends a `<script>` element too early, or keeps it from ending.

use std::sync::Arc;

use wptsmith_generate::definition::Cell;

use crate::Found;
use crate::code_rules::MOST_ERRORS;
use crate::rules::SCRIPT_END_TAG;

const START_TAG: &str = "<script";
const END_TAG: &str = "</script";

/// Reads the content of a script element as HTML's tokenizer does, and yields the offset of each tag that ends it.
pub struct EndTags<'a> {
    /// In lower case.
    text: &'a str,
    at: usize,
    /// Whether a `<!--` is open.
    is_escaped: bool,
    /// Where a `<script` stands after that `<!--`. The next end tag closes only this.
    inner_start: Option<usize>,
}

impl<'a> EndTags<'a> {
    pub fn in_lower_case(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            is_escaped: false,
            inner_start: None,
        }
    }
}

impl Iterator for EndTags<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        loop {
            let at = self.at + memchr::memchr2(b'<', b'>', &self.text.as_bytes()[self.at..])?;
            self.at = at + 1;
            let (before, rest) = self.text.split_at(at);
            if rest.starts_with('>') && before.ends_with("--") {
                self.is_escaped = false;
                self.inner_start = None;
            } else if rest.starts_with("<!--") {
                self.is_escaped = true;
            } else if self.is_escaped && starts_with_tag(rest, START_TAG) {
                self.inner_start.get_or_insert(at);
            } else if starts_with_tag(rest, END_TAG) && self.inner_start.take().is_none() {
                return Some(at);
            }
        }
    }
}

fn starts_with_tag(text: &str, tag: &str) -> bool {
    text.strip_prefix(tag)
        .is_some_and(|rest| rest.starts_with(['>', '/', ' ', '\t', '\n', '\x0C']))
}

/// Reports such text in the parameter `key`, even within a string or comment. Returns whether there is any.
pub fn check(cell: &Arc<Cell>, key: &str, found: &mut Found) -> bool {
    let code = cell.text(key).ok().flatten().unwrap_or_default();
    let code = code.to_ascii_lowercase();
    let mut end_tags = EndTags::in_lower_case(&code);
    let places: Vec<usize> = end_tags.by_ref().take(MOST_ERRORS).collect();
    for &at in &places {
        let place = cell.trace(key, at..at + END_TAG.len());
        let finding = SCRIPT_END_TAG.at(&place, "`</script` ends a page's script element");
        found.report(cell, finding.help(r"write `<\/script`"));
    }
    if let Some(at) = end_tags.inner_start {
        let place = cell.trace(key, at..at + START_TAG.len());
        let message = "`<script` after `<!--` keeps a page's script element from ending";
        let finding = SCRIPT_END_TAG.at(&place, message);
        found.report(cell, finding.help(r"write `\x3Cscript`"));
    }
    !places.is_empty() || end_tags.inner_start.is_some()
}
