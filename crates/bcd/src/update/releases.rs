//! The browsers and releases that a checkout knows.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::Value;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files;
use wptsmith_core::source::display_path;

use crate::agent::{self, Agent, Version};
use crate::disk;

pub struct Browsers(BTreeMap<String, Releases>);

/// Oldest first. Elsewhere a release is an index into this list.
#[derive(Default)]
pub struct Releases {
    list: Vec<(Version, String)>,
    /// The newest that has shipped.
    pub current: usize,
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
                browsers.insert(name.clone(), Releases::parse(&browser["releases"]));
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

    /// The releases of a browser that [`Self::release_of`] has found.
    pub fn releases(&self, browser: &str) -> &Releases {
        &self.0[browser]
    }

    /// The latest release, with the same major version, that is not after this one.
    pub fn release_of(&self, agent: &Agent) -> Option<usize> {
        let version = agent::version(&agent.version)?;
        self.0
            .get(agent.browser)?
            .list
            .iter()
            .rposition(|(own, _)| *own <= version && own.first() == version.first())
    }
}

impl Releases {
    /// Reads a browser's `releases` object.
    pub fn parse(releases: &Value) -> Self {
        let names = releases
            .as_object()
            .into_iter()
            .flat_map(|releases| releases.keys());
        let mut list: Vec<_> = names
            .filter_map(|name| Some((agent::version(name)?, name.clone())))
            .collect();
        list.sort();
        let is_coming = |name: &str| {
            matches!(
                releases[name]["status"].as_str(),
                Some("beta" | "nightly" | "planned")
            )
        };
        let current = list
            .iter()
            .rposition(|(_, name)| !is_coming(name))
            .unwrap_or_default();
        Self { list, current }
    }

    pub fn name(&self, release: usize) -> &str {
        &self.list[release].1
    }

    /// The first release that is not before `name`, which may lie past the end.
    pub fn position(&self, name: &str) -> Option<usize> {
        let version = agent::version(name)?;
        Some(self.list.partition_point(|(own, _)| *own < version))
    }
}
