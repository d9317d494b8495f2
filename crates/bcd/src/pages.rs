//! What a browser needs in order to run probes: the pages, their plans and the resources.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use itertools::Itertools;
use minijinja::{Environment, context};
use serde_json::json;
use wptsmith_browser::http::{Request, Response};
use wptsmith_browser::media_types::content_type;
use wptsmith_browser::url;
use wptsmith_core::diagnostic::{Diagnostic, Result, alternatives, nearest};
use wptsmith_core::files;
use wptsmith_core::source::display_path;

use crate::probe_file;
use crate::selection::{self, SCOPES, Selection};

const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
/// Some of the collector's tests need a script from elsewhere to be refused.
const SCRIPT_POLICY: &str = "script-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:";
const PAGE_SCRIPT: &str = concat!(
    include_str!("page/harness.js"),
    include_str!("page/helpers.js"),
    include_str!("page/markup.js"),
    include_str!("page/wasm.js"),
    include_str!("page/scopes.js"),
    include_str!("page/tests.js")
);
const WORKER_SCRIPT: &str = concat!(
    include_str!("page/harness.js"),
    include_str!("page/helpers.js"),
    include_str!("page/wasm.js"),
    include_str!("page/worker.js")
);

pub struct Pages {
    /// The probes that some scope of a page can run.
    probes: BTreeMap<String, Probe>,
    resources: Option<PathBuf>,
    pub timeout: Duration,
    /// The buttons to offer besides the download.
    pub exports: Vec<&'static str>,
    /// Whether pages send signs of life.
    pub is_watched: bool,
}

struct Probe {
    scopes: Vec<&'static str>,
    json: String,
}

impl Pages {
    pub fn load(tests: &Path, resources: Option<&Path>, timeout: Duration) -> Result<Self> {
        if let Some(folder) = resources.filter(|folder| !folder.is_dir()) {
            return Err(
                Diagnostic::unlocated(format!("{} is not a folder", display_path(folder))).into(),
            );
        }
        let mut probes = BTreeMap::new();
        for (name, mut probe) in probe_file::read(tests)? {
            let exposure = probe["exposure"]
                .as_array()
                .map(Vec::as_slice)
                .unwrap_or_default();
            let scopes = SCOPES
                .into_iter()
                .filter(|scope| exposure.iter().any(|own| own == scope))
                .collect_vec();
            if !scopes.is_empty() {
                probe["name"] = json!(name);
                probes.insert(
                    name,
                    Probe {
                        scopes,
                        json: probe.to_string(),
                    },
                );
            }
        }
        Ok(Self {
            probes,
            resources: resources.map(PathBuf::from),
            timeout,
            exports: Vec::new(),
            is_watched: false,
        })
    }

    /// The first two parts of each path: the interfaces, and `css.properties`.
    pub fn features(&self) -> BTreeSet<&str> {
        self.probes
            .keys()
            .map(|path| {
                path.match_indices('.')
                    .nth(1)
                    .map_or(&**path, |(at, _)| &path[..at])
            })
            .collect()
    }

    /// The probes of a selection, or the status and reason why there are none.
    fn select(&self, selection: &Selection) -> std::result::Result<Vec<&Probe>, (u16, String)> {
        let scopes = selection.scopes();
        let path = &selection.path;
        if scopes.is_empty() {
            return Err((400, format!("the scope must be {}", alternatives(SCOPES))));
        }
        let taken = self
            .probes
            .iter()
            .filter(|(path, _)| selection.takes(path))
            .map(|(_, probe)| probe);
        let probes = taken
            .filter(|probe| probe.scopes.iter().any(|scope| scopes.contains(scope)))
            .collect_vec();
        if !probes.is_empty() {
            return Ok(probes);
        }
        if path.is_empty() || self.probes.keys().any(|own| crate::is_under(own, path)) {
            return Err((404, "the scope and the ignored paths leave no probe".into()));
        }
        let hint = nearest(path, self.probes.keys().map(String::as_str))
            .map(|near| format!("; did you mean `{near}`?"));
        Err((
            404,
            format!(
                "there is no probe under `{path}`{}",
                hint.unwrap_or_default()
            ),
        ))
    }

