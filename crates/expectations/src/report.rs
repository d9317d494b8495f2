//! Reading wptreport files.

use std::path::Path;

use serde::de::{Deserialize, Error};
use serde_derive::Deserialize;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::display_path;

use crate::Properties;
use crate::file::BYTE_ORDER_MARK;
use crate::keys::STATUSES;
use crate::location::TestId;

#[derive(Deserialize)]
#[serde(expecting = "a wptreport: an object with `run_info` and `results`")]
pub struct Report {
    pub run_info: Properties,
    pub(super) results: Vec<TestResult>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(expecting = "a result: an object with `test` and `status`")]
pub(super) struct TestResult {
    pub test: CheckedId,
    pub subsuite: Option<String>,
    pub status: Status,
    #[serde(default)]
    pub subtests: Vec<SubtestResult>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(expecting = "a subtest: an object with `name` and `status`")]
pub(super) struct SubtestResult {
    pub name: String,
    pub status: Status,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Status(pub &'static str);

/// Text that [`TestId::parse`] accepts.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CheckedId(pub String);

impl<'de> Deserialize<'de> for Status {
    fn deserialize<D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> std::result::Result<Self, D::Error> {
        let word = String::deserialize(deserializer)?;
        let known = STATUSES.into_iter().find(|status| *status == word);
        known
            .map(Self)
            .ok_or_else(|| D::Error::custom(format!("`{}` is not a status", word.escape_debug())))
    }
}

impl<'de> Deserialize<'de> for CheckedId {
    fn deserialize<D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> std::result::Result<Self, D::Error> {
        let id = String::deserialize(deserializer)?;
        match TestId::parse(&id) {
            Ok(_) => Ok(Self(format!("/{}", id.strip_prefix('/').unwrap_or(&id)))),
            Err(why) => Err(D::Error::custom(format!(
                "the test `{}` can have no metadata: {why}",
                id.escape_debug()
            ))),
        }
    }
}

/// The reports in a file: one, or several in a row as repeated runs leave them.
pub fn read(path: &Path) -> Result<Vec<Report>> {
    let bytes = read_json(path)?;
    let reports = serde_json::Deserializer::from_slice(&bytes)
        .into_iter()
        .collect::<serde_json::Result<Vec<_>>>();
    match reports {
        Ok(reports) if reports.is_empty() => {
            Err(Diagnostic::unlocated(format!("{} is empty", display_path(path))).into())
        }
        Ok(reports) => Ok(reports),
        Err(error) => Err(json_error(path, &error).into()),
    }
}

pub(super) fn read_json(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = std::fs::read(path).map_err(|error| Diagnostic::io("read", path, &error))?;
    if bytes.starts_with(BYTE_ORDER_MARK.as_bytes()) {
        bytes.drain(..BYTE_ORDER_MARK.len());
    }
    Ok(bytes)
}

/// It shows no excerpt, as a report is often one line of many megabytes.
pub(super) fn json_error(path: &Path, error: &serde_json::Error) -> Diagnostic {
    let (line, column, text) = (error.line(), error.column(), error.to_string());
    let message = text
        .strip_suffix(&format!(" at line {line} column {column}"))
        .unwrap_or(&text);
    Diagnostic::unlocated(format!(
        "{}:{line}:{}: {message}",
        display_path(path),
        column.max(1)
    ))
}
