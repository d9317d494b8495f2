//! Reports to the support matrix: for each feature, browser and release, whether the feature was there.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::source::display_path;

use crate::agent::Agent;
use crate::update::releases::Browsers;
use crate::{disk, json_text, report};

/// By release. Releases without a result are left out.
pub type Seen = BTreeMap<usize, bool>;

#[derive(Default)]
pub struct Matrix(pub BTreeMap<String, BTreeMap<&'static str, Seen>>);

impl Matrix {
    /// Each path is a report or a folder of reports.
    pub fn load(
        paths: &[PathBuf],
        browsers: &Browsers,
        warnings: &mut Diagnostics,
    ) -> Result<Self> {
        let mut matrix = Self::default();
        let mut errors = Diagnostics::default();
        for path in paths {
            let mut reports = vec![path.clone()];
            if path.is_dir() {
                let is_report = |name: &str| {
                    name.ends_with(".json") && !name.contains('/') && !name.starts_with("package")
                };
                reports = files::list(path)?
                    .into_iter()
                    .filter(|(name, _)| is_report(name))
                    .map(|(_, path)| path)
                    .collect();
            }
            if reports.is_empty() {
                errors.push(Diagnostic::unlocated(format!(
                    "{} holds no report",
                    display_path(path)
                )));
            }
            for path in reports {
                errors.keep(matrix.add(&path, browsers, warnings));
            }
        }
        errors.or(matrix)
    }

    fn add(&mut self, path: &Path, browsers: &Browsers, warnings: &mut Diagnostics) -> Result<()> {
        let (source, value) = disk::read_json(path)?;
        let at =
            |keys: &[&str]| source.span(json_text::locate(source.text(), keys).unwrap_or_default());
        let (Some(header), Some(pages)) =
            (value["userAgent"].as_str(), value["results"].as_object())
        else {
            return Err(
                Diagnostic::error(&at(&[]), "a report needs `userAgent` and `results`").into(),
            );
        };
        let mut verdicts: BTreeMap<&str, Verdict> = BTreeMap::new();
        for (url, list) in pages {
            let findings = report::findings(list)
                .map_err(|fault| Diagnostic::error(&at(&["results", url]), fault))?;
            let limit = url
                .split(['?', '&'])
                .find_map(|pair| pair.strip_prefix("exposure="));
            for finding in findings {
                let verdict = verdicts.entry(finding.name).or_default();
                let is_window = finding.exposure == "Window";
                match finding.result {
                    Some(true) => verdict.is_present = true,
                    // A run in one kind of worker says nothing of the window.
                    Some(false) => {
                        verdict.is_absent |= is_window || limit.is_none_or(str::is_empty)
                    }
                    None => verdict.is_in_doubt |= is_window,
                }
            }
        }
        let mut skip = |reason| {
            warnings.push(Diagnostic::warning(&at(&["userAgent"]), reason).help("it is left out"))
        };
        let Some(agent) = Agent::parse(header) else {
            skip("this report is from no browser that BCD lists".into());
            return Ok(());
        };
        let Some(release) = browsers.release_of(&agent) else {
            skip(format!(
                "this report is from {} {}, which `browsers/` does not list",
                agent.browser, agent.version
            ));
            return Ok(());
        };
        for (
            name,
            Verdict {
                is_present,
                is_absent,
                is_in_doubt,
            },
        ) in verdicts
        {
            if is_present || (is_absent && !is_in_doubt) {
                // Of two reports from one release, the one that found the feature is believed.
                let seen = self
                    .0
                    .entry(name.into())
                    .or_default()
                    .entry(agent.browser)
                    .or_default();
                *seen.entry(release).or_default() |= is_present;
            }
        }
        Ok(())
    }

    /// The checkout's folders that the results concern.
    pub fn categories(&self) -> BTreeSet<&str> {
        let firsts = self
            .0
            .keys()
            .filter_map(|path| Some(path.split_once('.')?.0));
        firsts
            .filter(|name| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase()))
            .collect()
    }
}

/// What the scopes of one report say of one feature.
#[derive(Default)]
struct Verdict {
    is_present: bool,
    is_absent: bool,
    is_in_doubt: bool,
}
