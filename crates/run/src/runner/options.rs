//! What a caller says about a run.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Map, Value};
use wptsmith_browser::url::Url;
use wptsmith_generate::workspace::Embedded;
use wptsmith_lint::baseline::Baseline;

use crate::execute::Timeouts;
use crate::report::Log;
use crate::select::Shard;

#[derive(Default)]
pub struct Options {
    /// Pages, scripts, folders, YAML definitions, test names or URLs.
    pub tests: Vec<String>,
    /// Files with one more of those on each line.
    pub include_files: Vec<PathBuf>,
    /// Files, folders, test IDs or names to leave out.
    pub excluded: Vec<String>,
    /// Keeps only the tests affected since the branch left this revision, or else the main branch.
    pub changed: Option<Option<String>>,
    pub rounds: Rounds,
    /// The folder served as `/`. By default it is found around each test.
    pub root: Option<PathBuf>,
    pub shard: Option<Shard>,
    /// The settings file. By default it is the nearest `wptsmith.yaml`.
    pub config: Option<PathBuf>,
    /// The default templates, for finding the tests that a definition gives.
    pub embedded: Embedded,
    pub is_verbose: bool,
    /// To look for tests that pass and prove nothing, the findings that are known already.
    pub audit: Option<Baseline>,
    pub browsers: BrowserOptions,
    pub server: ServerOptions,
    pub timeouts: Timeouts,
    pub logs: Vec<Log>,
    pub metadata: MetadataOptions,
}

impl Default for Timeouts {
    fn default() -> Self {
        Self {
            connect: Duration::from_secs(60),
            idle: Duration::from_secs(10),
            multiplier: 1.0,
        }
    }
}

/// How often the tests run.
#[derive(Clone, Copy, Default)]
pub struct Rounds {
    pub repeat: Option<NonZeroUsize>,
    /// How often a test with an unexpected result gets another try.
    pub retries: usize,
    /// Whether a flaky test is a finding. The later half of the rounds then each have a new browser.
    pub is_verify: bool,
}

impl Rounds {
    pub fn count(self) -> usize {
        const TO_VERIFY: usize = 10;
        match self.repeat {
            Some(count) => count.get(),
            None if self.is_verify => TO_VERIFY,
            None => 1,
        }
    }
}

#[derive(Default)]
pub struct BrowserOptions {
    /// If there are none, the first browser that is installed runs.
    pub names: Vec<String>,
    pub arguments: Vec<String>,
    pub is_visible: bool,
    /// Tests at a time in each browser. By default it depends on the number of cores.
    pub jobs: Option<NonZeroUsize>,
    /// Whether pages may reach hosts beyond this machine.
    pub allows_network: bool,
    /// The URL of a WebDriver server.
    pub webdriver: Option<String>,
    pub capabilities: Map<String, Value>,
}

#[derive(Default)]
pub struct ServerOptions {
    /// The http and https URLs of a running `wpt serve`, if WPT tests are to come from there.
    pub wpt_serve: Vec<Url>,
    /// A WPT checkout, for tests that lie outside one.
    pub wpt: Option<PathBuf>,
    /// Replaces the root's testharness.js.
    pub testharness: Option<PathBuf>,
    /// By default a free port is taken.
    pub port: Option<u16>,
    /// The name under which a remote browser reaches that port.
    pub host: Option<String>,
}

#[derive(Default)]
pub struct MetadataOptions {
    /// The folders of `.ini` files, each as `DIR` or `/PREFIX/=DIR`. Without any, every test is expected to pass.
    pub folders: Vec<PathBuf>,
    /// If there are any, a test needs one of them.
    pub tags: Vec<String>,
    pub skipped_implementation_statuses: Vec<String>,
    /// These add to the detected properties of the run, or replace them.
    pub properties: Vec<(String, Value)>,
}
