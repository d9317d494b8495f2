//! Running many tests in one browser: lanes in parallel, and a new tab or browser after a fault.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::thread;
use std::time::Instant;

use anyhow::Context;
use wptsmith_browser::cleanup;
use wptsmith_browser::launch::{Browser, Fault, Launcher, Tab, WPT_DOMAINS, Window};
use wptsmith_browser::url::{self, Url};
use wptsmith_browser::verbose::trace;
use wptsmith_core::threads::lock;

use crate::execute::{self, Controlled, Screenshots, Timeouts, faulty_result, plain_result};
use crate::policy::{Directions, Policy};
use crate::result::{Status, TestResult};
use crate::select::{Kind, Obstacle, Test};
use crate::server::Site;

/// What tests leave behind in a tab, such as pop-ups and memory, goes with it after this many.
const TESTS_PER_TAB: usize = 250;

/// A running `wpt serve`, which replaces the runner's own server for WPT tests.
pub struct WptServer {
    pub http: Url,
    pub https: Url,
    /// Takes the harness's results, since that server has its own testharnessreport.js.
    pub preload: String,
}

/// What the browsers of one run share.
pub struct Run<'a> {
    pub tests: &'a [Test],
    pub sites: &'a HashMap<Arc<Path>, Site>,
    pub wpt_server: Option<&'a WptServer>,
    pub timeouts: Timeouts,
    /// Set when a browser cannot be started.
    pub is_cancelled: AtomicBool,
}

/// One browser, which is started when needed and kept from run to run.
pub struct Session {
    pub launcher: Box<dyn Launcher>,
    jobs: usize,
    browser: Mutex<Option<Arc<dyn Browser>>>,
    /// Held for writing by a test that must run alone.
    turn: RwLock<()>,
    /// Closing takes time, so it waits until the results are out.
    spent_lanes: Mutex<Vec<Lane>>,
}

/// A tab, and the browser that it belongs to.
type OpenTab = (Box<dyn Tab>, Arc<dyn Browser>);

/// Where one test after another runs.
#[derive(Default)]
struct Lane {
    tab: Option<OpenTab>,
    tests_in_tab: usize,
    /// The latest page that posted its own results.
    window: Option<Box<dyn Window>>,
    /// Whether the whole browser ended during the latest test.
    lost_browser: bool,
}

impl Session {
    pub fn new(launcher: Box<dyn Launcher>, jobs: usize) -> Self {
        Self {
            launcher,
            jobs,
            browser: Mutex::default(),
            turn: RwLock::default(),
            spent_lanes: Mutex::default(),
        }
    }

    /// Gives `tell` each result with the index of its test. Fails only if the browser cannot be started.
    pub fn run(
        &self,
        run: &Run<'_>,
        policy: &dyn Policy,
        tell: &(dyn Fn(usize, TestResult) + Sync),
    ) -> anyhow::Result<()> {
        lock(&self.spent_lanes).clear();
        let (next, screenshots) = (AtomicUsize::new(0), Screenshots::default());
        let work = || -> anyhow::Result<()> {
            let mut lane = Lane::default();
            while !run.is_cancelled.load(Ordering::Relaxed) {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(test) = run.tests.get(index) else {
                    break;
                };
                let directions = policy.directions(test);
                let job = Job {
                    session: self,
                    run,
                    test,
                    site: &run.sites[&test.root],
                    directions,
                    screenshots: &screenshots,
                };
                let result = job.result(&mut lane);
                cleanup::stop_if_ending();
                let mut result =
                    result.inspect_err(|_| run.is_cancelled.store(true, Ordering::Relaxed))?;
                if !result.is_skipped() {
                    policy.judge(test, &mut result);
                }
                tell(index, result);
            }
            lock(&self.spent_lanes).push(lane);
            Ok(())
        };
        let outcomes: Vec<_> = thread::scope(|scope| {
            let lanes: Vec<_> = (0..self.jobs.min(run.tests.len()))
                .map(|_| scope.spawn(work))
                .collect();
            lanes
                .into_iter()
                .map(|lane| {
                    lane.join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                })
                .collect()
        });
        outcomes
            .into_iter()
            .collect::<anyhow::Result<()>>()
            .with_context(|| format!("cannot start {}", self.launcher.name()))
    }

    /// The browser under remote control, started anew if it has ended.
    fn browser(&self, run: &Run<'_>) -> anyhow::Result<Option<Arc<dyn Browser>>> {
        let mut browser = lock(&self.browser);
        if !browser.as_ref().is_some_and(|browser| browser.is_alive()) {
            browser.take().inspect(|old| old.end());
            // Once one lane has waited in vain, the others need not.
            if !run.is_cancelled.load(Ordering::Relaxed) {
                let started = self
                    .launcher
                    .control()
                    .inspect_err(|_| run.is_cancelled.store(true, Ordering::Relaxed));
                *browser = started?.map(Arc::from);
            }
        }
        Ok(browser.clone())
    }

    fn end_browser(&self) {
        lock(&self.browser).take().inspect(|browser| browser.end());
    }
}

impl Drop for Session {
    /// The tabs of an ended browser need no closing.
    fn drop(&mut self) {
        self.end_browser();
    }
}

struct Job<'a> {
    session: &'a Session,
    run: &'a Run<'a>,
    test: &'a Test,
    site: &'a Site,
    directions: Directions,
    screenshots: &'a Screenshots,
}

impl Job<'_> {
    fn result(&self, lane: &mut Lane) -> anyhow::Result<TestResult> {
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
            _ if has_own_server
                && !self.test.file.is_empty()
                && !self
                    .site
                    .has(&format!("/{}", url::encode_path(&self.test.file))) =>
            {
                Some((
                    Status::Error,
                    "the file is hidden, or a link leads it outside the root".into(),
                ))
            }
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
        (lane.window, lane.lost_browser) = (None, false);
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
            None if run.is_cancelled.load(Ordering::Relaxed) => {
                plain_result(test, Status::Skip, Some("the run was cancelled".into()))
            }
            None if test.is_tap()
                || (matches!(test.kind, Kind::Testharness) && run.wpt_server.is_none()) =>
            {
                let client = site.client(test)?;
                let window = lane.window.insert(session.launcher.open(&client.url)?);
                execute::listen(test, &client, &**window, run.timeouts)?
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
        let mut attempts_left = 3;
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
            loading.and_then(|()| execute::listen(test, &client, &*tab, timeouts))
        } else {
            let (origin, fuzzy) = (&self.origin(), &self.directions.fuzzy);
            Controlled {
                test,
                tab: &mut *tab,
                origin,
                timeouts,
                fuzzy,
                screenshots,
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
        let is_secure = ["https", "h2", "serviceworker", "serviceworker-module"]
            .iter()
            .any(|flag| self.test.has_flag(flag));
        let Some(server) = self.run.wpt_server else {
            let is_named = !is_secure && self.session.launcher.is_built_in();
            return self.site.origin(if is_named {
                WPT_DOMAINS[0]
            } else {
                "127.0.0.1"
            });
        };
        let origin = match is_secure {
            true if self.test.has_flag("h2") => format!("https://{}:9000", server.https.host),
            true => server.https.origin.clone(),
            false => server.http.origin.clone(),
        };
        if self.test.has_flag("www") {
            origin.replacen("://", "://www.", 1)
        } else {
            origin
        }
    }
}

fn needs_wptserve(need: &str) -> String {
    format!("needs wptserve's {need}; name a running `wpt serve` with --server")
}
