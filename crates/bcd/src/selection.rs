//! Which probes a page runs, and the URL that says so.

use itertools::Itertools;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::is_under;

/// The global scopes in which probes run. `Worker` is a dedicated worker.
pub const SCOPES: [&str; 4] = ["Window", "Worker", "SharedWorker", "ServiceWorker"];
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'@')
    .remove(b',');

#[derive(Clone, Default)]
pub struct Selection {
    /// A BCD path, or nothing for all.
    pub path: String,
    pub exposure: Option<String>,
    pub ignored: Vec<String>,
    pub hides_results: bool,
}

impl Selection {
    /// From the fields of a form or a query, in which empty stands for absent.
    pub fn new(
        path: &str,
        exposure: Option<String>,
        ignore: Option<String>,
        selenium: Option<String>,
    ) -> Self {
        Self {
            path: path.trim().trim_matches('/').replace('/', "."),
            exposure: exposure.filter(|name| !name.is_empty()),
            ignored: list(ignore),
            hides_results: selenium.is_some_and(|value| !["", "false", "0"].contains(&&*value)),
        }
    }

    pub fn scopes(&self) -> Vec<&'static str> {
        SCOPES
            .into_iter()
            .filter(|scope| self.exposure.as_ref().is_none_or(|only| only == scope))
            .collect()
    }

    pub fn takes(&self, path: &str) -> bool {
        is_under(path, &self.path) && !self.ignored.iter().any(|ignored| is_under(path, ignored))
    }

    /// A path and a query, such as `/tests/api/Node?exposure=Window`.
    pub fn url(&self) -> String {
        let parameters = [
            self.exposure
                .as_ref()
                .map(|name| format!("exposure={}", escaped(name))),
            (!self.ignored.is_empty())
                .then(|| format!("ignore={}", escaped(&self.ignored.join(",")))),
            self.hides_results.then(|| "selenium=true".into()),
        ];
        let query = parameters.into_iter().flatten().join("&");
        format!(
            "/tests/{}{}{query}",
            escaped(&self.path).replace('.', "/"),
            if query.is_empty() { "" } else { "?" }
        )
    }
}

/// The items between commas.
pub fn list(text: Option<String>) -> Vec<String> {
    text.unwrap_or_default()
        .split(',')
        .map(str::trim)
        .filter(|item| !item.is_empty())
        .map(String::from)
        .collect()
}

pub fn escaped(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED).to_string()
}
