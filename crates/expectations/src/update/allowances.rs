//! Widening what Gecko's keys allow: counts of failed assertions, and leaks. They are never narrowed.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::gecko;
use crate::report::LeakKind;
use crate::syntax::{Item, Value};

/// A threshold is a multiple of this, so that small changes in a leak need no update.
const THRESHOLD_STEP: u64 = 50 * 1024;

/// `max-asserts` or `min-asserts`
#[derive(Clone, Copy)]
pub enum Bound {
    Most,
    Least,
}

impl Bound {
    pub fn key(self) -> &'static str {
        match self {
            Self::Most => gecko::MAX_ASSERTS,
            Self::Least => gecko::MIN_ASSERTS,
        }
    }

    pub fn is_broken_by(self, count: u64, present: &Value<'_>) -> bool {
        let bound = gecko::count(present).unwrap_or_default();
        match self {
            Self::Most => count > bound,
            Self::Least => count < bound,
        }
    }

    /// A bound that admits all of `counts` with one to spare, since counts vary a little.
    pub fn admitting(self, counts: impl Iterator<Item = u64>) -> Option<u64> {
        match self {
            Self::Most => Some(counts.max()?.saturating_add(1)),
            Self::Least => Some(counts.min()?.saturating_sub(1)),
        }
    }
}

/// `lsan-allowed`, with the frames of these leaks.
pub fn with_frames<'a>(present: &Value<'a>, leaks: &[(usize, LeakKind)]) -> Value<'a> {
    let frames = leaks.iter().filter_map(|(_, leak)| match leak {
        LeakKind::Frame(frame) => Some(frame.as_str()),
        LeakKind::Bytes { .. } => None,
    });
    let new = frames
        .filter(|frame| !present.texts().contains(frame))
        .collect_vec();
    if new.is_empty() {
        return present.clone();
    }
    sorted_list(present, present.texts().chain(new).map(str::to_owned))
}

/// `leak-threshold`, raised for the processes that leaked more.
pub fn with_thresholds<'a>(present: &Value<'a>, leaks: &[(usize, LeakKind)]) -> Value<'a> {
    let allowed: BTreeMap<&str, u64> = present.texts().filter_map(gecko::threshold).collect();
    let mut raised: BTreeMap<&str, u64> = BTreeMap::new();
    for (_, leak) in leaks {
        if let LeakKind::Bytes { process, bytes } = leak
            && allowed
                .get(&**process)
                .is_none_or(|allowed| bytes > allowed)
        {
            let threshold = raised.entry(process).or_default();
            *threshold = bytes.next_multiple_of(THRESHOLD_STEP).max(*threshold);
        }
    }
    if raised.is_empty() {
        return present.clone();
    }
    let is_kept = |item: &&str| !raised.contains_key(gecko::subject(gecko::LEAK_THRESHOLD, item));
    let kept = present.texts().filter(is_kept).map(str::to_owned);
    let new = raised
        .iter()
        .map(|(process, bytes)| format!("{process}:{bytes}"));
    sorted_list(present, kept.chain(new))
}

/// A list of `texts`, after the `@Reset` of `present` if it has one.
fn sorted_list<'a>(present: &Value<'a>, texts: impl Iterator<Item = String>) -> Value<'a> {
    let atoms = present
        .items()
        .iter()
        .filter(|item| !matches!(item, Item::Text(_)));
    let texts = texts.sorted().dedup().map(|text| Item::Text(text.into()));
    Value::List(atoms.cloned().chain(texts).collect())
}
