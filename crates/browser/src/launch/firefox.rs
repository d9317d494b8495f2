//! Firefox, driven by WebDriver BiDi, which it speaks without a driver.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, bail, ensure};
use itertools::{Itertools, iproduct};
use serde_json::{Map, Value, json};
use tungstenite::protocol::{Role, WebSocketConfig};
use tungstenite::{Message, WebSocket};

use crate::launch::connection::Connection;
use crate::launch::controlled::Controlled;
use crate::launch::local::Local;
use crate::launch::process::{Process, Profile};
use crate::launch::{
    Action, Browser, Fault, HEIGHT, Identity, Launcher, Tab, WIDTH, WPT_DOMAINS, Window,
    decode_screenshot, print_parameters, replace_page, text_of,
};
use crate::url::{self, Url};

/// Preferences that turn off updates, telemetry, first-run pages and throttling.
const PREFS: &str = include_str!("firefox-prefs.json");
const WPT_SUBDOMAINS: [&str; 6] = [
    "",
    "www.",
    "www1.",
    "www2.",
    "xn--n8j6ds53lwwkrqhv28a.",
    "xn--lve-6lad.",
];
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// How long a tab gets to show whether it has crashed.
const CRASH_CHECK_TIME: Duration = Duration::from_secs(1);

pub struct Firefox {
    pub local: Local,
    pub prefs: Map<String, Value>,
}

/// The preference that puts WPT's domains on loopback.
pub fn wpt_domain_prefs() -> Map<String, Value> {
    let hosts = iproduct!(WPT_SUBDOMAINS, WPT_SUBDOMAINS, WPT_DOMAINS)
        .map(|(a, b, c)| format!("{a}{b}{c}"));
    Map::from_iter([(
        "network.dns.localDomains".into(),
        hosts.unique().join(",").into(),
    )])
}

impl Firefox {
    fn spawn(&self, last: &[&str]) -> anyhow::Result<Process> {
        let options = &self.local.options;
        let mut prefs: Map<String, Value> = serde_json::from_str(PREFS)?;
        prefs.extend(wpt_domain_prefs());
        if !options.allows_network {
            prefs.insert("network.dns.disabled".into(), true.into());
            prefs.insert("network.proxy.type".into(), 0.into());
        }
        prefs.extend(self.prefs.clone());
        let lines = prefs
            .iter()
            .map(|(name, value)| format!("user_pref({}, {value});\n", json!(name)));
        let profile = Profile::new()?;
        fs::write(profile.path().join("user.js"), lines.collect::<String>())
            .context("cannot write the profile")?;

        let mut command = Command::new(&self.local.binary);
        command
            .arg("--no-remote")
            .arg("--profile")
            .arg(profile.path());
        if !options.is_visible {
            command.arg("--headless");
        }
        command.args(&options.arguments).args(last);
        command.env("MOZ_CRASHREPORTER_DISABLE", "1");
        // Without this, a release build ignores `services.settings.server`.
        command.env("MOZ_REMOTE_SETTINGS_DEVTOOLS", "1");
        Process::spawn(
            command.stdin(Stdio::null()).stdout(Stdio::null()),
            profile,
            Duration::ZERO,
        )
    }
}

impl Launcher for Firefox {
    fn name(&self) -> &str {
        &self.local.name
    }

    fn identity(&self) -> Identity {
        self.local.identity("firefox")
    }

    fn open(&self, url: &str) -> anyhow::Result<Box<dyn Window>> {
        Ok(Box::new(self.spawn(&[url])?))
    }

    fn control(&self) -> anyhow::Result<Option<Box<dyn Browser>>> {
        let process = self.spawn(&["--remote-debugging-port", "0"])?;
        let patience = self.local.options.connect_timeout;
        let deadline = Instant::now() + patience;
        let connection = connect(wait_for_port(&process, deadline)?, patience)?;
        let capabilities = json!({
            "acceptInsecureCerts": self.local.options.accepts_any_certificate,
            "unhandledPromptBehavior": { "default": "dismiss", "beforeUnload": "accept" },
        });
        connection.call(
            None,
            "session.new",
            json!({ "capabilities": { "alwaysMatch": capabilities } }),
            deadline,
        )?;
        Ok(Some(Box::new(Arc::new(Controlled {
            connection,
            process,
            open_tab,
            patience,
        }))))
    }

    fn with_prefs(&self, more: &Map<String, Value>) -> Option<Box<dyn Launcher>> {
        let mut more = more.clone();
        if !self.local.options.allows_network {
            // A test's metadata cannot lift the restriction to loopback.
            more.remove("network.dns.disabled");
            more.remove("network.proxy.type");
        }
        let mut prefs = self.prefs.clone();
        prefs.extend(more);
        let local = self.local.clone();
        Some(Box::new(Self { local, prefs }))
    }

    fn is_built_in(&self) -> bool {
        true
    }

