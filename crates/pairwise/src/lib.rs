//! Few combinations in which every two values of different axes meet.
//!
//! A [`Model`] has axes of numbered values, and rules that forbid some values together. `solver` finds an allowed row
//! that holds given values, or proves that there is none. `search` adds rows to a `table` until each possible pair is in
//! one, and then takes rows away for as long as it can mend the rest.
//!
//! **The rows are part of the definition format.** Users commit files that are named after them, so no release may give
//! other rows for a model. That fixes the random numbers, the order of each loop and the constants in `search`. The rows
//! depend on what the rules allow, and never on how they are split or ordered, so `solver` is free to become quicker.

mod random;
mod search;
mod solver;
mod table;
#[cfg(test)]
mod tests;

use crate::solver::Solver;

/// Pairs of values in one model, possible or not.
pub const MOST_PAIRS: usize = 250_000;
/// Steps that one [`Work`] allows, each about one look at a pair or a rule.
pub const MOST_WORK: u64 = 400_000_000;

/// Values that no row may hold all together, each as `(axis, value)`. It is not empty, and names no axis twice.
pub type Rule = Vec<(usize, usize)>;

/// A value for each axis.
pub type Row = Vec<usize>;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Model {
    /// How many values each axis has.
    pub sizes: Vec<usize>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The model has this many, which is more than [`MOST_PAIRS`].
    TooManyPairs(usize),
    TooMuchWork,
}

/// Counts steps rather than time, so that all machines refuse the same models.
#[derive(Default)]
pub struct Work {
    pub steps: u64,
}

impl Work {
    fn add(&mut self, steps: usize) {
        self.steps += steps as u64;
    }

    fn check(&self) -> Result<(), Refusal> {
        if self.steps > MOST_WORK {
            return Err(Refusal::TooMuchWork);
        }
        Ok(())
    }
}

impl Model {
    /// Allowed rows, sorted, that hold each pair that any allowed row holds. With one axis, they are its allowed values.
    pub fn cover(&self, work: &mut Work) -> Result<Vec<Row>, Refusal> {
        let pairs = self.pairs();
        if pairs > MOST_PAIRS {
            return Err(Refusal::TooManyPairs(pairs));
        }
        if self.row_with(&[], work)?.is_none() {
            return Ok(Vec::new());
        }
        let solver = Solver::new(self, work);
        if let [size] = self.sizes[..] {
            let allowed = (0..size).filter(|&value| solver.allows_change(&[0], 0, value, work));
            return Ok(allowed.map(|value| vec![value]).collect());
        }
        let mut rows = search::rows(&self.sizes, &solver, work)?;
        rows.sort_unstable();
        Ok(rows)
    }

    /// The first allowed row that holds all these values, each given as `(axis, value)`.
    pub fn row_with(
        &self,
        values: &[(usize, usize)],
        work: &mut Work,
    ) -> Result<Option<Row>, Refusal> {
        if self.sizes.contains(&0) {
            return Ok(None);
        }
        let first = vec![0; self.sizes.len()];
        Solver::new(self, work).complete(values, &first, work)
    }

    fn pairs(&self) -> usize {
        let (mut pairs, mut earlier) = (0_usize, 0_usize);
        for &size in &self.sizes {
            pairs = pairs.saturating_add(earlier.saturating_mul(size));
            earlier = earlier.saturating_add(size);
        }
        pairs
    }
}
