//! `wptsmith.yaml`: browsers, and where testharness.js is.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use serde_derive::Deserialize;
use serde_json::{Map, Value};
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files::absolute;
use wptsmith_core::source::Source;

const FILE_NAME: &str = "wptsmith.yaml";

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub browsers: BTreeMap<String, BrowserConfig>,
    pub testharness: Option<PathBuf>,
    /// The generator reads these two itself.
    pub general: IgnoredAny,
    pub suites: IgnoredAny,
    /// A WPT checkout, for its server and helpers.
    pub wpt: Option<PathBuf>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BrowserConfig {
    pub kind: Option<Kind>,
    pub binary: Option<PathBuf>,
    pub args: Vec<String>,
    pub prefs: Map<String, Value>,
    /// A program and its arguments, with `{url}` and `{profile}` in them.
    pub command: Option<Vec<String>>,
    pub webdriver: Option<String>,
    pub capabilities: Map<String, Value>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Chromium,
    Firefox,
}

impl Config {
    /// Reads `named`, or else the nearest `wptsmith.yaml` around the working directory, if there is one.
    pub fn load(named: Option<&Path>) -> Result<Self> {
        let here = absolute(Path::new("."))?;
        let nearest = || {
            here.ancestors()
                .map(|folder| folder.join(FILE_NAME))
                .find(|path| path.is_file())
        };
        let Some(path) = named.map(|path| here.join(path)).or_else(nearest) else {
            return Ok(Self::default());
        };
        let source = Source::read(&path)?;
        let config: Option<Self> = serde_yaml::from_str(source.text()).map_err(|error| {
            let at = error.location().map_or(0, |location| location.index());
            let message = error.to_string();
            Diagnostic::error(
                &source.span(at..at),
                message.split(" at line ").next().unwrap_or_default(),
            )
        })?;
        let mut config = config.unwrap_or_default();
        // A path is relative to the file; a bare program name is looked for on PATH.
        let folder = path.parent().unwrap_or(&here);
        let program = |name: &Path| {
            if name.iter().count() > 1 {
                folder.join(name)
            } else {
                name.to_owned()
            }
        };
        config.testharness = config.testharness.map(|path| folder.join(path));
        config.wpt = config.wpt.map(|path| folder.join(path));
        for browser in config.browsers.values_mut() {
            browser.binary = browser.binary.as_deref().map(program);
            if let Some(first) = browser
                .command
                .as_mut()
                .and_then(|command| command.first_mut())
            {
                *first = program(Path::new(first)).to_string_lossy().into_owned();
            }
        }
        Ok(config)
    }
}
