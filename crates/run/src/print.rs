//! Print reftests: which pages count, and turning a PDF into a picture of each page.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::time::Instant;

use base64::Engine;
use serde_json::json;
use wptsmith_browser::launch::{Fault, Tab};

use crate::page_call;
use crate::reftest::Png;
use crate::server::Site;

/// The pdf.js that `wpt run` draws with. A test's `fuzzy` values are made for its pixels.
const RENDERER_FILES: [&str; 2] = [
    "/tools/third_party/pdf_js/pdf.js",
    "/tools/third_party/pdf_js/pdf.worker.js",
];

/// What a print reftest's `<meta name=reftest-pages>` elements say.
#[derive(Clone, Debug, Default)]
pub struct Print {
    /// By the URL of the test or a reference. Pages count from 1.
    ranges: HashMap<String, Vec<RangeInclusive<usize>>>,
}

impl Print {
    /// Compares only the pages of `url` that `text` names, such as `-2,4,9-`.
    pub fn limit(&mut self, url: String, text: &str) -> Result<(), String> {
        let ranges: Option<_> = text.split(',').map(parse_range).collect();
        let ranges = ranges.ok_or_else(|| {
            format!("the reftest-pages value `{text}` is malformed: write pages as in `1,3-4,6-`")
        })?;
        if self.ranges.contains_key(&url) {
            return Err(format!("{url} has two reftest-pages values"));
        }
        self.ranges.insert(url, ranges);
        Ok(())
    }

    /// The pages of `url` that are to be compared.
    pub fn choose<Page>(&self, url: &str, pages: Vec<Page>) -> Vec<Page> {
        let Some(ranges) = self.ranges.get(url) else {
            return pages;
        };
        let numbered = (1..).zip(pages);
        numbered
            .filter(|(number, _)| ranges.iter().any(|range| range.contains(number)))
            .map(|(_, page)| page)
            .collect()
    }
}

fn parse_range(text: &str) -> Option<RangeInclusive<usize>> {
    let number = |text: &str| text.trim().parse().ok().filter(|number| *number > 0);
    let bound = |text: &str, default| match text.trim() {
        "" => Some(default),
        text => number(text),
    };
    let range = match text.split_once('-') {
        Some((first, last)) => bound(first, 1)?..=bound(last, usize::MAX)?,
        None => number(text)?..=number(text)?,
    };
    Some(range).filter(|range| !range.is_empty())
}

/// The source of pdf.js, from the root or the checkout under it.
pub fn renderer(site: &Site) -> Result<String, Fault> {
    let sources: Option<Vec<_>> = RENDERER_FILES.iter().map(|file| site.text(file)).collect();
    let reason = "is a print reftest, which needs WPT's pdf.js; name a WPT checkout with --wpt";
    let sources = sources.ok_or_else(|| Fault::Unsupported(reason.into()))?;
    Ok(sources.join("\n;"))
}

/// Draws each page of `pdf`, which is in Base64, in the blank page that `tab` shows.
pub fn draw_pages(
    tab: &mut dyn Tab,
    renderer: &str,
    pdf: &str,
    deadline: Instant,
) -> Result<Vec<Png>, Fault> {
    let source = format!("{renderer}\n;{}", include_str!("page/pdf.js"));
    let call = page_call(&source, "wptsmithDrawPages", &json!(pdf));
    let answer = tab.evaluate(&call, deadline)?;
    let decode = |page| match base64::prelude::BASE64_STANDARD.decode(page) {
        Ok(png) if !png.is_empty() => Ok(png.into()),
        _ => Err(Fault::Refusal("cannot draw the printed pages".into())),
    };
    answer.split(' ').map(decode).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_choose_pages_of_their_own_url() {
        let mut print = Print::default();
        print.limit("/a".into(), "-2, 4,6-7,9-,40").unwrap();
        let pages = || (1..=10).collect::<Vec<_>>();
        assert_eq!(print.choose("/a", pages()), [1, 2, 4, 6, 7, 9, 10]);
        assert_eq!(print.choose("/b", pages()), pages());
        assert!(print.limit("/a".into(), "1").is_err());
    }

    #[test]
    fn a_range_that_can_hold_no_page_is_refused() {
        for text in ["", "0", "0-2", "3-2", "1-2-3", "1,", "one"] {
            assert!(Print::default().limit("/a".into(), text).is_err(), "{text}");
        }
    }
}
