//! Reading the results of runs, piece by piece: wptreport files and raw mozlog logs, plain or gzipped.

mod fields;
mod raw;
mod stream;
mod wptreport;

use std::path::Path;

use serde::de::IgnoredAny;
use serde_json::Value as Json;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::display_path;

use crate::Properties;
pub(crate) use crate::report::fields::{Leak, LeakKind, Status, TestResult};
use crate::report::stream::Stream;
pub(crate) use crate::report::stream::{json_message, located};

const SUBSUITE: &str = "subsuite";
const FORMATS: &str = "expected a wptreport (`--log-wptreport`) or a raw mozlog log (`--log-raw`), plain or compressed with gzip";

/// A run is one subsuite of one report or suite. Those of a file are numbered from 0.
pub(crate) enum Event<'a> {
    /// It may come after the run's results.
    Run {
        run: usize,
        properties: Properties,
    },
    Test {
        run: usize,
        result: TestResult<'a>,
    },
    Asserts {
        run: usize,
        test: &'a str,
        count: u64,
    },
    Leak {
        run: usize,
        leak: Leak,
    },
}

type Listener<'l> = &'l mut dyn FnMut(Event<'_>);

/// Tells `listener` what the file holds, and returns warnings.
pub(crate) fn read(path: &Path, listener: Listener<'_>) -> Result<Diagnostics> {
    let mut stream = Stream::open(path)?;
    let unknown =
        |why: &str| Diagnostic::unlocated(format!("{} {why}: {FORMATS}", display_path(path)));
    if stream.peek()?.is_none() {
        return Err(unknown("is empty").into());
    }
    match stream.look_ahead(format_by_first_object) {
        Ok(Some(Format::Wptreport)) => {
            wptreport::read(&mut stream, listener)?;
            Ok(Diagnostics::default())
        }
        Ok(Some(Format::Raw)) => raw::read(&mut stream, listener),
        // A log that was taken from standard output may start with other text.
        _ if stream.buffered_lines().any(raw::is_event) => raw::read(&mut stream, listener),
        Ok(None) => Err(unknown("is in no known format").into()),
        Err(mut errors) => {
            errors.push(unknown("cannot be read"));
            Err(errors)
        }
    }
}

/// The properties of the file's first run, or of its first run of this subsuite if it has one.
pub fn properties(path: &Path, subsuite: Option<&Json>) -> Result<Properties> {
    let mut runs = Vec::new();
    read(path, &mut |event| {
        if let Event::Run { properties, .. } = event {
            runs.push(properties);
        }
    })?;
    let wanted = runs.iter().find(|run| run.get(SUBSUITE) == subsuite);
    Ok(wanted.or(runs.first()).cloned().unwrap_or_default())
}

enum Format {
    Wptreport,
    Raw,
}

fn format_by_first_object(stream: &mut Stream) -> Result<Option<Format>> {
    if !stream.eat(b'{')? {
        return Ok(None);
    }
    let mut is_first = true;
    while stream.has_item(b'}', &mut is_first)? {
        match &*stream.key()? {
            "results" => return Ok(Some(Format::Wptreport)),
            "action" => return Ok(Some(Format::Raw)),
            _ => stream.value::<IgnoredAny>()?,
        };
    }
    Ok(None)
}

/// The properties of a report's `run_info`, with those that one of its subsuites sets on top.
fn subsuite_properties(run_info: &Properties, name: &str, own: Option<&Properties>) -> Properties {
    let mut properties = run_info.clone();
    if !name.is_empty() || !properties.contains_key(SUBSUITE) {
        properties.insert(SUBSUITE.into(), name.into());
    }
    properties.extend(own.cloned().unwrap_or_default());
    properties
}
