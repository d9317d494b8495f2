//! Browsers: finding them, starting them, and driving their tabs.

mod chromium;
mod command;
mod connection;
mod firefox;
mod process;
mod webdriver;

use std::env;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use base64::Engine;
use serde_json::{Map, Value};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};

use crate::config::{BrowserConfig, Config, Kind};

/// The size of the viewport, and so of screenshots.
const WIDTH: u32 = 800;
const HEIGHT: u32 = 600;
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

    /// Whether this is a Chromium or Firefox on this machine, which knows [`WPT_DOMAINS`] and has cheap tabs.
    fn is_built_in(&self) -> bool {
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
}

#[derive(Clone, Debug)]
pub enum Fault {
    Timeout,
    /// The tab's process or the whole browser has ended.
    Crash(String),
    /// The browser answered with an error.
    Refusal(String),
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Timeout => f.write_str("the browser did not answer in time"),
            Self::Crash(message) | Self::Refusal(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Fault {}

/// What the command line says about all browsers.
#[derive(Clone)]
pub struct Options {
    pub is_visible: bool,
    pub arguments: Vec<String>,
    /// Whether pages may reach hosts beyond loopback.
    pub allows_network: bool,
    /// For the certificates of `wpt serve`.
    pub accepts_any_certificate: bool,
    pub connect_timeout: Duration,
    pub webdriver: Option<String>,
    pub capabilities: Map<String, Value>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            is_visible: false,
            arguments: Vec::new(),
            allows_network: false,
            accepts_any_certificate: false,
            connect_timeout: Duration::from_secs(60),
            webdriver: None,
            capabilities: Map::new(),
        }
    }
}

/// The launcher called `name`, or without a name the first browser that is installed.
pub fn find(
    name: Option<&str>,
    config: &Config,
    options: &Options,
) -> anyhow::Result<Box<dyn Launcher>> {
    let Some(name) = name else {
        if options.webdriver.is_some() {
            return find(Some(webdriver::ANY_BROWSER), config, options);
        }
        let is_chosen = |name: &&str| {
            config.browsers.contains_key(*name) || env::var_os(variable(name)).is_some()
        };
        let is_installed = |name: &&str| kind_of(name).and_then(installed).is_some();
        let names = ["chromium", "firefox"];
        let found = names
            .into_iter()
            .find(|name| is_chosen(name) || is_installed(name));
        let help =
            "install Chromium or Firefox, or name one with WPTSMITH_CHROMIUM or WPTSMITH_FIREFOX";
        let none = || Diagnostics::from(Diagnostic::unlocated("no browser was found").help(help));
        return find(Some(found.ok_or_else(none)?), config, options);
    };
    let own = config.browsers.get(name).cloned().unwrap_or_default();
    let mut options = options.clone();
    options.arguments.splice(..0, own.args.iter().cloned());
    let kind = own.kind.or_else(|| kind_of(name));
    if let Some(url) = options.webdriver.clone().or_else(|| own.webdriver.clone()) {
        return Ok(Box::new(webdriver::WebDriver::new(
            name,
            kind,
            &url,
            own.capabilities,
            options,
        )?));
    }
    if let Some(command) = own.command {
        ensure!(
            !command.is_empty(),
            "the `command` of the browser `{name}` is empty"
        );
        return Ok(Box::new(command::Command {
            name: name.into(),
            command,
            options,
        }));
    }
    let Some(kind) = kind else {
        if config.browsers.contains_key(name) {
            bail!("the browser `{name}` needs `kind`, `command` or `webdriver`");
        }
        let known = ["chromium", "firefox"]
            .into_iter()
            .chain(config.browsers.keys().map(String::as_str));
        let error = Diagnostic::unlocated(format!("there is no browser `{name}`"))
            .help("use `chromium` or `firefox`, or add one under `browsers` in wptsmith.yaml");
        bail!(Diagnostics::from(error.suggest(name, known)));
    };
    let local = Local {
        name: name.into(),
        binary: binary(name, kind, &own)?,
        options,
    };
    Ok(match kind {
        Kind::Chromium => Box::new(chromium::Chromium(local)),
        Kind::Firefox => Box::new(firefox::Firefox {
            local,
            prefs: own.prefs,
        }),
    })
}

/// What the built-in launchers have in common.
struct Local {
    name: String,
    binary: PathBuf,
    options: Options,
}

impl Local {
    fn identity(&self, product: &str) -> Identity {
        let output = std::process::Command::new(&self.binary)
            .arg("--version")
            .output();
        let text = output
            .map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
            .unwrap_or_default();
        let version = text
            .split_whitespace()
            .find(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        let version = version.map(|version| version.trim_end_matches("esr").to_owned());
        Identity {
            product: product.into(),
            version,
            os: None,
        }
    }
}

fn kind_of(name: &str) -> Option<Kind> {
    match name {
        "chromium" | "chrome" => Some(Kind::Chromium),
        "firefox" => Some(Kind::Firefox),
        _ => None,
    }
}

fn variable(name: &str) -> &'static str {
    if kind_of(name) == Some(Kind::Firefox) {
        "WPTSMITH_FIREFOX"
    } else {
        "WPTSMITH_CHROMIUM"
    }
}

fn binary(name: &str, kind: Kind, own: &BrowserConfig) -> anyhow::Result<PathBuf> {
    let variable = variable(if kind == Kind::Firefox {
        "firefox"
    } else {
        "chromium"
    });
    let from_environment = env::var_os(variable)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from);
    // The variable stands for the built-in name. Another entry keeps its own binary.
    let choices = [from_environment, own.binary.clone()];
    let mut choices = choices.into_iter().flatten();
    match if kind_of(name).is_some() {
        choices.next()
    } else {
        choices.next_back()
    } {
        Some(chosen) => {
            program(&chosen).with_context(|| format!("cannot find {name} at {}", chosen.display()))
        }
        None => installed(kind)
            .with_context(|| format!("{name} is not on PATH; install it, or set {variable}")),
    }
}

fn installed(kind: Kind) -> Option<PathBuf> {
    let names: &[&str] = match kind {
        Kind::Chromium => &[
            "chromium",
            "chromium-browser",
            "google-chrome",
            "google-chrome-stable",
            "/Applications/Chromium.app/Contents/MacOS/Chromium",
            "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        ],
        Kind::Firefox => &[
            "firefox",
            "firefox-esr",
            "/Applications/Firefox.app/Contents/MacOS/firefox",
        ],
    };
    names.iter().find_map(|name| program(Path::new(name)))
}

fn program(name: &Path) -> Option<PathBuf> {
    if name.iter().count() > 1 {
        return name.is_file().then(|| name.to_owned());
    }
    env::split_paths(&env::var_os("PATH")?)
        .map(|folder| folder.join(name))
        .find(|path| path.is_file())
}

/// Every protocol sends a screenshot in Base64.
fn decode_screenshot(data: &Value) -> Result<Vec<u8>, Fault> {
    let png = data
        .as_str()
        .and_then(|data| base64::prelude::BASE64_STANDARD.decode(data).ok());
    png.ok_or_else(|| Fault::Refusal("the browser sent no screenshot".into()))
}

fn text_of(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}