    fn has_one_focus(&self) -> bool {
        true
    }
}

/// Firefox takes a free port and writes it into the profile.
fn wait_for_port(process: &Process, deadline: Instant) -> anyhow::Result<u16> {
    loop {
        let file = fs::read(process.profile().join("WebDriverBiDiServer.json")).unwrap_or_default();
        if let Some(port) = serde_json::from_slice::<Value>(&file)
            .ok()
            .and_then(|server| server["ws_port"].as_u64())
        {
            return Ok(port.try_into()?);
        }
        if let Some(fault) = process.fault() {
            bail!(fault);
        }
        ensure!(
            Instant::now() < deadline,
            process.with_output(&Fault::Timeout.to_string())
        );
        thread::sleep(POLL_INTERVAL);
    }
}

fn connect(port: u16, patience: Duration) -> anyhow::Result<Arc<Connection>> {
    let mut stream =
        TcpStream::connect((Ipv4Addr::LOCALHOST, port)).context("cannot connect to Firefox")?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(patience))?;
    // The key only guards against caches, and none lies between. No frame comes before the first command.
    let upgrade = format!(
        "GET /session HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\
         Sec-WebSocket-Key: d3B0c21pdGggdGFiIGtleQ==\r\nSec-WebSocket-Version: 13\r\n\r\n"
    );
    stream.write_all(upgrade.as_bytes())?;
    let head = BufReader::new(&stream)
        .lines()
        .map_while(Result::ok)
        .take_while(|line| !line.is_empty())
        .join("\n");
    ensure!(
        head.starts_with("HTTP/1.1 101"),
        "Firefox refused a WebDriver BiDi connection: {head}"
    );
    stream.set_read_timeout(None)?;

    let config = Some(
        WebSocketConfig::default()
            .max_frame_size(None)
            .max_message_size(None),
    );
    let mut reading = WebSocket::from_raw_socket(stream.try_clone()?, Role::Client, config);
    let mut writing = WebSocket::from_raw_socket(stream, Role::Client, config);
    Ok(Connection::new(
        Box::new(move || Some(reading.read().ok()?.into_data().into())),
        Box::new(move |message| {
            writing
                .send(Message::text(message))
                .map_err(io::Error::other)
        }),
        |_, _| {},
    ))
}

fn open_tab(
    browser: &Arc<Controlled>,
    preload: Option<&str>,
    deadline: Instant,
) -> Result<Box<dyn Tab>, Fault> {
    let call = |method, params| browser.connection.call(None, method, params, deadline);
    let container = text_of(&call("browser.createUserContext", json!({}))?["userContext"]);
    // Only the foremost tab of a window is painted, so each gets a window.
    let created = call(
        "browsingContext.create",
        json!({ "type": "window", "userContext": container }),
    )?;
    let tab = Page {
        browser: Arc::clone(browser),
        container,
        context: text_of(&created["context"]),
        is_new: true,
    };
    tab.call(
        "browsingContext.setViewport",
        json!({ "viewport": { "width": WIDTH, "height": HEIGHT } }),
        deadline,
    )?;
    if let Some(source) = preload {
        let function = format!("() => {{ {source} }}");
        call(
            "script.addPreloadScript",
            json!({ "functionDeclaration": function, "contexts": [tab.context] }),
        )?;
    }
    Ok(Box::new(tab))
}

struct Page {
    browser: Arc<Controlled>,
    container: String,
    context: String,
    /// Whether it has shown no page yet.
    is_new: bool,
}

impl Page {
    fn script(&self, expression: &str, deadline: Instant) -> Result<String, Fault> {
        let params = json!({ "expression": expression, "target": { "context": self.context }, "awaitPromise": true });
        let answer = self
            .browser
            .connection
            .call(None, "script.evaluate", params, deadline)?;
        match answer.get("exceptionDetails") {
            Some(details) => Err(Fault::Refusal(text_of(&details["text"]))),
            None => Ok(text_of(&answer["result"]["value"])),
        }
    }

    fn call(&self, method: &str, mut params: Value, deadline: Instant) -> Result<Value, Fault> {
        params["context"] = self.context.as_str().into();
        self.browser.connection.call(None, method, params, deadline)
    }
}

impl Window for Page {
    /// No event tells of a crashed tab. It keeps its URL, but shows a page that lives in the parent process.
    fn fault(&self) -> Option<Fault> {
        let deadline = Instant::now() + CRASH_CHECK_TIME;
        let has_left_blank = || {
            let params = json!({ "root": self.context, "maxDepth": 0 });
            let tree =
                self.browser
                    .connection
                    .call(None, "browsingContext.getTree", params, deadline);
            tree.is_ok_and(|tree| tree["contexts"][0]["url"] != "about:blank")
        };
        let is_crashed = match self.script("document.documentURI", deadline) {
            Ok(url) => url.starts_with("about:tabcrashed"),
            Err(Fault::Refusal(message)) => message.contains("parent process") && has_left_blank(),
            Err(Fault::Timeout) => false,
            Err(crash) => return Some(crash),
        };
        if is_crashed {
            Some(Fault::Crash("the tab crashed".into()))
        } else {
            None
        }
    }
}

