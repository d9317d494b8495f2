//! The comment by which a page allows findings in itself: `wptsmith: allow RULE, RULE`.

use std::ops::Range;

use wptsmith_core::diagnostic::Diagnostic;

use crate::page::Page;
use crate::rules;

const MARK: &str = "wptsmith: allow ";

/// Where each allowed name stands. The list ends at the first word without a comma, and a reason may follow.
fn names(text: &str) -> impl Iterator<Item = Range<usize>> {
    memchr::memmem::find_iter(text.as_bytes(), MARK).flat_map(move |at| {
        let mut next = Some(at + MARK.len());
        std::iter::from_fn(move || {
            let rest = text[next.take()?..].trim_start_matches(' ');
            let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '-';
            let word = rest.split(|c| !is_in_name(c)).next()?.trim_end_matches('-');
            let start = text.len() - rest.len();
            let end = start + word.len();
            next = text[end..].starts_with(',').then_some(end + 1);
            Some(start..end)
        })
    })
}

pub fn allow(page: &Page, finding: &Diagnostic) -> bool {
    names(page.text()).any(|name| Some(&page.text()[name]) == finding.rule)
}

/// A slip in a name would leave its finding in place, or hide that the comment is needless.
pub fn check(page: &Page) -> impl Iterator<Item = Diagnostic> {
    names(page.text()).filter_map(|range| {
        rules::unknown_name(&page.text()[range.clone()], &page.source.span(range))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_names_may_be_followed_by_a_reason() {
        let text = "<!-- wptsmith: allow a-b, c--> // wptsmith: allow d because, e";
        let found: Vec<_> = names(text).map(|range| &text[range]).collect();
        assert_eq!(found, ["a-b", "c", "d"]);
    }
}
