//! A lane runs one test after another, and keeps its tab for as long as that can be made clean.

use std::sync::Arc;
use std::time::{Duration, Instant};

use wptsmith_browser::launch::{Browser, Tab, Window};
use wptsmith_browser::verbose::trace;

use crate::schedule::{Run, Session};
use crate::server::Listener;

/// The memory that tests leave behind in a tab goes with it after this many.
const TESTS_PER_TAB: usize = 250;
/// How often a browser that gives no tab is started, before the run gives up.
const ATTEMPTS_AT_A_TAB: usize = 3;
const RESET_TIME: Duration = Duration::from_secs(5);

/// A tab, and the browser that it belongs to.
pub struct OpenTab {
    pub tab: Box<dyn Tab>,
    pub browser: Arc<dyn Browser>,
    /// How many tests have begun in it.
    pub uses: usize,
}

#[derive(Default)]
pub struct Lane {
    pub number: usize,
    /// A tab that the next test may have.
    pub kept: Option<OpenTab>,
    /// A page that is only left open to be looked at.
    pub window: Option<Box<dyn Window>>,
    /// The latest test's port, so that a visible page can be loaded again.
    pub listener: Option<Arc<Listener>>,
    /// Whether the whole browser ended during the latest test.
    pub lost_browser: bool,
}

impl Lane {
    pub fn new(number: usize) -> Self {
        Self {
            number,
            ..Self::default()
        }
    }

    /// A clean tab, unless the browser has no remote control.
    pub fn take_tab(
        &mut self,
        session: &Session,
        run: &Run<'_>,
        preload: Option<&str>,
    ) -> anyhow::Result<Option<OpenTab>> {
        self.window = None;
        if let Some(mut kept) = self.kept.take()
            && kept.uses < TESTS_PER_TAB
            && kept.browser.is_alive()
            && matches!(kept.tab.reset(Instant::now() + RESET_TIME), Ok(true))
        {
            kept.uses += 1;
            return Ok(Some(kept));
        }
        let mut attempts_left = ATTEMPTS_AT_A_TAB;
        loop {
            let Some(browser) = session.browser(run, self.number)? else {
                return Ok(None);
            };
            attempts_left -= 1;
            trace(format_args!("{}: opening a tab", session.launcher.name()));
            match browser.new_tab(preload) {
                Ok(tab) => {
                    return Ok(Some(OpenTab {
                        tab,
                        browser,
                        uses: 1,
                    }));
                }
                Err(fault) if attempts_left == 0 || !session.launcher.is_built_in() => {
                    return Err(fault.into());
                }
                Err(_) => browser.end(),
            }
        }
    }
}
