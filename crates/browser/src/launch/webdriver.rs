//! A browser behind a WebDriver server, such as Selenium Grid or a cloud. Each tab is a session.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::Context;
use serde_json::{Map, Value, json};

use crate::cleanup::Cleanup;
use crate::config::Kind;
use crate::launch::{
    Browser, CLOSING_TIME, Fault, HEIGHT, Identity, Launcher, Options, Tab, WIDTH, Window,
    chromium_flags, decode_screenshot, text_of,
};
use crate::url::{self, Url};

/// The name that leaves the choice of browser to the server and the capabilities.
pub const ANY_BROWSER: &str = "webdriver";
const LONGEST_ANSWER: u64 = 256 << 20;

#[derive(Clone)]
pub struct WebDriver {
    name: String,
    endpoint: Endpoint,
    capabilities: Map<String, Value>,
    patience: Duration,
    /// What the first session said of itself.
    granted: Arc<OnceLock<Value>>,
}

impl WebDriver {
    pub fn new(
        name: &str,
        kind: Option<Kind>,
        url: &str,
        configured: Map<String, Value>,
        options: Options,
    ) -> anyhow::Result<Self> {
        // The URL may hold a key, so no message repeats it.
        let url = Url::parse(url).context("the WebDriver URL is wrong")?;
        let mut capabilities = Map::new();
        let mut set = |name: &str, value| drop(capabilities.insert(name.into(), value));
        set("pageLoadStrategy", json!("none"));
        set("unhandledPromptBehavior", json!("dismiss"));
        match kind {
            Some(Kind::Firefox) => {
                let mut arguments = options.arguments.clone();
                if !options.is_visible {
                    arguments.insert(0, "--headless".into());
                }
                set("browserName", json!("firefox"));
                set("moz:firefoxOptions", json!({ "args": arguments }));
            }
            None if name != ANY_BROWSER => set("browserName", json!(name)),
            _ => {
                // A browser elsewhere must be able to look up the name under which it reaches the server.
                let allows_network = options.allows_network || !url.is_loopback();
                let mut flags = chromium_flags::flags(&Options {
                    allows_network,
                    ..options.clone()
                });
                if url.is_loopback() {
                    flags.extend(chromium_flags::sandbox_flag().map(String::from));
                }
                set("goog:chromeOptions", json!({ "args": flags }));
                if kind.is_some() {
                    set("browserName", json!("chrome"));
                }
            }
        }
        capabilities.extend(configured.into_iter().chain(options.capabilities));
        let base = format!("{}{}", url.origin, url.rest.trim_end_matches('/'));
        let endpoint = Endpoint {
            agent: url::client(url.is_loopback()),
            base,
        };
        Ok(Self {
            name: name.into(),
            endpoint,
            capabilities,
            patience: options.connect_timeout,
            granted: Arc::default(),
        })
    }

