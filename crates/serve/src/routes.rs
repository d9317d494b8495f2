//! The site's addresses.

use minijinja::context;
use wptsmith_browser::http::{Request, Response};
use wptsmith_browser::url;

use crate::state::Site;
use crate::{findings, index, reload, templates, test_page};

/// Pages load only the site's own files, and frames only from this machine.
const POLICY: &str = "default-src 'self'; img-src data:; frame-src http://127.0.0.1:* http://*.localhost:*; \
                      base-uri 'none'; frame-ancestors 'self'";

pub fn respond(site: &Site, request: &Request) -> Response {
    route(site, request)
        .with("Content-Security-Policy", POLICY)
        .with("Cache-Control", "no-store")
        .with("X-Content-Type-Options", "nosniff")
}

fn route(site: &Site, request: &Request) -> Response {
    if !["GET", "HEAD"].contains(&&*request.method) {
        return Response::text(405, "Only GET and HEAD are served.").with("Allow", "GET, HEAD");
    }
    let state = site.state();
    let path = url::decode(request.path());
    let (first, file) = path[1..].split_once('/').unwrap_or((&path[1..], ""));
    let answer = match (first, file) {
        ("", "") => Ok(index::page(&state, request)),
        ("test", _) => test_page::page(site, &state, file, request),
        ("open", _) => test_page::open(site, &state, file, request),
        ("findings", _) => Ok(findings::fragment(&state, file)),
        ("changes", _) => Ok(reload::wait(site, file, request)),
        ("site.css", "") => Ok(Response::new(
            200,
            "text/css; charset=utf-8",
            include_str!("page/site.css"),
        )),
        ("site.js", "") => Ok(Response::new(
            200,
            "text/javascript; charset=utf-8",
            include_str!("page/site.js"),
        )),
        _ => Err(anyhow::anyhow!("there is no such page")),
    };
    // This page reloads on a save too, which may bring its test back.
    answer.unwrap_or_else(|error| Response {
        status: 404,
        ..templates::page(
            "absent.html",
            &state,
            context! { reason => format!("{error:#}") },
        )
    })
}
