//! `misnamed-test`: a member of a family whose name says one thing, while its body says a sibling's.
//!
//! In `margin-top.html`, `margin-right.html` and `margin-bottom.html`, the last word of each name is in its body. So if
//! `margin-left.html` is like them, and has `right` but no `left`, it was copied and not edited enough.

use std::collections::HashMap;

use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::Diagnostic;

use crate::copies::Member;
use crate::copies::words::{Words, are_alike};
use crate::rules::MISNAMED_TEST;

/// These say what kind of case a test is, and are not expected in its body.
const DESCRIPTIVE: [&str; 12] = [
    "invalid",
    "valid",
    "default",
    "initial",
    "normal",
    "shorthand",
    "shorthands",
    "combined",
    "mixed",
    "all",
    "basic",
    "none",
];

struct Named<'a> {
    member: &'a Member,
    name: Vec<String>,
    body: Words,
}

impl Named<'_> {
    /// Whether its body has the word of its name at this place, perhaps as part of a longer one or with a hyphen in it.
    fn mentions(&self, at: usize) -> bool {
        let word = self.name[at].trim_end_matches(|c: char| c.is_ascii_digit());
        self.body.contains(word) || self.member.word_list().concat().contains(word)
    }

    /// The words that stand before `word` in its body.
    fn leads_to(&self, word: &str) -> Words {
        let pairs = self.member.word_list().into_iter().tuple_windows();
        pairs
            .filter(|(_, next)| next == word)
            .map(|(lead, _)| lead)
            .collect()
    }
}

/// Each finding comes with the test that it is about.
pub fn check(members: &[Member]) -> Vec<(&Member, Diagnostic)> {
    let all: Vec<_> = members
        .par_iter()
        .map(|member| Named {
            member,
            name: member.name_words(),
            body: member.words(),
        })
        .collect();
    // Siblings have names that differ only in one word.
    let mut siblings: HashMap<_, Vec<&Named<'_>>> = HashMap::new();
    for named in &all {
        for (at, word) in named.name.iter().enumerate() {
            if word.len() > 2 && word.starts_with(char::is_alphabetic) {
                siblings
                    .entry((&named.name[..at], &named.name[at + 1..]))
                    .or_default()
                    .push(named);
            }
        }
    }
    let mut findings = Vec::new();
    for ((start, _), group) in siblings {
        let suspects = group
            .iter()
            .filter(|one| one.member.is_wanted && group.len() > 2 && !one.mentions(start.len()));
        findings.extend(
            suspects.filter_map(|suspect| {
                Some((suspect.member, finding(suspect, &group, start.len())?))
            }),
        );
    }
    findings
}

/// `at` is the place of the word in which the names of `group` differ.
fn finding(suspect: &Named<'_>, group: &[&Named<'_>], at: usize) -> Option<Diagnostic> {
    let mut others = group.iter().filter(|one| one.name[at] != suspect.name[at]);
    // A word that belongs to one sibling alone, and that the suspect has too.
    let is_model = |one: &&&Named<'_>| {
        let word = &one.name[at];
        suspect.body.contains(word)
            && one.body.contains(word)
            && group.iter().filter(|own| own.body.contains(word)).count() == 2
            && are_alike(&suspect.body, &one.body)
    };
    let model = others.clone().find(is_model)?;
    if !others.all(|one| one.mentions(at)) || model.member.body.text == suspect.member.body.text {
        return None;
    }
    let (own, borrowed) = (&suspect.name[at], &model.name[at]);
    // Each sibling has its own word where the suspect has the borrowed one.
    let siblings = group.iter().filter(|one| one.name[at] != *own);
    let leads = siblings.fold(suspect.leads_to(borrowed), |leads, one| {
        &leads & &one.leads_to(&one.name[at])
    });
    if leads.is_empty() || DESCRIPTIVE.contains(&own.as_str()) {
        return None;
    }
    let message = format!(
        "the name says `{own}`, but the test has only `{borrowed}`, like `{}`",
        model.member.page.file_name()
    );
    let finding =
        suspect
            .member
            .page
            .finding(&MISNAMED_TEST, suspect.member.place_of(borrowed)?, message);
    Some(finding.help(format!(
        "each of its siblings has the word of its own name; should this be `{own}`?"
    )))
}
