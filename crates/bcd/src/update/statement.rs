//! Inferring a support statement from results, and reconciling it with the one that BCD has.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::update::entry::{self, ADDED, REMOVED, is_plain};
use crate::update::matrix::{Results, Seen};
use crate::update::releases::Releases;

const TOO_OLD: &str = "only a report from the current release can take support away";

pub enum Decision {
    Keep,
    Conflict(&'static str),
    /// The browser's whole new entry.
    Change(Value),
}

/// The release in which something changed or, if it is ranged, by which it had.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Bound {
    release: usize,
    is_ranged: bool,
}

/// What a simple statement says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim {
    /// `null`, or no statement.
    Unknown,
    Never,
    Preview,
    /// `added` is missing for `true`.
    Supported {
        added: Option<Bound>,
        removed: Option<Bound>,
    },
}

/// Judges an entry in which `"mirror"` has been resolved.
pub fn decide(entry: Option<&Value>, results: &Results, releases: &Releases) -> Decision {
    let statements = entry::statements(entry);
    let plain = statements.iter().positions(is_plain).collect_vec();
    let claims: Option<Vec<Claim>> = plain
        .iter()
        .map(|&at| claim(&statements[at], releases))
        .collect();
    let Some(claims) = claims else {
        return Decision::Conflict("its versions are not understood");
    };
    let is_partial = plain
        .iter()
        .any(|&at| statements[at]["partial_implementation"] == true);
    let unless_fitting = |reason| {
        if fits(entry, results, releases) {
            Decision::Keep
        } else {
            Decision::Conflict(reason)
        }
    };
    let old = match claims[..] {
        [] if statements.is_empty() => Claim::Unknown,
        [] => Claim::Never,
        [_] if is_partial => {
            return unless_fitting("a probe cannot judge a partial implementation");
        }
        [only] => only,
        _ => return unless_fitting("it has several statements"),
    };
    let has_notes = plain
        .iter()
        .any(|&at| statements[at].get("notes").is_some());
    let new = match revised(old, results, releases) {
        Ok(new) if new == old => return unless_fitting("a preview alone cannot settle this"),
        // Notes often name the platforms that a feature needs, or say that it is exposed but does nothing.
        Ok(new) if has_notes && (new == Claim::Never || old == Claim::Never) => {
            return unless_fitting("its notes may explain the result");
        }
        Ok(new) => new,
        Err(reason) => return unless_fitting(reason),
    };
    let mut statements = statements.to_vec();
    match plain.first() {
        // BCD has no `false` among other statements.
        Some(&at) if new == Claim::Never && statements.len() > 1 => drop(statements.remove(at)),
        Some(&at) => statements[at] = restated(&statements[at], old, new, releases),
        None => statements.insert(0, restated(&Value::Null, old, new, releases)),
    }
    Decision::Change(entry::from_statements(statements))
}

/// Whether no result contradicts an entry.
pub fn fits(entry: Option<&Value>, results: &Results, releases: &Releases) -> bool {
    let claims = claims(entry, releases);
    let fits_release = |(&release, &is_present): (&usize, &bool)| {
        if is_present {
            claims.iter().any(|claim| claim.allows(release))
        } else {
            !claims.iter().any(|claim| claim.promises(release))
        }
    };
    let is_in_preview = entry::statements(entry)
        .iter()
        .any(|statement| is_plain(statement) && entry::is_lasting(statement));
    results.seen.iter().all(fits_release)
        && results.preview.is_none_or(|seen| seen == is_in_preview)
}

/// The releases that lacked a feature, against the word of its entry.
pub fn disputed(entry: Option<&Value>, seen: &Seen, releases: &Releases) -> Vec<usize> {
    let claims = claims(entry, releases);
    let absent = seen.iter().filter(|(_, is_present)| !**is_present);
    absent
        .map(|(&release, _)| release)
        .filter(|&release| claims.iter().any(|claim| claim.promises(release)))
        .collect()
}

fn claims(entry: Option<&Value>, releases: &Releases) -> Vec<Claim> {
    let plain = entry::statements(entry)
        .iter()
        .filter(|statement| is_plain(statement));
    plain
        .filter_map(|statement| claim(statement, releases))
        .collect()
}

