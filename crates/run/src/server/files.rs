//! Serving the root's files as wptserve does, short of its handlers and substitutions.

use std::fs;
use std::path::{Path, PathBuf};

use wptsmith_browser::http::{Request, Response};
use wptsmith_browser::media_types::content_type;
use wptsmith_browser::url::{self, Url};
use wptsmith_core::threads::lock;

use crate::select::names::has_flag;
use crate::server::{HARNESS, Shared, wrappers};

/// Every run has new tabs with empty caches, so an edit is never missed.
pub const CACHED: &str = "max-age=3600";

impl Shared {
    /// The file for a decoded path, unless it is hidden or a link leads it outside the root.
    pub(super) fn locate(&self, path: &str) -> Option<PathBuf> {
        if path == HARNESS && self.testharness.is_some() {
            return self.testharness.clone();
        }
        if path.split('/').any(|part| part.starts_with('.')) {
            return None;
        }
        let index = if path.ends_with('/') {
            "index.html"
        } else {
            ""
        };
        self.inside(
            &self
                .root
                .join(format!("{}{index}", path.trim_start_matches('/'))),
        )
    }

    fn inside(&self, file: &Path) -> Option<PathBuf> {
        file.canonicalize()
            .ok()
            .filter(|real| real.starts_with(&self.root) && real.is_file())
    }

    fn read(&self, path: &str) -> Option<(PathBuf, Vec<u8>)> {
        let file = self.locate(path)?;
        let bytes = fs::read(&file).ok()?;
        lock(&self.served).insert(file.clone());
        Some((file, lock(&self.replacements).apply(path, bytes)))
    }

    pub(super) fn file(&self, request: &Request) -> Response {
        let path = url::decode(request.path());
        let is_handler =
            (path.ends_with(".py") || path.ends_with(".asis")) && self.locate(&path).is_some();
        let need = if is_handler || request.parameter("pipe").is_some() {
            Some("handlers")
        } else if has_flag(&path, "sub") {
            Some("substitutions")
        } else {
            None
        };
        if let Some(need) = need
            && let Some(page) = request
                .header("referer")
                .and_then(|referrer| Url::parse(referrer).ok())
        {
            let page = url::split(&page.rest).0;
            let page = page
                .strip_suffix(".js")
                .map_or_else(|| page.into(), |worker| format!("{worker}.html"));
            lock(&self.needs).insert(page, need);
        }
        if is_handler {
            return Response::text(501, "This needs wptserve.");
        }
        if !["GET", "HEAD"].contains(&&*request.method) {
            return Response::text(405, "Only GET and HEAD are served.").with("Allow", "GET, HEAD");
        }
        let found = self.read(&path).or_else(|| {
            let source = wrappers::source_of(&path)?;
            let (file, script) = self.read(&source)?;
            Some((
                file,
                wrappers::wrap(&path, &source, &String::from_utf8_lossy(&script)).into(),
            ))
        });
        let Some((file, body)) = found else {
            return Response::text(404, "Not found.");
        };

        let ending = if path.ends_with('/') {
            "html".into()
        } else {
            path.rsplit('.').next().unwrap_or_default().to_lowercase()
        };
        let mut response = Response::new(200, content_type(&ending), body);
        // Thousands of tests load the same few helpers.
        if path.contains("/resources/")
            && ["js", "css"].contains(&&*ending)
            && need.is_none()
            && request.path() == request.target
        {
            response = response.with("Cache-Control", CACHED);
        }
        for list in [
            file.with_file_name("__dir__.headers"),
            file.with_added_extension("headers"),
        ] {
            let Some(list) = self.inside(&list) else {
                continue;
            };
            let text = fs::read(&list)
                .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
                .unwrap_or_default();
            lock(&self.served).insert(list);
            let headers: Vec<_> = text
                .lines()
                .filter_map(|line| line.split_once(':'))
                .collect();
            response.headers.retain(|(old, _)| {
                !headers
                    .iter()
                    .any(|(name, _)| name.trim().eq_ignore_ascii_case(old))
            });
            response.headers.extend(
                headers
                    .iter()
                    .map(|(name, value)| (name.trim().into(), value.trim().into())),
            );
        }
        match request
            .header("range")
            .and_then(|range| range.strip_prefix("bytes=")?.split_once('-'))
        {
            Some((first, last)) => part(response, first, last),
            None => response,
        }
    }
}

/// Media cannot seek without ranges.
fn part(mut response: Response, first: &str, last: &str) -> Response {
    let length = response.body.len();
    let range = match (first.parse::<usize>(), last.parse::<usize>()) {
        (Ok(first), Ok(last)) => first..last.saturating_add(1).min(length),
        (Ok(first), _) if last.is_empty() => first..length,
        (_, Ok(count)) if first.is_empty() => length.saturating_sub(count)..length,
        _ => return response,
    };
    if range.is_empty() {
        return Response::text(416, "").with("Content-Range", &format!("bytes */{length}"));
    }
    let header = format!("bytes {}-{}/{length}", range.start, range.end - 1);
    response.status = 206;
    response.body = response.body[range].to_vec();
    response.with("Content-Range", &header)
}
