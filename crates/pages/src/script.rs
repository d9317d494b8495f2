//! Tests that are scripts (`.any.js`, `.window.js`, `.worker.js`), and the names of the pages that run them.

use crate::name;

/// What `// META: global=` may name. `worker` and `shadowrealm` each stand for several of the others.
pub const GLOBALS: [&str; 18] = [
    "window",
    "window-module",
    "worker",
    "dedicatedworker",
    "dedicatedworker-module",
    "worker-module",
    "sharedworker",
    "sharedworker-module",
    "serviceworker",
    "serviceworker-module",
    "shadowrealm",
    "shadowrealm-in-window",
    "shadowrealm-in-shadowrealm",
    "shadowrealm-in-dedicatedworker",
    "shadowrealm-in-sharedworker",
    "shadowrealm-in-serviceworker",
    "shadowrealm-in-audioworklet",
    "jsshell",
];

/// Scopes whose pages get `.https` even if the script's name lacks it.
const SECURED_SCOPES: [&str; 2] = [
    "shadowrealm-in-serviceworker",
    "shadowrealm-in-audioworklet",
];

/// The `// META: name=value` lines at the top of a script.
///
/// WPT reads bytes and trims nothing. So a byte order mark or UTF-16 hides all lines, and a value keeps a `\r`.
pub fn metadata(text: &str) -> Vec<(String, String)> {
    let pair = |line: &str| {
        let rest = line.strip_prefix("//")?.trim_ascii_start();
        let (name, value) = name_and_value(rest.strip_prefix("META:")?)?;
        Some((name.to_owned(), value.to_owned()))
    };
    text.split('\n').map_while(pair).collect()
}

/// Reads what follows `META:` in a line.
pub fn name_and_value(rest: &str) -> Option<(&str, &str)> {
    let (name, value) = rest.trim_ascii_start().split_once('=')?;
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    is_word.then_some((name, value))
}

pub fn values<'a>(
    metadata: &'a [(String, String)],
    name: &'a str,
) -> impl Iterator<Item = &'a str> {
    metadata
        .iter()
        .filter(move |(key, _)| key == name)
        .map(|(_, value)| value.as_str())
}

/// Whether it has one of the three endings for which wptserve makes pages.
pub fn is_test(path: &str) -> bool {
    [".any.js", ".window.js", ".worker.js"]
        .iter()
        .any(|ending| path.ends_with(ending))
}

/// The flag for which the manifest takes a script for a test, even if other flags follow it.
pub fn test_flag(path: &str) -> Option<&'static str> {
    let has = |wanted: &&str| name::last_flags(path).any(|flag| flag == *wanted);
    let flag = ["any", "worker", "window"].into_iter().find(has);
    flag.filter(|_| path.ends_with(".js"))
}

/// The pages of a script test. For a JavaScript shell, that is the script itself.
pub(crate) fn pages(path: &str, metadata: &[(String, String)]) -> Vec<String> {
    let stem = path.strip_suffix("js").unwrap_or(path);
    if test_flag(path) != Some("any") {
        return vec![format!("{stem}html")];
    }
    let list = values(metadata, "global").next();
    let list = list.filter(|list| !list.is_empty());
    let is_wanted = |global: &&str| {
        let mut names = list.unwrap_or("window,dedicatedworker").split(',');
        names.any(|name| match name.trim() {
            "worker" => ["dedicatedworker", "sharedworker", "serviceworker"].contains(global),
            "shadowrealm" => global.starts_with("shadowrealm-"),
            name => name == *global,
        })
    };
    let stem = stem.replace(".any.", ".");
    let page = |global| match global {
        "jsshell" => format!("{stem}any.js"),
        "window" => format!("{stem}any.html"),
        _ if SECURED_SCOPES.contains(&global) => {
            format!("{}https.any.{global}.html", stem.replace(".https.", "."))
        }
        _ => format!("{stem}any.{}.html", global.trim_start_matches("dedicated")),
    };
    let mut pages: Vec<String> = GLOBALS.into_iter().filter(is_wanted).map(page).collect();
    // `worker-module` is another name for the global before it.
    pages.dedup();
    pages
}

/// For a page made from an `.any.js` file, what stands before `.any` and the scope after it, such as `worker`.
pub fn stem_and_scope(page: &str) -> Option<(&str, &str)> {
    let (stem, rest) = page.strip_suffix(".html")?.rsplit_once(".any")?;
    let scope = match rest {
        "" => "window",
        _ => rest.strip_prefix('.')?,
    };
    (!scope.contains(['.', '/'])).then_some((stem, scope))
}

/// The scripts that could give `page` in some version of WPT, the likeliest first.
pub fn possible_sources(page: &str) -> Vec<String> {
    let Some((stem, scope)) = stem_and_scope(page) else {
        let kinds = [".worker", ".window", ".extension"];
        let stem = page.strip_suffix(".html");
        let stem = stem.filter(|stem| kinds.iter().any(|kind| stem.ends_with(kind)));
        return Vec::from_iter(stem.map(|stem| format!("{stem}.js")));
    };
    let stems = match stem.strip_suffix(".https") {
        Some(plain) if SECURED_SCOPES.contains(&scope) => vec![plain, stem],
        // Older versions of WPT secured this scope too.
        Some(plain) if scope == "serviceworker" => vec![stem, plain],
        _ => vec![stem],
    };
    stems.iter().map(|stem| format!("{stem}.any.js")).collect()
}

/// The script test from which wptserve makes up `path`, which is a page or a worker's script.
pub fn source_of(path: &str) -> Option<String> {
    let mut workers = [".any.worker.js", ".any.worker-module.js"].iter();
    if let Some(stem) = workers.find_map(|ending| path.strip_suffix(ending)) {
        return Some(format!("{stem}.any.js"));
    }
    let source = possible_sources(path).into_iter().next()?;
    let in_every_global = [("global".to_owned(), GLOBALS.join(","))];
    let is_served = is_test(&source)
        && pages(&source, &in_every_global)
            .iter()
            .any(|page| page == path);
    is_served.then_some(source)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn metadata_ends_at_the_first_other_line() {
        let found = metadata("// META: variant=?a=b \r\n// META: a b=c\n// META: timeout=long");
        assert_eq!(found, [("variant".to_owned(), "?a=b \r".to_owned())]);
    }

    #[test]
    fn a_page_leads_back_to_its_script() {
        assert_eq!(source_of("a.any.worker.html").as_deref(), Some("a.any.js"));
        assert_eq!(source_of("a.any.worker.js").as_deref(), Some("a.any.js"));
        assert_eq!(source_of("a.worker.html").as_deref(), Some("a.worker.js"));
        assert_eq!(source_of("a.any.unknown.html"), None);
        assert_eq!(source_of("a.html"), None);
        assert_eq!(
            possible_sources("a.https.any.shadowrealm-in-audioworklet.html"),
            ["a.any.js", "a.https.any.js"]
        );
    }
}
