//! Which probes a page runs, and the URL that says so.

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
        let mut parameters = Vec::new();
        if let Some(name) = &self.exposure {
            parameters.push(format!("exposure={}", escaped(name)));
        }
        if !self.ignored.is_empty() {
            parameters.push(format!("ignore={}", escaped(&self.ignored.join(","))));
        }
        if self.hides_results {
            parameters.push("selenium=true".into());
        }
        let path = format!("/tests/{}", escaped(&self.path).replace('.', "/"));
        if parameters.is_empty() {
            path
        } else {
            format!("{path}?{}", parameters.join("&"))
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_url_holds_only_what_was_chosen() {
        let plain = Selection::new(" /api/Node/ ", Some(String::new()), None, Some("0".into()));
        assert_eq!(plain.url(), "/tests/api/Node");
        let full = Selection::new(
            "api",
            Some("Window".into()),
            Some("a.b, c&d,".into()),
            Some("on".into()),
        );
        assert_eq!(
            full.url(),
            "/tests/api?exposure=Window&ignore=a.b,c%26d&selenium=true"
        );
    }

    #[test]
    fn paths_match_by_whole_parts() {
        let selection = Selection::new("api.Node", None, Some("api.Node.baseURI".into()), None);
        assert!(selection.takes("api.Node") && selection.takes("api.Node.contains"));
        assert!(!selection.takes("api.NodeList") && !selection.takes("api.Node.baseURI"));
    }
}
