//! Raw mozlog logs: one event to a line. The events of tests that ran at the same time are mixed.

use std::mem;

use indexmap::IndexMap;
use serde::de::Error;
use serde_derive::Deserialize;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, counted};
use wptsmith_core::source::display_path;

use crate::Properties;
use crate::report::fields::{
    CheckedId, LeakTotal, LsanLeak, Status, SubtestResult, TestResult, Text, status_if_any,
};
use crate::report::stream::{Stream, json_message, located};
use crate::report::{Event, FORMATS, Listener, subsuite_properties};

#[derive(Deserialize)]
struct Action<'a> {
    #[serde(borrow)]
    action: Text<'a>,
}

/// `test_start`, `test_status`, `test_end` or `assertion_count`. Nearly all lines are such.
#[derive(Deserialize)]
struct TestEvent<'a> {
    #[serde(borrow)]
    action: Text<'a>,
    #[serde(borrow)]
    test: Text<'a>,
    #[serde(borrow)]
    subsuite: Option<Text<'a>>,
    #[serde(borrow)]
    subtest: Option<Text<'a>>,
    #[serde(default, deserialize_with = "status_if_any")]
    status: Option<Status>,
    count: Option<u64>,
}

const TEST_ACTIONS: [&str; 4] = ["test_status", "test_start", "test_end", "assertion_count"];

/// `suite_start` or `add_subsuite`
#[derive(Deserialize)]
struct Start {
    name: Option<String>,
    run_info: Option<Properties>,
}

/// One subsuite of the suite that is being read.
struct Run {
    number: usize,
    /// What `add_subsuite` sets.
    properties: Option<Properties>,
    /// The subtests so far of each test that has not ended.
    running: IndexMap<String, Vec<SubtestResult<'static>>, foldhash::fast::RandomState>,
}

struct Reader<'l> {
    listener: Listener<'l>,
    /// `None` before the first `suite_start`.
    run_info: Option<Properties>,
    /// By subsuite. There are few.
    runs: Vec<(String, Run)>,
    runs_so_far: usize,
    is_suite_open: bool,
    is_cut_off: bool,
}

pub fn is_event(line: &[u8]) -> bool {
    line.trim_ascii_start().starts_with(b"{") && serde_json::from_slice::<Action<'_>>(line).is_ok()
}

pub fn read(stream: &mut Stream, listener: Listener<'_>) -> Result<Diagnostics> {
    let path = stream.path.clone();
    let mut reader = Reader {
        listener,
        run_info: None,
        runs: Vec::new(),
        runs_so_far: 0,
        is_suite_open: false,
        is_cut_off: false,
    };
    let (mut other_lines, mut first_other_line) = (0, 0);
    for number in stream.line_number().. {
        let Some(line) = stream.line()? else { break };
        match reader.read_line(line) {
            Ok(()) => {}
            Err(error) if is_event(line) => {
                return Err(located(&path, number, error.column(), &json_message(&error)).into());
            }
            Err(_) if line.trim_ascii().is_empty() => {}
            Err(_) if line.starts_with(b"{") && !line.ends_with(b"\n") => reader.is_cut_off = true,
            Err(_) => {
                if other_lines == 0 {
                    first_other_line = number;
                }
                other_lines += 1;
            }
        }
    }
    reader.finish_suite();

    let mut warnings = Diagnostics::default();
    let path = display_path(&path);
    let mut warn = |message| warnings.push(Diagnostic::unlocated(message).into_warning());
    if reader.run_info.is_none() {
        let message = format!("{path} has no `suite_start`, so it holds no results: {FORMATS}");
        if other_lines > 0 {
            return Err(Diagnostic::unlocated(message).into());
        }
        // The browser may have crashed that early.
        warn(message);
    } else if reader.is_cut_off {
        warn(format!(
            "{path} is cut off before its `suite_end`; the results up to there are used"
        ));
    }
    if other_lines > 0 {
        let lines = counted(other_lines, "line");
        warn(format!(
            "{path}:{first_other_line}: this is not a mozlog event; {lines} like it ignored"
        ));
    }
    Ok(warnings)
}

