//! Running the rules over pages, one folder at a time, so that a whole checkout needs little memory.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::files::folder_of;
use wptsmith_core::threads;
use wptsmith_pages::name;

use crate::copies::{Member, duplicates, misnamed, references, unused_reference};
use crate::examination::{Examination, examine};
use crate::ignore::IgnoreList;
use crate::page::{Page, Site};
use crate::urls;

#[derive(Default)]
pub struct Survey {
    pub findings: Vec<Diagnostic>,
    /// How many of the files are tests.
    pub tests: usize,
    /// The paths of the files that were not judged in full, by reason.
    pub not_judged: BTreeMap<&'static str, Vec<String>>,
}

impl Survey {
    fn join(mut self, other: Self) -> Self {
        self.findings.extend(other.findings);
        self.tests += other.tests;
        for (reason, paths) in other.not_judged {
            self.not_judged.entry(reason).or_default().extend(paths);
        }
        self
    }

    fn leave_out(&mut self, path: &str, reason: &'static str) {
        self.not_judged
            .entry(reason)
            .or_default()
            .push(path.to_owned());
    }
}

/// Lints the pages at the `wanted` paths.
pub fn run(site: &Site<'_>, wanted: &BTreeSet<String>, ignored: &IgnoreList) -> Survey {
    let surveyor = Surveyor {
        site,
        wanted,
        ignored,
    };
    let folders: BTreeSet<&str> = wanted.iter().map(|path| folder_of(path)).collect();
    let surveys: Vec<_> = threads::install(|| {
        let folders = Vec::from_iter(folders).into_par_iter().with_max_len(1);
        folders.map(|folder| surveyor.folder(folder)).collect()
    });
    surveys.into_iter().fold(Survey::default(), Survey::join)
}

struct Surveyor<'a> {
    site: &'a Site<'a>,
    wanted: &'a BTreeSet<String>,
    ignored: &'a IgnoreList,
}

impl Surveyor<'_> {
    fn folder(&self, folder: &str) -> Survey {
        let is_needed = |path: &String| {
            Page::can_be(path) && (self.wanted.contains(path) || !name::is_support(path))
        };
        let paths = self
            .site
            .files_in(folder)
            .into_iter()
            .filter(is_needed)
            .collect_vec();
        let (surveys, members): (Vec<_>, Vec<_>) =
            paths.par_iter().map(|path| self.file(path)).unzip();
        let mut survey = surveys.into_iter().fold(Survey::default(), Survey::join);

        urls::keep_one_for_each_font(&mut survey.findings);

        let members = members.into_iter().flatten().collect_vec();
        let mut copies = duplicates::check(&members, self.site);
        copies.extend(misnamed::check(&members));
        copies.sort_by(|(a, one), (b, other)| {
            (&a.page.path, &one.message).cmp(&(&b.page.path, &other.message))
        });
        for (member, finding) in copies
            .into_iter()
            .unique_by(|(member, _)| &member.page.path)
        {
            survey.findings.extend(self.report(&member.page, finding));
        }
        survey
    }

    /// What there is to say about one file by itself, and what its siblings need to know if it is a test.
    fn file(&self, path: &str) -> (Survey, Option<Member>) {
        let mut survey = Survey::default();
        let is_wanted =
            self.wanted.contains(path) && !self.ignored.skips(path) && !is_outside_scope(path);
        let page = match self.site.page(path) {
            Ok(page) => page,
            Err(reason) => {
                if is_wanted && !name::is_support(path) {
                    survey.leave_out(path, reason);
                }
                return (survey, None);
            }
        };
        if !is_wanted {
            let body = page.is_test().then(|| references::body_of(&page));
            return (
                survey,
                body.map(|body| Member {
                    page,
                    body,
                    is_wanted,
                }),
            );
        }
        if let Some(reference) = unused_reference::own_reference(&page, self.site) {
            let finding = unused_reference::check(&page, &reference, self.site);
            survey
                .findings
                .extend(finding.and_then(|finding| self.report(&page, finding)));
        }
        // A reference or a helper is of interest only if it makes assertions.
        let is_helper = page.test_type.is_none() && page.text().contains("assert_");
        if !page.is_test() && !is_helper {
            return (survey, None);
        }
        let Examination {
            findings,
            body,
            is_partial,
        } = examine(&page, self.site);
        survey.findings.extend(
            findings
                .into_iter()
                .filter_map(|finding| self.report(&page, finding)),
        );
        if is_partial {
            survey.leave_out(path, "one of their scripts does not parse");
        }
        survey.tests = usize::from(page.is_test());
        (
            survey,
            page.is_test().then_some(Member {
                page,
                body,
                is_wanted,
            }),
        )
    }

    fn report(&self, page: &Page, finding: Diagnostic) -> Option<Diagnostic> {
        let mut finding =
            (!self.ignored.covers_finding(page, &finding)).then(|| page.report(finding))??;
        // In a suite without variants, only the definition as a whole is known.
        if let (None, Some(output)) = (&page.origin, self.site.output(&page.path))
            && let Some(in_page) = finding.span.replace(output.origin.definition.clone())
        {
            let note = match &output.origin.template {
                Some(template) => {
                    format!("it shows here, in the page from the template `{template}`")
                }
                None => "it shows here, in the generated file".into(),
            };
            finding = finding.related(&in_page, note);
        }
        Some(finding)
    }
}

/// Templates are no pages. The tests of WPT's harness and runner, and its examples, are trivial on purpose.
fn is_outside_scope(path: &str) -> bool {
    const TRIVIAL: [&str; 3] = [
        "resources/test/",
        "infrastructure/reftest/",
        "workers/examples/",
    ];
    TRIVIAL.iter().any(|folder| path.starts_with(folder))
        || path
            .split('/')
            .rev()
            .skip(1)
            .any(|folder| folder == "tools")
}
