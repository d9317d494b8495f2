//! What `--exclude` leaves out.

use std::path::{Path, PathBuf};

use crate::select::Test;

/// A file or folder, a test ID or the start of one, or a name.
pub struct Exclusion<'a> {
    text: &'a str,
    on_disk: Option<PathBuf>,
}

impl<'a> Exclusion<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text: text.trim_matches('/'),
            on_disk: Path::new(text).canonicalize().ok(),
        }
    }

    pub fn covers(&self, test: &Test) -> bool {
        let begins = |whole: &str, separators: &[char]| {
            let rest = whole.strip_prefix(self.text);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(separators))
        };
        let name = test.file.rsplit('/').next().unwrap_or_default();
        begins(test.id.trim_start_matches('/'), &['/', '?', '#'])
            || test.file == self.text
            || begins(name, &['.'])
            || self
                .on_disk
                .as_ref()
                .is_some_and(|path| test.root.join(&test.file).starts_with(path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::select::Kind;

    #[test]
    fn only_whole_parts_count() {
        let root = Path::new("/absent").into();
        let test = Test::new(
            &root,
            "dom/a.b.any.js",
            "dom/a.b.any.html",
            "?1",
            Kind::Testharness,
        );
        for text in [
            "/dom/",
            "dom/a.b.any.js",
            "/dom/a.b.any.html",
            "/dom/a.b.any.html?1",
            "a.b",
        ] {
            assert!(Exclusion::new(text).covers(&test), "{text}");
        }
        for text in [
            "/do",
            "/dom/a.b.any.html?",
            "/dom/a.b.any.html?12",
            "a.b.an",
            "b",
        ] {
            assert!(!Exclusion::new(text).covers(&test), "{text}");
        }
    }
}
