//! The paths of outputs, which must stay inside the output root.

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files;
use wptsmith_core::source::Span;
use wptsmith_pages::{name, script};

use crate::output::Role;

/// A `directory`, as a path from the output root.
pub fn folder(written: &str, span: &Span) -> Result<String> {
    let trimmed = written
        .strip_suffix('/')
        .filter(|rest| !rest.is_empty())
        .unwrap_or(written);
    if trimmed.is_empty() {
        return Ok(String::new());
    }
    resolve("", trimmed).map_err(|fault| refusal(written, "a folder", fault, span).into())
}

/// A file's path from `directory`, as a path from the output root.
pub fn file(directory: &str, written: &str, span: &Span) -> Result<String> {
    let resolved = match written.rsplit('/').next() {
        Some("." | "..") => Err("it names a folder"),
        _ => resolve(directory, written),
    };
    resolved.map_err(|fault| refusal(written, "a file", fault, span).into())
}

fn refusal(written: &str, what: &str, fault: &str, span: &Span) -> Diagnostic {
    Diagnostic::error(
        span,
        format!(
            "`{}` cannot name {what} of the output: {fault}",
            written.escape_debug()
        ),
    )
}

fn resolve(directory: &str, written: &str) -> std::result::Result<String, &'static str> {
    if written.starts_with('/') {
        return Err("it is absolute, and so leaves the output");
    }
    let mut parts: Vec<&str> = directory
        .split('/')
        .filter(|part| !part.is_empty())
        .collect();
    for part in written.split('/') {
        match part {
            "." => {}
            ".." if parts.pop().is_some() => {}
            ".." => return Err("it leaves the output"),
            "" if !written.is_empty() => return Err("a part of it is empty"),
            _ if part.contains('\\') => {
                return Err("it holds a backslash; write `/` between folders");
            }
            _ if let Some(fault) = files::name_fault(part) => return Err(fault),
            _ if part.trim() != part => return Err("a part of it starts or ends with a space"),
            _ => parts.push(part),
        }
    }
    Ok(parts.join("/"))
}

/// What a file is, as far as WPT's conventions for names tell.
pub fn role(path: &str) -> Role {
    if name::is_support(path) || !(name::is_markup(path) || script::is_test(path)) {
        Role::Support
    } else if name::is_reference(path) {
        Role::Reference
    } else {
        Role::Test
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_may_leave_its_directory_but_not_the_output() {
        assert_eq!(resolve("a/b", "./../c/d.html").unwrap(), "a/c/d.html");
        assert_eq!(resolve("", "d.html").unwrap(), "d.html");
        for path in [
            "../../../x",
            "/x",
            "a//b",
            "a/",
            "",
            ".git/config",
            "a\\b",
            "a\n",
            "a /b",
        ] {
            assert!(resolve("a/b", path).is_err(), "{path:?}");
        }
    }

    #[test]
    fn names_give_roles() {
        assert_eq!(role("css/a-001.https.html"), Role::Test);
        assert_eq!(role("url/a.any.js"), Role::Test);
        assert_eq!(role("css/a-ref.sub.html"), Role::Reference);
        assert_eq!(role("common/a.html"), Role::Support);
        assert_eq!(role("css/a.html.headers"), Role::Support);
    }
}
