//! Serving the root's files. A WPT test gets what wptserve would send, or else is found to need wptserve.

use std::fs;
use std::path::PathBuf;

use wptsmith_browser::http::{Request, Response};
use wptsmith_browser::media_types::{content_type, wptserve_content_type};
use wptsmith_browser::url;
use wptsmith_core::threads::lock;
use wptsmith_pages::{name, script};

use crate::page;
use crate::server::ports::Visit;
use crate::server::{HARNESS, Shared, wrappers};

const TESTDRIVER: &str = "/resources/testdriver.js";
/// An address that wptserve has for another file.
pub const IDL_PARSER: (&str, &str) = (
    "/resources/WebIDLParser.js",
    "/resources/webidl2/lib/webidl2.js",
);
/// Headers that change how wptserve frames a response.
const FRAMING_HEADERS: [&str; 3] = ["connection", "content-length", "transfer-encoding"];

/// The part of wptserve that a request needs.
type Need = &'static str;

impl Shared {
    /// The root, and then the checkout that lies under it.
    fn layers(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.root].into_iter().chain(&self.checkout)
    }

    /// The file for a decoded path, unless it is hidden or a link leads it outside the root.
    pub(super) fn locate(&self, path: &str) -> Option<PathBuf> {
        if path == HARNESS
            && let Some(file) = self.testharness.get()
        {
            return Some(file.clone());
        }
        if path.split('/').any(|part| part.starts_with('.')) {
            return None;
        }
        self.layers().find_map(|layer| {
            let real = layer
                .join(path.trim_start_matches('/'))
                .canonicalize()
                .ok()?;
            Some(real).filter(|real| real.starts_with(layer) && real.is_file())
        })
    }

    fn exists(&self, path: &str) -> bool {
        self.layers()
            .any(|layer| layer.join(path.trim_start_matches('/')).exists())
    }

    fn read(&self, path: &str) -> Option<Vec<u8>> {
        let file = self.locate(path)?;
        let bytes = fs::read(&file).ok()?;
        lock(&self.served).insert(file);
        Some(lock(&self.replacements).apply(path, bytes))
    }

    /// The lines of the folder's and the file's `.headers`.
    fn headers(&self, path: &str) -> Result<Vec<(String, String)>, Need> {
        let (folder, _) = path.rsplit_once('/').unwrap_or_default();
        let mut headers = Vec::new();
        for stem in [&format!("{folder}/__dir__"), path] {
            if self.locate(&format!("{stem}.sub.headers")).is_some() {
                return Err("substitutions");
            }
            let bytes = self.read(&format!("{stem}.headers")).unwrap_or_default();
            let text = String::from_utf8(bytes).map_err(|_| "raw headers")?;
            for line in text.lines().filter(|line| !line.is_empty()) {
                let (name, value) = line.split_once(':').ok_or("raw headers")?;
                let (name, value) = (name.trim_ascii(), value.trim_ascii());
                let is_valid = ureq::http::HeaderName::try_from(name).is_ok()
                    && ureq::http::HeaderValue::try_from(value).is_ok();
                if !is_valid || FRAMING_HEADERS.contains(&&*name.to_lowercase()) {
                    return Err("raw headers");
                }
                headers.push((name.into(), value.into()));
            }
        }
        Ok(headers)
    }

    /// As an ordinary web server has it.
    fn plain_file(&self, request: &Request) -> Response {
        if !["GET", "HEAD"].contains(&&*request.method) {
            return Response::text(405, "Only GET and HEAD are served.").with("Allow", "GET, HEAD");
        }
        let mut path = url::decode(request.path());
        if path.ends_with('/') {
            path += "index.html";
        }
        let Some(body) = self.read(&path) else {
            return Response::text(404, "Not found.");
        };
        let response = Response::new(200, content_type(&ending(&path).to_lowercase()), body);
        let response = with_headers(response, self.headers(&path).unwrap_or_default());
        match request.header("range") {
            Some(range) => part(response, range).unwrap_or_else(|whole| whole),
            None => response,
        }
    }

    fn wpt_file(&self, request: &Request) -> Result<Response, Need> {
        let mut path = url::decode(request.path());
        if path == IDL_PARSER.0 && self.locate(IDL_PARSER.1).is_some() {
            path = IDL_PARSER.1.into();
        }
        if path.contains("..") || path.starts_with("/tools/") {
            return Ok(not_found());
        }
        if self.is_for_handler(request, &path) {
            return Err("handlers");
        }
        if path.contains("shadowrealm") && path.contains(".any.") && !self.exists(&path) {
            return Err("shadow realm pages");
        }
        if let Some(source) = script::source_of(&path)
            && let Some(script) = self.read(&source)
        {
            return self.wrapper(request, &path, &source, &script);
        }
        let Some(mut body) = self.read(&path) else {
            if path == TESTDRIVER {
                return Err("testdriver.js");
            } else if self.exists(&path) {
                return Err("folder listings and hidden files");
            }
            return Ok(not_found());
        };
        if name::has_substitutions(&path) && body.windows(2).any(|pair| pair == b"{{") {
            return Err("substitutions");
        }
        if path == TESTDRIVER {
            body.extend(page::testdriver().into_bytes());
        }
        let response = Response::new(200, wptserve_content_type(ending(&path)), body);
        let response = with_headers(response, self.headers(&path)?);
        match request.header("range") {
            Some(range) => part(response, range).map_err(|_| "ranges"),
            None => Ok(response),
        }
    }

    fn is_for_handler(&self, request: &Request, path: &str) -> bool {
        !["GET", "HEAD"].contains(&&*request.method)
            || request.header("upgrade").is_some()
            || request.parameter("pipe").is_some()
            || path.starts_with("/.well-known/")
            || (["py", "asis"].contains(&ending(path)) && self.exists(path))
    }

    fn wrapper(
        &self,
        request: &Request,
        path: &str,
        source: &str,
        script: &[u8],
    ) -> Result<Response, Need> {
        let (_, query) = url::split(&request.target);
        let text = wrappers::wrap(path, query, source, &String::from_utf8_lossy(script));
        if name::has_substitutions(path) && text.contains("{{") {
            return Err("substitutions");
        }
        let mut response = Response::new(200, wptserve_content_type(ending(path)), text);
        // Here a repeated header replaces the earlier one.
        for (name, value) in self.headers(source)? {
            response = response.with(&name, &value);
        }
        Ok(response)
    }
}

