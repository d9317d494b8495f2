//! The pages and worker scripts that run a test which is only a script.
//!
//! Tests see the order of the elements and scripts, so it is that of wptserve's pages.

use serde_json::json;
use wptsmith_browser::url;
use wptsmith_pages::script;

use crate::report::escape;
use crate::server::{HARNESS, REPORT};

/// The scope of a service worker that runs tests, in which no page lies.
const EMPTY_SCOPE: &str = "does/not/exist";

struct Wrapper<'a> {
    metadata: Vec<(String, String)>,
    /// The URL of the test's script.
    own: String,
    /// What stands between the source's stem and the ending, such as `.sharedworker-module`.
    scope: &'a str,
    query: &'a str,
}

/// The content of `path`, which runs the script at `source` with this `text`. `query` is empty or starts with `?`.
pub fn wrap(path: &str, query: &str, source: &str, text: &str) -> String {
    let rest = path.get(source.len() - ".js".len()..).unwrap_or_default();
    let (scope, ending) = rest.rsplit_once('.').unwrap_or_default();
    let wrapper = Wrapper {
        metadata: script::metadata(text),
        own: url::encode_path(source),
        scope,
        query,
    };
    if ending == "js" {
        wrapper.worker_script()
    } else {
        wrapper.page()
    }
}

fn global(is_window: bool) -> String {
    let is_worker = !is_window;
    format!(
        "self.GLOBAL = {{isWindow: () => {is_window}, isWorker: () => {is_worker}, isShadowRealm: () => false}};"
    )
}

fn script_element(url: &str) -> String {
    format!("<script src=\"{}\"></script>\n", escape(url))
}

impl Wrapper<'_> {
    fn is_module(&self) -> bool {
        self.scope.ends_with("-module")
    }

    fn worker_script(&self) -> String {
        let import = |url: &str| {
            if self.is_module() {
                format!("import {};", json!(url))
            } else {
                format!("importScripts({});", json!(url))
            }
        };
        let mut lines = vec![global(false), import(HARNESS)];
        for (name, value) in &self.metadata {
            match name.as_str() {
                "script" => lines.push(import(value)),
                "title" => lines.push(format!("self.META_TITLE = {};", json!(value))),
                _ => {}
            }
        }
        lines.extend([import(&self.own), "done();\n".into()]);
        lines.join("\n")
    }

    fn page(&self) -> String {
        let mut page = String::from("<!DOCTYPE html>\n<meta charset=\"utf-8\">\n");
        for (name, value) in &self.metadata {
            match (name.as_str(), value.as_str()) {
                ("title", _) => page += &format!("<title>{}</title>\n", escape(value)),
                ("timeout", "long") => page += "<meta name=\"timeout\" content=\"long\">\n",
                _ => {}
            }
        }
        if self.scope.is_empty() && self.own.ends_with(".any.js") {
            page += &format!("<script>{}</script>\n", global(true));
        }
        page += &(script_element(HARNESS) + &script_element(REPORT));
        let is_in_worker = self.scope.contains("worker") || self.own.ends_with(".worker.js");
        if !is_in_worker {
            page.extend(script::values(&self.metadata, "script").map(script_element));
        }
        page += "<div id=\"log\"></div>\n";
        page += &if is_in_worker {
            format!("<script>\n{}\n</script>\n", self.start_worker())
        } else if self.is_module() {
            format!(
                "<script type=\"module\" src=\"{}\"></script>\n",
                escape(&self.own)
            )
        } else {
            script_element(&self.own)
        };
        page
    }

    fn start_worker(&self) -> String {
        let stem = self.own.trim_end_matches(".js");
        let (ending, kind) = match self.scope {
            "" => (".js", "classic"),
            _ if self.is_module() => (".worker-module.js", "module"),
            _ => (".worker.js", "classic"),
        };
        let url = json!(format!("{stem}{ending}{}", url::encode(self.query)));
        if self.scope.starts_with(".serviceworker") {
            return format!(
                "navigator.serviceWorker.register({url}, {{type: '{kind}', scope: '{EMPTY_SCOPE}'}})\n\
                 .then(registration => fetch_tests_from_worker(registration.installing));"
            );
        }
        let class = if self.scope.starts_with(".sharedworker") {
            "SharedWorker"
        } else {
            "Worker"
        };
        format!("fetch_tests_from_worker(new {class}({url}, {{type: '{kind}'}}));")
    }
}
