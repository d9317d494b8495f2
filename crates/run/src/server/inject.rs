//! Fetching a TAP page from another server, and adding the client script to a page.

use std::time::Duration;

use anyhow::ensure;
use html5gum::{DefaultEmitter, Token, Tokenizer};
use ureq::ResponseExt;
use wptsmith_browser::http::Response;
use wptsmith_browser::url::{self, Url};

use crate::report::escape;

const LONGEST_PAGE: u64 = 256 << 20;
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
/// These headers concern the connection, or would stop the client script or the page's own files from loading.
const DROPPED_HEADERS: [&str; 6] = [
    "connection",
    "content-security-policy",
    "content-type",
    "cross-origin-embedder-policy",
    "keep-alive",
    "upgrade",
];

/// The page, and its URL after redirects.
pub fn fetch(url: &Url, timeout: Duration) -> anyhow::Result<(Response, Option<Url>)> {
    let address = format!(
        "{}{}",
        url.origin,
        url.rest.split('#').next().unwrap_or_default()
    );
    let request = url::client(url.is_loopback())
        .get(address)
        .header("Accept", "text/html, */*");
    let mut answer = request
        .config()
        .timeout_global(Some(timeout))
        .build()
        .call()?;
    ensure!(
        answer.status().is_success(),
        "the server answered {}",
        answer.status()
    );
    let text =
        |value: &ureq::http::HeaderValue| String::from_utf8_lossy(value.as_bytes()).into_owned();
    let content_type = answer
        .headers()
        .get("content-type")
        .map_or_else(|| "text/html".into(), text);
    let mut page = Response::new(
        200,
        &content_type,
        answer
            .body_mut()
            .with_config()
            .limit(LONGEST_PAGE)
            .read_to_vec()?,
    );
    let kept = answer
        .headers()
        .iter()
        .filter(|(name, _)| !DROPPED_HEADERS.contains(&name.as_str()));
    page.headers
        .extend(kept.map(|(name, value)| (name.to_string(), text(value))));
    Ok((page, Some(Url::parse(&answer.get_uri().to_string())?)))
}

/// Adds the script after the doctype and within its line, so that the page keeps its mode and its line numbers.
pub fn into(mut page: Response, script: &str, base: Option<&Url>) -> Response {
    let start = if page.body.starts_with(BYTE_ORDER_MARK) {
        BYTE_ORDER_MARK.len()
    } else {
        0
    };
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut at = start;
    let mut own_base = None;
    let mut has_begun = false;
    for token in Tokenizer::new_with_emitter(&page.body[start..], emitter).flatten() {
        match token {
            Token::Doctype(doctype) if !has_begun => at = start + doctype.span.end,
            Token::StartTag(tag) if *tag.name == b"base" && own_base.is_none() => {
                own_base = tag
                    .attributes
                    .get(&b"href"[..])
                    .map(|href| String::from_utf8_lossy(href).into_owned());
            }
            Token::StartTag(_) if base.is_none() => break,
            Token::StartTag(_) => has_begun = true,
            _ => {}
        }
    }
    // The script comes first, because the base would send its URL elsewhere.
    let mut added = format!("<script src=\"{script}\"></script>");
    if let Some(base) = base {
        let href = base.join(own_base.as_deref().unwrap_or(&base.rest).trim());
        added += &format!("<base href=\"{}\">", escape(&href));
    }
    page.body.splice(at..at, added.into_bytes());
    page.with("Cache-Control", "no-store")
}
