//! Carrying out the requests of `page/testdriver.js`.

use std::time::Instant;

use serde_json::{Value, json};
use wptsmith_browser::launch::{Fault, Tab};

/// Does the steps of a request in order. Returns the reply for the page, with the last step's value.
pub fn serve(request: &str, tab: &mut dyn Tab, deadline: Instant) -> Result<Value, Fault> {
    let request: Value = serde_json::from_str(request).map_err(|error| {
        Fault::Refusal(format!("cannot read a request of testdriver.js: {error}"))
    })?;
    let mut value = Value::Null;
    for step in request["steps"].as_array().into_iter().flatten() {
        if let Some(what) = step["what"].as_str() {
            return Err(Fault::Unsupported(format!("needs testdriver.js's {what}")));
        }
        let outcome = match serde_json::from_value(step.clone()) {
            Ok(action) => tab.act(&action, deadline),
            Err(error) => Err(Fault::Refusal(error.to_string())),
        };
        match outcome {
            Ok(answer) => value = answer,
            // A test may expect the browser to refuse.
            Err(Fault::Refusal(error)) => {
                return Ok(json!({ "id": request["id"], "error": error }));
            }
            Err(fault) => return Err(fault),
        }
    }
    Ok(json!({ "id": request["id"], "value": value }))
}
