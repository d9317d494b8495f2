//! What a test can have the browser do, as a user would.

use serde_derive::Deserialize;
use serde_json::Value;

#[derive(Debug, Deserialize)]
#[serde(tag = "name", rename_all = "snake_case")]
pub enum Action {
    /// Input sources in the format of WebDriver's Perform Actions, with no element as an origin.
    Input {
        sources: Vec<Value>,
    },
    /// Lets go of all keys and buttons.
    Release,
    SetPermission {
        descriptor: Value,
        state: String,
        /// That of the top document.
        origin: String,
        /// That of the frame that is to have the permission, if it differs.
        embedded_origin: Option<String>,
    },
    /// Gives the cookies that a request for `url` would have, in WebDriver's format.
    GetCookies {
        url: String,
    },
    DeleteCookies,
}
