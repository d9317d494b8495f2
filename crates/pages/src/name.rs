//! What a file's name and folders say about it. Each `path` is from the root, with `/` between its parts.

/// The flags that change how WPT serves, loads or counts a test.
pub const FLAGS: [&str; 8] = [
    "https",
    "h2",
    "www",
    "sub",
    "serviceworker",
    "serviceworker-module",
    "tentative",
    "optional",
];

/// A type of test in WPT's manifest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestType {
    Testharness,
    Reftest,
    PrintReftest,
    Crashtest,
    Manual,
    Visual,
    Wdspec,
}

impl TestType {
    /// As the manifest spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Testharness => "testharness",
            Self::Reftest => "reftest",
            Self::PrintReftest => "print-reftest",
            Self::Crashtest => "crashtest",
            Self::Manual => "manual",
            Self::Visual => "visual",
            Self::Wdspec => "wdspec",
        }
    }

    /// Whether no browser can judge it alone.
    pub fn is_for_people(self) -> bool {
        matches!(self, Self::Manual | Self::Visual)
    }
}

/// The type that a path gives a test whatever its content.
pub fn test_type(path: &str) -> Option<TestType> {
    let word = last_word(path);
    let is_in = |wanted| folders(path).any(|folder| folder == wanted);
    if is_about_another_file(path) {
        None
    } else if word == Some("manual") {
        Some(TestType::Manual)
    } else if is_for_validator(path) {
        None
    } else if is_for_webdriver(path) {
        Some(TestType::Wdspec)
    } else if word == Some("visual") {
        Some(TestType::Visual)
    } else if is_markup(path) && (word == Some("crash") || is_in("crashtests")) {
        Some(TestType::Crashtest)
    } else if is_markup(path) && (word == Some("print") || is_in("print")) {
        Some(TestType::PrintReftest)
    } else {
        None
    }
}

/// Whether WPT looks for no test in the file, because of its folder or the start of its name.
pub fn is_support(path: &str) -> bool {
    const TREES: [&str; 4] = [
        "common/",
        "css/common/",
        "css/CSS2/archive/",
        "css21/archive/",
    ];
    let name = file_name(path);
    name.starts_with('.')
        || name.starts_with("MANIFEST")
        || TREES.iter().any(|tree| path.starts_with(tree))
        || folders(path).any(|folder| ["resources", "support", "tools"].contains(&folder))
}

/// Whether it lies neither at the top level nor among helpers.
pub fn is_among_tests(path: &str) -> bool {
    path.contains('/') && !is_support(path)
}

/// Whether a page at this path could be a test that a browser runs.
pub fn may_be_test(path: &str) -> bool {
    is_among_tests(path) && !is_for_validator(path)
}

pub fn is_tentative(path: &str) -> bool {
    last_flags(path)
        .chain(folders(path))
        .any(|word| word == "tentative")
}

/// A part of the path that Windows cannot hold, and why. macOS has no limit that Windows lacks.
pub fn unportable_part(path: &str) -> Option<(&str, String)> {
    path.split('/').find_map(|part| {
        let start = part.split('.').next().unwrap_or_default().trim_end();
        let reason = if let Some(sign) = part.matches(['<', '>', ':', '"', '|', '?', '*']).next() {
            format!("it holds `{sign}`")
        } else if part.ends_with(['.', ' ']) {
            "it ends in a dot or a space".into()
        } else if is_device(&start.to_ascii_lowercase()) {
            format!("`{start}` names a device")
        } else {
            return None;
        };
        Some((part, reason))
    })
}

fn is_device(word: &str) -> bool {
    let port = word.strip_prefix("com").or(word.strip_prefix("lpt"));
    let is_port = |number: &str| matches!(number.parse(), Ok('1'..='9' | '¹' | '²' | '³'));
    ["con", "prn", "aux", "nul", "conin$", "conout$"].contains(&word) || port.is_some_and(is_port)
}

/// Whether it is input for an HTML validator.
pub(crate) fn is_for_validator(path: &str) -> bool {
    path.starts_with("conformance-checkers/")
}

