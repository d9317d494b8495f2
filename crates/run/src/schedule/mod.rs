//! Running many tests in one browser: lanes in parallel, and a new tab or browser after a fault.

mod job;
mod lane;
mod prefs;
mod queue;

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, RwLock};
use std::thread;

use anyhow::Context;
use wptsmith_browser::cleanup;
use wptsmith_browser::launch::{Browser, Launcher};
use wptsmith_core::threads::lock;

use crate::execute::{Screenshots, Timeouts};
use crate::policy::Policy;
use crate::result::TestResult;
use crate::schedule::job::Job;
use crate::schedule::lane::Lane;
use crate::schedule::queue::Queue;
use crate::select::Test;
use crate::server::Site;
use crate::wptserve::{WptServer, Wptserve};

/// What the browsers of one run share.
pub struct Run<'a> {
    pub tests: &'a [Test],
    pub sites: &'a HashMap<Arc<Path>, Site>,
    /// The server that the user has named, for all WPT tests.
    pub wpt_server: Option<&'a WptServer>,
    /// By root, for the tests that need one.
    pub wptserves: &'a HashMap<Arc<Path>, Wptserve>,
    pub timeouts: Timeouts,
    pub is_audit: bool,
    /// Set when a browser cannot be started.
    pub is_cancelled: AtomicBool,
}

impl Run<'_> {
    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

/// One browser, which is started when needed and kept from run to run.
pub struct Session {
    pub launcher: Box<dyn Launcher>,
    jobs: usize,
    /// One for all lanes, or one for each if they would take the focus from each other.
    browsers: Vec<Mutex<Option<Arc<dyn Browser>>>>,
    /// Held for writing by a test that must run alone.
    turn: RwLock<()>,
    /// Closing takes time, so it waits until the results are out.
    spent_lanes: Mutex<Vec<Lane>>,
}

impl Session {
    pub fn new(launcher: Box<dyn Launcher>, jobs: usize) -> Self {
        let count = if launcher.has_one_focus() { jobs } else { 1 };
        Self {
            launcher,
            jobs,
            browsers: (0..count).map(|_| Mutex::default()).collect(),
            turn: RwLock::default(),
            spent_lanes: Mutex::default(),
        }
    }

    /// As [`Session::run`], for the tests at `indices`.
    fn run_some(
        &self,
        run: &Run<'_>,
        indices: &[usize],
        policy: &dyn Policy,
        tell: &(dyn Fn(usize, TestResult) + Sync),
    ) -> anyhow::Result<()> {
        lock(&self.spent_lanes).clear();
        let lanes = self.jobs.min(indices.len());
        let queue = Queue::new(indices.iter().copied(), lanes);
        let screenshots = Screenshots::default();
        let work = |number| -> anyhow::Result<()> {
            let mut lane = Lane::new(number);
            while !run.is_cancelled() {
                let Some((index, is_only_lane)) = queue.take() else {
                    break;
                };
                let test = &run.tests[index];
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
                // A WebDriver server may have fewer slots than there are lanes.
                if result.is_err() && !is_only_lane && !self.launcher.is_built_in() {
                    if queue.give_back(index) {
                        return Ok(());
                    }
                    continue;
                }
                if result.is_err() {
                    run.cancel();
                }
                let mut result = result?;
                if !result.is_skipped() {
                    policy.judge(test, &mut result);
                }
                tell(index, result);
            }
            // Another lane may be waiting for the slot that this one holds.
            if self.launcher.is_built_in() || lanes == 1 {
                lock(&self.spent_lanes).push(lane);
            }
            Ok(())
        };
        let outcomes: Vec<_> = thread::scope(|scope| {
            let lanes: Vec<_> = (0..lanes)
                .map(|number| scope.spawn(move || work(number)))
                .collect();
            lanes.into_iter().map(crate::join).collect()
        });
        outcomes
            .into_iter()
            .collect::<anyhow::Result<()>>()
            .with_context(|| format!("cannot start {}", self.launcher.name()))
    }

    /// The browser under remote control, started anew if it has ended.
    fn browser(&self, run: &Run<'_>, lane: usize) -> anyhow::Result<Option<Arc<dyn Browser>>> {
        let mut browser = lock(&self.browsers[lane % self.browsers.len()]);
        if !browser.as_ref().is_some_and(|browser| browser.is_alive()) {
            if let Some(old) = browser.take() {
                old.end();
            }
            // Once one lane has waited in vain, the others need not.
            if !run.is_cancelled() {
                let started = self.launcher.control();
                if started.is_err() {
                    run.cancel();
                }
                *browser = started?.map(Arc::from);
            }
        }
        Ok(browser.clone())
    }

    pub fn end_browser(&self) {
        for browser in self
            .browsers
            .iter()
            .filter_map(|browser| lock(browser).take())
        {
            browser.end();
        }
    }
}

impl Drop for Session {
    /// The tabs of an ended browser need no closing.
    fn drop(&mut self) {
        self.end_browser();
    }
}
