//! Running one test: whether it can run, from which server, and what is kept for the next.

use std::sync::PoisonError;
use std::time::Instant;

use wptsmith_browser::launch::{Fault, WPT_DOMAINS};
use wptsmith_browser::url;
use wptsmith_browser::verbose::trace;

use crate::execute::{Controlled, Screenshots, faulty_result, plain_result};
use crate::listen::listen;
use crate::policy::Directions;
use crate::result::{Status, TestResult};
use crate::schedule::lane::{Lane, OpenTab};
use crate::schedule::{Run, Session};
use crate::select::{Kind, Obstacle, Test};
use crate::server::{Lease, Site};
use crate::usual_ports;
use crate::wptserve::Wptserve;

const NEEDS_CONTROL: &str = "needs a browser under remote control";

pub struct Job<'a> {
    pub session: &'a Session,
    pub run: &'a Run<'a>,
    pub test: &'a Test,
    pub site: &'a Site,
    pub directions: Directions,
    pub screenshots: &'a Screenshots,
    /// As [`Controlled::on_answer`].
    pub on_answer: &'a dyn Fn(bool),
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
            let is_alone = jobs.at_work == 1
                || self.run.tests.len() == 1
                || self.session.launcher.has_one_focus();
            if !lane.lost_browser || is_alone {
                return Ok(result);
            }
        }
        let _alone = turn.write().unwrap_or_else(PoisonError::into_inner);
        let result = self.attempt(lane)?;
        if self.directions.restart_after {
            self.session.end_browser();
            *lane = Lane::new(lane.number);
        }
        Ok(result)
    }

    /// Why the test is not run, if it is not.
    fn hindrance(&self) -> Option<(Status, String)> {
        if let Some(reason) = &self.directions.skip {
            return Some((Status::Skip, reason.clone()));
        }
        match (&self.test.obstacle, &self.test.kind) {
            (Some(Obstacle::Invalid(fault)), _) => Some((Status::Error, fault.clone())),
            (Some(Obstacle::Unsupported(reason)), _) => Some((Status::Skip, (*reason).into())),
            _ if self.run.wpt_server.is_some() => None,
            // Not every browser tells a page's status. An error page would pass as a crash test, and any `mismatch`.
            _ if self.is_file_hidden() => Some((
                Status::Error,
                "the file is hidden, or a link leads it outside the root".into(),
            )),
            (_, Kind::Reftest { references, .. }) => {
                let missing = references
                    .iter()
                    .find(|reference| !self.site.has(&reference.url))?;
                Some((
                    Status::Error,
                    format!("the reference {} does not exist (404)", missing.url),
                ))
            }
            _ => None,
        }
    }

    fn attempt(&self, lane: &mut Lane) -> anyhow::Result<TestResult> {
        let (test, browser) = (self.test, self.session.launcher.name());
        trace(format_args!("{browser}: starting {}", test.id));
        lane.lost_browser = false;
        match (self.run.wpt_server, &test.obstacle) {
            _ if test.is_tap() => self.on_own_server(lane),
            (Some(server), _) => self.on_origin(&server.origin(test), Some(&server.preload), lane),
            (None, Some(Obstacle::Wptserve(need))) => self.on_wptserve(need, lane),
            // Loopback is a secure context too, but only wptserve has TLS.
            _ if test.needs_secure_context() && self.wptserve().is_some() => {
                self.on_wptserve("TLS", lane)
            }
            // This only saves the start on the built-in server, so it skips no test.
            _ if test.loads_template && self.wptserve().is_some() => {
                self.on_wptserve("substitutions", lane)
            }
            _ => self.on_own_server(lane),
        }
    }

    fn wptserve(&self) -> Option<&Wptserve> {
        let wptserve = self.run.wptserves.get(&self.test.root);
        wptserve.filter(|_| self.session.launcher.knows_wpt_domains())
    }

    fn skip(&self, reason: &str) -> anyhow::Result<TestResult> {
        Ok(plain_result(self.test, Status::Skip, Some(reason.into())))
    }

    fn on_wptserve(&self, need: &str, lane: &mut Lane) -> anyhow::Result<TestResult> {
        match self.wptserve() {
            Some(wptserve) => {
                trace(format_args!("{} needs wptserve's {need}", self.test.id));
                let mut result = match wptserve.origin(self.test) {
                    Ok(origin) => self.on_origin(&origin, None, lane)?,
                    Err(failure) => plain_result(self.test, Status::Error, Some(failure)),
                };
                usual_ports::rename(&mut result, &wptserve.usual_ports());
                Ok(result)
            }
            None if self.run.wptserves.contains_key(&self.test.root) => self.skip(&format!(
                "needs wptserve's {need}, and this browser cannot reach WPT's domains"
            )),
            None => self.skip(&format!(
                "needs wptserve's {need}; name a WPT checkout with --wpt"
            )),
        }
    }

    /// All tests there have the same origins, so each gets a tab of its own.
    fn on_origin(
        &self,
        origin: &str,
        preload: Option<&str>,
        lane: &mut Lane,
    ) -> anyhow::Result<TestResult> {
        // A new tab costs as much as several tests, so the built-in server's stays for the next test there.
        let set_aside = lane.kept.take().filter(|_| self.session.has_spare_tabs());
        let Some(open) = lane.take_tab(self.session, self.run, preload)? else {
            return self.skip(NEEDS_CONTROL);
        };
        let result = self.in_tab(open, origin, None, lane);
        lane.window = lane
            .kept
            .take()
            .map(|open| open.tab as _)
            .or(lane.window.take());
        lane.kept = set_aside;
        Ok(result)
    }

    /// Hands the test over to wptserve as soon as it asks for something that only that has.
    fn on_own_server(&self, lane: &mut Lane) -> anyhow::Result<TestResult> {
        let mut must_be_alone = false;
        loop {
            if self.test.is_tap() {
                lane.kept = None;
            }
            let open = lane.take_tab(self.session, self.run, None)?;
            let lease = self.site.lease(self.test, must_be_alone)?;
            lane.listener = Some(lease.listener.clone());
            let mut result = match open {
                Some(open) if !self.test.is_tap() => {
                    self.in_tab(open, &self.origin(&lease), Some(&lease), lane)
                }
                open => self.by_posts(open, &lease, lane)?,
            };
            let Some(need) = lease.need() else {
                if !self.site.has_fixed_port() && !self.test.is_tap() {
                    usual_ports::rename(&mut result, &[(lease.port(), usual_ports::HTTP)]);
                }
                return Ok(result);
            };
            if !lease.is_shared() {
                drop(lease);
                return self.on_wptserve(need, lane);
            }
            must_be_alone = true;
        }
    }

    /// For a TAP page, or for a browser without remote control.
    fn by_posts(
        &self,
        open: Option<OpenTab>,
        lease: &Lease,
        lane: &mut Lane,
    ) -> anyhow::Result<TestResult> {
        let (test, timeouts) = (self.test, self.run.timeouts);
        let started = Instant::now();
        let client = lease.client(test, open.is_some())?;
        let mut result = match open {
            Some(OpenTab {
                mut tab, browser, ..
            }) => {
                let loading = tab.navigate(&client.url, started + timeouts.connect);
                let outcome = loading.and_then(|()| listen(test, &client, &*tab, timeouts));
                let result = outcome.unwrap_or_else(|fault| faulty_result(test, fault));
                lane.lost_browser = !result.is_expected() && !browser.is_alive();
                if !matches!(result.verdict.status, Status::Timeout | Status::Crash) {
                    lane.window = Some(tab);
                }
                result
            }
            None if self.run.is_cancelled() => return self.skip("the run was cancelled"),
            None if test.is_tap()
                || (matches!(test.kind, Kind::Testharness) && !test.loads_testdriver) =>
            {
                let window = lane.window.insert(self.session.launcher.open(&client.url)?);
                listen(test, &client, &**window, timeouts)?
            }
            None => return self.skip(NEEDS_CONTROL),
        };
        result.duration = started.elapsed();
        Ok(result)
    }

    fn in_tab(
        &self,
        mut open: OpenTab,
        origin: &str,
        lease: Option<&Lease>,
        lane: &mut Lane,
    ) -> TestResult {
        let test = self.test;
        let started = Instant::now();
        let mut controlled = Controlled {
            test,
            tab: &mut *open.tab,
            site: self.site,
            origin,
            lease,
            timeouts: self.run.timeouts,
            fuzzy: &self.directions.fuzzy,
            screenshots: self.screenshots,
            on_answer: self.on_answer,
            has_acted: false,
        };
        let outcome = controlled.run();
        let is_handed_over = lease.is_some_and(|lease| lease.need().is_some());
        let is_sound =
            outcome.is_ok() || (is_handed_over && matches!(outcome, Err(Fault::Unsupported(_))));
        // A reset leaves permissions, the pointer, service workers, and storage on a port that is used again.
        let leaves_traces = controlled.has_acted
            || test.needs_secure_context()
            || (self.site.has_fixed_port() && self.session.launcher.is_built_in());
        let mut result = outcome.unwrap_or_else(|fault| faulty_result(test, fault));
        result.duration = started.elapsed();
        lane.lost_browser = !result.is_expected() && !open.browser.is_alive();
        match result.verdict.status {
            // The page may still be busy, so the tab is closed now.
            Status::Timeout | Status::Crash => {}
            _ if leaves_traces || !is_sound => lane.window = Some(open.tab),
            _ => lane.kept = Some(open),
        }
        result
    }

    /// As under `wpt run`, only a test that asks for it gets a secure context, which loopback is.
    fn origin(&self, lease: &Lease) -> String {
        if self.session.launcher.knows_wpt_domains() && !self.test.needs_secure_context() {
            lease.origin(WPT_DOMAINS[0])
        } else {
            lease.origin("127.0.0.1")
        }
    }

    /// Whether the runner's own server would refuse the test's file.
    fn is_file_hidden(&self) -> bool {
        let file = &self.test.file;
        !file.is_empty() && !self.site.has(&format!("/{}", url::encode_path(file)))
    }
}
