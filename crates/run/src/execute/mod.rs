//! Running one test in a tab under remote control.

mod audited;
mod pictures;

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use wptsmith_browser::launch::{Fault, Tab};
use wptsmith_browser::url;
use wptsmith_browser::verbose::trace;

use crate::audit::evidence::{Evidence, with_evidence};
pub use crate::execute::pictures::Screenshots;
use crate::fuzzy::Fuzzy;
use crate::result::{Status, Subtest, TestResult, Verdict};
use crate::select::{Kind, Test};
use crate::server::{Lease, Site};
use crate::{page, testdriver};

/// Time beyond a test's limit, in which the harness reports its own time-out with the subtests.
pub const GRACE: Duration = Duration::from_secs(5);
/// WPT's limits for a test, without and with `timeout=long`.
const NORMAL_TIMEOUT: Duration = Duration::from_secs(10);
const LONG_TIMEOUT: Duration = Duration::from_secs(60);
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A page is idle if the time limit of `wait.js` ends this many calls in a row, each at most so late.
const CALLS_UNTIL_IDLE: usize = 2;
const LATENESS_OF_IDLE_PAGE: Duration = Duration::from_millis(100);
/// How long one call of `wait.js` lasts at most. Between two calls the runner can give up on the page.
const LONGEST_CALL: Duration = Duration::from_millis(400);

#[derive(Clone, Copy)]
pub struct Timeouts {
    /// Until a browser asks for the page.
    pub connect: Duration,
    /// Between two lines of TAP.
    pub idle: Duration,
    pub multiplier: f64,
}

impl Timeouts {
    pub(crate) fn of(&self, test: &Test) -> Duration {
        let limit = if test.is_long {
            LONG_TIMEOUT
        } else {
            NORMAL_TIMEOUT
        };
        limit.mul_f64(self.multiplier) + GRACE
    }
}

pub fn plain_result(test: &Test, status: Status, message: Option<String>) -> TestResult {
    let has_subtests = matches!(test.kind, Kind::Testharness | Kind::Tap(_));
    TestResult {
        id: test.id.clone(),
        verdict: Verdict::new(
            status,
            message,
            if has_subtests {
                Status::Ok
            } else {
                Status::Pass
            },
        ),
        subtests: Vec::new(),
        duration: Duration::ZERO,
        console: Vec::new(),
        comparison: None,
        evidence: Evidence::default(),
    }
}

pub fn faulty_result(test: &Test, fault: Fault) -> TestResult {
    match fault {
        Fault::Timeout => plain_result(
            test,
            Status::Timeout,
            Some("the page did not finish in time".into()),
        ),
        Fault::Crash(message) => plain_result(test, Status::Crash, Some(message)),
        Fault::Refusal(message) => plain_result(test, Status::Error, Some(message)),
        Fault::Unsupported(reason) => plain_result(test, Status::Skip, Some(reason)),
    }
}

/// A WPT test under remote control.
pub struct Controlled<'a> {
    pub test: &'a Test,
    pub tab: &'a mut dyn Tab,
    pub site: &'a Site,
    pub origin: &'a str,
    /// If the origin is the runner's own server.
    pub lease: Option<&'a Lease>,
    pub timeouts: Timeouts,
    /// Tolerances from the metadata, which win over the test's own.
    pub fuzzy: &'a [Fuzzy],
    pub screenshots: &'a Screenshots,
    /// Called whenever the tab has answered, with whether its page seems to do nothing but wait.
    pub on_answer: &'a dyn Fn(bool),
    /// Whether testdriver.js has had the browser do something.
    pub has_acted: bool,
}

