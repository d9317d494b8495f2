//! The browsers and releases that a checkout knows.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use serde_json::Value;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files;
use wptsmith_core::source::display_path;

use crate::agent::{self, Agent, Version};
use crate::disk;

pub struct Browsers(BTreeMap<String, Browser>);

#[derive(Default)]
pub struct Browser {
    /// As notes write it.
    pub name: String,
    /// The browser from which `"mirror"` derives this one's statements.
    pub upstream: Option<String>,
    pub is_desktop: bool,
    pub has_preview: bool,
    pub accepts_flags: bool,
    pub releases: Releases,
}

/// Oldest first. Elsewhere a release is an index into this list.
#[derive(Default)]
pub struct Releases {
    pub list: Vec<Release>,
    /// The newest that has shipped.
    pub current: usize,
}

pub struct Release {
    pub version: Version,
    pub name: String,
    /// As `2020-05-19`.
    pub date: Option<String>,
    pub engine: Option<String>,
    pub engine_version: Option<Version>,
}

impl Browsers {
    pub fn load(checkout: &Path) -> Result<Self> {
        let mut browsers = BTreeMap::new();
        for (_, path) in files::list(&checkout.join("browsers"))?
            .iter()
            .filter(|(name, _)| name.ends_with(".json"))
        {
            let (_, value) = disk::read_json(path)?;
            for (name, browser) in value["browsers"].as_object().into_iter().flatten() {
                browsers.insert(name.clone(), Browser::parse(name, browser));
            }
        }
        if browsers.is_empty() {
            let error = Diagnostic::unlocated(format!(
                "{} lists no releases in `browsers/`",
                display_path(checkout)
            ));
            return Err(error
                .help("name a checkout of mdn/browser-compat-data")
                .into());
        }
        Ok(Self(browsers))
    }

    pub fn check_name(&self, name: &str) -> Result<()> {
        if self.0.contains_key(name) {
            return Ok(());
        }
        let error = Diagnostic::unlocated(format!("the checkout has no browser `{name}`"));
        Err(error
            .suggest(name, self.0.keys().map(String::as_str))
            .into())
    }

    pub fn get(&self, id: &str) -> Option<&Browser> {
        self.0.get(id)
    }

    /// Each browser comes after its upstream.
    pub fn upstream_first(&self) -> Vec<(&str, &Browser)> {
        let all = self.0.iter().map(|(id, browser)| (id.as_str(), browser));
        all.sorted_by_key(|(id, _)| self.lineage(id).count())
            .collect()
    }

    /// A browser, its upstream, and so on. It ends even if the upstreams form a circle.
    pub fn lineage<'a>(&'a self, id: &'a str) -> impl Iterator<Item = &'a str> {
        std::iter::successors(Some(id), |id| self.get(id)?.upstream.as_deref()).take(self.0.len())
    }

    /// The latest release, with the same major version, that is not after this one.
    pub fn release_of(&self, agent: &Agent) -> Option<usize> {
        let version = agent::version(&agent.version)?;
        let list = &self.get(agent.browser)?.releases.list;
        let release = list
            .iter()
            .rposition(|own| own.version <= version && own.version.first() == version.first())?;
        // Safari gains features in minor versions. One that BCD omits is a backport, or newer than the checkout.
        let needs_same_minor = match agent.browser {
            "safari" => true,
            "safari_ios" | "webview_ios" => release + 1 == list.len(),
            _ => false,
        };
        let minor = |version: &Version| version.get(1).copied().unwrap_or_default();
        if needs_same_minor && minor(&list[release].version) != minor(&version) {
            return None;
        }
        Some(release)
    }
}

impl Browser {
    fn parse(id: &str, browser: &Value) -> Self {
        Self {
            name: browser["name"].as_str().unwrap_or(id).into(),
            upstream: browser["upstream"].as_str().map(String::from),
            is_desktop: browser["type"] == "desktop",
            has_preview: browser["preview_name"].is_string(),
            accepts_flags: browser["accepts_flags"] == true,
            releases: Releases::parse(&browser["releases"]),
        }
    }
}

impl Releases {
    /// Reads a browser's `releases` object.
    pub fn parse(releases: &Value) -> Self {
        let mut list = Vec::new();
        for (name, release) in releases.as_object().into_iter().flatten() {
            let text = |key: &str| release[key].as_str();
            if let Some(version) = agent::version(name) {
                list.push(Release {
                    version,
                    name: name.clone(),
                    date: text("release_date").map(String::from),
                    engine: text("engine").map(String::from),
                    engine_version: text("engine_version").and_then(agent::version),
                });
            }
        }
        list.sort_by(|a, b| a.version.cmp(&b.version));
        let is_coming = |name: &str| {
            matches!(
                releases[name]["status"].as_str(),
                Some("beta" | "nightly" | "planned")
            )
        };
        let current = list
            .iter()
            .rposition(|release| !is_coming(&release.name))
            .unwrap_or_default();
        Self { list, current }
    }

    pub fn name(&self, release: usize) -> &str {
        &self.list[release].name
    }

    /// The release that a version such as `≤18` names.
    pub fn named(&self, version: &str) -> Option<&Release> {
        let name = version.trim_start_matches('≤');
        self.list.iter().find(|release| release.name == name)
    }

    /// The first release that is not before `name`, which may lie past the end.
    pub fn position(&self, name: &str) -> Option<usize> {
        let version = agent::version(name)?;
        Some(self.list.partition_point(|own| own.version < version))
    }
}
