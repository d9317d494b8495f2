//! Whether a source file still gives a test: its variant, and for `.any.js` its scope.

use std::path::Path;

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_pages::SourceFile;
use wptsmith_pages::script::stem_and_scope;

use crate::location::TestId;

pub fn read_source(path: &Path) -> Result<Option<Vec<u8>>> {
    if !path.is_file() {
        return Ok(None);
    }
    let bytes = std::fs::read(path).map_err(|error| Diagnostic::io("read", path, &error))?;
    Ok(Some(bytes))
}

/// What the file lacks to give this test.
pub fn missing_from(file: &SourceFile<'_>, test: &TestId<'_>) -> Option<String> {
    let source = file.path;
    match test.variant() {
        variant if file.variants().contains(&variant) => {}
        "" => return Some(format!("{source} runs only as its variants")),
        variant => {
            return Some(format!(
                "{source} has no variant `{}`",
                variant.escape_debug()
            ));
        }
    }
    let (_, scope) = stem_and_scope(test.page).filter(|_| source.ends_with(".js"))?;
    // Older versions of WPT put `.https` into more names, so only the scope is compared.
    let has_scope = |page: &String| stem_and_scope(page).is_some_and(|(_, own)| own == scope);
    if file.pages().iter().any(has_scope) {
        return None;
    }
    Some(format!("{source} does not run in the scope `{scope}`"))
}

#[cfg(test)]
mod tests {
    use wptsmith_pages::Rules;

    use super::*;

    fn missing(text: &str, source: &str, id: &str) -> Option<String> {
        let file = SourceFile::new(source, text.as_bytes(), Rules::Lenient);
        missing_from(&file, &TestId::parse(id).unwrap())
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
    fn a_crash_test_has_no_variants() {
        let page = "<meta name=variant content=?a>";
        assert_eq!(missing(page, "t-crash.html", "/t-crash.html"), None);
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
        assert!(missing("// META: global=default", "t.any.js", "/t.any.html").is_some());
    }
}
