//! The collector's `overrides.json`: corrections to results that are known to be wrong.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::Value;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};

use crate::agent::{self, Version};
use crate::{disk, json_text};

const FORM: &str = "an override has the form [path, browser, versions, true|false|null], \
    with versions such as \"80\", \"80+\", \"80-83\" or \"*\"";

/// By the feature's path.
#[derive(Default)]
pub struct Overrides(BTreeMap<String, Vec<Override>>);

struct Override {
    browser: String,
    first: Version,
    last: Option<Version>,
    result: Option<bool>,
}

impl Overrides {
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
        let mut overrides = Self::default();
        let mut errors = Diagnostics::default();
        for path in paths {
            let (source, value) = disk::read_json(path)?;
            let malformed = |keys: &[String], message| {
                let place = json_text::locate(source.text(), keys).unwrap_or_default();
                Diagnostic::error(&source.span(place), message).help(FORM)
            };
            let Some(items) = value.as_array() else {
                return Err(malformed(&[], "overrides must be in an array").into());
            };
            // Strings are comments.
            for (index, item) in items
                .iter()
                .enumerate()
                .filter(|(_, item)| !item.is_string())
            {
                match parse(item) {
                    Some((path, one)) => overrides.0.entry(path.into()).or_default().push(one),
                    None => errors.push(malformed(&[index.to_string()], "invalid override")),
                }
            }
        }
        errors.or(overrides)
    }

    /// The result that replaces a report's, if there is one. A preview has no `version`.
    pub fn correction(
        &self,
        path: &str,
        browser: &str,
        version: Option<&Version>,
    ) -> Option<Option<bool>> {
        let covers = |one: &Override| match version {
            Some(version) => {
                one.first <= *version && one.last.as_ref().is_none_or(|last| version <= last)
            }
            None => one.last.is_none(),
        };
        let mut all = self.0.get(path)?.iter();
        Some(
            all.rfind(|one| one.browser == browser && covers(one))?
                .result,
        )
    }
}

fn parse(item: &Value) -> Option<(&str, Override)> {
    let [path, browser, versions, result] = &item.as_array()?[..] else {
        return None;
    };
    let versions = versions.as_str()?;
    let (first, last) = if versions == "*" {
        (Version::new(), None)
    } else if let Some(first) = versions.strip_suffix('+') {
        (agent::version(first)?, None)
    } else {
        let (first, last) = versions.split_once('-').unwrap_or((versions, versions));
        (agent::version(first)?, Some(agent::version(last)?))
    };
    let result = match result {
        Value::Null => None,
        _ => Some(result.as_bool()?),
    };
    let browser = browser.as_str()?.into();
    Some((
        path.as_str()?,
        Override {
            browser,
            first,
            last,
            result,
        },
    ))
}
