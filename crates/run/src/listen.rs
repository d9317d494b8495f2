//! Running one test in a window that posts its own results, as a TAP page does.

use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use wptsmith_browser::launch::{Fault, Window};
use wptsmith_browser::verbose::trace;

use crate::execute::{GRACE, Timeouts, harness_result, plain_result};
use crate::result::{Status, TestResult};
use crate::select::Test;
use crate::server::{Client, Message};
use crate::tap;

const MOST_CONSOLE_LINES: usize = 1000;
/// How long a page that has completed its plan is still listened to, in case more results follow.
const AFTER_PLAN: Duration = Duration::from_millis(100);

/// Listens to a page that posts its own results. The error says that the browser never asked for the page.
pub fn listen(
    test: &Test,
    client: &Client<'_>,
    window: &dyn Window,
    timeouts: Timeouts,
) -> Result<TestResult, Fault> {
    const CHECK_EVERY: Duration = Duration::from_millis(250);
    let patience = if test.is_tap() {
        timeouts.idle.mul_f64(timeouts.multiplier)
    } else {
        timeouts.of(test)
    };
    let mut deadline = Instant::now() + timeouts.connect;
    let mut reader = tap::Reader::default();
    let mut console = Vec::new();
    let mut has_arrived = false;
    let mut has_started = false;
    let mut completed_at = None;
    let (status, message) = loop {
        let outcome = reader.outcome();
        if outcome.is_some()
            && completed_at.get_or_insert_with(Instant::now).elapsed() >= AFTER_PLAN
            && let Some(outcome) = outcome
        {
            break outcome;
        }
        if let Some(need) = client.lease.need() {
            break (Status::Skip, Some(format!("needs wptserve's {need}")));
        }
        let message = client.messages.recv_timeout(if outcome.is_some() {
            AFTER_PLAN
        } else {
            CHECK_EVERY
        });
        has_arrived |= message.is_ok();
        match message {
            Ok(Message::Arrived) => deadline = Instant::now() + timeouts.connect + GRACE,
            Ok(Message::Started) if has_started => {
                break (Status::Error, Some("the page was loaded again".into()));
            }
            Ok(Message::Started) => {
                has_started = true;
                deadline = Instant::now() + patience;
            }
            Ok(Message::Unloadable(reason)) => break (Status::Error, Some(reason)),
            Ok(Message::Posted(entries)) => {
                for (kind, data) in entries {
                    if kind == "harness" {
                        return Ok(harness_result(test, &data));
                    }
                    let text =
                        anstream::adapter::strip_str(data.as_str().unwrap_or_default()).to_string();
                    for line in text.split('\n') {
                        trace(format_args!("{}: {line}", test.id));
                        if kind == "log" && reader.read(line) {
                            deadline = Instant::now() + patience;
                        } else if console.len() < MOST_CONSOLE_LINES && !line.is_empty() {
                            console.push(line.to_owned());
                        }
                    }
                }
            }
            Err(RecvTimeoutError::Timeout | RecvTimeoutError::Disconnected) => match window.fault()
            {
                Some(fault) if has_arrived => break (Status::Crash, Some(fault.to_string())),
                Some(fault) => return Err(fault),
                None => {}
            },
        }
        if Instant::now() > deadline && completed_at.is_none() {
            if !has_arrived {
                return Err(Fault::Refusal(format!(
                    "the page was not asked for within {:?}",
                    timeouts.connect
                )));
            }
            let what = if test.is_tap() {
                "printed no TAP for"
            } else {
                "did not finish in"
            };
            break (
                Status::Timeout,
                Some(format!("the page {what} {patience:?}")),
            );
        }
    };
    Ok(TestResult {
        subtests: reader.subtests,
        console,
        ..plain_result(test, status, message)
    })
}