/// What a claim becomes in view of the releases' results, and then of the preview's.
fn revised(old: Claim, results: &Results, releases: &Releases) -> Result<Claim, &'static str> {
    let mut new = old;
    if !results.seen.is_empty() {
        let inferred = infer(&results.seen).ok_or("support comes and goes")?;
        new = reconcile(old, inferred, &results.seen, releases)?;
    }
    if results.preview == Some(true) && matches!(new, Claim::Never | Claim::Unknown) {
        return Ok(Claim::Preview);
    }
    Ok(new)
}

fn claim(statement: &Value, releases: &Releases) -> Option<Claim> {
    let bound = |text: &str| {
        let release = releases.position(text.trim_start_matches('≤'))?;
        Some(Bound {
            release,
            is_ranged: text.starts_with('≤'),
        })
    };
    let added = match statement.as_object()?.get(ADDED)? {
        Value::Null => return Some(Claim::Unknown),
        Value::Bool(false) => return Some(Claim::Never),
        Value::Bool(true) => None,
        version if version == "preview" => return Some(Claim::Preview),
        version => Some(bound(version.as_str()?)?),
    };
    let removed = match &statement[REMOVED] {
        Value::Null | Value::Bool(false) => None,
        version if version == "preview" => None,
        version => Some(bound(version.as_str()?)?),
    };
    Some(Claim::Supported { added, removed })
}

impl Claim {
    fn allows(self, release: usize) -> bool {
        matches!(self, Self::Supported { added, removed }
            if added.is_none_or(|added| added.is_ranged || added.release <= release)
                && removed.is_none_or(|removed| release < removed.release))
    }

    fn promises(self, release: usize) -> bool {
        matches!(self, Self::Supported { added: Some(added), removed }
            if added.release <= release
                && removed.is_none_or(|removed| !removed.is_ranged && release < removed.release))
    }
}

/// What the results alone say, if one statement can say it.
fn infer(seen: &Seen) -> Option<Claim> {
    let turns = seen
        .iter()
        .skip_while(|(_, is_present)| !**is_present)
        .dedup_by(|a, b| a.1 == b.1);
    let bound = |release: usize| Bound {
        release,
        is_ranged: release > 0 && !seen.contains_key(&(release - 1)),
    };
    match turns.map(|(&release, _)| bound(release)).collect_vec()[..] {
        [] => Some(Claim::Never),
        [added] => Some(Claim::Supported {
            added: Some(added),
            removed: None,
        }),
        [added, removed] => Some(Claim::Supported {
            added: Some(added),
            removed: Some(removed),
        }),
        _ => None,
    }
}

/// Moves only the bounds that the results contradict or narrow.
fn reconcile(
    old: Claim,
    inferred: Claim,
    seen: &Seen,
    releases: &Releases,
) -> Result<Claim, &'static str> {
    const NOT_SIMPLE: &str = "the results show a second period of support";
    let newest = seen.keys().last().copied().unwrap_or_default();
    let is_up_to_date = newest >= releases.current;
    let (old_added, old_removed) = match (old, inferred) {
        (Claim::Supported { added, removed }, _) => (added, removed),
        (
            Claim::Preview,
            Claim::Supported {
                added: Some(added),
                removed: None,
            },
        ) if added.release <= releases.current => {
            return Ok(inferred);
        }
        (Claim::Preview, _) => return Ok(old),
        (Claim::Unknown, Claim::Never) if !is_up_to_date => return Ok(old),
        _ => return Ok(inferred),
    };
    let Claim::Supported {
        added: Some(added),
        removed,
    } = inferred
    else {
        let is_contradicted = old.promises(newest) || (old_added.is_none() && old.allows(newest));
        let is_narrowed = |added: &Bound| added.is_ranged && added.release == newest + 1;
        if is_contradicted && is_up_to_date && old_removed.is_none() {
            return Ok(Claim::Never);
        }
        // Absence in the release just before a ranged bound makes that bound exact.
        let added = old_added.filter(is_narrowed).ok_or(TOO_OLD)?;
        return Ok(Claim::Supported {
            added: Some(Bound {
                is_ranged: false,
                ..added
            }),
            removed: old_removed,
        });
    };
    let is_absent_within =
        |range: std::ops::Range<usize>| range.into_iter().any(|at| seen.get(&at) == Some(&false));
    let last_present = seen
        .iter()
        .rfind(|(_, is_present)| **is_present)
        .map_or(0, |(&release, _)| release);

    let added = match old_added {
        Some(old) if removed.is_some_and(|removed| removed.release <= old.release) => {
            return Err(NOT_SIMPLE);
        }
        Some(old)
            if old.release < added.release && !is_absent_within(old.release..added.release) =>
        {
            old
        }
        Some(old) if old.release == added.release && !old.is_ranged => old,
        _ => added,
    };
    let removed = match (old_removed, removed) {
        (Some(old), _) if old.release <= added.release => return Err(NOT_SIMPLE),
        (None, None) => None,
        (None, Some(_)) if !is_up_to_date => return Err(TOO_OLD),
        (None, Some(new)) => Some(new),
        (Some(old), None) if last_present < old.release => Some(old),
        (Some(_), None) if is_up_to_date => None,
        (Some(_), None) => return Err("the results do not show when it was removed"),
        (Some(old), Some(new)) if old.release <= last_present => Some(new),
        (Some(old), Some(new))
            if old.release < new.release || (old.release == new.release && !old.is_ranged) =>
        {
            Some(old)
        }
        (Some(old), Some(new)) if old.is_ranged || old.release <= newest + 1 || is_up_to_date => {
            Some(new)
        }
        (Some(_), Some(_)) => return Err(TOO_OLD),
    };
    Ok(Claim::Supported {
        added: Some(added),
        removed,
    })
}

