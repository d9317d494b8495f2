//! Covering all pairs, and then doing so with fewer rows.
//!
//! The first rows are chosen greedily. Then, again and again, the least useful row goes, and single values of the others
//! are changed until no pair is missing. A pair weighs more each time it is put back, which leads the search out of
//! circles. The result is the last table that was complete, so giving up early costs rows but never a pair.

use std::collections::BTreeMap;

use crate::random::Random;
use crate::solver::Solver;
use crate::table::{Pair, Table};
use crate::{Refusal, Row, Work};

/// The steps that go into removing rows. Those of the solver do not count, so that it cannot affect the result.
const EFFORT: u64 = 60_000_000;
/// How many changes are tried for each pair of the model, to do without one row.
const CHANGES_PER_PAIR: usize = 20;

/// A row's place, and the axis and value to set in it.
type Change = (usize, (usize, usize));

struct Search<'a> {
    sizes: &'a [usize],
    solver: &'a Solver<'a>,
    work: &'a mut Work,
    table: Table,
    random: Random,
    /// What has been used of [`EFFORT`].
    effort: u64,
    /// The row and axis of the last change, which the next may not undo.
    last_change: Option<(usize, usize)>,
}

/// The model has at least one allowed row.
pub fn rows(sizes: &[usize], solver: &Solver<'_>, work: &mut Work) -> Result<Vec<Row>, Refusal> {
    let mut search = Search {
        sizes,
        solver,
        work,
        table: Table::new(sizes),
        random: Random::default(),
        effort: 0,
        last_change: None,
    };
    search.cover_greedily()?;
    search.shrink()
}

impl Search<'_> {
    fn cover_greedily(&mut self) -> Result<(), Refusal> {
        for number in 0..self.table.pairs.len() {
            if self.table.holds(number) {
                continue;
            }
            let pair = self.table.pairs[number];
            let preferred = self.sizes.iter().map(|&size| self.random.below(size));
            let preferred: Row = preferred.collect();
            // No row holds an impossible pair, so it never goes missing either.
            if let Some(mut row) = self.solver.complete(&pair, &preferred, self.work)? {
                for axis in (0..row.len()).filter(|&axis| axis != pair[0].0 && axis != pair[1].0) {
                    row[axis] = self.best_value(&row, axis);
                }
                self.table.push(row);
            }
        }
        Ok(())
    }

    fn best_value(&mut self, row: &[usize], axis: usize) -> usize {
        self.work.add(self.sizes[axis] * row.len());
        let mut best = (self.table.gain(row, axis, row[axis]), row[axis]);
        for value in 0..self.sizes[axis] {
            let gain = self.table.gain(row, axis, value);
            if gain > best.0 && self.solver.allows_change(row, axis, value, self.work) {
                best = (gain, value);
            }
        }
        best.1
    }

    fn shrink(&mut self) -> Result<Vec<Row>, Refusal> {
        let (fewest, axes) = (self.fewest_rows(), self.sizes.len());
        let mut complete = self.table.rows.clone();
        while complete.len() > fewest && self.effort < EFFORT {
            self.spend(complete.len() * (axes * axes / 2 + 10) + self.table.pairs.len() / 8)?;
            self.table.remove_weakest();
            for _ in 0..self.table.pairs.len() * CHANGES_PER_PAIR {
                if self.table.missing.is_empty() || self.effort >= EFFORT {
                    break;
                }
                self.put_back_a_pair()?;
            }
            if !self.table.missing.is_empty() {
                break;
            }
            complete.clone_from(&self.table.rows);
        }
        Ok(complete)
    }

    /// Each possible pair of two given axes needs a row of its own.
    fn fewest_rows(&self) -> usize {
        let mut counts = BTreeMap::new();
        for (number, [one, other]) in self.table.pairs.iter().enumerate() {
            *counts.entry((one.0, other.0)).or_default() += usize::from(self.table.holds(number));
        }
        counts.into_values().max().unwrap_or(1)
    }

    fn put_back_a_pair(&mut self) -> Result<(), Refusal> {
        let number = self.table.missing[self.random.below(self.table.missing.len())];
        let pair = self.table.pairs[number];
        self.table.raise_weight(number);
        let change = self.best_change(pair)?;
        self.last_change = change.map(|(place, (axis, _))| (place, axis));
        if let Some((place, (axis, value))) = change {
            self.table.set(place, axis, value);
            return Ok(());
        }
        // Rules may tie values together, so that several must change at once.
        self.spend(self.sizes.len().pow(2) + 100)?;
        let place = self.random.below(self.table.rows.len());
        let old = &self.table.rows[place];
        if let Some(row) = self.solver.complete(&pair, old, self.work)? {
            self.table.replace(place, row);
        }
        Ok(())
    }

    /// Among the rows that hold one value of the pair, the best in which to set the other.
    fn best_change(&mut self, pair: Pair) -> Result<Option<Change>, Refusal> {
        let (mut best, mut best_worth, mut ties) = (None, i64::MIN, 0);
        let mut steps = self.table.rows.len() + self.table.missing.len() + 2 * self.sizes.len();
        for (place, row) in self.table.rows.iter().enumerate() {
            let (axis, value) = match pair.map(|(axis, value)| row[axis] == value) {
                [true, _] => pair[1],
                [_, true] => pair[0],
                _ => continue,
            };
            if self.last_change == Some((place, axis)) {
                continue;
            }
            steps += 2 * row.len();
            let worth = self.table.gain(row, axis, value) - self.table.loss(row, axis);
            if worth < best_worth || !self.solver.allows_change(row, axis, value, self.work) {
                continue;
            }
            ties = if worth == best_worth { ties + 1 } else { 1 };
            best_worth = worth;
            if self.random.below(ties) == 0 {
                best = Some((place, (axis, value)));
            }
        }
        self.spend(steps)?;
        Ok(best)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Refusal> {
        self.effort += steps as u64;
        self.work.add(steps);
        self.work.check()
    }
}