    fn new_session(&self) -> Result<Session, Fault> {
        let deadline = Instant::now() + self.patience;
        let request = json!({ "capabilities": { "alwaysMatch": self.capabilities } });
        let (endpoint, _cleanup) = Cleanup::guard(|| {
            let session = self.endpoint.call("/session", Some(&request), deadline)?;
            self.granted.get_or_init(|| session["capabilities"].clone());
            let base = format!(
                "{}/session/{}",
                self.endpoint.base,
                url::encode_path(&text_of(&session["sessionId"]))
            );
            let endpoint = Endpoint {
                base,
                ..self.endpoint.clone()
            };
            let Endpoint { agent, base } = endpoint.clone();
            let delete = move || {
                drop(
                    agent
                        .delete(&base)
                        .config()
                        .timeout_global(Some(CLOSING_TIME))
                        .build()
                        .call(),
                )
            };
            Ok((endpoint, Box::new(delete)))
        })
        .map_err(|error| Fault::Refusal(format!("{error:#}")))?;
        Ok(Session { endpoint, _cleanup })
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

#[derive(Clone)]
struct Endpoint {
    agent: ureq::Agent,
    base: String,
}

impl Endpoint {
    /// With a body it posts, and otherwise gets.
    fn call(&self, path: &str, body: Option<&Value>, deadline: Instant) -> Result<Value, Fault> {
        let url = format!("{}{path}", self.base);
        let timeout = Some(
            deadline
                .checked_duration_since(Instant::now())
                .ok_or(Fault::Timeout)?,
        );
        let response = match body {
            Some(body) => {
                let request = self
                    .agent
                    .post(&url)
                    .config()
                    .timeout_global(timeout)
                    .build();
                request
                    .content_type("application/json; charset=utf-8")
                    .send(body.to_string())
            }
            None => self
                .agent
                .get(&url)
                .config()
                .timeout_global(timeout)
                .build()
                .call(),
        };
        let read = |mut response: ureq::http::Response<ureq::Body>| {
            Ok((
                response.status(),
                response
                    .body_mut()
                    .with_config()
                    .limit(LONGEST_ANSWER)
                    .read_to_vec()?,
            ))
        };
        let (status, bytes) = response.and_then(read).map_err(|error| match error {
            ureq::Error::Timeout(_) => Fault::Timeout,
            error => Fault::Crash(format!("cannot reach the WebDriver server: {error}")),
        })?;
        let value = serde_json::from_slice::<Value>(&bytes)
            .ok()
            .and_then(|mut answer| Some(answer.get_mut("value")?.take()));
        let value = value.ok_or_else(|| {
            Fault::Refusal(format!("the server's answer ({status}) is not WebDriver's"))
        })?;
        if status.is_success() {
            return Ok(value);
        }
        let message = text_of(&value["message"]);
        Err(match value["error"].as_str().unwrap_or_default() {
            "script timeout" | "timeout" => Fault::Timeout,
            error if error == "invalid session id" || message.contains("crashed") => {
                Fault::Crash(message)
            }
            error => Fault::Refusal(format!("{error}: {message}")),
        })
    }
}

struct Session {
    endpoint: Endpoint,
    _cleanup: Cleanup,
}

impl Session {
    /// Only the window can be sized, and its bars come and go, so this precedes each page.
    fn fit_viewport(&self, deadline: Instant) -> Result<(), Fault> {
        let script = json!({ "script": "return [innerWidth, innerHeight]", "args": [] });
        let viewport = self
            .endpoint
            .call("/execute/sync", Some(&script), deadline)?;
        if viewport == json!([WIDTH, HEIGHT]) {
            return Ok(());
        }
        let window = self.endpoint.call("/window/rect", None, deadline)?;
        let fitted = |wanted: u32, outer: &Value, inner: &Value| {
            Some(i64::from(wanted) + outer.as_i64()? - inner.as_i64()?)
        };
        let width = fitted(WIDTH, &window["width"], &viewport[0]);
        let size =
            json!({ "width": width, "height": fitted(HEIGHT, &window["height"], &viewport[1]) });
        self.endpoint
            .call("/window/rect", Some(&size), deadline)
            .map(drop)
    }
}

impl Window for Session {
    fn fault(&self) -> Option<Fault> {
        let fault = self
            .endpoint
            .call("/url", None, Instant::now() + Duration::from_secs(2))
            .err();
        fault.filter(|fault| matches!(fault, Fault::Crash(_)))
    }
}

impl Tab for Session {
    fn navigate(&mut self, url: &str, deadline: Instant) -> Result<(), Fault> {
        // A phone refuses, and can still run most tests.
        drop(self.fit_viewport(deadline));
        let left = deadline
            .saturating_duration_since(Instant::now())
            .as_millis() as u64;
        self.endpoint.call(
            "/timeouts",
            Some(&json!({ "script": left, "pageLoad": left })),
            deadline,
        )?;
        self.endpoint
            .call("/url", Some(&json!({ "url": url })), deadline)
            .map(drop)
    }

    fn evaluate(&mut self, expression: &str, deadline: Instant) -> Result<String, Fault> {
        let body = json!({ "script": format!("return {expression}"), "args": [] });
        Ok(text_of(&self.endpoint.call(
            "/execute/sync",
            Some(&body),
            deadline,
        )?))
    }

    fn screenshot(&mut self, deadline: Instant) -> Result<Vec<u8>, Fault> {
        decode_screenshot(&self.endpoint.call("/screenshot", None, deadline)?)
    }
}
