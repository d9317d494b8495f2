//! The values that one place has in the files of a family.

use std::cmp::Reverse;
use std::hash::Hash;

use foldhash::HashMap;
use itertools::Itertools;

/// What a reader pays for one more variable, and for one more value in a row, counted in bytes of text.
const VARIABLE_COST: usize = 60;
const VALUE_COST: usize = 12;
/// A value of several lines makes its whole row long.
const BLOCK_COST: usize = 30;
/// The margin of a value's further line.
const LINE_COST: usize = 8;
/// A longer value is written once, and other rows refer to it.
pub const LONGEST_REPEATED: usize = 30;

/// A value for each row. A row lacks one if its file lacks the place.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Column(Vec<Option<String>>);

impl FromIterator<Option<String>> for Column {
    fn from_iter<I: IntoIterator<Item = Option<String>>>(cells: I) -> Self {
        Self(cells.into_iter().collect())
    }
}

impl Column {
    pub fn of_rows(rows: usize, cells: impl IntoIterator<Item = (usize, String)>) -> Self {
        let mut all = vec![None; rows];
        for (row, value) in cells {
            all[row] = Some(value);
        }
        Self(all)
    }

    pub fn full(values: impl IntoIterator<Item = impl ToString>) -> Self {
        values
            .into_iter()
            .map(|value| Some(value.to_string()))
            .collect()
    }

    pub fn rows(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, row: usize) -> Option<&str> {
        self.0[row].as_deref()
    }

    /// Each row that has a value, with that value.
    pub fn cells(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (0..self.rows()).filter_map(|row| Some((row, self.get(row)?)))
    }

    pub fn values(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.iter().flatten().map(String::as_str)
    }

    pub fn count(&self) -> usize {
        self.values().count()
    }

    pub fn distinct(&self) -> Vec<&str> {
        self.values().unique().collect()
    }

    pub fn mean_length(&self) -> usize {
        self.values().map(str::len).sum::<usize>() / self.count().max(1)
    }

    pub fn constant(&self) -> Option<&str> {
        self.values().all_equal_value().ok()
    }

    pub fn is_blank(&self) -> bool {
        self.values().all(|value| value.trim().is_empty())
    }

    pub fn map(&self, change: impl Fn(&str) -> String) -> Self {
        self.0
            .iter()
            .map(|cell| cell.as_deref().map(&change))
            .collect()
    }

    pub fn joined(&self, between: &str, right: &Self) -> Self {
        let join = |row| Some([self.get(row)?, between, right.get(row)?].concat());
        (0..self.rows()).map(join).collect()
    }

    /// The commonest value and how many rows have it, if those are enough to make it a default.
    pub fn usual(&self) -> Option<(&str, usize)> {
        // A variable that some rows lack needs more, since only one without a default can serve as their condition.
        let rows_per_use = if self.count() == self.rows() { 3 } else { 2 };
        most_common(self.values())
            .filter(|&(_, count)| count >= 2 && rows_per_use * count >= self.count())
    }

    /// How much it would add to a definition as a variable of its own.
    pub fn cost(&self) -> usize {
        let usual = self.usual().map(|(value, _)| value);
        let listed = self.values().filter(|value| Some(*value) != usual);
        let spelt_out = |value: &str| value.len() + LINE_COST * value.matches('\n').count();
        let repeated = listed.map(|value| {
            let block = if value.contains('\n') { BLOCK_COST } else { 0 };
            VALUE_COST + block + value.len().min(LONGEST_REPEATED)
        });
        let once = self
            .distinct()
            .into_iter()
            .map(|value| spelt_out(value).saturating_sub(LONGEST_REPEATED));
        VARIABLE_COST + repeated.sum::<usize>() + once.sum::<usize>()
    }
}

/// The first of the items that occur most often, and how often.
pub fn most_common<T: Eq + Hash>(items: impl IntoIterator<Item = T>) -> Option<(T, usize)> {
    let mut counts: HashMap<T, (usize, Reverse<usize>)> = HashMap::default();
    for (place, item) in items.into_iter().enumerate() {
        counts.entry(item).or_insert((0, Reverse(place))).0 += 1;
    }
    let (item, (count, _)) = counts.into_iter().max_by_key(|(_, rank)| *rank)?;
    Some((item, count))
}
