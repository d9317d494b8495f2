//! A browser behind a WebDriver server, such as Selenium Grid or a cloud. Each tab is a session.

mod endpoint;
mod session;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::Context;
use serde_json::{Map, Value, json};
use wptsmith_core::settings::BrowserKind;

use crate::launch::chromium::flags::{flags, sandbox_flag};
use crate::launch::firefox::wpt_domain_prefs;
use crate::launch::webdriver::endpoint::Endpoint;
use crate::launch::webdriver::session::Session;
use crate::launch::{Browser, Fault, Identity, Launcher, Options, Tab, Window};
use crate::url::Url;

/// The name that leaves the choice of browser to the server and the capabilities.
pub const ANY_BROWSER: &str = "webdriver";

#[derive(Clone)]
pub struct WebDriver {
    name: String,
    endpoint: Endpoint,
    capabilities: Map<String, Value>,
    patience: Duration,
    /// Whether the server is on this machine, and gets our flags or preferences unchanged.
    is_set_up_for_wpt: bool,
    /// What the first session said of itself.
    granted: Arc<OnceLock<Value>>,
}

impl WebDriver {
    pub fn new(
        name: &str,
        kind: Option<BrowserKind>,
        address: &str,
        configured: Map<String, Value>,
        options: Options,
    ) -> anyhow::Result<Self> {
        // The URL may hold a key, so no message repeats it.
        let url = Url::parse(address).context("the WebDriver URL is wrong")?;
        let mut capabilities = Map::new();
        let mut set = |name: &str, value| drop(capabilities.insert(name.into(), value));
        set("pageLoadStrategy", json!("none"));
        set("unhandledPromptBehavior", json!("dismiss"));
        if options.accepts_any_certificate {
            set("acceptInsecureCerts", json!(true));
        }
        match kind {
            Some(BrowserKind::Firefox) => {
                let mut arguments = options.arguments.clone();
                if !options.is_visible {
                    arguments.insert(0, "--headless".into());
                }
                set("browserName", json!("firefox"));
                set(
                    "moz:firefoxOptions",
                    json!({ "args": arguments, "prefs": wpt_domain_prefs() }),
                );
            }
            None if name != ANY_BROWSER => set("browserName", json!(name)),
            _ => {
                // A browser elsewhere must be able to look up the name under which it reaches the server.
                let allows_network = options.allows_network || !url.is_loopback();
                let mut flags = flags(&Options {
                    allows_network,
                    ..options.clone()
                });
                if url.is_loopback() {
                    flags.extend(sandbox_flag().map(String::from));
                }
                set("goog:chromeOptions", json!({ "args": flags }));
                if kind.is_some() {
                    set("browserName", json!("chrome"));
                }
            }
        }
        let own = capabilities.clone();
        capabilities.extend(configured.into_iter().chain(options.capabilities));
        let is_kept =
            |name: &str| own.contains_key(name) && own.get(name) == capabilities.get(name);
        let is_set_up_for_wpt =
            url.is_loopback() && (is_kept("goog:chromeOptions") || is_kept("moz:firefoxOptions"));
        let endpoint = Endpoint::new(address, url.is_loopback())?;
        Ok(Self {
            name: name.into(),
            endpoint,
            capabilities,
            patience: options.connect_timeout,
            is_set_up_for_wpt,
            granted: Arc::default(),
        })
    }

    fn new_session(&self) -> Result<Session, Fault> {
        let request = json!({ "capabilities": { "alwaysMatch": self.capabilities } });
        let session = Session::create(&self.endpoint, request, self.patience)?;
        self.granted.get_or_init(|| session.capabilities.clone());
        Ok(session)
    }
}

impl Launcher for WebDriver {
    fn name(&self) -> &str {
        &self.name
    }

    fn identity(&self) -> Identity {
        if self.granted.get().is_none() {
            drop(self.new_session());
        }
        let granted = |name: &str| Some(self.granted.get()?[name].as_str()?.to_owned());
        Identity {
            product: granted("browserName")
                .unwrap_or_else(|| self.name.clone())
                .to_lowercase(),
            version: granted("browserVersion"),
            os: Some(granted("platformName").unwrap_or_else(|| "unknown".into())),
        }
    }

    fn open(&self, url: &str) -> anyhow::Result<Box<dyn Window>> {
        let mut session = self.new_session()?;
        session.navigate(url, Instant::now() + self.patience)?;
        Ok(Box::new(session))
    }

    fn control(&self) -> anyhow::Result<Option<Box<dyn Browser>>> {
        Ok(Some(Box::new(self.clone())))
    }

    /// With no browser named, only the first session tells whether Chromium's flags had an effect.
    fn knows_wpt_domains(&self) -> bool {
        self.is_set_up_for_wpt
            && (self.capabilities.contains_key("moz:firefoxOptions")
                || self.identity().product.starts_with("chrom"))
    }
}

impl Browser for WebDriver {
    fn new_tab(&self, preload: Option<&str>) -> Result<Box<dyn Tab>, Fault> {
        match preload {
            Some(_) => Err(Fault::Refusal(
                "`--server` needs a Chromium or Firefox on this machine".into(),
            )),
            None => Ok(Box::new(self.new_session()?)),
        }
    }

    fn is_alive(&self) -> bool {
        true
    }
}