impl Controlled<'_> {
    /// After a fault the tab is not fit for another test.
    pub fn run(&mut self) -> Result<TestResult, Fault> {
        let test = self.test;
        match &test.kind {
            Kind::Reftest {
                references, fuzzy, ..
            } => self.reftest(references, fuzzy),
            Kind::Crashtest => {
                self.load(&test.url, Some("test-wait"))?;
                Ok(plain_result(test, Status::Pass, None))
            }
            _ => {
                let answer = self.load(&test.url, None)?;
                let report = serde_json::from_str(&answer).unwrap_or_default();
                Ok(harness_result(test, &report))
            }
        }
    }

    fn deadline(&self) -> Instant {
        Instant::now() + self.timeouts.of(self.test)
    }

    /// Goes to `path` and returns the answer of `wait.js`.
    fn load(&mut self, path: &str, wait_class: Option<&str>) -> Result<String, Fault> {
        let deadline = self.deadline();
        let url = if url::has_scheme(path) {
            path.to_owned()
        } else {
            format!("{}{path}", self.origin)
        };
        self.leave_if_at(&url, deadline)?;
        if let Err(fault) = self.tab.navigate(&url, deadline) {
            self.check_server()?;
            return Err(fault);
        }
        static VISITS: AtomicU64 = AtomicU64::new(0);
        let visit = VISITS.fetch_add(1, Ordering::Relaxed);
        let mut options = json!({
            "visit": visit, "waitClass": wait_class, "isBlank": url == "about:blank",
            "longestCall": LONGEST_CALL.as_millis(),
        });
        let mut idle_calls = 0;
        loop {
            (self.on_answer)(idle_calls >= CALLS_UNTIL_IDLE);
            let called = Instant::now();
            let outcome = self.tab.evaluate(&page::wait(&options), deadline);
            self.check_server()?;
            let lateness = called.elapsed().checked_sub(LONGEST_CALL);
            let was_idle = outcome.as_ref().is_ok_and(String::is_empty)
                && lateness.is_some_and(|lateness| lateness <= LATENESS_OF_IDLE_PAGE);
            idle_calls = if was_idle { idle_calls + 1 } else { 0 };
            match outcome.as_ref().map(|text| text.split_at_checked(1)) {
                Ok(Some(("=", answer))) => return Ok(answer.into()),
                Ok(Some(("!", reason))) => {
                    return Err(Fault::Refusal(format!("cannot load {path}: {reason}")));
                }
                Ok(Some(("?", request))) => {
                    self.has_acted = true;
                    options["reply"] = testdriver::serve(request, self.tab, deadline)?;
                    continue;
                }
                // The page is still at work, is not there yet, or has gone on to another.
                Ok(_) => {}
                Err(Fault::Refusal(message)) => {
                    trace(message);
                    if let Some(fault) = self.tab.fault() {
                        return Err(fault);
                    }
                }
                Err(fault) => return Err(self.tab.fault().unwrap_or_else(|| fault.clone())),
            }
            // A reply is only for the document that asked, and the next one counts its requests from the start.
            if outcome.is_ok() {
                options["reply"] = Value::Null;
            }
            self.pause(deadline)?;
        }
    }

    /// Fails once the test has asked for something that only wptserve has.
    fn check_server(&self) -> Result<(), Fault> {
        match self.lease.and_then(Lease::need) {
            Some(need) => Err(Fault::Unsupported(format!("needs wptserve's {need}"))),
            None => Ok(()),
        }
    }

    /// A change of fragment alone would keep the document.
    fn leave_if_at(&mut self, url: &str, deadline: Instant) -> Result<(), Fault> {
        let Some((address, _)) = url.split_once('#') else {
            return Ok(());
        };
        let current = self
            .tab
            .evaluate("location.href", deadline)
            .unwrap_or_default();
        if current.split('#').next() != Some(address) {
            return Ok(());
        }
        self.go_to_blank_page(deadline)
    }

    fn go_to_blank_page(&mut self, deadline: Instant) -> Result<(), Fault> {
        self.tab.navigate("about:blank", deadline)?;
        while !self
            .tab
            .evaluate("location.href", deadline)
            .is_ok_and(|href| href == "about:blank")
        {
            self.pause(deadline)?;
        }
        Ok(())
    }

    fn pause(&self, deadline: Instant) -> Result<(), Fault> {
        thread::sleep(POLL_INTERVAL);
        if Instant::now() < deadline {
            Ok(())
        } else {
            Err(self.tab.fault().unwrap_or(Fault::Timeout))
        }
    }
}

/// Reads what `report.js` wrote. The numbers are those of testharness.js.
pub fn harness_result(test: &Test, report: &Value) -> TestResult {
    use Status::{Error, Fail, NotRun, Ok, Pass, PreconditionFailed, Timeout};
    let status = |outcome: &Value, table: &[Status]| {
        outcome["status"]
            .as_u64()
            .and_then(|number| table.get(number as usize).copied())
            .unwrap_or(Error)
    };
    let message = |outcome: &Value| {
        outcome["message"]
            .as_str()
            .filter(|text| !text.is_empty())
            .map(String::from)
    };
    let subtest = |outcome: &Value| Subtest {
        name: outcome["name"].as_str().unwrap_or_default().into(),
        verdict: Verdict::new(
            status(outcome, &[Pass, Fail, Timeout, NotRun, PreconditionFailed]),
            message(outcome),
            Pass,
        ),
    };
    with_evidence(TestResult {
        subtests: report["subtests"]
            .as_array()
            .into_iter()
            .flatten()
            .map(subtest)
            .collect(),
        ..plain_result(
            test,
            status(report, &[Ok, Error, Timeout, PreconditionFailed]),
            message(report),
        )
    })
}