impl Tab for Page {
    /// No command clears the history, so each page takes the place of the one before. A script can do that for HTTP.
    fn navigate(&mut self, url: &str, deadline: Instant) -> Result<(), Fault> {
        if !std::mem::take(&mut self.is_new)
            && url.starts_with("http")
            && self.script(&replace_page(url), deadline)? == "leaving"
        {
            return Ok(());
        }
        self.call(
            "browsingContext.navigate",
            json!({ "url": url, "wait": "none" }),
            deadline,
        )
        .map(drop)
    }

    fn evaluate(&mut self, expression: &str, deadline: Instant) -> Result<String, Fault> {
        self.script(expression, deadline)
    }

    fn screenshot(&mut self, deadline: Instant) -> Result<Vec<u8>, Fault> {
        decode_screenshot(
            &self.call("browsingContext.captureScreenshot", json!({}), deadline)?["data"],
        )
    }

    fn print(&mut self, deadline: Instant) -> Result<String, Fault> {
        let printed = self.call("browsingContext.print", print_parameters(), deadline)?;
        Ok(text_of(&printed["data"]))
    }

    fn act(&mut self, action: &Action, deadline: Instant) -> Result<Value, Fault> {
        let call = |method, params| self.browser.connection.call(None, method, params, deadline);
        let own = json!({ "partition": { "type": "storageKey", "userContext": self.container } });
        match action {
            Action::Input { sources } => self.call(
                "input.performActions",
                json!({ "actions": sources }),
                deadline,
            )?,
            Action::Release => self.call("input.releaseActions", json!({}), deadline)?,
            Action::SetPermission {
                descriptor,
                state,
                origin,
                embedded_origin,
            } => {
                let mut params = json!({
                    "descriptor": descriptor, "state": state, "origin": origin, "userContext": self.container,
                });
                if let Some(embedded) = embedded_origin {
                    params["embeddedOrigin"] = embedded.as_str().into();
                }
                call("permissions.setPermission", params)?
            }
            Action::GetCookies { url } => {
                let url = Url::parse(url).map_err(|error| Fault::Refusal(error.to_string()))?;
                let found = call("storage.getCookies", own)?;
                let cookies = found["cookies"].as_array().into_iter().flatten();
                let sent = cookies.filter(|cookie| is_sent_to(cookie, &url));
                return Ok(sent.map(webdriver_cookie).collect());
            }
            Action::DeleteCookies => call("storage.deleteCookies", own)?,
        };
        Ok(Value::Null)
    }

    /// Leaves a blank page, so that no script of the last test can stop the next from loading.
    fn reset(&mut self, deadline: Instant) -> Result<bool, Fault> {
        const LEAVE: &str =
            "history.length > 1 ? 'history' : (window.name = '', location.replace('about:blank'))";
        let connection = &self.browser.connection;
        let tree = connection.call(
            None,
            "browsingContext.getTree",
            json!({ "maxDepth": 0 }),
            deadline,
        )?;
        let windows = tree["contexts"].as_array().into_iter().flatten();
        let own = windows.filter(|window| window["userContext"] == self.container.as_str());
        if own.count() > 1 || self.script(LEAVE, deadline)? == "history" {
            return Ok(false);
        }
        loop {
            match self.script("location.href", deadline) {
                Ok(href) if href == "about:blank" => break,
                Ok(_) | Err(Fault::Refusal(_)) => thread::sleep(POLL_INTERVAL),
                Err(fault) => return Err(fault),
            }
        }
        self.act(&Action::DeleteCookies, deadline)?;
        Ok(true)
    }
}

fn is_sent_to(cookie: &Value, url: &Url) -> bool {
    let domain = text_of(&cookie["domain"]);
    let has_host = url.host == domain
        || (domain.starts_with('.') && format!(".{}", url.host).ends_with(&domain));
    let folder = format!("{}/", text_of(&cookie["path"]).trim_end_matches('/'));
    has_host && format!("{}/", url::split(&url.rest).0).starts_with(&folder)
}

fn webdriver_cookie(cookie: &Value) -> Value {
    let mut converted = cookie.clone();
    converted["value"] = cookie["value"]["value"].clone();
    converted["sameSite"] = match cookie["sameSite"].as_str() {
        Some("lax") => "Lax".into(),
        Some("strict") => "Strict".into(),
        _ => "None".into(),
    };
    converted
}

impl Drop for Page {
    fn drop(&mut self) {
        let params = json!({ "userContext": self.container });
        self.browser.close_tab("browser.removeUserContext", params);
    }
}
