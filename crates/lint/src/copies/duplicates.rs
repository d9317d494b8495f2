//! `duplicate-test`: a test that does exactly what another in its folder does.
//!
//! It was mostly copied to test something else, and only its name and title were changed. The names tell which of the two
//! is the copy: the original's word is in the body, or the folder shows what that word stands for.

use std::collections::HashMap;

use itertools::Itertools;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_pages::server;

use crate::copies::Member;
use crate::copies::body::{Serving, may_read_own_name};
use crate::copies::references::body_of;
use crate::copies::words::Words;
use crate::page::Site;
use crate::rules::DUPLICATE_TEST;

/// Each finding comes with the test that it is about.
pub fn check<'a>(members: &'a [Member], site: &Site<'_>) -> Vec<(&'a Member, Diagnostic)> {
    let by_body = members.iter().into_group_map_by(|member| {
        (
            &member.body.text,
            member.page.test_type.map(|own| own.name()),
        )
    });
    let by_name: HashMap<_, _> = members
        .iter()
        .map(|member| (member.name_words(), member))
        .collect();
    let mut findings = Vec::new();
    for mut equal in by_body.into_values().filter(|equal| equal.len() > 1) {
        // A file on the disk may be what a definition gave under an earlier name.
        if equal
            .iter()
            .all(|member| member.page.origin.is_some() || !member.is_wanted)
        {
            equal.retain(|member| member.page.origin.is_some());
        }
        if !equal.iter().any(|member| member.is_wanted)
            || may_read_own_name(&equal[0].page, &equal[0].body, site)
        {
            continue;
        }
        let setting =
            |member: &&Member| (Serving::of(&member.page, site), references(member, site));
        for group in equal.into_iter().into_group_map_by(setting).into_values() {
            let original = original(&group, &by_name);
            let copies = group
                .iter()
                .filter(|member| member.page.path != original.page.path);
            // Someone who lints only the original would hear nothing of the copies.
            let is_told = copies.clone().any(|copy| copy.is_wanted);
            for (index, copy) in copies.enumerate() {
                if copy.is_wanted {
                    findings.push((*copy, finding(copy, original, &by_name)));
                } else if original.is_wanted && !is_told && index == 0 {
                    findings.push((original, finding(original, copy, &by_name)));
                }
            }
        }
    }
    findings
}

/// What each reference shows, and whether it must match. The URL stands in for one that cannot be read.
fn references(member: &Member, site: &Site<'_>) -> Vec<(String, bool)> {
    let shown = |url: &String| {
        let path = server::resolve(&member.page.path, url).filter(|_| !url.contains(['?', '#']));
        path.and_then(|path| site.page(&path).ok())
            .map_or(url.clone(), |page| body_of(&page).text)
    };
    let references = member.page.markup.references.iter();
    references
        .map(|(url, must_match)| (shown(url), *must_match))
        .collect()
}

type ByName<'a> = HashMap<Vec<String>, &'a Member>;

/// The test whose name fits the shared body best, or else the one with the plainest name.
fn original<'a>(group: &[&'a Member], by_name: &ByName<'_>) -> &'a Member {
    let mut sorted = group.to_vec();
    sorted.sort_by_key(|member| (member.page.path.len(), &member.page.path));
    let fits_better = |other: &Member, best: &Member| borrowed_word(best, other, by_name).is_some();
    let best = sorted.into_iter().reduce(|best, other| {
        if fits_better(other, best) {
            other
        } else {
            best
        }
    });
    best.unwrap_or(group[0])
}

/// A word in the body of `copy` that goes with the name of `original` rather than with its own.
fn borrowed_word(copy: &Member, original: &Member, by_name: &ByName<'_>) -> Option<String> {
    let (own, other, body) = (copy.name_words(), original.name_words(), copy.words());
    let differing = (0..own.len()).filter(|&at| own.len() == other.len() && own[at] != other[at]);
    let at = differing.exactly_one().ok()?;
    if !own[at].starts_with(char::is_alphabetic) || !other[at].starts_with(char::is_alphabetic) {
        return None;
    }
    match (body.contains(&own[at]), body.contains(&other[at])) {
        (false, true) => Some(other[at].clone()),
        (true, false) => None,
        _ => {
            let (own_words, other_words) = meanings(&own, &other, at, by_name)?;
            let borrowed = other_words.intersection(&body).next().cloned();
            borrowed.filter(|_| own_words.is_disjoint(&body))
        }
    }
}

/// For two names that differ in the word `at`, what each word stands for: `vrl` and `vlr` may stand for `rl` and `lr`.
///
/// It is read from another pair of tests whose names differ in the same way.
fn meanings(
    one: &[String],
    other: &[String],
    at: usize,
    by_name: &ByName<'_>,
) -> Option<(Words, Words)> {
    let alike = by_name
        .iter()
        .filter(|(name, _)| name.get(at) == Some(&one[at]) && name[..] != *one);
    let pairs = alike.filter_map(|(name, first)| {
        let mut partner = name.clone();
        partner[at].clone_from(&other[at]);
        let (first, second) = (first.words(), by_name.get(&partner)?.words());
        Some((&first - &second, &second - &first)).filter(|(_, own)| !own.is_empty())
    });
    pairs.min_by_key(|(first, second)| (first.len() + second.len(), second.clone(), first.clone()))
}

fn finding(copy: &Member, original: &Member, by_name: &ByName<'_>) -> Diagnostic {
    let (page, other) = (&copy.page, original.page.file_name());
    let message = format!("`{}` does exactly what `{other}` does", page.file_name());
    let borrowed = borrowed_word(copy, original, by_name).filter(|_| page.origin.is_none());
    if let Some(place) = borrowed.and_then(|word| copy.place_of(&word)) {
        let help = format!(
            "`{}` goes with the name `{other}`; was it to be changed in this copy?",
            &page.text()[place.clone()]
        );
        return page.finding(&DUPLICATE_TEST, place, message).help(help);
    }
    let help = match page.origin {
        Some(_) => {
            "look for a value that stands twice in a list, or a variable that reaches only the name"
        }
        None => "make it test what its name says, or delete it",
    };
    DUPLICATE_TEST.at(&page.heading("name"), message).help(help)
}
