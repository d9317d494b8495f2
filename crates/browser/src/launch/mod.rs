//! Browsers: finding them, starting them, and driving their tabs.

mod action;
mod chromium;
mod command;
mod connection;
mod controlled;
mod find;
mod firefox;
mod keys;
mod local;
pub mod process;
mod webdriver;

use std::time::{Duration, Instant};

use base64::Engine;
use serde_json::{Map, Value, json};

pub use crate::launch::action::Action;
pub use crate::launch::find::find;

const DEFAULT_CONNECT_TIMEOUT: Duration = Duration::from_secs(60);
/// The size of the viewport, and so of screenshots.
const WIDTH: u32 = 800;
const HEIGHT: u32 = 600;
/// The paper of WPT's print reftests, in inches.
const PAPER_WIDTH: f64 = 5.0;
const PAPER_HEIGHT: f64 = 3.0;
const PAPER_MARGIN: f64 = 0.5;
/// How long a browser gets to close a tab, before it is taken to hang.
const CLOSING_TIME: Duration = Duration::from_secs(15);
/// The domains of `wpt serve`. Chromium and Firefox are told that they lie on loopback.
pub const WPT_DOMAINS: [&str; 2] = ["web-platform.test", "not-web-platform.test"];

/// A way to start one browser. Whatever it starts ends when dropped, or when a signal ends this process.
pub trait Launcher: Send + Sync {
    /// What `--browser` calls it.
    fn name(&self) -> &str;

    fn identity(&self) -> Identity;

    /// Starts the browser at `url`, in a fresh profile.
    fn open(&self, url: &str) -> anyhow::Result<Box<dyn Window>>;

    /// Starts the browser under remote control, if it allows that.
    fn control(&self) -> anyhow::Result<Option<Box<dyn Browser>>> {
        Ok(None)
    }

    /// The same browser with further preferences, if it is a Firefox that can be given them.
    fn with_prefs(&self, _prefs: &Map<String, Value>) -> Option<Box<dyn Launcher>> {
        None
    }

    /// Whether this is a Chromium or Firefox on this machine, which has cheap tabs.
    fn is_built_in(&self) -> bool {
        false
    }

    /// Whether the browser finds [`WPT_DOMAINS`] on this machine's loopback.
    fn knows_wpt_domains(&self) -> bool {
        self.is_built_in()
    }

    /// Whether only one of its tabs can have the focus, so that tests at the same time need a browser each.
    fn has_one_focus(&self) -> bool {
        false
    }
}

pub struct Identity {
    /// As wptreport has it: `chrome`, `firefox`, or another name.
    pub product: String,
    pub version: Option<String>,
    /// Only for a browser that may be on another machine.
    pub os: Option<String>,
}

/// Something that shows a page.
pub trait Window: Send {
    /// Why it no longer does, if so.
    fn fault(&self) -> Option<Fault>;
}

/// A browser under remote control.
pub trait Browser: Send + Sync {
    /// A visible tab that shares no storage with others. `preload` runs first in each of its documents.
    fn new_tab(&self, preload: Option<&str>) -> Result<Box<dyn Tab>, Fault>;

    fn is_alive(&self) -> bool;

    /// Ends it at once, though tabs may still refer to it.
    fn end(&self) {}
}

/// Dropping a tab closes it.
pub trait Tab: Window {
    /// May return while the old document is still there.
    fn navigate(&mut self, url: &str, deadline: Instant) -> Result<(), Fault>;

    /// Waits for the promise of a string that `expression` gives.
    fn evaluate(&mut self, expression: &str, deadline: Instant) -> Result<String, Fault>;

    /// The viewport as a PNG.
    fn screenshot(&mut self, deadline: Instant) -> Result<Vec<u8>, Fault>;

    /// The page as a PDF in Base64, on the paper of WPT's print reftests.
    fn print(&mut self, deadline: Instant) -> Result<String, Fault>;

    fn act(&mut self, action: &Action, deadline: Instant) -> Result<Value, Fault>;

    /// Rids the tab of its history, cookies and pop-ups. False if it can only be closed.
    fn reset(&mut self, deadline: Instant) -> Result<bool, Fault>;
}

#[derive(Clone, Debug)]
pub enum Fault {
    Timeout,
    /// The tab's process or the whole browser has ended.
    Crash(String),
    /// The browser answered with an error.
    Refusal(String),
    /// The browser cannot do what the test needs, so there is no verdict.
    Unsupported(String),
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Timeout => f.write_str("the browser did not answer in time"),
            Self::Crash(message) | Self::Refusal(message) | Self::Unsupported(message) => {
                f.write_str(message)
            }
        }
    }
}

impl std::error::Error for Fault {}

/// What the command line says about all browsers.
#[derive(Clone)]
pub struct Options {
    pub is_visible: bool,
    pub arguments: Vec<String>,
    /// Leaves off the unreleased features that `wpt run` turns on in Chromium.
    pub is_as_shipped: bool,
    /// Whether pages may reach hosts beyond loopback.
    pub allows_network: bool,
    /// For the certificates of `wpt serve`.
    pub accepts_any_certificate: bool,
    /// Hashes of public keys in Base64. If there are any, Chromium accepts only these, and still caches.
    pub trusted_keys: Vec<String>,
    /// Loopback ports that Chromium is to count to another address space, such as `public`.
    pub address_spaces: Vec<(u16, &'static str)>,
    pub connect_timeout: Duration,
    pub webdriver: Option<String>,
    pub capabilities: Map<String, Value>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            is_visible: false,
            arguments: Vec::new(),
            is_as_shipped: false,
            allows_network: false,
            accepts_any_certificate: false,
            trusted_keys: Vec::new(),
            address_spaces: Vec::new(),
            connect_timeout: DEFAULT_CONNECT_TIMEOUT,
            webdriver: None,
            capabilities: Map::new(),
        }
    }
}

/// Every protocol sends a screenshot in Base64.
fn decode_screenshot(data: &Value) -> Result<Vec<u8>, Fault> {
    let png = data
        .as_str()
        .and_then(|data| base64::prelude::BASE64_STANDARD.decode(data).ok());
    png.ok_or_else(|| Fault::Refusal("the browser sent no screenshot".into()))
}

/// The parameters for printing in WebDriver and WebDriver BiDi, which measure in centimetres.
fn print_parameters() -> Value {
    const CENTIMETRES_PER_INCH: f64 = 2.54;
    let [width, height, margin] =
        [PAPER_WIDTH, PAPER_HEIGHT, PAPER_MARGIN].map(|inches| inches * CENTIMETRES_PER_INCH);
    json!({
        "page": { "width": width, "height": height },
        "margin": { "top": margin, "right": margin, "bottom": margin, "left": margin },
        "background": true,
        "shrinkToFit": false,
    })
}

/// An expression that calls `replace.js`.
fn replace_page(url: &str) -> String {
    let (source, url) = (include_str!("replace.js"), Value::from(url));
    format!("(() => {{ {source}\nreturn wptsmithReplace({url}); }})()")
}

fn text_of(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}
