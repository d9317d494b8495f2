//! What to expect of one configuration, given what is expected now and what it did.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::keys::STATUSES;
use crate::syntax::Value;
use crate::update::Intermittent;

/// `None` if the results disagree and may not be recorded as intermittent.
pub fn revised<'a>(
    present: &Value<'a>,
    seen: &[&'static str],
    mode: &Intermittent,
) -> Option<Value<'a>> {
    let listed = present.texts().collect_vec();
    let is_foreseen = seen.iter().all(|status| listed.contains(status));
    let &Intermittent::Record { remove_unseen } = mode else {
        return match is_foreseen {
            true => Some(present.clone()),
            false => seen
                .iter()
                .all_equal_value()
                .ok()
                .map(|status| Value::of([*status])),
        };
    };
    let keeps_unseen = !remove_unseen && listed.len() > 1;
    let kept = listed
        .iter()
        .copied()
        .filter(|status| keeps_unseen || seen.contains(status))
        .collect_vec();
    if is_foreseen && kept == listed {
        return Some(present.clone());
    }
    let rank = |status: &&str| {
        let count = seen.iter().filter(|other| *other == status).count();
        let place_in = |list: &[&str]| {
            list.iter()
                .position(|other| other == status)
                .unwrap_or(usize::MAX)
        };
        (Reverse(count), place_in(&listed), place_in(&STATUSES))
    };
    let by_frequency = seen
        .iter()
        .copied()
        .unique()
        .sorted_by_key(rank)
        .collect_vec();
    // A list that only shrinks keeps its order.
    let usual = by_frequency.first().copied().filter(|_| !is_foreseen);
    Some(Value::of(
        usual
            .into_iter()
            .chain(kept)
            .chain(by_frequency)
            .unique()
            .map(str::to_owned),
    ))
}
