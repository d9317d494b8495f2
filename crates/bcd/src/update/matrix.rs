//! Reports to the support matrix: for each feature, browser and release, whether the feature was there.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::source::display_path;

use crate::agent::{self, Agent};
use crate::update::overrides::Overrides;
use crate::update::releases::Browsers;
use crate::{disk, json_text, report};

/// By release. Releases without a result are left out.
pub type Seen = BTreeMap<usize, bool>;

/// What the reports from one browser say of one feature.
#[derive(Default)]
pub struct Results {
    pub seen: Seen,
    pub preview: Option<bool>,
}

#[derive(Default)]
pub struct Matrix(BTreeMap<String, BTreeMap<&'static str, Results>>);

impl Matrix {
    /// Each path is a report or a folder of reports.
    pub fn load(
        paths: &[PathBuf],
        browsers: &Browsers,
        overrides: &Overrides,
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
                errors.keep(matrix.add(&path, browsers, overrides, warnings));
            }
        }
        errors.or(matrix)
    }

    fn add(
        &mut self,
        path: &Path,
        browsers: &Browsers,
        overrides: &Overrides,
        warnings: &mut Diagnostics,
    ) -> Result<()> {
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
        let is_preview = value["preview"] == true;
        let release = match place_of(&agent, is_preview, browsers) {
            Ok(release) => release,
            Err(reason) => {
                skip(format!(
                    "this report is from {} {}, {reason}",
                    agent.browser, agent.version
                ));
                return Ok(());
            }
        };
        let version = browsers
            .get(agent.browser)
            .zip(release)
            .map(|(browser, release)| &browser.releases.list[release].version);
        for (name, verdict) in verdicts {
            let corrected = overrides.correction(name, agent.browser, version);
            let Some(is_present) = corrected.unwrap_or(verdict.result()) else {
                continue;
            };
            let by_browser = self.0.entry(name.into()).or_default();
            let results = by_browser.entry(agent.browser).or_default();
            // Of two reports from one release, the one that found the feature is believed.
            match release {
                Some(release) => *results.seen.entry(release).or_default() |= is_present,
                None => *results.preview.get_or_insert_default() |= is_present,
            }
        }
        Ok(())
    }

    pub fn results(&self, path: &str, browser: &str) -> Option<&Results> {
        self.0.get(path)?.get(browser)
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

/// The release that a report is about, which is none for a preview, or why the report is of no use.
fn place_of(
    agent: &Agent,
    is_preview: bool,
    browsers: &Browsers,
) -> std::result::Result<Option<usize>, &'static str> {
    const UNLISTED: &str = "which `browsers/` does not list";
    if !is_preview {
        return browsers.release_of(agent).map(Some).ok_or(UNLISTED);
    }
    let releases = &browsers.get(agent.browser).ok_or(UNLISTED)?.releases;
    let current = releases.list.get(releases.current).ok_or(UNLISTED)?;
    if agent::version(&agent.version).unwrap_or_default().first() < current.version.first() {
        return Err("a preview that is older than the current release");
    }
    Ok(None)
}

/// What the scopes of one report say of one feature.
#[derive(Default)]
struct Verdict {
    is_present: bool,
    is_absent: bool,
    is_in_doubt: bool,
}

impl Verdict {
    fn result(&self) -> Option<bool> {
        if self.is_present {
            Some(true)
        } else if self.is_absent && !self.is_in_doubt {
            Some(false)
        } else {
            None
        }
    }
}
