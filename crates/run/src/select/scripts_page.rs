//! The page that loads plain scripts. It is saved, so that it can be opened and debugged without the runner.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use wptsmith_browser::url;
use wptsmith_core::files::absolute;
use wptsmith_core::source::display_path;
use wptsmith_core::staging;

use crate::report::escape;
use crate::select::{name_in, roots};

pub const NAME: &str = "wptsmith-run.html";
/// Only a file that starts with this is replaced.
const HEAD: &str =
    "<!DOCTYPE html>\n<!-- Written by `wptsmith run`, which replaces it on each run. -->\n";

/// Writes the page into the working directory, or into `root` if that does not hold it. Returns its path.
pub fn save(scripts: &[PathBuf], root: &Path) -> anyhow::Result<PathBuf> {
    let here = absolute(Path::new("."))?;
    let folder = if here.starts_with(root) { &here } else { root };
    let mut page = format!("{HEAD}<meta charset=\"utf-8\">\n<title>Tests</title>\n<body>\n");
    for script in scripts {
        ensure!(script.starts_with(root), roots::outside(script, root));
        page += &script_element(script, folder);
    }

    let path = folder.join(NAME);
    if let Ok(old) = fs::read(&path) {
        if old == page.as_bytes() {
            return Ok(path);
        }
        ensure!(
            old.starts_with(HEAD.as_bytes()),
            "{} was not written by wptsmith, so it is not replaced",
            display_path(&path)
        );
    }
    staging::write(&path, &page)?;
    Ok(path)
}

/// The element that loads `script` from a page in `folder`.
fn script_element(script: &Path, folder: &Path) -> String {
    let (steps_up, common_folder) = folder
        .ancestors()
        .enumerate()
        .find(|(_, above)| script.starts_with(above))
        .unwrap_or((0, folder));
    let name = name_in(common_folder, script);
    let source = format!("./{}{}", "../".repeat(steps_up), url::encode_path(&name));
    let kind = if name.ends_with(".mjs") {
        " type=\"module\""
    } else {
        ""
    };
    format!("<script{kind} src=\"{}\"></script>\n", escape(&source))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_is_loaded_by_an_escaped_relative_url() {
        let element = |script| script_element(Path::new(script), Path::new("/project/test"));
        assert_eq!(
            element("/project/test/a #&.js"),
            "<script src=\"./a%20%23&amp;.js\"></script>\n"
        );
        assert_eq!(
            element("/project/src/a.mjs"),
            "<script type=\"module\" src=\"./../src/a.mjs\"></script>\n"
        );
    }
}
