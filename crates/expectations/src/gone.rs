//! Whether a source file still gives a test: its variant, and for `.any.js` its scope.

use std::path::Path;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};

use crate::location::TestId;

pub fn read_source(path: &Path) -> Result<Option<String>> {
    if !path.is_file() {
        return Ok(None);
    }
    let bytes = std::fs::read(path).map_err(|error| Diagnostic::io("read", path, &error))?;
    Ok(Some(String::from_utf8_lossy(&bytes).into_owned()))
}

/// What `text`, the content of the file `source`, lacks to give this test.
pub fn missing_from(text: &str, source: &str, test: &TestId<'_>) -> Option<String> {
    let is_script = source.ends_with(".js");
    let variants = if is_script {
        script_settings(text, "variant")
            .map(str::to_owned)
            .collect()
    } else {
        variants(text)
    };
    match test.variant() {
        "" if variants.is_empty() => {}
        variant if variants.iter().any(|known| known == variant) => {}
        "" => return Some(format!("{source} runs only as its variants")),
        variant => {
            return Some(format!(
                "{source} has no variant `{}`",
                variant.escape_debug()
            ));
        }
    }
    if !is_script {
        return None;
    }
    let (_, scope) = test.stem_and_scope()?;
    let mut globals = script_settings(text, "global")
        .flat_map(|list| list.split(','))
        .map(str::trim)
        .collect_vec();
    if globals.is_empty() {
        globals.push("default");
    }
    let gives_scope = |global: &&str| match *global {
        "default" => matches!(scope, "window" | "worker"),
        "worker" => matches!(scope, "worker" | "sharedworker" | "serviceworker"),
        "dedicatedworker" => scope == "worker",
        "dedicatedworker-module" => scope == "worker-module",
        "shadowrealm" => scope.starts_with("shadowrealm"),
        other => scope == other,
    };
    if globals.iter().any(gives_scope) {
        return None;
    }
    Some(format!("{source} does not run in the scope `{scope}`"))
}

/// The values of `// META: name=value`.
fn script_settings<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().filter_map(move |line| {
        let setting = line
            .trim_start_matches('\u{FEFF}')
            .strip_prefix("//")?
            .trim_start()
            .strip_prefix("META:")?;
        let value = setting.trim_start().strip_prefix(name)?.strip_prefix('=')?;
        Some(value.trim())
    })
}

/// The `content` of each `<meta name=variant>`, with or without a namespace prefix.
fn variants(markup: &str) -> Vec<String> {
    let metas = markup.split('<').filter_map(|tag| {
        let (name, rest) = tag.split_once(char::is_whitespace)?;
        let local_name = name.rsplit(':').next()?;
        if local_name.eq_ignore_ascii_case("meta") {
            Some(rest)
        } else {
            None
        }
    });
    let variants = metas.filter(|rest| attribute(rest, "name") == Some("variant"));
    variants
        .filter_map(|rest| attribute(rest, "content"))
        .map(|content| content.replace("&amp;", "&"))
        .collect()
}

fn attribute<'a>(mut rest: &'a str, wanted: &str) -> Option<&'a str> {
    loop {
        let (names, after) = rest.split_once('=')?;
        if names.contains('>') {
            return None;
        }
        let after = after.trim_start();
        let (value, after) = match after.chars().next()? {
            quote @ ('"' | '\'') => after[1..].split_once(quote)?,
            _ => after.split_at(after.find(|c: char| c.is_whitespace() || c == '>')?),
        };
        if names
            .split_whitespace()
            .next_back()?
            .eq_ignore_ascii_case(wanted)
        {
            return Some(value);
        }
        rest = after;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn missing(text: &str, source: &str, id: &str) -> Option<String> {
        missing_from(text, source, &TestId::parse(id).unwrap())
    }

    #[test]
    fn a_page_with_variants_gives_only_those() {
        let page = "<h:meta content='?a&amp;b' name=variant>";
        assert_eq!(missing(page, "t.html", "/t.html?a&b"), None);
        assert_eq!(
            missing(page, "t.html", "/t.html?c").unwrap(),
            "t.html has no variant `?c`"
        );
        assert_eq!(
            missing(page, "t.html", "/t.html").unwrap(),
            "t.html runs only as its variants"
        );
    }

    #[test]
    fn a_script_gives_the_scopes_of_its_globals() {
        let workers = "// META: global=worker\n";
        assert_eq!(
            missing(workers, "t.any.js", "/t.any.sharedworker.html"),
            None
        );
        assert!(missing(workers, "t.any.js", "/t.any.html").is_some());
        assert!(missing("", "t.any.js", "/t.any.sharedworker.html").is_some());
    }
}