fn is_for_webdriver(path: &str) -> bool {
    (path.starts_with("webdriver/") || path.starts_with("infrastructure/webdriver/"))
        && path.ends_with(".py")
        && !["__init__.py", "conftest.py"].contains(&file_name(path))
}

fn is_about_another_file(path: &str) -> bool {
    path.ends_with(".headers") || path.ends_with(".ini")
}

/// Whether it is named as authors name a reference. The manifest does not go by that.
pub fn is_reference(path: &str) -> bool {
    matches!(last_word(path), Some("ref" | "notref" | "expected")) || is_among_references(path)
}

/// Whether the name keeps a page from being a manual or visual test by its content, as `a_ref2.html` does.
pub fn mentions_reference(path: &str) -> bool {
    let mut words = stem(path)
        .split(['-', '_'])
        .map(|word| word.trim_end_matches(|c: char| c.is_ascii_digit()));
    words.any(|word| word == "ref" || word == "notref") || is_among_references(path)
}

fn is_among_references(path: &str) -> bool {
    folders(path).any(|folder| folder == "reference")
}

pub fn is_html(path: &str) -> bool {
    path.ends_with(".html") || path.ends_with(".htm")
}

pub fn is_markup(path: &str) -> bool {
    const XML: [&str; 4] = [".xhtml", ".xht", ".xml", ".svg"];
    is_html(path) || XML.iter().any(|ending| path.ends_with(ending))
}

/// Whether wptserve fills in the file's placeholders.
pub fn has_substitutions(path: &str) -> bool {
    path.contains(".sub.")
}

/// Whether a flag such as `https` stands between dots in a URL's file name, or as `wpt_flags` in its query.
pub fn has_flag(url: &str, flag: &str) -> bool {
    let url = url.split('#').next().unwrap_or_default();
    let (path, query) = url.split_once('?').unwrap_or((url, ""));
    let mut fields = query.split('&');
    stem(path).split('.').skip(1).any(|part| part == flag)
        || fields.any(|field| field.strip_prefix("wpt_flags=") == Some(flag))
}

pub fn needs_secure_context(url: &str) -> bool {
    ["https", "h2", "serviceworker", "serviceworker-module"]
        .iter()
        .any(|flag| has_flag(url, flag))
}

/// The flags that make a script a test. Unlike those of a URL, they count only after the last hyphen.
pub(crate) fn last_flags(path: &str) -> impl Iterator<Item = &str> {
    let end = stem(path).rsplit('-').next().unwrap_or_default();
    end.split('.').skip(1)
}

/// What stands between the last hyphen and the flags.
fn last_word(path: &str) -> Option<&str> {
    let (_, end) = stem(path).rsplit_once('-')?;
    end.split('.').next()
}

fn folders(path: &str) -> impl Iterator<Item = &str> {
    path.rsplit('/').skip(1)
}

/// What follows the last `/`.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}

fn stem(path: &str) -> &str {
    let name = file_name(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_stands_between_dots_or_in_the_query() {
        assert!(has_flag("/dom/a.https.b-c.html#d.e", "https"));
        assert!(has_flag("/dom/a.html?b&wpt_flags=h2", "h2"));
        assert!(!has_flag("/dom/https.html", "https"));
        assert!(!has_flag("/dom/a.https", "https"));
        assert!(!has_flag("/a.https.b/c.html?d.https.e", "https"));
    }

    #[test]
    fn the_last_word_or_a_folder_tells_a_reference() {
        assert!(is_reference("css/a-ref.sub.html"));
        assert!(is_reference("css/reference/a.html"));
        assert!(!is_reference("css/a-ref-001.html"));
        assert!(!is_reference("css/a-refresh.html"));
    }

    #[test]
    fn helpers_are_known_by_their_folder() {
        assert!(is_support("dom/resources/deep/a.html"));
        assert!(is_support("common/a.html"));
        assert!(!is_support("dom/common/a.html"));
        assert!(!is_support("dom/support"));
    }
}
