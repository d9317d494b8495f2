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
        if is_foreseen {
            return Some(present.clone());
        }
        let status = seen.iter().all_equal_value().ok()?;
        return Some(Value::of([*status]));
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
    let statuses = if is_foreseen {
        kept
    } else {
        [by_frequency, kept].concat()
    };
    Some(Value::of(statuses.into_iter().unique().map(str::to_owned)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(
        present: &[&'static str],
        seen: &[&'static str],
        mode: Intermittent,
    ) -> Option<String> {
        revised(&Value::of(present.to_vec()), seen, &mode).map(|value| value.to_string())
    }

    #[test]
    fn results_that_disagree_are_not_recorded_unasked() {
        assert_eq!(
            after(&["PASS"], &["FAIL", "FAIL"], Intermittent::Warn).unwrap(),
            "FAIL"
        );
        assert_eq!(
            after(&["PASS"], &["FAIL", "PASS"], Intermittent::Warn),
            None
        );
    }

    #[test]
    fn the_most_frequent_status_leads_a_new_list() {
        let mode = Intermittent::Record {
            remove_unseen: false,
        };
        assert_eq!(
            after(&["PASS"], &["PASS", "FAIL", "FAIL"], mode).unwrap(),
            "[FAIL, PASS]"
        );
    }

    #[test]
    fn a_list_that_shrinks_keeps_its_order() {
        let mode = Intermittent::Record {
            remove_unseen: true,
        };
        let list = after(&["OK", "CRASH", "ERROR"], &["ERROR", "ERROR", "OK"], mode);
        assert_eq!(list.unwrap(), "[OK, ERROR]");
    }
}
