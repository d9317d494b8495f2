//! The rules that go by a file's path, and by whether a test in that place links a specification.

use wptsmith_pages::name::{self, TestType};
use wptsmith_pages::{SourceFile, script};

use crate::upstream::{Breach, Place, rules};

/// With the slash that starts a test's URL.
const LONGEST_URL_PATH: usize = 150;

pub(super) fn check(source: &SourceFile<'_>) -> Vec<Breach> {
    let path = source.path;
    let lower = path.to_lowercase();
    let mut folders = path.rsplit('/').skip(1);
    let needs_link = path.starts_with("css/")
        && source
            .test_type
            .is_some_and(|own| own != TestType::Crashtest)
        && !name::mentions_reference(path)
        && !name::is_tentative(path);
    let checks = [
        (
            &rules::PATH_LENGTH,
            "/".len() + path.chars().count() > LONGEST_URL_PATH,
        ),
        (
            &rules::WORKER_COLLISION,
            path.ends_with(".any.html") || path.ends_with(".worker.html"),
        ),
        (
            &rules::TENTATIVE_DIRECTORY_NAME,
            folders.any(|folder| folder != "tentative" && folder.contains("tentative")),
        ),
        (
            &rules::AHEM_COPY,
            lower.contains("ahem") && lower.ends_with(".ttf"),
        ),
        (&rules::MOJOM_JS, path.ends_with(".mojom.js")),
        (
            &rules::MISSING_LINK,
            needs_link && !source.markup.has_help_link,
        ),
    ];
    let broken = checks.into_iter().filter(|(_, is_broken)| *is_broken);
    broken
        .map(|(rule, _)| Breach {
            rule,
            place: Place::Path,
        })
        .collect()
}

/// Whether the path leaves open that the file is a testharness test.
pub fn may_be_testharness(path: &str) -> bool {
    name::may_be_test(path)
        && name::test_type(path).is_none()
        && (name::is_markup(path) || script::test_flag(path).is_some())
}

/// The other paths that such a test could have, were only its ending changed.
pub fn namesakes(path: &str) -> impl Iterator<Item = String> {
    let stem = path.rsplit_once('.').map_or(path, |(stem, _)| stem);
    ["html", "htm", "xhtml", "xht", "xml", "svg", "js"]
        .into_iter()
        .map(move |ending| format!("{stem}.{ending}"))
        .filter(move |other| other != path && may_be_testharness(other))
}
