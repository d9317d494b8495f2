//! Tests that are scripts (`.any.js`, `.window.js`, `.worker.js`), and the names of the pages that run them.

/// Each global of an `.any.js` test, with the ending that replaces `.any.js` in its page's name.
pub const GLOBALS: [(&str, &str); 16] = [
    ("window", ".any.html"),
    ("window-module", ".any.window-module.html"),
    ("dedicatedworker", ".any.worker.html"),
    ("dedicatedworker-module", ".any.worker-module.html"),
    ("worker-module", ".any.worker-module.html"),
    ("sharedworker", ".any.sharedworker.html"),
    ("sharedworker-module", ".any.sharedworker-module.html"),
    ("serviceworker", ".any.serviceworker.html"),
    ("serviceworker-module", ".any.serviceworker-module.html"),
    ("shadowrealm-in-window", ".any.shadowrealm-in-window.html"),
    (
        "shadowrealm-in-shadowrealm",
        ".any.shadowrealm-in-shadowrealm.html",
    ),
    (
        "shadowrealm-in-dedicatedworker",
        ".any.shadowrealm-in-dedicatedworker.html",
    ),
    (
        "shadowrealm-in-sharedworker",
        ".any.shadowrealm-in-sharedworker.html",
    ),
    (
        "shadowrealm-in-serviceworker",
        ".https.any.shadowrealm-in-serviceworker.html",
    ),
    (
        "shadowrealm-in-audioworklet",
        ".https.any.shadowrealm-in-audioworklet.html",
    ),
    ("jsshell", ".any.js"),
];

/// The `// META: name=value` lines at the top of a script.
pub fn metadata(text: &str) -> Vec<(String, String)> {
    let pair = |line: &str| {
        let (name, value) = line
            .strip_prefix("//")?
            .trim_start()
            .strip_prefix("META:")?
            .split_once('=')?;
        Some((name.trim().to_owned(), value.trim().to_owned()))
    };
    text.trim_start_matches('\u{FEFF}')
        .lines()
        .map_while(pair)
        .collect()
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

pub fn is_test(file: &str) -> bool {
    [".any.js", ".window.js", ".worker.js"]
        .iter()
        .any(|ending| file.ends_with(ending))
}

/// The pages of a script test. For a JavaScript shell, that is the script itself.
pub fn pages(file: &str, metadata: &[(String, String)]) -> Vec<String> {
    let Some(stem) = file.strip_suffix(".any.js") else {
        return vec![format!("{}.html", file.trim_end_matches(".js"))];
    };
    let list = values(metadata, "global").find(|list| !list.is_empty());
    let is_wanted = |global: &str| {
        let mut names = list
            .unwrap_or("window,dedicatedworker")
            .split(',')
            .map(str::trim);
        names.any(|name| match name {
            "worker" => ["dedicatedworker", "sharedworker", "serviceworker"].contains(&global),
            "shadowrealm" => global.starts_with(name),
            _ => name == global,
        })
    };
    let page = |ending: &str| {
        if ending.starts_with(".https.") {
            format!("{stem}.").replace(".https.", ".") + &ending[1..]
        } else {
            format!("{stem}{ending}")
        }
    };
    let chosen = GLOBALS.iter().filter(|(global, _)| is_wanted(global));
    let mut pages: Vec<String> = chosen.map(|(_, ending)| page(ending)).collect();
    pages.dedup();
    pages
}

/// The script test that `page` would run, by its name alone.
pub fn source_of(page: &str) -> Option<String> {
    let stem = page.strip_suffix(".html")?;
    let source = match GLOBALS
        .iter()
        .find_map(|(_, ending)| page.strip_suffix(ending))
    {
        Some(stem) => format!("{stem}.any.js"),
        None => format!("{stem}.js"),
    };
    if is_test(&source) { Some(source) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn metadata_ends_at_the_first_other_line() {
        let found = metadata("\u{FEFF}// META: variant=?a=b\n\n// META: timeout=long");
        assert_eq!(found, [("variant".to_owned(), "?a=b".to_owned())]);
    }

    #[test]
    fn each_global_gets_a_page() {
        assert_eq!(pages("a.window.js", &[]), ["a.window.html"]);
        assert_eq!(pages("a.any.js", &[]), ["a.any.html", "a.any.worker.html"]);
        assert_eq!(
            pages(
                "a.any.js",
                &metadata("// META: global=jsshell, sharedworker")
            ),
            ["a.any.sharedworker.html", "a.any.js"]
        );
        let realms = pages("a.https.any.js", &metadata("// META: global=shadowrealm"));
        assert_eq!(realms.len(), 6);
        assert_eq!(realms[5], "a.https.any.shadowrealm-in-audioworklet.html");
    }

    #[test]
    fn a_page_leads_back_to_its_script() {
        assert_eq!(source_of("a.any.worker.html").as_deref(), Some("a.any.js"));
        assert_eq!(source_of("a.worker.html").as_deref(), Some("a.worker.js"));
        assert_eq!(source_of("a.html"), None);
    }
}
