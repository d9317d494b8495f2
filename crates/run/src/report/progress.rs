//! Live progress on standard error: one line that changes on a terminal, and a line now and then elsewhere.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use wptsmith_browser::verbose::trace;

use crate::report::{headline, printable};
use crate::result::TestResult;

const BAR_WIDTH: usize = 24;
/// After this many, failures wait for the summary.
const MOST_EARLY_FAILURES: usize = 20;
const LIVE_INTERVAL: Duration = Duration::from_millis(50);
/// Without a terminal each update is a new line, so they are rare.
const LOG_INTERVAL: Duration = Duration::from_secs(10);
const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Progress {
    total: usize,
    done: usize,
    failed: usize,
    shown_at: Instant,
    is_live: bool,
    is_silent: bool,
}

impl Progress {
    pub fn start(total: usize, is_silent: bool, is_verbose: bool) -> Self {
        let is_capable = std::io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let is_live = is_capable && !is_silent && !is_verbose;
        let mut progress = Self {
            total,
            done: 0,
            failed: 0,
            shown_at: Instant::now(),
            is_live,
            is_silent,
        };
        if is_live {
            progress.show();
        }
        progress
    }

    pub fn add(&mut self, browser: &str, result: &TestResult) {
        self.done += 1;
        trace(format_args!(
            "{browser}: {} {} ({:.0?})",
            headline(result),
            result.id,
            result.duration
        ));
        let interval = if self.is_live {
            LIVE_INTERVAL
        } else {
            LOG_INTERVAL
        };
        let mut is_due = self.shown_at.elapsed() >= interval;
        if !result.is_expected() {
            self.failed += 1;
            if self.is_live && self.failed <= MOST_EARLY_FAILURES && self.done < self.total {
                self.write(&format!(
                    "{CLEAR_LINE}{} {} in {browser}\n",
                    headline(result),
                    printable(&result.id)
                ));
                is_due = true;
            }
        }
        if is_due && self.done < self.total {
            self.show();
        }
    }

    fn show(&mut self) {
        let counts = format!("{}/{} done, {} failed", self.done, self.total, self.failed);
        let bar = "=".repeat(self.done * BAR_WIDTH / self.total.max(1));
        self.write(&if self.is_live {
            format!("{CLEAR_LINE}[{bar:BAR_WIDTH$}] {counts}")
        } else {
            counts + "\n"
        });
        self.shown_at = Instant::now();
    }

    fn write(&self, text: &str) {
        if !self.is_silent {
            drop(std::io::stderr().write_all(text.as_bytes()));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_live {
            self.write(if self.failed > 0 && self.total > 1 {
                "\r\x1b[K\n"
            } else {
                CLEAR_LINE
            });
        }
    }
}
