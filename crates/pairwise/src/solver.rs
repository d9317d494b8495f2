//! Finding an allowed row that holds given values.
//!
//! Rules can exclude a pair that none of them names, so this is a complete search. At a dead end it goes back to the
//! last axis that was to blame, and remembers the blamed values as one more rule. Without that, a chain of conditions
//! such as `b >= a`, `c >= b` would take exponential time.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Model, Refusal, Row, Rule, Work};

const UNSET: usize = usize::MAX;
/// What a dead end costs beyond the rules that it looks at, since it allocates.
const DEAD_END_STEPS: usize = 100;

pub struct Solver<'a> {
    sizes: &'a [usize],
    /// For each axis and value, the rules that name it.
    rules: Vec<Vec<Vec<&'a Rule>>>,
}

/// The state of one call of [`Solver::complete`].
struct Attempt<'a> {
    row: Row,
    /// The axes whose values are to be found, in rising order.
    free: Vec<usize>,
    preferred: &'a [usize],
    /// Rules that follow from the given values, under the last axis and value of each.
    learnt: BTreeMap<(usize, usize), Vec<Rule>>,
}

/// The axes whose present values leave no way on.
type Blame = BTreeSet<usize>;

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model, work: &mut Work) -> Self {
        let sizes = &model.sizes;
        let mut rules: Vec<_> = sizes.iter().map(|&size| vec![Vec::new(); size]).collect();
        work.add(sizes.iter().sum());
        for rule in &model.rules {
            work.add(rule.len() * 10);
            for &(axis, value) in rule {
                rules[axis][value].push(rule);
            }
        }
        Self { sizes, rules }
    }

    /// Whether an allowed row stays so with another value on one axis.
    pub fn allows_change(&self, row: &[usize], axis: usize, value: usize, work: &mut Work) -> bool {
        let rules = self.rules[axis][value].iter().copied();
        first_broken(rules, row, axis, work).is_none()
    }

    /// The first allowed row with the `given` values, where each axis counts up from its preferred value and wraps around.
    pub fn complete(
        &self,
        given: &[(usize, usize)],
        preferred: &[usize],
        work: &mut Work,
    ) -> Result<Option<Row>, Refusal> {
        work.add(self.sizes.len() + DEAD_END_STEPS);
        work.check()?;
        let mut row = vec![UNSET; self.sizes.len()];
        for &(axis, value) in given {
            if !self.allows_change(&row, axis, value, work) {
                return Ok(None);
            }
            row[axis] = value;
        }
        let mut attempt = Attempt {
            free: (0..row.len()).filter(|&axis| row[axis] == UNSET).collect(),
            row,
            preferred,
            learnt: BTreeMap::new(),
        };
        let blame = self.fill(&mut attempt, 0, work)?;
        Ok(blame.is_none().then_some(attempt.row))
    }

    /// Sets the free axes from `depth` on, or says why that cannot be done.
    fn fill(
        &self,
        attempt: &mut Attempt<'_>,
        depth: usize,
        work: &mut Work,
    ) -> Result<Option<Blame>, Refusal> {
        let Some(&axis) = attempt.free.get(depth) else {
            return Ok(None);
        };
        let start = attempt.preferred[axis];
        let mut blame = Blame::new();
        for value in (start..self.sizes[axis]).chain(0..start) {
            work.add(10);
            work.check()?;
            let learnt = attempt.learnt.get(&(axis, value)).into_iter().flatten();
            let rules = self.rules[axis][value].iter().copied().chain(learnt);
            if let Some(rule) = first_broken(rules, &attempt.row, axis, work) {
                work.add(rule.len() * 5);
                blame.extend(rule.iter().map(|&(other, _)| other));
                continue;
            }
            attempt.row[axis] = value;
            let Some(later) = self.fill(attempt, depth + 1, work)? else {
                return Ok(None);
            };
            attempt.row[axis] = UNSET;
            if !later.contains(&axis) {
                return Ok(Some(later));
            }
            blame.extend(later);
        }
        work.add(DEAD_END_STEPS);
        blame.retain(|other| attempt.free[..depth].binary_search(other).is_ok());
        let values = blame.iter().map(|&other| (other, attempt.row[other]));
        let rule: Rule = values.collect();
        if let Some(&last) = rule.last() {
            attempt.learnt.entry(last).or_default().push(rule);
        }
        Ok(Some(blame))
    }
}

/// The first rule whose values are all in `row`, apart from that of `axis`.
fn first_broken<'r>(
    mut rules: impl Iterator<Item = &'r Rule>,
    row: &[usize],
    axis: usize,
    work: &mut Work,
) -> Option<&'r Rule> {
    rules.find(|rule| {
        rule.iter().all(|&(other, value)| {
            work.add(1);
            other == axis || row[other] == value
        })
    })
}
