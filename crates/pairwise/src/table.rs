//! Rows, with a count of how many of them hold each pair.
//!
//! The counts and the list of missing pairs follow each change, so the worth of a change is known after one pass over a row.

use crate::Row;

/// Two values, each as `(axis, value)`, with the lower axis first.
pub type Pair = [(usize, usize); 2];

pub struct Table {
    pub rows: Vec<Row>,
    /// The values of all axes are numbered in one sequence. This is where each axis starts in it.
    starts: Vec<usize>,
    /// For each value in that sequence: plus a value of a later axis, it gives the number of their pair.
    offsets: Vec<usize>,
    pub pairs: Vec<Pair>,
    counts: Vec<u32>,
    /// How much it matters that each pair is held.
    weights: Vec<u32>,
    /// The pairs that were in a row, and are in none now.
    pub missing: Vec<usize>,
}

impl Table {
    pub fn new(sizes: &[usize]) -> Self {
        let (mut starts, mut offsets, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        for (axis, &size) in sizes.iter().enumerate() {
            let start = offsets.len();
            starts.push(start);
            for value in 0..size {
                offsets.push(pairs.len().wrapping_sub(start + size));
                for (later, &values) in sizes.iter().enumerate().skip(axis + 1) {
                    pairs.extend((0..values).map(|other| [(axis, value), (later, other)]));
                }
            }
        }
        Self {
            rows: Vec::new(),
            starts,
            offsets,
            counts: vec![0; pairs.len()],
            weights: vec![1; pairs.len()],
            pairs,
            missing: Vec::new(),
        }
    }

    fn number(&self, one: (usize, usize), other: (usize, usize)) -> usize {
        let (one, other) = (self.starts[one.0] + one.1, self.starts[other.0] + other.1);
        self.offsets[one.min(other)].wrapping_add(one.max(other))
    }

    /// The pairs that a value on `axis` makes with the rest of `row`.
    fn pairs_with(&self, row: &[usize], axis: usize, value: usize) -> impl Iterator<Item = usize> {
        let all = row.iter().copied().enumerate();
        all.filter(move |&(other, _)| other != axis)
            .map(move |other| self.number((axis, value), other))
    }

    fn pairs_in(&self, row: &[usize]) -> impl Iterator<Item = usize> {
        (0..row.len()).flat_map(move |axis| {
            (0..axis).map(move |other| self.number((other, row[other]), (axis, row[axis])))
        })
    }

    pub fn holds(&self, pair: usize) -> bool {
        self.counts[pair] > 0
    }

    /// The weight of the pairs that a value would be the first to hold.
    pub fn gain(&self, row: &[usize], axis: usize, value: usize) -> i64 {
        self.weight_of(self.pairs_with(row, axis, value), 0)
    }

    /// The weight of the pairs that only this value of this row holds.
    pub fn loss(&self, row: &[usize], axis: usize) -> i64 {
        self.weight_of(self.pairs_with(row, axis, row[axis]), 1)
    }

    fn weight_of(&self, pairs: impl Iterator<Item = usize>, count: u32) -> i64 {
        let weight = |pair: usize| u32::from(self.counts[pair] == count) * self.weights[pair];
        pairs.map(|pair| i64::from(weight(pair))).sum()
    }

    pub fn raise_weight(&mut self, pair: usize) {
        self.weights[pair] += 1;
    }

    pub fn push(&mut self, row: Row) {
        for pair in self.pairs_in(&row).collect::<Vec<_>>() {
            self.counts[pair] += 1;
        }
        self.rows.push(row);
    }

    /// Removes the first of the rows that the fewest pairs depend on, and makes all pairs weigh the same again.
    pub fn remove_weakest(&mut self) {
        self.weights.fill(1);
        let own_pairs = |&place: &usize| self.weight_of(self.pairs_in(&self.rows[place]), 1);
        if let Some(place) = (0..self.rows.len()).min_by_key(own_pairs) {
            let row = self.rows.swap_remove(place);
            for pair in self.pairs_in(&row).collect::<Vec<_>>() {
                self.release(pair);
            }
        }
    }

    /// Changes one value of the row at `place`.
    pub fn set(&mut self, place: usize, axis: usize, value: usize) {
        let old = std::mem::replace(&mut self.rows[place][axis], value);
        for other in (0..self.starts.len()).filter(|&other| other != axis) {
            let other = (other, self.rows[place][other]);
            let new = self.number((axis, value), other);
            self.counts[new] += 1;
            self.release(self.number((axis, old), other));
        }
        self.missing.retain(|&pair| self.counts[pair] == 0);
    }

    /// Puts another row at `place`. Value by value, it would pass through pairs that are forbidden.
    pub fn replace(&mut self, place: usize, row: Row) {
        self.push(row);
        let old = self.rows.swap_remove(place);
        for pair in self.pairs_in(&old).collect::<Vec<_>>() {
            self.release(pair);
        }
        self.missing.retain(|&pair| self.counts[pair] == 0);
    }

    fn release(&mut self, pair: usize) {
        self.counts[pair] -= 1;
        if self.counts[pair] == 0 {
            self.missing.push(pair);
        }
    }
}