    pub fn check(&self, selection: &Selection) -> std::result::Result<(), (u16, String)> {
        self.select(selection).map(drop)
    }

    pub fn respond(&self, request: &Request) -> Response {
        if !["GET", "HEAD"].contains(&&*request.method) {
            return Response::text(405, "Use GET.").with("Allow", "GET, HEAD");
        }
        let path = url::decode(request.path());
        match path[1..].split_once('/').unwrap_or((&path[1..], "")) {
            ("", "") => self.index(),
            ("page", "style.css") => Response::new(200, "text/css", include_str!("page/style.css")),
            ("page", "tests.js") => Response::new(200, SCRIPT, PAGE_SCRIPT),
            ("page", "worker.js") => Response::new(200, SCRIPT, WORKER_SCRIPT),
            (route @ ("tests" | "plan"), path) => {
                let [exposure, ignore, selenium] =
                    ["exposure", "ignore", "selenium"].map(|name| request.parameter(name));
                let selection = Selection::new(path, exposure, ignore, selenium);
                match self.select(&selection) {
                    Ok(probes) if route == "plan" => self.plan(request, &selection, &probes),
                    Ok(_) => Response::new(200, HTML, include_str!("page/tests.html")),
                    Err((status, reason)) => {
                        Response::text(status, &format!("Nothing to run: {reason}"))
                    }
                }
            }
            ("custom-tests", name) => self.resource(name),
            ("resources", rest) if rest.starts_with("custom-tests/") => {
                self.resource(&rest["custom-tests/".len()..])
            }
            _ => Response::text(404, "There is no such page."),
        }
    }

    fn index(&self) -> Response {
        let features = self.features().into_iter().map(String::from).collect_vec();
        // The name's ending turns on escaping for HTML.
        let page = Environment::new().render_named_str(
            "index.html",
            include_str!("page/index.html"),
            context! { features },
        );
        match page {
            Ok(page) => Response::new(200, HTML, page),
            Err(error) => Response::text(500, &error.to_string()),
        }
    }

    fn plan(&self, request: &Request, selection: &Selection, probes: &[&Probe]) -> Response {
        let settings = json!({
            "selection": selection.path,
            "scopes": selection.scopes(),
            "timeout": self.timeout.as_millis() as u64,
            "hung": selection::list(request.parameter("hung")),
            "hidesResults": selection.hides_results,
            "isWatched": self.is_watched,
            "exports": self.exports,
        });
        let probes = probes.iter().map(|probe| &probe.json).join(",");
        Response::new(
            200,
            "application/json",
            format!("{{\"probes\":[{probes}],{}", &settings.to_string()[1..]),
        )
    }

    fn resource(&self, name: &str) -> Response {
        let folder = self.resources.as_ref().filter(|_| {
            name.split('/')
                .all(|part| files::name_fault(part).is_none())
        });
        match folder.and_then(|folder| fs::read(folder.join(name)).ok()) {
            Some(bytes) => Response::new(
                200,
                content_type(&name.rsplit('.').next().unwrap_or(name).to_lowercase()),
                bytes,
            ),
            None => Response::text(
                404,
                "There is no such resource. `--resources` names their folder.",
            ),
        }
    }
}

/// Adds the headers of every response. Some features show only on a cross-origin isolated page.
pub fn isolated(response: Response) -> Response {
    response
        .with("Cross-Origin-Opener-Policy", "same-origin")
        .with("Cross-Origin-Embedder-Policy", "require-corp")
        .with("Content-Security-Policy", SCRIPT_POLICY)
        .with("Cache-Control", "no-store")
        .with("X-Content-Type-Options", "nosniff")
}
