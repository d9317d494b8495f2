//! wptreport: one JSON object for a whole run. Repeated runs leave several in a row.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use serde::de::IgnoredAny;
use serde_derive::Deserialize;
use wptsmith_core::diagnostic::Result;

use crate::Properties;
use crate::report::fields::{LeakTotal, LsanLeak, Scope, TestResult};
use crate::report::stream::{Stream, first_value};
use crate::report::{Event, Listener, subsuite_properties};

#[derive(Deserialize)]
struct ScopeLeaks {
    #[serde(default)]
    total: Vec<LeakTotal>,
}

/// The runs of one report. Its keys come in any order, so their properties are known only at its end.
struct Runs {
    first: usize,
    subsuites: IndexSet<String>,
}

impl Runs {
    fn of(&mut self, subsuite: Option<String>) -> usize {
        self.first + self.subsuites.insert_full(subsuite.unwrap_or_default()).0
    }
}

pub fn read(stream: &mut Stream, listener: Listener<'_>) -> Result<()> {
    let mut first = 0;
    while stream.peek()?.is_some() {
        let subsuites = IndexSet::from([String::new()]);
        let mut runs = Runs { first, subsuites };
        read_report(stream, &mut runs, listener)?;
        first += runs.subsuites.len();
    }
    Ok(())
}

fn read_report(stream: &mut Stream, runs: &mut Runs, listener: Listener<'_>) -> Result<()> {
    let mut run_info: Option<Properties> = None;
    let mut subsuites: BTreeMap<String, Properties> = BTreeMap::new();
    let mut has_results = false;
    stream.expect(b'{', "a wptreport: an object with `run_info` and `results`")?;
    let mut is_first = true;
    while stream.has_item(b'}', &mut is_first)? {
        match &*stream.key()? {
            "run_info" => run_info = Some(stream.value()?),
            "subsuites" => subsuites = stream.value::<Option<_>>()?.unwrap_or_default(),
            "results" => {
                has_results = true;
                read_results(stream, runs, listener)?;
            }
            "lsan_leaks" => {
                for mut leak in stream.value::<Vec<LsanLeak>>()? {
                    let run = runs.of(leak.subsuite.take());
                    if let Some(leak) = leak.unless_allowed() {
                        listener(Event::Leak { run, leak });
                    }
                }
            }
            "mozleak" => read_leak_totals(stream, runs, listener)?,
            _ => drop(stream.value::<IgnoredAny>()?),
        }
    }
    let Some(run_info) = run_info else {
        return Err(stream.error("missing field `run_info`").into());
    };
    if !has_results {
        return Err(stream.error("missing field `results`").into());
    }
    for (run, name) in (runs.first..).zip(&runs.subsuites) {
        let properties = subsuite_properties(&run_info, name, subsuites.get(name));
        listener(Event::Run { run, properties });
    }
    Ok(())
}

fn read_results(stream: &mut Stream, runs: &mut Runs, listener: Listener<'_>) -> Result<()> {
    stream.expect(b'[', "a list of results")?;
    let mut is_first = true;
    while stream.has_item(b']', &mut is_first)? {
        stream.object(|bytes| {
            let (mut result, length) = first_value::<TestResult<'_>>(bytes)?;
            let run = runs.of(result.subsuite.take());
            if let Some(asserts) = &result.asserts {
                let (test, count) = (&*result.test.0, asserts.count);
                listener(Event::Asserts { run, test, count });
            }
            listener(Event::Test { run, result });
            Ok(length)
        })?;
    }
    Ok(())
}

fn read_leak_totals(stream: &mut Stream, runs: &mut Runs, listener: Listener<'_>) -> Result<()> {
    stream.expect(b'{', "an object with the leaks of each folder")?;
    let mut is_first = true;
    while stream.has_item(b'}', &mut is_first)? {
        let scope: Scope = stream.value()?;
        stream.expect(b':', "`:`")?;
        for mut total in stream.value::<ScopeLeaks>()?.total {
            total.scope = Some(scope.clone());
            let run = runs.of(total.subsuite.take());
            if let Some(leak) = total.unless_allowed() {
                listener(Event::Leak { run, leak });
            }
        }
    }
    Ok(())
}
