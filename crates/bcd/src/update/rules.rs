//! The rules of BCD's linter that a change of versions can break. Each check gives its reasons in words.

use std::time::{SystemTime, UNIX_EPOCH};

use itertools::Itertools;
use serde_json::Value;

use crate::checkout::Feature;
use crate::update::entry::{self, ADDED, REMOVED, is_ranged, rank};
use crate::update::releases::{Browser, Browsers};

/// The last day on which a release may have come out, to be named in a range.
const RANGE_CUTOFF: &str = "2020-05-19";
/// How long after its last removal BCD deletes a feature, less a margin for the time in review.
const OBSOLETE_AFTER_YEARS: f64 = 2.4;
/// The browsers that count towards ending a feature's experimental status.
const CORE_BROWSERS: [&str; 7] = [
    "chrome",
    "chrome_android",
    "edge",
    "firefox",
    "firefox_android",
    "safari",
    "safari_ios",
];

/// What is wrong with one browser's entry.
pub fn entry_faults(
    own: Option<&Value>,
    browser: &Browser,
    allows_recent_ranges: bool,
) -> Vec<String> {
    let statements = entry::statements(own);
    let mut faults = Vec::new();
    for statement in statements {
        for version in [ADDED, REMOVED]
            .iter()
            .filter_map(|key| statement[key].as_str())
        {
            let release = browser.releases.named(version);
            let date = release.and_then(|release| release.date.as_deref());
            let is_old = date.is_some_and(|date| date <= RANGE_CUTOFF);
            if version.starts_with('≤') && !is_old && !allows_recent_ranges {
                faults.push(format!(
                    "BCD allows no range on a release after {RANGE_CUTOFF}; add reports from before {}",
                    version.trim_start_matches('≤')
                ));
            }
            if version == "preview" && !browser.has_preview {
                faults.push("BCD knows no preview of this browser".into());
            }
        }
        if statement[REMOVED].is_string() && rank(&statement[REMOVED]) <= rank(&statement[ADDED]) {
            faults.push("it would be removed no later than it was added".into());
        }
        if statement["partial_implementation"] == true && statement.get("notes").is_none() {
            faults.push("a partial implementation needs a note".into());
        }
        if is_needless_flag(statement, statements) {
            faults.push("BCD would want the statement with flags deleted".into());
        }
    }
    let unflagged = statements.iter().filter(|one| !entry::has_flags(one));
    if unflagged.array_combinations().any(|[a, b]| overlap(a, b)) {
        faults.push("two of its statements would overlap".into());
    }
    faults
}

/// BCD keeps a flag only as long as it is the way to get the feature.
fn is_needless_flag(statement: &Value, all: &[Value]) -> bool {
    let replaces_it = |plain: &Value| match plain.get(REMOVED) {
        Some(removed) => rank(&statement[ADDED]) < rank(removed),
        None => plain[ADDED] != "preview",
    };
    entry::has_flags(statement)
        && (statement.get(REMOVED).is_some()
            || all
                .iter()
                .find(|one| entry::is_plain(one))
                .is_some_and(replaces_it))
}

fn overlap(a: &Value, b: &Value) -> bool {
    let precedes = |earlier: &Value, later: &Value| match earlier.get(REMOVED) {
        Some(removed) => {
            rank(removed) <= rank(&later[ADDED]) && !is_ranged(removed) && !is_ranged(&later[ADDED])
        }
        None => later[ADDED] == "preview" && earlier["partial_implementation"] == true,
    };
    let has_same_name = ["prefix", "alternative_name"]
        .iter()
        .all(|key| a[key] == b[key]);
    has_same_name && !precedes(a, b) && !precedes(b, a)
}

/// What is wrong with a feature's entries taken together.
pub fn feature_faults(feature: &Feature, browsers: &Browsers) -> Vec<String> {
    let support = &feature.compat["support"];
    let mut faults = Vec::new();
    if feature.compat["status"]["experimental"] == true && engines(support, browsers) > 1 {
        faults.push("two engines would have it, so it could no longer be experimental".into());
    }
    // BCD does not hold CSS to this rule.
    if feature.keys[0] != "css" && is_obsolete(support, browsers) {
        faults.push("no browser would have it, so BCD would want the feature deleted".into());
    }
    faults
}

