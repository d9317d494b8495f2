//! Whether a source file still gives a test: its variant, and for `.any.js` its scope.

use std::path::Path;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_pages::{markup, script};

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
    let metadata = if is_script {
        script::metadata(text)
    } else {
        let is_html = source.ends_with(".html") || source.ends_with(".htm");
        markup::read(text, !is_html).metadata
    };
    let variants = script::values(&metadata, "variant").collect_vec();
    match test.variant() {
        "" if variants.is_empty() => {}
        variant if variants.contains(&variant) => {}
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
    let mut globals = script::values(&metadata, "global")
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
    fn a_variant_in_a_comment_or_in_text_is_none() {
        let meta = "<meta name=variant content=?a>";
        for page in [
            format!("<!-- {meta} -->"),
            format!("<script>'{meta}'</script>"),
        ] {
            assert_eq!(missing(&page, "t.html", "/t.html"), None);
        }
        let late = "test();\n// META: variant=?a\n";
        assert_eq!(missing(late, "t.window.js", "/t.window.html"), None);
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
