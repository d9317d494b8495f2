//! Running a reftest: taking pictures of the test and its references, on screen or on paper.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use wptsmith_browser::launch::Fault;
use wptsmith_core::threads::lock;

use crate::audit::evidence::Evidence;
use crate::execute::{Controlled, plain_result};
use crate::fuzzy::Fuzzy;
use crate::print::{self, Print};
use crate::reftest::{self, Png};
use crate::result::{Status, TestResult};
use crate::select::Reference;

const MOST_CACHED_SCREENSHOTS: usize = 256;

/// Screenshots of references by URL, since neighbouring tests often share one.
pub type Screenshots = Mutex<HashMap<String, Png>>;

impl Controlled<'_> {
    /// One `match` must hold, if there is any, and every `mismatch`.
    pub(super) fn reftest(
        &mut self,
        references: &[Reference],
        own_fuzzy: &[Fuzzy],
    ) -> Result<TestResult, Fault> {
        let test = self.test;
        let mut first_look = None;
        let pages = match test.print() {
            Some(print) => self.printed_pages(&test.url, print)?,
            None => {
                let png = self.screenshot(&test.url)?;
                first_look = self.first_look(&png);
                vec![png]
            }
        };
        let mut failed_match = None;
        let mut failed_mismatch = None;
        let mut matched = None;
        let mut kept = None;
        for reference in references {
            if reference.must_match && matched.is_some() {
                continue;
            }
            let fuzzy = Fuzzy::choose(self.fuzzy, &reference.url)
                .or_else(|| Fuzzy::choose(own_fuzzy, &reference.url));
            let reference_pages = match test.print() {
                Some(print) => self.printed_pages(&reference.url, print)?,
                None => vec![self.reference_screenshot(&reference.url)?],
            };
            let failure = reftest::compare(&pages, reference, &reference_pages, fuzzy)
                .map_err(Fault::Refusal)?;
            if test.keeps_screenshots && (kept.is_none() || reference.must_match) {
                kept = reftest::first_pages(&pages, reference, &reference_pages);
            }
            if reference.must_match {
                matched = failure.is_none().then_some((reference, fuzzy));
                failed_match = failed_match.or(failure);
            } else {
                failed_mismatch = failed_mismatch.or(failure);
            }
        }
        if matched.is_some() {
            failed_match = None;
        }
        Ok(match failed_match.or(failed_mismatch) {
            Some(failure) => TestResult {
                comparison: failure.comparison,
                ..plain_result(test, Status::Fail, Some(failure.message))
            },
            None => TestResult {
                comparison: kept,
                evidence: Evidence {
                    rendering: first_look.and_then(|look| self.rendering(look, matched)),
                    ..Evidence::default()
                },
                ..plain_result(test, Status::Pass, None)
            },
        })
    }

    /// Waits until the page is ready for its picture.
    pub(super) fn load_picture(&mut self, path: &str) -> Result<(), Fault> {
        self.load(path, Some("reftest-wait")).map(drop)
    }

    fn screenshot(&mut self, path: &str) -> Result<Png, Fault> {
        self.load_picture(path)?;
        Ok(self.tab.screenshot(self.deadline())?.into())
    }

    fn reference_screenshot(&mut self, path: &str) -> Result<Png, Fault> {
        // The runner's own server has another port for each test.
        let server = match self.origin.rsplit_once(':') {
            Some((without_port, _)) if self.lease.is_some() => without_port,
            _ => self.origin,
        };
        let key = format!("{} {server}{path}", self.test.root.display());
        if let Some(png) = lock(self.screenshots).get(&key) {
            return Ok(Arc::clone(png));
        }
        let png = self.screenshot(path)?;
        self.check_server()?;
        let mut cache = lock(self.screenshots);
        if cache.len() >= MOST_CACHED_SCREENSHOTS {
            cache.clear();
        }
        cache.insert(key, Arc::clone(&png));
        Ok(png)
    }

    fn printed_pages(&mut self, path: &str, print: &Print) -> Result<Vec<Png>, Fault> {
        let renderer = print::renderer(self.site)?;
        self.load_picture(path)?;
        let pdf = self.tab.print(self.deadline())?;
        self.check_server()?;
        // The test's own page might disturb the renderer, or forbid its fonts.
        let deadline = self.deadline();
        self.go_to_blank_page(deadline)?;
        let pages = print::draw_pages(self.tab, &renderer, &pdf, deadline)?;
        Ok(print.choose(path, pages))
    }
}
