//! Live progress on standard error: a bar on a terminal, and a line now and then elsewhere.

use std::io::Write;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use wptsmith_browser::verbose::trace;

use crate::report::{headline, printable};
use crate::result::TestResult;

/// After this many, failures wait for the summary.
const MOST_EARLY_FAILURES: usize = 20;
/// Without a terminal each update is a new line, so they are rare.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub struct Progress {
    bar: ProgressBar,
    total: usize,
    done: usize,
    failed: usize,
    logged_at: Instant,
    is_silent: bool,
}

impl Progress {
    pub fn start(total: usize, is_silent: bool, is_verbose: bool) -> Self {
        let target = if is_silent || is_verbose {
            ProgressDrawTarget::hidden()
        } else {
            ProgressDrawTarget::stderr()
        };
        let style =
            ProgressStyle::with_template("[{bar:24}] {msg}").expect("the template is valid");
        let bar = ProgressBar::with_draw_target(Some(total as u64), target);
        let progress = Self {
            bar: bar.with_style(style.progress_chars("= ")),
            total,
            done: 0,
            failed: 0,
            logged_at: Instant::now(),
            is_silent,
        };
        progress.bar.set_message(progress.counts());
        progress
    }

    pub fn add(&mut self, browser: &str, result: &TestResult) {
        let (status, id) = (headline(result), printable(&result.id));
        trace(format_args!(
            "{browser}: {status} {id} ({:.0?})",
            result.duration
        ));
        self.done += 1;
        if self.done == self.total {
            return;
        }
        if !result.is_expected() {
            self.failed += 1;
            if self.failed <= MOST_EARLY_FAILURES {
                self.bar.println(format!("{status} {id} in {browser}"));
            }
        }
        self.bar.inc(1);
        self.bar.set_message(self.counts());
        if self.bar.is_hidden() && !self.is_silent && self.logged_at.elapsed() >= LOG_INTERVAL {
            drop(writeln!(std::io::stderr(), "{}", self.counts()));
            self.logged_at = Instant::now();
        }
    }

    fn counts(&self) -> String {
        format!("{}/{} done, {} failed", self.done, self.total, self.failed)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.failed > 0 {
            self.bar.println(" ");
        }
        self.bar.finish_and_clear();
    }
}
