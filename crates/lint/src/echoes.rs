//! Findings that only follow from another. One slip is reported once.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Kind, nearest};
use wptsmith_core::source::Span;
use wptsmith_generate::definition::Definition;

use crate::rules::{
    DOM_IN_WORKER, GREEN_BUT_CLEAR, JS_SYNTAX, LOST_VALUE, MISSPELLED_KEY, PIXEL_OUTSIDE, Rule,
    UNAWAITED_ASSERTION, UNDEFINED_ENABLED, UNDEFINED_VARIABLE, UNUSED_KEY,
};

/// Each finding is compared with every other of its definition, unless there are more than this.
const MOST_COMPARED: usize = 500;

/// `findings` are sorted by their place.
pub fn remove(findings: &Diagnostics, definitions: &[Arc<Definition>]) -> Diagnostics {
    let findings: Vec<&Diagnostic> = findings.iter().collect();
    let mut is_echo = vec![false; findings.len()];
    for definition in definitions {
        let whole = definition.node.span();
        let first = findings.partition_point(|finding| {
            finding.span.as_ref().map(Span::sort_key) < Some(whole.sort_key())
        });
        let own: Vec<_> = findings[first..]
            .iter()
            .map_while(|&finding| {
                Some((
                    finding,
                    finding.span.as_ref().filter(|span| whole.holds(span))?,
                ))
            })
            .take(MOST_COMPARED)
            .collect();
        for (index, &effect) in own.iter().enumerate() {
            is_echo[first + index] |= own.iter().any(|&cause| explains(cause, effect, definition));
        }
    }
    let judged = findings.into_iter().zip(is_echo);
    judged
        .filter(|(_, is_echo)| !is_echo)
        .map(|(finding, _)| finding.clone())
        .collect()
}

fn explains(
    (cause, cause_place): (&Diagnostic, &Span),
    (effect, effect_place): (&Diagnostic, &Span),
    definition: &Definition,
) -> bool {
    let is = |finding: &Diagnostic, rule: Rule| finding.rule == Some(rule.name);
    let is_unread = |finding| is(finding, MISSPELLED_KEY) || is(finding, UNUSED_KEY);
    let is_undefined = |finding| is(finding, UNDEFINED_VARIABLE) || is(finding, UNDEFINED_ENABLED);
    let (cause_text, effect_text) = (cause_place.text(), effect_place.text());
    let misspells = |key: &str| is(cause, MISSPELLED_KEY) && are_alike(cause_text, key);
    let is_set = |name: &str| definition.layers().any(|layer| layer.get(name).is_some());
    let shares_line = cause_place.line() == effect_place.line();

    // A key and a variable are spelled differently. If other variants set the variable, the key is
    // the slip. Otherwise the variable's finding stays, which names both spellings.
    if is_undefined(effect) {
        is_unread(cause) && are_alike(cause_text, effect_text) && is_set(effect_text)
    } else if is_unread(effect) {
        let is_twin =
            is_undefined(cause) && are_alike(effect_text, cause_text) && !is_set(cause_text);
        let references = definition.vocabulary.references;
        is_twin || (effect_text == "fuzzy" && references.iter().any(|key| misspells(key)))
    } else if is(effect, JS_SYNTAX) {
        let lacks_text = is_undefined(cause) || is(cause, LOST_VALUE);
        (lacks_text && shares_line)
            || (misspells("test_type") && effect.kind == Kind::MisplacedAwait)
    } else if is(effect, UNAWAITED_ASSERTION) {
        misspells("test_type")
    } else if is(effect, PIXEL_OUTSIDE) {
        misspells("size")
    } else if is(effect, DOM_IN_WORKER) {
        misspells("canvas_types")
    } else {
        is(effect, GREEN_BUT_CLEAR) && is(cause, PIXEL_OUTSIDE) && shares_line
    }
}

fn are_alike(one: &str, other: &str) -> bool {
    nearest(one, [other]).is_some() || nearest(other, [one]).is_some()
}