fn engines(support: &Value, browsers: &Browsers) -> usize {
    let engine_if_shipped = |id: &str| {
        let first = entry::statements(support.get(id)).first()?;
        if !entry::is_plain(first) || !entry::is_lasting(first) || first[ADDED] == "preview" {
            return None;
        }
        let releases = &browsers.get(id)?.releases;
        releases.list.get(releases.current)?.engine.as_deref()
    };
    CORE_BROWSERS
        .into_iter()
        .filter_map(engine_if_shipped)
        .unique()
        .count()
}

fn is_obsolete(support: &Value, browsers: &Browsers) -> bool {
    let all = browsers.upstream_first();
    // Without an entry for each desktop browser, nobody can tell.
    let desktops = all
        .iter()
        .filter(|(id, browser)| browser.is_desktop && *id != "ie")
        .collect_vec();
    if desktops.is_empty() || desktops.iter().any(|(id, _)| support.get(id).is_none()) {
        return false;
    }
    let mut was_added = false;
    let mut is_alive = false;
    for (id, browser) in all {
        for statement in entry::statements(support.get(id))
            .iter()
            .filter(|one| one.is_object())
        {
            let is_expected = entry::was_added(statement) || statement.get("impl_url").is_some();
            was_added |= entry::was_added(statement);
            is_alive |= id != "ie" && is_expected && !is_long_gone(statement, browser);
        }
    }
    !was_added || !is_alive
}

fn is_long_gone(statement: &Value, browser: &Browser) -> bool {
    let removal = statement[REMOVED]
        .as_str()
        .and_then(|version| browser.releases.named(version));
    let age = removal.and_then(|release| years_since(release.date.as_deref()?));
    age.is_some_and(|age| age > OBSOLETE_AFTER_YEARS)
}

/// Right to within a few days.
fn years_since(date: &str) -> Option<f64> {
    const DAYS_IN_YEAR: f64 = 365.25;
    const SECONDS_IN_DAY: f64 = 86_400.0;
    let parts = date.split('-').filter_map(|part| part.parse::<f64>().ok());
    let (year, month, day) = parts.collect_tuple()?;
    let seconds = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .ok()?
        .as_secs_f64();
    let now = 1970.0 + seconds / SECONDS_IN_DAY / DAYS_IN_YEAR;
    Some(now - (year + (month - 1.0) / 12.0 + day / DAYS_IN_YEAR))
}

/// How a member's entry goes beyond its parent's, if it does. Both have `"mirror"` resolved.
pub fn member_fault(member: Option<&Value>, parent: Option<&Value>) -> Option<&'static str> {
    const UNSUPPORTED: &str = "would be supported without";
    let is_lasting = |own| entry::statements(own).iter().any(entry::is_lasting);
    let (member_start, parent_start) = (first_release(member), first_release(parent));
    if is_lasting(member)
        && !is_lasting(parent)
        && (member_start != parent_start || member_start.is_none())
    {
        return Some(UNSUPPORTED);
    }
    let member_start = member_start?;
    let Some(parent_start) = parent_start else {
        return Some(UNSUPPORTED);
    };
    let is_older = if is_ranged(member_start) {
        rank(member_start) <= rank(parent_start)
    } else {
        rank(member_start) < rank(parent_start)
    };
    if is_older && !is_ranged(parent_start) && parent_start.is_string() && member_start.is_string()
    {
        return Some("would be older than");
    }
    None
}

/// The earliest version that had a feature under any name, without a flag.
fn first_release(own: Option<&Value>) -> Option<&Value> {
    entry::statements(own)
        .iter()
        .filter(|one| entry::was_added(one) && !entry::has_flags(one) && one[ADDED] != "preview")
        .map(|one| &one[ADDED])
        .min_by_key(|version| rank(version))
}
