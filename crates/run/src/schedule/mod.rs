//! Running many tests in one browser: lanes in parallel, and a new tab or browser after a fault.

mod batch;
mod job;
mod lane;
mod prefs;
mod queue;

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, RwLock};

use wptsmith_browser::launch::{Browser, Launcher};
use wptsmith_core::threads::lock;

use crate::execute::Timeouts;
use crate::schedule::lane::Lane;
pub use crate::schedule::queue::Jobs;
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
    jobs: Jobs,
    /// One for all lanes, or one for each if they would take the focus from each other.
    browsers: Vec<Mutex<Option<Arc<dyn Browser>>>>,
    /// Held for writing by a test that must run alone.
    turn: RwLock<()>,
    /// Lanes that have ended. A new lane takes over their tabs, or they are closed once the results are out.
    spent_lanes: Mutex<Vec<Lane>>,
}

impl Session {
    pub fn new(launcher: Box<dyn Launcher>, jobs: Jobs) -> Self {
        let count = if launcher.has_one_focus() {
            jobs.at_work
        } else {
            1
        };
        Self {
            launcher,
            jobs,
            browsers: (0..count).map(|_| Mutex::default()).collect(),
            turn: RwLock::default(),
            spent_lanes: Mutex::default(),
        }
    }

    /// Whether a lane can keep a second tab open without harm.
    fn has_spare_tabs(&self) -> bool {
        self.launcher.is_built_in() && !self.launcher.has_one_focus()
    }

    /// The browser under remote control, started anew if it has ended.
    fn browser(&self, run: &Run<'_>, lane: usize) -> anyhow::Result<Option<Arc<dyn Browser>>> {
        let mut browser = lock(&self.browsers[lane % self.browsers.len()]);
        if !browser.as_ref().is_some_and(|browser| browser.is_alive()) {
            if let Some(old) = browser.take() {
                old.end();
            }
            // Once one lane has waited in vain, the others that share this browser need not.
            if !run.is_cancelled() {
                let started = self.launcher.control();
                if started.is_err() && self.browsers.len() == 1 {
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
