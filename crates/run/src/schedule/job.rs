//! Running one test: whether it can run, in which tab, and what is kept for the next.

use std::sync::{Arc, PoisonError};
use std::time::Instant;

use wptsmith_browser::launch::{Browser, Fault, Tab, WPT_DOMAINS, Window};
use wptsmith_browser::url;
use wptsmith_browser::verbose::trace;

use crate::execute::{Controlled, Screenshots, faulty_result, plain_result};
use crate::listen::listen;
use crate::policy::Directions;
use crate::result::{Status, TestResult};
use crate::schedule::{Run, Session};
use crate::select::{Kind, Obstacle, Test};
use crate::server::Site;

/// What tests leave behind in a tab, such as pop-ups and memory, goes with it after this many.
const TESTS_PER_TAB: usize = 250;
/// How often a browser that gives no tab is started, before the run gives up.
const ATTEMPTS_AT_A_TAB: usize = 3;

/// A tab, and the browser that it belongs to.
type OpenTab = (Box<dyn Tab>, Arc<dyn Browser>);

/// Where one test after another runs.
#[derive(Default)]
pub struct Lane {
    tab: Option<OpenTab>,
    tests_in_tab: usize,
    /// The latest page that posted its own results.
    window: Option<Box<dyn Window>>,
    /// Whether the whole browser ended during the latest test.
    lost_browser: bool,
}

pub struct Job<'a> {
    pub session: &'a Session,
    pub run: &'a Run<'a>,
    pub test: &'a Test,
    pub site: &'a Site,
    pub directions: Directions,
    pub screenshots: &'a Screenshots,
}

