//! `missing-resource`, for a file that a script or a style sheet loads. Lint finds those that the page itself names.

use wptsmith_lint::rules::MISSING_RESOURCE;
use wptsmith_lint::urls::{self, WORDS_OF_ABSENCE};
use wptsmith_pages::name::file_name;

use crate::findings::{Findings, Rank};
use crate::{Page, Rendering};

pub(super) fn check(page: &Page, renderings: &[&Rendering], findings: &mut Findings<'_>) {
    let file = &page.file;
    for path in renderings.iter().flat_map(|one| &one.missing) {
        let name = file_name(path);
        let about = format!("{} {} {name}", file.path, file.title().unwrap_or_default());
        let about = about.to_lowercase();
        if WORDS_OF_ABSENCE.iter().any(|word| about.contains(word))
            || urls::loaded_by(file).any(|(_, url)| url.contains(name))
        {
            continue;
        }
        let span = match file.text().find(name) {
            Some(at) => file.source.span(at..at + name.len()),
            None => file.heading("name"),
        };
        let message = format!("there is no file `{path}`, for the test or for its reference");
        let finding = MISSING_RESOURCE.at(&span, message);
        findings.add(
            Rank::ProvesLess,
            page,
            finding.help("add the file, or mend its URL"),
        );
    }
}
