//! The rules that read a file line by line. Like `wpt lint`, they make no exception for comments and strings.

use wptsmith_pages::name;

use crate::rules::Rule;
use crate::upstream::{Breach, Place, lines_of, rules};

/// Whether a word counts, given the rest of its line before and after it.
type Fits = fn(&str, &str) -> bool;
type Word = (&'static Rule, &'static str, Fits);

const ALWAYS: Fits = |_, _| true;
const IS_CALLED: Fits = |_, after| after.trim_ascii_start().starts_with('(');
const IS_NO_METHOD: Fits = |before, _| !before.is_empty() && !before.ends_with('.');

const IN_ANY_FILE: &[Word] = &[
    (&rules::W3C_TEST_ORG, "w3c-test.org", ALWAYS),
    (&rules::WEB_PLATFORM_TEST, "web-platform.test", ALWAYS),
    (&rules::WEBIDL2_JS, "webidl2.js", ALWAYS),
];

const IN_JAVASCRIPT: &[Word] = &[
    (&rules::SET_TIMEOUT, "setTimeout", IS_CALLED),
    (&rules::GENERATE_TESTS, "generate_tests", IS_CALLED),
    (&rules::CONSOLE, "console.", |before, after| {
        let rest = after.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        rest.len() < after.len() && IS_CALLED(before, rest)
    }),
    (&rules::ASSERT_THROWS, "assert_throws(", IS_NO_METHOD),
    (
        &rules::ASSERT_PRECONDITION,
        "assert_precondition(",
        IS_NO_METHOD,
    ),
    (&rules::PROMISE_REJECTS, "promise_rejects(", ALWAYS),
    (&rules::LAYOUTTESTS_APIS, "eventSender.", ALWAYS),
    (&rules::LAYOUTTESTS_APIS, "testRunner.", ALWAYS),
    (&rules::LAYOUTTESTS_APIS, "internals.", ALWAYS),
    (&rules::SPECIALPOWERS_API, "SpecialPowers", ALWAYS),
    (&rules::TEST_DRIVER_INTERNAL, "test_driver_internal", ALWAYS),
    (&rules::MISSING_DEPENDENCY, "/gen/", |before, _| {
        before.ends_with(|c: char| !c.is_ascii_alphanumeric() && c != '_')
    }),
];

const IN_PYTHON: &[Word] = &[(&rules::PRINT_STATEMENT, "print", |_, after| {
    after.is_empty() || after.starts_with([' ', '\t', '\r', '('])
})];

/// The elements of HTML for which `wpt lint` demands an end tag.
const NOT_VOID: &str = "html head title style body script noscript template slot \
    article section nav header footer main search h1 h2 h3 h4 h5 h6 \
    p pre blockquote div ol ul menu li dl dt dd figure figcaption \
    a abbr b bdi bdo cite code data dfn em i kbd mark q rp rt ruby s samp small span strong sub sup time u var ins del \
    audio video canvas iframe object picture map \
    table caption colgroup thead tbody tfoot tr th td \
    form fieldset legend label button select datalist optgroup option textarea output progress meter \
    details summary dialog";

pub(super) fn check(path: &str, text: &str) -> Vec<Breach> {
    let may_hold_javascript = (name::is_markup(path) && !path.ends_with(".xml"))
        || path.ends_with(".js")
        || path.ends_with(".mjs");
    let own_words = match path {
        _ if may_hold_javascript => IN_JAVASCRIPT,
        _ if path.ends_with(".py") => IN_PYTHON,
        _ => &[],
    };
    // Few files hold any of them, and one search of the whole text is quicker than one for each line.
    let words: Vec<&Word> = IN_ANY_FILE
        .iter()
        .chain(own_words)
        .filter(|(_, word, _)| text.contains(word))
        .collect();

    let mut breaches = Vec::new();
    for (start, line) in lines_of(text) {
        let mut add = |rule, from: usize, to: usize| {
            let place = Place::Line(start + from..start + to);
            breaches.push(Breach { rule, place });
        };
        if line.starts_with('\t') {
            add(&rules::INDENT_TABS, 0, 1);
        }
        match line.chars().next_back() {
            Some(' ' | '\t' | '\x0B' | '\x0C') => {
                add(&rules::TRAILING_WHITESPACE, line.len() - 1, line.len())
            }
            Some('\r') => add(&rules::CR_AT_EOL, line.len() - 1, line.len()),
            _ => {}
        }
        for (rule, word, fits) in &words {
            let mut places = line
                .match_indices(word)
                .map(|(at, _)| (at, at + word.len()));
            if let Some((from, to)) = places.find(|&(from, to)| fits(&line[..from], &line[to..])) {
                add(rule, from, to);
            }
        }
        if name::is_html(path)
            && let Some((from, to)) = self_closed_tag(line)
        {
            add(&rules::HTML_INVALID_SYNTAX, from, to);
        }
    }
    breaches.extend(bare_ahem(path, text));
    breaches
}

/// Where the `<` and the name of a tag such as `<div/>` stand.
fn self_closed_tag(line: &str) -> Option<(usize, usize)> {
    let mut start = 0;
    line.split_inclusive('>').find_map(|piece| {
        start += piece.len();
        let inside = piece.strip_suffix("/>")?;
        inside.match_indices('<').find_map(|(at, _)| {
            let name = inside[at + 1..].split([' ', '\t', '\x0C', '\r']).next()?;
            let from = start - piece.len() + at;
            NOT_VOID
                .split(' ')
                .any(|known| known == name)
                .then_some((from, from + 1 + name.len()))
        })
    })
}

fn bare_ahem(path: &str, text: &str) -> Option<Breach> {
    if !name::is_html(path) && !path.ends_with(".xht") && !path.ends_with(".xhtml") {
        return None;
    }
    let lower = text.to_ascii_lowercase();
    if lower.contains("/fonts/ahem.css") || lower.contains("support/ahem.css") {
        return None;
    }
    let at = lines_of(&lower).find_map(|(start, line)| {
        let (_, value) = line.split_once("font")?.1.split_once(':')?;
        Some(start + line.len() - value.len() + value.find("ahem")?)
    })?;
    Some(Breach {
        rule: &rules::AHEM_SYSTEM_FONT,
        place: Place::Text(text[at..at + "ahem".len()].to_owned()),
    })
}