impl Job<'_> {
    pub fn result(&self, lane: &mut Lane) -> anyhow::Result<TestResult> {
        if let Some((status, reason)) = self.hindrance() {
            return Ok(plain_result(self.test, status, Some(reason)));
        }
        let Session { turn, jobs, .. } = self.session;
        if !self.directions.restart_after {
            let _shared = turn.read().unwrap_or_else(PoisonError::into_inner);
            let result = self.attempt(lane)?;
            // Any of the tests in flight may have ended the browser. Each runs again alone, to find which.
            if !lane.lost_browser || *jobs == 1 || self.run.tests.len() == 1 {
                return Ok(result);
            }
        }
        let _alone = turn.write().unwrap_or_else(PoisonError::into_inner);
        let result = self.attempt(lane)?;
        if self.directions.restart_after {
            self.session.end_browser();
            *lane = Lane::default();
        }
        Ok(result)
    }

    /// Why the test is not run, if it is not.
    fn hindrance(&self) -> Option<(Status, String)> {
        let has_own_server = self.run.wpt_server.is_none();
        if let Some(reason) = &self.directions.skip {
            return Some((Status::Skip, reason.clone()));
        }
        match (&self.test.obstacle, &self.test.kind) {
            (Some(Obstacle::Invalid(fault)), _) => Some((Status::Error, fault.clone())),
            (Some(Obstacle::Unsupported(reason)), _) => Some((Status::Skip, (*reason).into())),
            (Some(Obstacle::Wptserve(need)), _) if has_own_server => {
                Some((Status::Skip, needs_wptserve(need)))
            }
            // An error page would pass as a crash test, and satisfy any `mismatch`.
            _ if has_own_server && self.is_file_hidden() => Some((
                Status::Error,
                "the file is hidden, or a link leads it outside the root".into(),
            )),
            (_, Kind::Reftest { references, .. }) if has_own_server => {
                let missing = references
                    .iter()
                    .find(|reference| !self.site.has(&reference.url))?;
                Some((
                    Status::Error,
                    format!("the reference {} does not exist", missing.url),
                ))
            }
            _ => None,
        }
    }

    fn attempt(&self, lane: &mut Lane) -> anyhow::Result<TestResult> {
        let Self {
            session,
            run,
            test,
            site,
            ..
        } = *self;
        trace(format_args!(
            "{}: starting {}",
            session.launcher.name(),
            test.id
        ));
        lane.window = None;
        lane.lost_browser = false;
        if test.is_tap() || lane.tests_in_tab >= TESTS_PER_TAB {
            lane.tab = None;
        }
        // A lone TAP page loads soonest when the browser is started at its URL.
        let tab = if test.is_tap() && run.tests.len() == 1 {
            None
        } else {
            self.take_tab(lane)?
        };
        let started = Instant::now();
        let mut result = match tab {
            Some((tab, browser)) => self.in_tab(tab, browser, lane)?,
            None if run.is_cancelled() => {
                plain_result(test, Status::Skip, Some("the run was cancelled".into()))
            }
            None if test.is_tap()
                || (matches!(test.kind, Kind::Testharness) && run.wpt_server.is_none()) =>
            {
                let client = site.client(test)?;
                let window = lane.window.insert(session.launcher.open(&client.url)?);
                listen(test, &client, &**window, run.timeouts)?
            }
            None => plain_result(
                test,
                Status::Skip,
                Some("needs a browser under remote control".into()),
            ),
        };
        if let Some(need) = site
            .need_of(&test.url)
            .filter(|_| !test.is_tap() && !result.is_expected())
        {
            result = plain_result(test, Status::Skip, Some(needs_wptserve(need)));
        }
        result.duration = started.elapsed();
        Ok(result)
    }

    /// The lane's tab or a new one, unless the browser has no remote control.
    fn take_tab(&self, lane: &mut Lane) -> anyhow::Result<Option<OpenTab>> {
        if let Some(kept) = lane.tab.take().filter(|(_, browser)| browser.is_alive()) {
            return Ok(Some(kept));
        }
        lane.tests_in_tab = 0;
        let preload = self
            .run
            .wpt_server
            .filter(|_| !self.test.is_tap())
            .map(|server| server.preload.as_str());
        let mut attempts_left = ATTEMPTS_AT_A_TAB;
        loop {
            let Some(browser) = self.session.browser(self.run)? else {
                return Ok(None);
            };
            attempts_left -= 1;
            match browser.new_tab(preload) {
                Ok(tab) => return Ok(Some((tab, browser))),
                Err(fault) if attempts_left == 0 || !self.session.launcher.is_built_in() => {
                    return Err(fault.into());
                }
                Err(_) => browser.end(),
            }
        }
    }

    fn in_tab(
        &self,
        mut tab: Box<dyn Tab>,
        browser: Arc<dyn Browser>,
        lane: &mut Lane,
    ) -> anyhow::Result<TestResult> {
        let Self {
            test,
            screenshots,
            run: &Run { timeouts, .. },
            ..
        } = *self;
        let outcome = if test.is_tap() {
            let client = self.site.client(test)?;
            let loading = tab.navigate(&client.url, Instant::now() + timeouts.connect);
            loading.and_then(|()| listen(test, &client, &*tab, timeouts))
        } else {
            Controlled {
                test,
                tab: &mut *tab,
                origin: &self.origin(),
                timeouts,
                fuzzy: &self.directions.fuzzy,
                screenshots,
                is_audit: self.run.is_audit,
            }
            .run()
        };
        let is_sound = outcome.is_ok();
        let result = outcome.unwrap_or_else(|fault: Fault| faulty_result(test, fault));
        lane.lost_browser = !result.is_expected() && !browser.is_alive();
        lane.tests_in_tab += 1;
        match result.verdict.status {
            // The page may still be busy, so the tab is closed now.
            Status::Timeout | Status::Crash => {}
            _ if test.is_tap() => lane.window = Some(tab),
            _ if is_sound => lane.tab = Some((tab, browser)),
            _ => {}
        }
        Ok(result)
    }

    /// As under `wpt run`, only a test that asks for it gets a secure context, which loopback is.
    fn origin(&self) -> String {
        if let Some(server) = self.run.wpt_server {
            return server.origin(self.test);
        }
        let knows_wpt_domains = self.session.launcher.is_built_in();
        if knows_wpt_domains && !self.test.needs_secure_context() {
            self.site.origin(WPT_DOMAINS[0])
        } else {
            self.site.origin("127.0.0.1")
        }
    }

    /// Whether the runner's own server would refuse the test's file.
    fn is_file_hidden(&self) -> bool {
        let file = &self.test.file;
        !file.is_empty() && !self.site.has(&format!("/{}", url::encode_path(file)))
    }
}

fn needs_wptserve(need: &str) -> String {
    format!("needs wptserve's {need}; name a running `wpt serve` with --server")
}
