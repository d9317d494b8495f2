//! Where a checkout keeps the specs. A *test folder* has one, and gets the pages that it gives.

use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::display_path;
use wptsmith_sources::{Kind, Sources};

use crate::workspace::{Shape, Workspace};

pub const TOOLS: &str = "common/security-features/tools";
pub const TEMPLATES: &str = "common/security-features/tools/template";
pub const SCRIPT: &str = "common/security-features/tools/generate.py";
pub const VALIDATOR: &str = "common/security-features/tools/spec_validator.py";
/// The spec that all others are merged into.
pub const COMMON_SPEC: &str = "common/security-features/tools/spec.src.json";

// These are in each test folder.
pub const SPEC: &str = "spec.src.json";
pub const HELPER: &str = "generic/test-case.sub.js";
pub const USUAL_OUTPUT: &str = "gen";

pub fn require_common_spec(workspace: &Workspace) -> Result<()> {
    let path = workspace.root.join(COMMON_SPEC);
    let message = if workspace.shape != Shape::Checkout {
        "security-features tests can be generated only inside a WPT checkout".to_owned()
    } else if !workspace.sources.is_file(&path) {
        format!("{} is missing", display_path(&path))
    } else {
        return Ok(());
    };
    let help = format!("each `{SPEC}` builds on the checkout's `{COMMON_SPEC}`");
    Err(Diagnostic::unlocated(message).help(help).into())
}

/// The folders that have a spec or its usual output. It looks below a folder only if that has a spec.
pub fn test_folders(sources: &Sources, parent: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for (name, kind) in sources.children(parent)? {
        let folder = parent.join(name);
        if kind == Kind::Folder && sources.is_file(&folder.join(SPEC)) {
            found.append(&mut test_folders(sources, &folder)?);
            found.push(folder);
        } else if kind == Kind::Folder && sources.is_folder(&folder.join(USUAL_OUTPUT)) {
            found.push(folder);
        }
    }
    found.sort();
    Ok(found)
}

pub fn spec_files(Workspace { root, sources, .. }: &Workspace) -> Result<Vec<PathBuf>> {
    let specs = test_folders(sources, root)?
        .into_iter()
        .map(|folder| folder.join(SPEC));
    Ok(specs.filter(|spec| sources.is_file(spec)).collect())
}

/// The folder of `spec` and those directly above it that have a spec too, outermost first.
pub fn chain<'a>(Workspace { root, sources, .. }: &Workspace, spec: &'a Path) -> Vec<&'a Path> {
    let has_spec = |folder: &&Path| {
        folder.starts_with(root) && folder != root && sources.is_file(&folder.join(SPEC))
    };
    let mut folders: Vec<_> = spec.ancestors().skip(1).take_while(has_spec).collect();
    folders.reverse();
    folders
}

/// The shortest URL that leads from `page` to `target`. Both are paths from the root.
pub fn relative_url(page: &str, target: &str) -> String {
    let mut from = page.split('/').collect::<Vec<_>>();
    from.pop();
    let to = target.split('/').collect::<Vec<_>>();
    let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
    "../".repeat(from.len() - shared) + &to[shared..].join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_climbs_no_higher_than_it_must() {
        assert_eq!(
            relative_url("a/gen/b/t.html", "a/generic/x.js"),
            "../../generic/x.js"
        );
        assert_eq!(relative_url("a/t.html", "a/generic/x.js"), "generic/x.js");
        assert_eq!(relative_url("a/generic/t.html", "a/generic/x.js"), "x.js");
    }
}
