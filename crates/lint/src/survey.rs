//! Running the rules over pages, one folder at a time, so that a whole checkout needs little memory.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::files::folder_of;
use wptsmith_core::threads;
use wptsmith_pages::name::{self, TestType};
use wptsmith_pages::server;

use crate::code_rules::{self, unknown_assertion};
use crate::copies::body::{self, Body};
use crate::copies::{Member, duplicates, misnamed, references};
use crate::ignore::IgnoreList;
use crate::page::code::SyntaxError;
use crate::page::{Page, Site};
use crate::rules::JS_SYNTAX;
use crate::{comments, missing_wait, urls};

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
        // A reference or a helper is of interest only if it makes assertions.
        let is_helper = is_wanted && page.test_type.is_none() && page.text().contains("assert_");
        if !page.is_test() && !is_helper {
            return (survey, None);
        }
        // Without its definition's cells, nobody could be told where to mend it.
        let is_judged = is_wanted && (page.origin.is_some() || !self.site.is_generated(path));
        let (mut findings, mut remarks, mut suspects, mut errors) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut has_unread_script = false;
        for script in &page.scripts {
            let parse = script.parse(is_helper, |code| {
                remarks.extend(body::remarks(&code));
                if is_judged {
                    findings.extend(code_rules::check(&page, &code));
                    suspects.extend(unknown_assertion::suspects(&code));
                }
            });
            has_unread_script |= parse.has_stopped;
            // Some tests of markup fill a script with text that was never meant as code.
            let is_meant = parse.has_stopped && script.code.contains('(');
            errors.extend(parse.errors.into_iter().next().filter(|_| is_meant));
        }
        let body = Body::of(&page, remarks);
        survey.tests = usize::from(is_wanted && page.is_test());
        if is_judged {
            findings.extend(comments::check(&page));
            findings.extend(missing_wait::check(&page, &body));
            if page.test_type == Some(TestType::Testharness) && !has_unread_script {
                findings.extend(unknown_assertion::check(&page, suspects, self.site));
            }
            if page.is_reftest() {
                findings.extend(self.against_references(&page, &body));
            }
            // A definition's own rules have already said what is wrong with its syntax.
            if has_unread_script && page.origin.is_none() {
                match errors.first().filter(|_| page.is_reftest()) {
                    Some(error) => findings.push(silent_syntax_error(&page, error)),
                    None => survey.leave_out(path, "one of their scripts does not parse"),
                }
            }
            survey.findings.extend(
                findings
                    .into_iter()
                    .filter_map(|finding| self.report(&page, finding)),
            );
        }
        let member = page.is_test().then_some(Member {
            page,
            body,
            is_wanted: is_judged,
        });
        (survey, member)
    }

    fn against_references(&self, test: &Page, body: &Body) -> Vec<Diagnostic> {
        let mut findings = Vec::new();
        for (url, _) in test
            .markup
            .references
            .iter()
            .filter(|(_, must_match)| *must_match)
        {
            if let Some(reference) =
                server::resolve(&test.path, url).and_then(|path| self.site.page(&path).ok())
            {
                findings.extend(references::check(test, body, url, &reference, self.site));
                findings.extend(urls::check(test, body, &reference, self.site));
            }
        }
        findings
    }

    fn report(&self, page: &Page, finding: Diagnostic) -> Option<Diagnostic> {
        (!self.ignored.covers_finding(page, &finding)).then(|| page.report(finding))?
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

/// The harness reports a script that does not parse, and many of its tests have one on purpose. A reftest just goes on.
fn silent_syntax_error(page: &Page, error: &SyntaxError) -> Diagnostic {
    let message = format!(
        "invalid JavaScript: {}",
        error.message.trim_end_matches('.')
    );
    let finding = page.finding(&JS_SYNTAX, error.range.clone(), message);
    finding.help("a browser skips the whole script, and the reftest is compared without it")
}
