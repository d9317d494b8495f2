//! One WebDriver session, which serves as a tab.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use wptsmith_core::threads::lock;

use crate::cleanup::Cleanup;
use crate::launch::webdriver::endpoint::Endpoint;
use crate::launch::{
    Action, CLOSING_TIME, Fault, HEIGHT, Tab, WIDTH, Window, decode_screenshot, print_parameters,
    text_of,
};
use crate::url;

/// How long a request for a session is kept open after the runner has given up on it.
const LONGEST_QUEUE: Duration = Duration::from_secs(600);
/// How long the runner's end waits for a session that is being created, in order to delete it.
const LAST_WAIT: Duration = Duration::from_secs(3);
/// A driver takes one command at a time, so it must give up on a hung page before it can delete the session.
const LONGEST_COMMAND: Duration = Duration::from_secs(60);
const CHECK_TIME: Duration = Duration::from_secs(2);

/// A request for a session, which a Grid may keep in its queue.
#[derive(Default)]
struct Order {
    answer: Mutex<Option<Result<Value, Fault>>>,
    answered: Condvar,
}

impl Order {
    fn wait(&self, time: Duration) -> Result<Value, Fault> {
        let waited = self
            .answered
            .wait_timeout_while(lock(&self.answer), time, |answer| answer.is_none());
        let (answer, _) = waited.unwrap_or_else(PoisonError::into_inner);
        answer.clone().unwrap_or(Err(Fault::Timeout))
    }
}

pub struct Session {
    endpoint: Endpoint,
    pub capabilities: Value,
    /// How long the driver lets a script of the present test take.
    time_limit: Duration,
    _cleanup: Cleanup,
}

impl Session {
    pub fn create(server: &Endpoint, request: Value, patience: Duration) -> Result<Self, Fault> {
        let order = Arc::<Order>::default();
        let (asked, own) = (server.clone(), Arc::clone(&order));
        let cancel = move || delete(&asked, own.wait(LAST_WAIT));
        let ((), _cleanup) = Cleanup::guard(|| Ok(((), Box::new(cancel))))
            .map_err(|error| Fault::Refusal(format!("{error:#}")))?;
        let (asked, wanted) = (server.clone(), Arc::downgrade(&order));
        thread::spawn(move || {
            let answer = asked.post(
                "/session",
                request,
                Instant::now() + patience + LONGEST_QUEUE,
            );
            match wanted.upgrade() {
                Some(order) => {
                    *lock(&order.answer) = Some(answer);
                    order.answered.notify_all();
                }
                None => delete(&asked, answer),
            }
        });
        let created = order.wait(patience)?;
        Ok(Self {
            endpoint: endpoint_of(server, &created),
            capabilities: created["capabilities"].clone(),
            time_limit: LONGEST_COMMAND,
            _cleanup,
        })
    }

    /// Only a script has a time limit. Any other command waits on a hung page for ever, and so does the session's end.
    fn script(&self, script: &str, deadline: Instant) -> Result<Value, Fault> {
        let body = json!({ "script": script, "args": [] });
        self.endpoint.post("/execute/sync", body, deadline)
    }

    fn set_time_limit(&self, limit: Duration, deadline: Instant) -> Result<(), Fault> {
        let milliseconds = limit.as_millis() as u64;
        let limits = json!({ "script": milliseconds, "pageLoad": milliseconds });
        self.endpoint.post("/timeouts", limits, deadline).map(drop)
    }

    /// Only the window can be sized, and its bars come and go, so this precedes each page.
    fn fit_viewport(&self, deadline: Instant) -> Result<(), Fault> {
        let viewport = self.script("return [innerWidth, innerHeight]", deadline)?;
        if viewport == json!([WIDTH, HEIGHT]) {
            return Ok(());
        }
        let window = self.endpoint.get("/window/rect", deadline)?;
        let fitted = |wanted: u32, outer: &Value, inner: &Value| {
            Some(i64::from(wanted) + outer.as_i64()? - inner.as_i64()?)
        };
        let size = json!({
            "width": fitted(WIDTH, &window["width"], &viewport[0]),
            "height": fitted(HEIGHT, &window["height"], &viewport[1]),
        });
        self.endpoint.post("/window/rect", size, deadline).map(drop)
    }
}

