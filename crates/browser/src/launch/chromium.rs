//! Chromium, driven by the DevTools protocol over a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use serde_json::{Value, json};

use crate::launch::chromium_flags::{flags, sandbox_flag};
use crate::launch::chromium_input::Input;
use crate::launch::connection::Connection;
use crate::launch::controlled::Controlled;
use crate::launch::local::Local;
use crate::launch::process::{Process, Profile};
use crate::launch::{
    Action, Browser, Fault, HEIGHT, Identity, Launcher, Tab, WIDTH, Window, decode_screenshot,
    text_of,
};

pub struct Chromium(pub Local);

impl Chromium {
    fn spawn(&self, command: &mut Command, last: &[&str]) -> anyhow::Result<Process> {
        let profile = Profile::new()?;
        command
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .args(sandbox_flag());
        command.args(flags(&self.0.options)).args(last);
        // Crash reports would go to the user's own folder.
        command.env("CHROME_CONFIG_HOME", profile.path());
        Process::spawn(command, profile, Duration::ZERO)
    }
}

impl Launcher for Chromium {
    fn name(&self) -> &str {
        &self.0.name
    }

    fn identity(&self) -> Identity {
        self.0.identity("chrome")
    }

    fn open(&self, url: &str) -> anyhow::Result<Box<dyn Window>> {
        let mut command = Command::new(&self.0.binary);
        Ok(Box::new(self.spawn(
            command.stdin(Stdio::null()).stdout(Stdio::null()),
            &[url],
        )?))
    }

    fn control(&self) -> anyhow::Result<Option<Box<dyn Browser>>> {
        // Chromium wants the pipe as descriptors 3 and 4, which a shell can arrange without unsafe code here.
        let mut command = Command::new("/bin/sh");
        command
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >&2"#])
            .arg(&self.0.binary);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let process = self.spawn(
            &mut command,
            &["--remote-debugging-pipe", "--no-startup-window"],
        )?;
        let (mut input, output) = process.take_pipes().context("the browser has no pipes")?;
        let mut messages = BufReader::new(output).split(0);
        let connection = Connection::new(
            Box::new(move || messages.next()?.ok()),
            Box::new(move |message| input.write_all((message + "\0").as_bytes())),
            on_event,
        );
        let patience = self.0.options.connect_timeout;
        // A pop-up waits until its dialogs are listened for.
        let pages = json!({
            "autoAttach": true, "waitForDebuggerOnStart": true, "flatten": true, "filter": [{ "type": "page" }],
        });
        connection
            .call(
                None,
                "Target.setAutoAttach",
                pages,
                Instant::now() + patience,
            )
            .map_err(|fault| anyhow!(process.with_output(&fault.to_string())))?;
        Ok(Some(Box::new(Arc::new(Controlled {
            connection,
            process,
            open_tab,
            patience,
        }))))
    }

    fn is_built_in(&self) -> bool {
        true
    }
}

fn on_event(connection: &Connection, event: &Value) {
    if event["method"] == "Target.attachedToTarget" && event["params"]["waitingForDebugger"] == true
    {
        let session = event["params"]["sessionId"].as_str();
        if event["params"]["targetInfo"]["openerId"].is_string() {
            connection.send(session, "Page.enable", json!({}));
        }
        connection.send(session, "Runtime.runIfWaitingForDebugger", json!({}));
    }
    let Some(session) = event["sessionId"].as_str() else {
        return;
    };
    match event["method"].as_str() {
        Some("Inspector.targetCrashed") => connection.end_session(session),
        Some("Page.javascriptDialogOpening") => {
            let accept = event["params"]["type"] == "beforeunload";
            connection.send(
                Some(session),
                "Page.handleJavaScriptDialog",
                json!({ "accept": accept }),
            );
        }
        _ => {}
    }
}

fn open_tab(
    browser: &Arc<Controlled>,
    preload: Option<&str>,
    deadline: Instant,
) -> Result<Box<dyn Tab>, Fault> {
    let call = |method, params| browser.connection.call(None, method, params, deadline);
    let context = text_of(&call("Target.createBrowserContext", json!({}))?["browserContextId"]);
    call(
        "Browser.setDownloadBehavior",
        json!({ "behavior": "deny", "browserContextId": context }),
    )?;
    let target = call(
        "Target.createTarget",
        json!({ "url": "about:blank", "browserContextId": context }),
    )?;
    let attached = call(
        "Target.attachToTarget",
        json!({ "targetId": target["targetId"], "flatten": true }),
    )?;
    let tab = Page {
        browser: Arc::clone(browser),
        context,
        session: text_of(&attached["sessionId"]),
        input: Input::default(),
    };
    let size = json!({ "width": WIDTH, "height": HEIGHT, "deviceScaleFactor": 1, "mobile": false });
    tab.call("Emulation.setDeviceMetricsOverride", size, deadline)?;
    tab.call(
        "Emulation.setFocusEmulationEnabled",
        json!({ "enabled": true }),
        deadline,
    )?;
    tab.call("Page.enable", json!({}), deadline)?;
    if let Some(source) = preload {
        tab.call(
            "Page.addScriptToEvaluateOnNewDocument",
            json!({ "source": source }),
            deadline,
        )?;
    }
    Ok(Box::new(tab))
}

