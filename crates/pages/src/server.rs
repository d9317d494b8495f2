//! What wptserve refuses to serve, although the file is there and the manifest may list it.
//!
//! The manifest makes a URL from a path without escaping it. The server then hides some folders, and answers some
//! endings with a page of its own making. Each `path` is from the root, with `/` between its parts.

use crate::markup::Markup;
use crate::script;

/// Why a request for a path does not get the file at that path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle<'a> {
    /// This text means something else in a URL.
    UrlSyntax(&'a str),
    /// The server takes any two dots in a row for a step out of the root.
    TwoDots,
    /// The server hides this folder.
    HiddenFolder(&'a str),
    /// The server makes up pages with this ending, from scripts.
    MadeUpEnding(&'a str),
}

pub fn obstacle(path: &str) -> Option<Obstacle<'_>> {
    let dots = || path.contains("..").then_some(Obstacle::TwoDots);
    url_syntax(path)
        .map(Obstacle::UrlSyntax)
        .or_else(dots)
        .or_else(|| hidden_folder(path).map(Obstacle::HiddenFolder))
        .or_else(|| made_up_ending(path).map(Obstacle::MadeUpEnding))
}

fn url_syntax(path: &str) -> Option<&str> {
    let is_escape = |text: &&str| text.bytes().skip(1).all(|byte| byte.is_ascii_hexdigit());
    path.match_indices(['#', '?', '%'])
        .find_map(|(at, sign)| match sign {
            "%" => path.get(at..at + "%00".len()).filter(is_escape),
            _ => Some(sign),
        })
}

/// The start of `path` that the server answers with 404, such as `dom/tools/`.
pub fn hidden_folder(path: &str) -> Option<&str> {
    let (top, rest) = path.split_once('/')?;
    let length = match top {
        "tools" if rest.starts_with("runner/") => return None,
        "tools" | "_certs" => top.len() + 1,
        _ if rest.starts_with("tools/") => top.len() + "/tools/".len(),
        _ => return None,
    };
    Some(&path[..length])
}

fn made_up_ending(path: &str) -> Option<&str> {
    const WITHOUT_OWN_ENDING: [&str; 4] = [
        "dedicatedworker",
        "dedicatedworker-module",
        "shadowrealm",
        "jsshell",
    ];
    if let Some((stem, scope)) = script::stem_and_scope(path)
        && script::GLOBALS.contains(&scope)
        && !WITHOUT_OWN_ENDING.contains(&scope)
    {
        return Some(&path[stem.len()..]);
    }
    [".window.html", ".worker.html", ".worker-module.html"]
        .into_iter()
        .find(|ending| path.ends_with(ending))
}

/// A scope that an `.any.js` file names and for which the server has no page.
///
/// A JavaScript shell needs none, so `jsshell` counts only if no browser would run the file at all.
pub fn lacking_scope(markup: &Markup) -> Option<&'static str> {
    let list = markup.values("global").next()?;
    let names = || list.split(',').map(str::trim);
    let has = |wanted| names().any(|name| name == wanted);
    if has("worker-module") && !has("dedicatedworker-module") {
        return Some("worker-module");
    }
    names().all(|name| name == "jsshell").then_some("jsshell")
}

/// The path that `url` leads to from the page at `page`, unless it names a scheme or a host. Nothing is decoded.
pub fn resolve(page: &str, url: &str) -> Option<String> {
    let url = url.split(['?', '#']).next().unwrap_or_default();
    let has_scheme = url.split_once(':').is_some_and(|(scheme, _)| {
        let is_fit = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
        scheme.starts_with(|c: char| c.is_ascii_alphabetic()) && scheme.chars().all(is_fit)
    });
    if has_scheme || url.starts_with("//") {
        return None;
    } else if url.is_empty() {
        return Some(page.to_owned());
    }
    let mut parts: Vec<&str> = page.split('/').collect();
    parts.truncate(if url.starts_with('/') {
        0
    } else {
        parts.len() - 1
    });
    for part in url.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

#[cfg(test)]
mod tests {
    use super::Obstacle::*;
    use super::*;

    #[test]
    fn some_paths_are_not_served() {
        for (path, expected) in [
            ("a/b#c.html", Some(UrlSyntax("#"))),
            ("a/50%25.html", Some(UrlSyntax("%25"))),
            ("a/50%.html", None),
            ("a/b..html", Some(TwoDots)),
            ("a/tools/b.js", Some(HiddenFolder("a/tools/"))),
            ("a/b/tools/c.js", None),
            (
                "a/b.any.worker.html",
                Some(MadeUpEnding(".any.worker.html")),
            ),
            ("a/b.window.html", Some(MadeUpEnding(".window.html"))),
            ("a/b.window.https.html", None),
            ("a/b.any.other.html", None),
        ] {
            assert_eq!(obstacle(path), expected, "{path}");
        }
    }

    #[test]
    fn a_url_is_resolved_from_its_page() {
        let from_page = |url| resolve("a/b/c.html", url);
        assert_eq!(from_page("../d.js?e").as_deref(), Some("a/d.js"));
        assert_eq!(from_page("/d.js").as_deref(), Some("d.js"));
        assert_eq!(from_page("#d").as_deref(), Some("a/b/c.html"));
        assert_eq!(from_page("data:,d"), None);
    }
}