/// The statement with new versions, and all else as it was.
fn restated(statement: &Value, old: Claim, new: Claim, releases: &Releases) -> Value {
    let bounds = |claim| {
        if let Claim::Supported { added, removed } = claim {
            (added, removed)
        } else {
            (None, None)
        }
    };
    let (old_added, old_removed) = bounds(old);
    let (added, removed) = bounds(new);
    let text = |bound: Bound| {
        json!(format!(
            "{}{}",
            if bound.is_ranged { "≤" } else { "" },
            releases.name(bound.release)
        ))
    };
    let mut map = statement.as_object().cloned().unwrap_or_else(Map::new);
    if new == Claim::Preview {
        map.insert(ADDED.into(), json!("preview"));
    } else if added != old_added || added.is_none() {
        map.insert(ADDED.into(), added.map_or(json!(false), text));
    }
    if removed != old_removed || new == Claim::Never {
        map.shift_remove(REMOVED);
        let place = map
            .keys()
            .position(|key| key == ADDED)
            .map_or(0, |at| at + 1);
        if let Some(removed) = removed {
            map.shift_insert(place, REMOVED.into(), text(removed));
        }
    }
    map.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The versions after a change, or what else was decided, for a browser with the releases 1 to 5.
    fn decided(entry: Value, results: &[(usize, bool)]) -> String {
        let releases = Releases::parse(&json!({ "1": {}, "2": {}, "3": {}, "4": {}, "5": {} }));
        let seen = results
            .iter()
            .map(|&(version, is_present)| (version - 1, is_present))
            .collect();
        match decide(
            Some(&entry),
            &Results {
                seen,
                preview: None,
            },
            &releases,
        ) {
            Decision::Keep => "keep".into(),
            Decision::Conflict(reason) => reason.into(),
            Decision::Change(entry) => entry::summary(Some(&entry)),
        }
    }

    #[test]
    fn a_version_is_exact_only_with_a_result_just_before_it() {
        let never = || json!({ ADDED: false });
        assert_eq!(decided(never(), &[(2, false), (3, true)]), "3");
        assert_eq!(decided(never(), &[(1, false), (3, true)]), "≤3");
        assert_eq!(decided(json!({ ADDED: "≤3" }), &[(2, false)]), "3");
    }

    #[test]
    fn a_statement_that_fits_is_kept() {
        assert_eq!(decided(json!({ ADDED: "2" }), &[(4, true)]), "keep");
    }

    #[test]
    fn only_the_current_release_takes_support_away() {
        let since_two = || json!({ ADDED: "2" });
        assert_eq!(decided(since_two(), &[(4, false)]), TOO_OLD);
        assert_eq!(decided(since_two(), &[(5, false)]), "false");
        assert_eq!(decided(since_two(), &[(4, true), (5, false)]), "2–5");
    }

    #[test]
    fn what_one_statement_cannot_say_is_a_conflict() {
        let results = [(1, true), (2, false), (3, true)];
        assert_eq!(
            decided(json!({ ADDED: "1" }), &results),
            "support comes and goes"
        );
    }
}