impl Visit {
    pub(super) fn file(&self, request: &Request) -> Response {
        if self.is_tap {
            return self.site.plain_file(request);
        }
        self.site.wpt_file(request).unwrap_or_else(|need| {
            self.need.get_or_init(|| need);
            Response::text(501, "This needs wptserve.")
        })
    }
}

fn ending(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or_default()
}

fn not_found() -> Response {
    Response::new(
        404,
        "application/json",
        r#"{"error": {"code": 404, "message": ""}}"#,
    )
}

/// Headers may repeat, and replace those that the response has.
fn with_headers(mut response: Response, headers: Vec<(String, String)>) -> Response {
    let is_replaced = |old: &str| {
        headers
            .iter()
            .any(|(name, _)| name.eq_ignore_ascii_case(old))
    };
    response.headers.retain(|(old, _)| !is_replaced(old));
    response.headers.extend(headers);
    response
}

/// The one range that a `Range` header asks for, which media need in order to seek. Otherwise the error is the whole.
fn part(mut response: Response, header: &str) -> Result<Response, Response> {
    let length = response.body.len();
    let bounds = header
        .strip_prefix("bytes=")
        .and_then(|range| range.split_once('-'));
    let (first, last) = bounds.unwrap_or_default();
    let range = match (first.parse::<usize>(), last.parse::<usize>()) {
        (Ok(first), Ok(last)) => first..last.saturating_add(1).min(length),
        (Ok(first), _) if last.is_empty() => first..length,
        (_, Ok(count)) if first.is_empty() => length.saturating_sub(count)..length,
        _ => return Err(response),
    };
    if range.is_empty() {
        return Ok(Response::text(416, "").with("Content-Range", &format!("bytes */{length}")));
    }
    let header = format!("bytes {}-{}/{length}", range.start, range.end - 1);
    response.status = 206;
    response.body = response.body[range].to_vec();
    Ok(response.with("Content-Range", &header))
}
