//! Tests that are scripts (`.any.js`, `.window.js`, `.worker.js`), and the names of the pages that run them.

/// Each global of an `.any.js` test, with the ending that replaces `.js` in its page's name.
pub const GLOBALS: [(&str, &str); 7] = [
    ("window", ".html"),
    ("dedicatedworker", ".worker.html"),
    ("dedicatedworker-module", ".worker-module.html"),
    ("sharedworker", ".sharedworker.html"),
    ("sharedworker-module", ".sharedworker-module.html"),
    ("serviceworker", ".serviceworker.html"),
    ("serviceworker-module", ".serviceworker-module.html"),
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

/// The pages of a script test. Shells and shadow realms get none.
pub fn pages(file: &str, metadata: &[(String, String)]) -> Vec<String> {
    let stem = file.trim_end_matches(".js");
    if !stem.ends_with(".any") {
        return vec![format!("{stem}.html")];
    }
    let mut wanted: Vec<&str> = values(metadata, "global")
        .flat_map(|list| list.split(','))
        .map(str::trim)
        .collect();
    if wanted.is_empty() {
        wanted.extend(["window", "dedicatedworker"]);
    }
    if wanted.contains(&"worker") {
        wanted.extend(["dedicatedworker", "sharedworker", "serviceworker"]);
    }
    let chosen = GLOBALS.iter().filter(|(global, _)| wanted.contains(global));
    chosen
        .map(|(_, ending)| format!("{stem}{ending}"))
        .collect()
}

/// The script test that `page` would run, by its name alone.
pub fn source_of(page: &str) -> Option<String> {
    let any_stem = GLOBALS
        .iter()
        .filter_map(|(_, ending)| page.strip_suffix(ending))
        .find(|stem| stem.ends_with(".any"));
    let stem = any_stem.or_else(|| page.strip_suffix(".html"))?;
    let source = format!("{stem}.js");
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
            ["a.any.sharedworker.html"]
        );
    }

    #[test]
    fn a_page_leads_back_to_its_script() {
        assert_eq!(source_of("a.any.worker.html").as_deref(), Some("a.any.js"));
        assert_eq!(source_of("a.worker.html").as_deref(), Some("a.worker.js"));
        assert_eq!(source_of("a.html"), None);
    }
}