impl Reader<'_> {
    fn read_line(&mut self, line: &[u8]) -> serde_json::Result<()> {
        let fault = match serde_json::from_slice::<TestEvent<'_>>(line) {
            Ok(event) if TEST_ACTIONS.contains(&&*event.action.0) => return self.test_event(event),
            other => other.err(),
        };
        let Action { action } = serde_json::from_slice(line)?;
        match &*action.0 {
            "suite_start" => {
                let start: Start = serde_json::from_slice(line)?;
                self.finish_suite();
                self.run_info = Some(start.run_info.unwrap_or_default());
                self.is_suite_open = true;
                self.run("")?;
            }
            "add_subsuite" => {
                let start: Start = serde_json::from_slice(line)?;
                self.run(&start.name.unwrap_or_default())?.properties = start.run_info;
            }
            // Leaks may still follow.
            "suite_end" => self.is_suite_open = false,
            "lsan_leak" => {
                let leak: LsanLeak = serde_json::from_slice(line)?;
                let run = self
                    .run(leak.subsuite.as_deref().unwrap_or_default())?
                    .number;
                if let Some(leak) = leak.unless_allowed() {
                    (self.listener)(Event::Leak { run, leak });
                }
            }
            "mozleak_total" => {
                let total: LeakTotal = serde_json::from_slice(line)?;
                let run = self
                    .run(total.subsuite.as_deref().unwrap_or_default())?
                    .number;
                if let Some(leak) = total.unless_allowed() {
                    (self.listener)(Event::Leak { run, leak });
                }
            }
            action if TEST_ACTIONS.contains(&action) => return fault.map_or(Ok(()), Err),
            _ => {}
        }
        Ok(())
    }

    fn test_event(&mut self, event: TestEvent<'_>) -> serde_json::Result<()> {
        let subsuite = event.subsuite.as_ref().map_or("", |name| &name.0);
        let Run {
            number, running, ..
        } = self.run(subsuite)?;
        let (run, id) = (*number, event.test.0);
        let checked = |id| CheckedId::new(id).map_err(serde_json::Error::custom);
        match &*event.action.0 {
            "test_status" => {
                let Some(Text(name)) = event.subtest else {
                    return Ok(());
                };
                let name = Text(name.into_owned().into());
                let subtest = SubtestResult {
                    name,
                    status: event.status,
                };
                if let Some(subtests) = running.get_mut(&*id) {
                    subtests.push(subtest);
                } else {
                    running.insert(id.to_string(), vec![subtest]);
                    checked(id)?;
                }
            }
            "test_start" => {
                let earlier = running.insert(id.to_string(), Vec::new());
                let test = checked(id)?;
                if let Some(subtests) = earlier {
                    self.tell(run, test, None, subtests);
                }
            }
            "test_end" => {
                let subtests = running.swap_remove(&*id).unwrap_or_default();
                self.tell(run, checked(id)?, event.status, subtests);
            }
            _ => {
                let count = event
                    .count
                    .ok_or_else(|| serde_json::Error::missing_field("count"))?;
                let test = &checked(id)?.0;
                (self.listener)(Event::Asserts { run, test, count });
            }
        }
        Ok(())
    }

    fn tell(
        &mut self,
        run: usize,
        test: CheckedId<'_>,
        status: Option<Status>,
        subtests: Vec<SubtestResult<'_>>,
    ) {
        let result = TestResult {
            test,
            subsuite: None,
            status,
            subtests,
            asserts: None,
        };
        (self.listener)(Event::Test { run, result });
    }

    fn run(&mut self, subsuite: &str) -> serde_json::Result<&mut Run> {
        if self.run_info.is_none() {
            let message =
                "no `suite_start` precedes this event, so the run's properties are unknown";
            return Err(serde_json::Error::custom(message));
        }
        let known = self.runs.iter().position(|(name, _)| name == subsuite);
        let index = known.unwrap_or_else(|| {
            let run = Run {
                number: self.runs_so_far,
                properties: None,
                running: IndexMap::default(),
            };
            self.runs_so_far += 1;
            self.runs.push((subsuite.to_owned(), run));
            self.runs.len() - 1
        });
        Ok(&mut self.runs[index].1)
    }

    /// Tells of the tests that never ended, and of the properties of the suite's runs.
    fn finish_suite(&mut self) {
        self.is_cut_off |= self.is_suite_open;
        let run_info = self.run_info.clone().unwrap_or_default();
        for (
            name,
            Run {
                number: run,
                properties,
                running,
            },
        ) in mem::take(&mut self.runs)
        {
            for (id, subtests) in running {
                // The ID was checked when the test started.
                if let Ok(test) = CheckedId::new(id.into()) {
                    self.tell(run, test, None, subtests);
                }
            }
            let properties = subsuite_properties(&run_info, &name, properties.as_ref());
            (self.listener)(Event::Run { run, properties });
        }
    }
}
