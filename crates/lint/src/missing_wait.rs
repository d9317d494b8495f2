//! `missing-wait`: a reftest or crash test that means to be waited for, and is not.
//!
//! The runner waits only while the root element has the class of that type of test. Without it, the page is judged when it
//! has loaded, and whatever its code does later counts for nothing.

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_pages::name::TestType;

use crate::copies::body::Body;
use crate::page::Page;
use crate::rules::MISSING_WAIT;

const OF_REFTEST: &str = "reftest-wait";
const OF_CRASH_TEST: &str = "test-wait";

pub fn check(page: &Page, body: &Body) -> Option<Diagnostic> {
    let (subject, right, wrong) = match page.test_type? {
        TestType::Reftest | TestType::PrintReftest => ("a reftest", OF_REFTEST, OF_CRASH_TEST),
        TestType::Crashtest => ("a crash test", OF_CRASH_TEST, OF_REFTEST),
        _ => return None,
    };
    let has = |classes: &str, wanted| {
        classes
            .split_ascii_whitespace()
            .any(|class| class == wanted)
    };
    if has(&page.markup.root_class, right) || may_add(&body.text, right) {
        return None;
    }
    let help =
        format!("write `<html class=\"{right}\">`, and remove that class when the test is done");
    let misplaced = page.document.elements.iter().find(|element| {
        let classes = element.attribute("class").unwrap_or_default();
        has(classes, right) || has(classes, wrong)
    });
    if let Some(element) = misplaced {
        let message =
            format!("nothing waits for this class; {subject} needs `{right}` on its root element");
        return Some(
            page.finding(&MISSING_WAIT, element.extent.clone(), message)
                .help(help),
        );
    }
    // Code that does all its work while the page loads needs no class.
    let may_be_late = ["requestAnimationFrame", "setTimeout", "await ", ".then("]
        .iter()
        .any(|word| body.text.contains(word));
    let removal = body.parts.iter().filter(|_| may_be_late).find_map(|part| {
        let text = &page.text()[part.clone()];
        let mut places = text.match_indices(right).map(|(at, _)| at);
        let at = places.find(|&at| {
            text[..at]
                .trim_end_matches(['"', '\'', '`', ' '])
                .ends_with("remove(")
        })?;
        Some(part.start + at..part.start + at + right.len())
    })?;
    let message =
        "the root element never had this class, so the page is judged before the code gets here";
    Some(page.finding(&MISSING_WAIT, removal, message).help(help))
}

/// Whether a script may give the class to the root: any mention in quotes that is no removal, attribute or URL.
fn may_add(text: &str, class: &str) -> bool {
    text.match_indices(class).any(|(at, _)| {
        let before = text[..at].trim_end_matches(['"', '\'', '`', ' ']);
        let is_quoted = before.len() < at;
        is_quoted && !before.ends_with("remove(") && !before.ends_with("class=")
    })
}
