//! The pages and worker scripts that run a test which is only a script.

use serde_json::json;
use wptsmith_browser::url;

use crate::report::escape;
use crate::select::script;
use crate::server::{HARNESS, REPORT};

/// The script test that the made-up file at `path` runs.
pub fn source_of(path: &str) -> Option<String> {
    let worker = [".any.worker.js", ".any.worker-module.js"]
        .iter()
        .find_map(|ending| path.strip_suffix(ending));
    worker
        .map(|stem| format!("{stem}.any.js"))
        .or_else(|| script::source_of(path))
}

/// The content of `path`, which runs the script at `source` with this `text`.
pub fn wrap(path: &str, source: &str, text: &str) -> String {
    let metadata = script::metadata(text);
    let title = script::values(&metadata, "title").last();
    let own = url::encode_path(source);
    let scripts = script::values(&metadata, "script")
        .map(|script| url::resolve(&own, script))
        .chain([own.clone()]);
    let global = |is_window: bool| {
        format!(
            "self.GLOBAL = {{isWindow: () => {is_window}, isWorker: () => {}, isShadowRealm: () => false}};",
            !is_window
        )
    };
    // What stands between the source's stem and the ending, such as `.sharedworker-module`.
    let scope = path
        .get(source.len() - ".js".len()..)
        .and_then(|rest| rest.rsplit_once('.'))
        .unwrap_or_default()
        .0;
    let is_module = scope.ends_with("-module");

    if path.ends_with(".js") {
        let mut setup = global(false);
        setup.extend(title.map(|title| format!("self.META_TITLE = {};", json!(title))));
        let scripts = [HARNESS.to_owned()].into_iter().chain(scripts);
        if !is_module {
            return scripts.fold(setup, |code, url| {
                format!("{code}\nimportScripts({});", json!(url))
            }) + "\ndone();\n";
        }
        // Imports run before a module's own code, so the setup is a module too.
        let setup = format!("data:text/javascript,{}", url::encode_path(&setup));
        return [setup]
            .into_iter()
            .chain(scripts)
            .map(|url| format!("import {};\n", json!(url)))
            .collect::<String>()
            + "done();\n";
    }

    let tag = |url: &str| format!("<script src=\"{}\"></script>\n", escape(url));
    let mut page = String::from("<!DOCTYPE html>\n<meta charset=\"utf-8\">\n");
    page.extend(title.map(|title| format!("<title>{}</title>\n", escape(title))));
    if script::values(&metadata, "timeout").any(|timeout| timeout == "long") {
        page += "<meta name=\"timeout\" content=\"long\">\n";
    }
    page += &(tag(HARNESS) + &tag(REPORT) + "<div id=\"log\"></div>\n");
    let is_any = source.ends_with(".any.js");
    if scope.is_empty() && !source.ends_with(".worker.js") {
        if is_any {
            page += &format!("<script>{}</script>\n", global(true));
        }
        page.extend(scripts.map(|url| tag(&url)));
        return page;
    }
    let worker = match (is_any, is_module) {
        (false, _) => own.clone(),
        (true, false) => format!("{}.worker.js", own.trim_end_matches(".js")),
        (true, true) => format!("{}.worker-module.js", own.trim_end_matches(".js")),
    };
    let kind = if is_module { "module" } else { "classic" };
    let url = format!("{} + location.search", json!(worker));
    let start = if scope.starts_with(".serviceworker") {
        format!(
            "navigator.serviceWorker.register({url}, {{type: '{kind}', scope: 'wptsmith/' + Math.random()}})\n\
             .then(registration => {{\n  add_completion_callback(() => registration.unregister());\n  \
             fetch_tests_from_worker(registration.installing);\n}});"
        )
    } else {
        let class = if scope.starts_with(".sharedworker") {
            "SharedWorker"
        } else {
            "Worker"
        };
        format!("fetch_tests_from_worker(new {class}({url}, {{type: '{kind}'}}));")
    };
    format!("{page}<script>\n{start}\n</script>\n")
}
