//! What a file's name says about it, by WPT's rules. Each `file` is a path from the root.

/// Whether the file lies in a folder for helpers.
pub fn is_support(file: &str) -> bool {
    ["common/", "css/common/", "css/CSS2/archive/"]
        .iter()
        .any(|folder| file.starts_with(folder))
        || folders(file).any(|folder| ["resources", "support", "tools"].contains(&folder))
}

/// What the file is, if its name says that it is not to be run.
pub fn exclusion(file: &str) -> Option<&'static str> {
    let is_reference = ["-ref", "-notref", "-expected"]
        .iter()
        .any(|flag| has_type(file, flag))
        || folders(file).any(|folder| folder == "reference");
    if type_for_people(file).is_some() {
        Some("a manual test")
    } else if is_reference {
        Some("a reference")
    } else {
        None
    }
}

/// The manifest's type for a test whose name says that no browser can judge it alone.
pub fn type_for_people(file: &str) -> Option<&'static str> {
    if file.ends_with(".headers") || file.ends_with(".ini") {
        None
    } else if has_type(file, "-manual") {
        Some("manual")
    } else if has_type(file, "-visual") && !is_for_checker(file) {
        Some("visual")
    } else {
        None
    }
}

/// Whether the file is input for an HTML validator.
pub fn is_for_checker(file: &str) -> bool {
    file.starts_with("conformance-checkers/")
}

/// The manifest's wider rule, which also takes `ref-a.html` and `a_ref2.html`.
pub fn is_reference(file: &str) -> bool {
    let name = file.rsplit('/').next().unwrap_or_default();
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let mut words = stem
        .split(['-', '_'])
        .map(|word| word.trim_end_matches(|c: char| c.is_ascii_digit()));
    words.any(|word| word == "ref" || word == "notref")
        || folders(file).any(|folder| folder == "reference")
}

pub fn is_crash_test(file: &str) -> bool {
    has_type(file, "-crash") || folders(file).any(|folder| folder == "crashtests")
}

pub fn is_print_test(file: &str) -> bool {
    has_type(file, "-print") || folders(file).any(|folder| folder == "print")
}

pub fn folders(file: &str) -> impl Iterator<Item = &str> {
    file.rsplit('/').skip(1)
}

/// Whether the last `-word` of the name, before any flags, is `flag`.
pub fn has_type(file: &str, flag: &str) -> bool {
    let name = file.rsplit('/').next().unwrap_or_default();
    name.rfind('-')
        .and_then(|at| name[at..].split_once('.'))
        .is_some_and(|(word, _)| word == flag)
}

/// Whether the name has a flag such as `https` between dots.
pub fn has_flag(path: &str, flag: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or_default();
    name.rsplit_once('.')
        .is_some_and(|(stem, _)| stem.split('.').skip(1).any(|part| part == flag))
}

pub fn is_html(name: &str) -> bool {
    name.ends_with(".html") || name.ends_with(".htm")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_stands_between_dots() {
        assert!(has_flag("dom/a.https.any.js", "https"));
        assert!(!has_flag("dom/https.html", "https"));
        assert!(!has_flag("dom/a.https", "https"));
        assert!(!has_flag("a.https.b/c.html", "https"));
    }

    #[test]
    fn the_last_word_of_a_name_can_exclude_it() {
        assert_eq!(exclusion("css/a-ref.html"), Some("a reference"));
        assert_eq!(exclusion("css/reference/a.html"), Some("a reference"));
        assert_eq!(exclusion("css/a-manual.https.html"), Some("a manual test"));
        assert_eq!(exclusion("css/a-ref-001.html"), None);
        assert_eq!(exclusion("css/a-refresh.html"), None);
    }

    #[test]
    fn helpers_are_known_by_their_folder() {
        assert!(is_support("dom/resources/deep/a.html"));
        assert!(is_support("common/a.html"));
        assert!(!is_support("dom/common/a.html"));
        assert!(!is_support("dom/support"));
    }
}
