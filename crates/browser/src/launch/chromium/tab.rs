//! A tab of Chromium, in a browser context of its own.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::launch::chromium::input::Input;
use crate::launch::controlled::Controlled;
use crate::launch::{
    Action, Fault, HEIGHT, PAPER_HEIGHT, PAPER_MARGIN, PAPER_WIDTH, Tab, WIDTH, Window,
    decode_screenshot, replace_page, text_of,
};

/// How long a page gets to make way for the next one by itself.
const REPLACING_TIME: Duration = Duration::from_secs(3);
/// As under `wpt run`: the blank page that a tab starts with, and the test.
const USUAL_HISTORY_LENGTH: &str = "2";

pub fn open_tab(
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
    let own_context = context.clone();
    let attached = browser.connection.expect(move |event| {
        let target = &event["params"]["targetInfo"];
        event["method"] == "Target.attachedToTarget"
            && target["type"] == "page"
            && target["browserContextId"] == own_context.as_str()
    });
    call(
        "Target.createTarget",
        json!({ "url": "about:blank", "browserContextId": context }),
    )?;
    let tab = Page {
        browser: Arc::clone(browser),
        context,
        session: text_of(&attached.wait(deadline)?["params"]["sessionId"]),
        input: Input::default(),
        shown: Shown::Nothing,
    };
    let size = json!({ "width": WIDTH, "height": HEIGHT, "deviceScaleFactor": 1, "mobile": false });
    tab.call("Emulation.setDeviceMetricsOverride", size, deadline)?;
    tab.call(
        "Emulation.setFocusEmulationEnabled",
        json!({ "enabled": true }),
        deadline,
    )?;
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
    shown: Shown,
}

/// What the tab has shown so far, which decides how it goes to the next page.
#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Nothing,
    /// Each page has taken the place of the one before.
    InOneEntry,
    /// Going back would lead to an earlier page.
    InSeveralEntries,
}

impl Page {
    fn call(&self, method: &str, params: Value, deadline: Instant) -> Result<Value, Fault> {
        self.browser
            .connection
            .call(Some(&self.session), method, params, deadline)
    }

    /// Has the page replace itself with `url`, and tells whether it did.
    ///
    /// That keeps it out of the history and the back/forward cache, and is cheaper than `Page.navigate`.
    fn replace(&mut self, url: &str, deadline: Instant) -> bool {
        let deadline = deadline.min(Instant::now() + REPLACING_TIME);
        let (session, wanted) = (self.session.clone(), url::Url::parse(url).ok());
        let arrival = self.browser.connection.expect(move |event| {
            let frame = &event["params"]["frame"];
            let address = || text_of(&frame["url"]) + &text_of(&frame["urlFragment"]);
            event["method"] == "Page.frameNavigated"
                && event["sessionId"] == session.as_str()
                && frame["parentId"].is_null()
                && url::Url::parse(&address()).ok() == wanted
        });
        let answer = self.evaluate(&replace_page(url), deadline);
        answer.is_ok_and(|answer| answer == "leaving") && arrival.wait(deadline).is_ok()
    }
}

impl Window for Page {
    fn fault(&self) -> Option<Fault> {
        self.browser.connection.fault(Some(&self.session))
    }
}

impl Tab for Page {
    fn navigate(&mut self, url: &str, deadline: Instant) -> Result<(), Fault> {
        if self.shown == Shown::Nothing {
            self.shown = Shown::InOneEntry;
        } else if url.starts_with("http") && self.replace(url, deadline) {
            return Ok(());
        } else {
            self.shown = Shown::InSeveralEntries;
            // This only keeps the history's length the same, so the page may be loaded without it.
            drop(self.call("Page.resetNavigationHistory", json!({}), deadline));
        }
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

    fn print(&mut self, deadline: Instant) -> Result<String, Fault> {
        let mut params = json!({
            "paperWidth": PAPER_WIDTH, "paperHeight": PAPER_HEIGHT,
            "printBackground": true, "preferCSSPageSize": true,
        });
        for margin in ["marginTop", "marginRight", "marginBottom", "marginLeft"] {
            params[margin] = PAPER_MARGIN.into();
        }
        let printed = self.call("Page.printToPDF", params, deadline)?;
        Ok(text_of(&printed["data"]))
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
        if self.shown == Shown::InSeveralEntries {
            return Ok(false);
        }
        let connection = &self.browser.connection;
        let filter = json!({ "filter": OUTLIVE_A_PAGE.map(|kind| json!({ "type": kind })) });
        let found = connection.call(None, "Target.getTargets", filter, deadline)?;
        let targets = found["targetInfos"].as_array().into_iter().flatten();
        let own = targets.filter(|target| target["browserContextId"] == self.context.as_str());
        if own.count() > 1 {
            return Ok(false);
        }
        let history_length = self.evaluate("window.name = '', `${history.length}`", deadline)?;
        if history_length != USUAL_HISTORY_LENGTH {
            return Ok(false);
        }
        self.act(&Action::DeleteCookies, deadline)?;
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
