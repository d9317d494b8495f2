//! The scripts that the runner puts into pages.

use serde_json::{Value, json};

use crate::page_call;

const MAILBOX: &str = include_str!("mailbox.js");

fn call_with_mailbox(source: &str, name: &str, argument: &Value) -> String {
    page_call(&format!("{MAILBOX}{source}"), name, argument)
}

/// Sets testharness.js up and takes its results. Without remote control, they are posted to `endpoint`.
pub fn report(settings: &Value, endpoint: Option<String>) -> String {
    let options = json!({ "settings": settings, "endpoint": endpoint });
    call_with_mailbox(include_str!("report.js"), "wptsmithReport", &options)
}

/// What follows WPT's testdriver.js.
pub fn testdriver() -> String {
    let call = call_with_mailbox(
        include_str!("testdriver.js"),
        "wptsmithTestdriver",
        &Value::Null,
    );
    format!("\n;{call};\n")
}

pub fn wait(options: &Value) -> String {
    call_with_mailbox(include_str!("wait.js"), "wptsmithWait", options)
}

pub fn tap_client(endpoint: String, answers_dialogs: bool) -> String {
    let options = json!({ "endpoint": endpoint, "answersDialogs": answers_dialogs });
    page_call(include_str!("tap-client.js"), "wptsmithTapClient", &options)
}