fn endpoint_of(server: &Endpoint, created: &Value) -> Endpoint {
    let id = url::encode_path(&text_of(&created["sessionId"]));
    server.below(&format!("/session/{id}"))
}

fn delete(server: &Endpoint, created: Result<Value, Fault>) {
    if let Ok(created) = created {
        let deadline = Instant::now() + LONGEST_COMMAND + CLOSING_TIME;
        drop(endpoint_of(server, &created).delete("", deadline));
    }
}

impl Window for Session {
    /// The script also dismisses any dialog.
    fn fault(&self) -> Option<Fault> {
        let deadline = || Instant::now() + CHECK_TIME * 2;
        let fault = self
            .set_time_limit(CHECK_TIME, deadline())
            .and_then(|()| self.script("", deadline()))
            .err();
        drop(self.set_time_limit(self.time_limit, deadline()));
        fault.filter(|fault| matches!(fault, Fault::Crash(_)))
    }
}

impl Tab for Session {
    fn navigate(&mut self, url: &str, deadline: Instant) -> Result<(), Fault> {
        // A phone refuses, and can still run most tests.
        drop(self.fit_viewport(deadline));
        let left = deadline.saturating_duration_since(Instant::now());
        self.time_limit = left.min(LONGEST_COMMAND);
        self.set_time_limit(self.time_limit, deadline)?;
        self.endpoint
            .post("/url", json!({ "url": url }), deadline)
            .map(drop)
    }

    /// A dialog ends the script with null, which gives an empty string.
    fn evaluate(&mut self, expression: &str, deadline: Instant) -> Result<String, Fault> {
        Ok(text_of(
            &self.script(&format!("return {expression}"), deadline)?,
        ))
    }

    fn screenshot(&mut self, deadline: Instant) -> Result<Vec<u8>, Fault> {
        let ratio = self.script("return devicePixelRatio", deadline)?;
        if ratio.as_f64() != Some(1.0) {
            let reason =
                format!("a reftest needs a device pixel ratio of 1, and the browser has {ratio}");
            return Err(Fault::Unsupported(reason));
        }
        decode_screenshot(&self.endpoint.get("/screenshot", deadline)?)
    }

    fn print(&mut self, deadline: Instant) -> Result<String, Fault> {
        let printed = self.endpoint.post("/print", print_parameters(), deadline)?;
        Ok(text_of(&printed))
    }

    fn act(&mut self, action: &Action, deadline: Instant) -> Result<Value, Fault> {
        let endpoint = &self.endpoint;
        match action {
            Action::Input { sources } => {
                endpoint.post("/actions", json!({ "actions": sources }), deadline)
            }
            Action::Release => endpoint.delete("/actions", deadline),
            // WebDriver can name no other origin than that of the top document.
            Action::SetPermission {
                embedded_origin: Some(url),
                ..
            }
            | Action::SetPermission { origin: url, .. }
            | Action::GetCookies { url }
                if !is_same_origin(url, &text_of(&endpoint.get("/url", deadline)?)) =>
            {
                let reason = "needs another origin's permissions or cookies, through WebDriver";
                Err(Fault::Unsupported(reason.into()))
            }
            Action::SetPermission {
                descriptor, state, ..
            } => {
                let body = json!({ "descriptor": descriptor, "state": state });
                endpoint.post("/permissions", body, deadline)
            }
            Action::GetCookies { .. } => endpoint.get("/cookie", deadline),
            Action::DeleteCookies => endpoint.delete("/cookie", deadline),
        }
    }

    /// Opens a new window and closes all others.
    fn reset(&mut self, deadline: Instant) -> Result<bool, Fault> {
        let endpoint = &self.endpoint;
        self.script("try { localStorage.clear(); } catch {}", deadline)?;
        endpoint.delete("/cookie", deadline)?;
        let old = endpoint.get("/window/handles", deadline)?;
        let new = endpoint.post("/window/new", json!({ "type": "tab" }), deadline)?;
        for handle in old.as_array().into_iter().flatten() {
            endpoint.post("/window", json!({ "handle": handle }), deadline)?;
            endpoint.delete("/window", deadline)?;
        }
        endpoint.post("/window", json!({ "handle": new["handle"] }), deadline)?;
        Ok(true)
    }
}

fn is_same_origin(first: &str, second: &str) -> bool {
    let origin = |text| url::Url::parse(text).ok().map(|url| url.origin);
    origin(first) == origin(second)
}