struct Page {
    browser: Arc<Controlled>,
    context: String,
    session: String,
    input: Input,
}

impl Page {
    fn call(&self, method: &str, params: Value, deadline: Instant) -> Result<Value, Fault> {
        self.browser
            .connection
            .call(Some(&self.session), method, params, deadline)
    }
}

impl Window for Page {
    fn fault(&self) -> Option<Fault> {
        self.browser.connection.fault(Some(&self.session))
    }
}

impl Tab for Page {
    fn navigate(&mut self, url: &str, deadline: Instant) -> Result<(), Fault> {
        match self.call("Page.navigate", json!({ "url": url }), deadline)?["errorText"].as_str() {
            Some(error) if !error.is_empty() => {
                Err(Fault::Refusal(format!("cannot load {url}: {error}")))
            }
            _ => Ok(()),
        }
    }

    fn evaluate(&mut self, expression: &str, deadline: Instant) -> Result<String, Fault> {
        let answer = self.call(
            "Runtime.evaluate",
            json!({ "expression": expression, "awaitPromise": true }),
            deadline,
        )?;
        match answer.get("exceptionDetails") {
            Some(details) => Err(Fault::Refusal(text_of(
                &details["exception"]["description"],
            ))),
            None => Ok(text_of(&answer["result"]["value"])),
        }
    }

    fn screenshot(&mut self, deadline: Instant) -> Result<Vec<u8>, Fault> {
        decode_screenshot(
            &self.call(
                "Page.captureScreenshot",
                json!({ "optimizeForSpeed": true }),
                deadline,
            )?["data"],
        )
    }

    fn act(&mut self, action: &Action, deadline: Instant) -> Result<Value, Fault> {
        let connection = &self.browser.connection;
        let send =
            |method: &str, params| connection.call(Some(&self.session), method, params, deadline);
        let in_context = |method, mut params: Value| {
            params["browserContextId"] = self.context.as_str().into();
            connection.call(None, method, params, deadline).map(drop)
        };
        match action {
            Action::Input { sources } => self.input.perform(sources, &send, deadline)?,
            Action::Release => self.input.release(&send)?,
            Action::SetPermission {
                descriptor,
                state,
                origin,
                embedded_origin,
            } => {
                let mut params =
                    json!({ "permission": descriptor, "setting": state, "origin": origin });
                if let Some(embedded) = embedded_origin {
                    params["embeddedOrigin"] = embedded.as_str().into();
                }
                in_context("Browser.setPermission", params)?;
            }
            Action::GetCookies { url } => {
                let found = send("Network.getCookies", json!({ "urls": [url] }))?;
                let cookies = found["cookies"].as_array().into_iter().flatten();
                return Ok(cookies.map(webdriver_cookie).collect());
            }
            Action::DeleteCookies => in_context("Storage.clearCookies", json!({}))?,
        }
        Ok(Value::Null)
    }

    fn reset(&mut self, deadline: Instant) -> Result<bool, Fault> {
        const OUTLIVE_A_PAGE: [&str; 3] = ["page", "service_worker", "shared_worker"];
        let connection = &self.browser.connection;
        let found = connection.call(None, "Target.getTargets", json!({}), deadline)?;
        let targets = found["targetInfos"].as_array().into_iter().flatten();
        let own = targets.filter(|target| {
            target["browserContextId"] == self.context.as_str()
                && OUTLIVE_A_PAGE.iter().any(|kind| target["type"] == *kind)
        });
        if own.count() > 1 {
            return Ok(false);
        }
        self.evaluate("window.name = ''", deadline)?;
        self.act(&Action::DeleteCookies, deadline)?;
        self.call("Page.resetNavigationHistory", json!({}), deadline)?;
        Ok(true)
    }
}

fn webdriver_cookie(cookie: &Value) -> Value {
    let mut converted = json!({ "sameSite": cookie["sameSite"].as_str().unwrap_or("Lax") });
    for name in ["name", "value", "domain", "path", "secure", "httpOnly"] {
        converted[name] = cookie[name].clone();
    }
    if let Some(seconds) = cookie["expires"].as_f64().filter(|seconds| *seconds > 0.0) {
        converted["expiry"] = (seconds as u64).into();
    }
    converted
}

impl Drop for Page {
    fn drop(&mut self) {
        let params = json!({ "browserContextId": self.context });
        self.browser
            .close_tab("Target.disposeBrowserContext", params);
    }
}
