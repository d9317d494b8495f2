//! What Chromium tells unasked: new tabs are attached to, and their dialogs are dismissed.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::launch::connection::Connection;
use crate::launch::{CLOSING_TIME, Fault, text_of};

/// A new pop-up that stays silent for so long may be held up by a dialog.
const SILENCE_OF_POPUP: Duration = Duration::from_secs(2);

/// Has Chromium tell of each new tab.
///
/// Attaching automatically would pause a page while it opens a pop-up, and messages that arrive then are lost.
/// Attaching to a page directly, and not through its tab, would turn prerendering off.
pub fn start(connection: &Connection, deadline: Instant) -> Result<Value, Fault> {
    let tabs = json!({ "discover": true, "filter": [{ "type": "tab" }] });
    connection.call(None, "Target.setDiscoverTargets", tabs, deadline)
}

pub fn on_event(connection: &Arc<Connection>, event: &Value) {
    let params = &event["params"];
    match (event["method"].as_str(), event["sessionId"].as_str()) {
        (Some("Target.targetCreated"), _) => attach(connection, &params["targetInfo"]["targetId"]),
        (Some("Target.attachedToTarget"), _) => on_attached(connection, event),
        (Some("Inspector.targetCrashed"), Some(session)) => connection.end_session(session),
        (Some("Page.javascriptDialogOpening"), session) => {
            let answer = json!({ "accept": params["type"] == "beforeunload" });
            connection.send(session, "Page.handleJavaScriptDialog", answer);
        }
        _ => {}
    }
}

fn on_attached(connection: &Arc<Connection>, event: &Value) {
    let params = &event["params"];
    let (session, target) = (params["sessionId"].as_str(), &params["targetInfo"]);
    if target["type"] == "tab" {
        let pages = json!({
            "autoAttach": true, "waitForDebuggerOnStart": false, "flatten": true, "filter": [{ "type": "page" }],
        });
        connection.send(session, "Target.setAutoAttach", pages);
        return;
    }
    let (_, enabled) = connection.send(session, "Page.enable", json!({}));
    if target["openerId"].is_string() {
        let (connection, tab_session) = (Arc::clone(connection), text_of(&event["sessionId"]));
        thread::spawn(move || {
            if enabled.recv_timeout(SILENCE_OF_POPUP).is_err() {
                // This fails if the pop-up has been closed.
                drop(dismiss_early_dialog(&connection, &tab_session));
            }
        });
    }
}

/// No command answers a dialog that opened before `Page.enable`.
/// But Chromium dismisses it when the page is hidden, provided that nothing is attached to the page.
fn dismiss_early_dialog(connection: &Connection, tab_session: &str) -> Result<(), Fault> {
    let deadline = Instant::now() + CLOSING_TIME;
    let call = |method, params| connection.call(None, method, params, deadline);
    let found = connection.call(
        Some(tab_session),
        "Target.getTargetInfo",
        json!({}),
        deadline,
    )?;
    let tab = &found["targetInfo"]["targetId"];
    let window = call("Browser.getWindowForTarget", json!({ "targetId": tab }))?;
    call(
        "Target.detachFromTarget",
        json!({ "sessionId": tab_session }),
    )?;
    for state in ["minimized", "normal"] {
        let bounds = json!({ "windowId": window["windowId"], "bounds": { "windowState": state } });
        // A window in full screen refuses.
        drop(call("Browser.setWindowBounds", bounds));
    }
    attach(connection, tab);
    Ok(())
}

fn attach(connection: &Connection, tab: &Value) {
    let params = json!({ "targetId": tab, "flatten": true });
    connection.send(None, "Target.attachToTarget", params);
}
