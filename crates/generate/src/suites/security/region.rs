//! Sets of selections, kept as cross products so that they can be compared and subtracted without listing them.

use std::ops::{Index, IndexMut};

use crate::suites::security::axis::Axis;

/// The most values of one axis: each is a bit of a `u128`.
pub const MOST_VALUES: usize = u128::BITS as usize;

/// On each axis, the number of one value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Selection([u8; Axis::ALL.len()]);

impl Selection {
    /// The same for all selections that agree on `axes`.
    pub fn reduced_to(self, axes: &[Axis]) -> Self {
        let mut reduced = Self::default();
        for &axis in axes {
            reduced[axis] = self[axis];
        }
        reduced
    }
}

impl Index<Axis> for Selection {
    type Output = u8;

    fn index(&self, axis: Axis) -> &u8 {
        &self.0[axis as usize]
    }
}

impl IndexMut<Axis> for Selection {
    fn index_mut(&mut self, axis: Axis) -> &mut u8 {
        &mut self.0[axis as usize]
    }
}

/// On each axis, a set of values. It holds all their combinations.
#[derive(Clone, Copy, Debug, Default)]
pub struct Region([u128; Axis::ALL.len()]);

impl Region {
    pub fn set(&mut self, axis: Axis, values: &[u8]) {
        self.0[axis as usize] = values.iter().fold(0, |bits, value| bits | 1 << value);
    }

    /// Makes it hold every value of `axis`.
    pub fn widen(&mut self, axis: Axis) {
        self.0[axis as usize] = u128::MAX;
    }

    pub fn is_empty(&self) -> bool {
        self.0.contains(&0)
    }

    /// How many selections it holds.
    pub fn size(&self) -> usize {
        let counts = self.0.iter().map(|bits| bits.count_ones() as usize);
        counts.fold(1, usize::saturating_mul)
    }

    pub fn holds(&self, selection: Selection) -> bool {
        let has_value = |(bits, value): (&u128, u8)| bits & (1 << value) != 0;
        self.0.iter().zip(selection.0).all(has_value)
    }

    /// One of the selections that both hold.
    pub fn first_shared(&self, other: &Self) -> Option<Selection> {
        let mut first = Selection::default();
        for (axis, value) in first.0.iter_mut().enumerate() {
            let shared = self.0[axis] & other.0[axis];
            if shared == 0 {
                return None;
            }
            *value = shared.trailing_zeros() as u8;
        }
        Some(first)
    }

    /// Adds to `pieces` regions that do not overlap, and together hold all that `hole` leaves of this one.
    pub fn subtract(mut self, hole: &Self, pieces: &mut Vec<Self>) {
        if self.first_shared(hole).is_none() {
            pieces.push(self);
            return;
        }
        // On each axis in turn, slice off what lies outside the hole. What is left at the end lies inside it.
        for (axis, hole_bits) in hole.0.iter().enumerate() {
            let mut outside = self;
            outside.0[axis] &= !hole_bits;
            if outside.0[axis] != 0 {
                pieces.push(outside);
            }
            self.0[axis] &= hole_bits;
        }
    }

    /// Each combination of its values on `axes`. The other axes keep their values of `start`.
    pub fn combinations(&self, axes: &[Axis], start: Selection) -> Vec<Selection> {
        let mut selections = vec![start];
        for &axis in axes {
            let mut longer = Vec::new();
            let mut bits = self.0[axis as usize];
            while bits != 0 {
                for &(mut selection) in &selections {
                    selection[axis] = bits.trailing_zeros() as u8;
                    longer.push(selection);
                }
                // Clears the lowest bit.
                bits &= bits - 1;
            }
            selections = longer;
        }
        selections
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every region whose first three axes have some of the values 0 and 127.
    fn small_regions() -> Vec<Region> {
        let sets: [&[u8]; 4] = [&[], &[0], &[127], &[0, 127]];
        let region = |(a, b, c)| {
            let mut region = Region([1; Axis::ALL.len()]);
            for (axis, values) in Axis::ALL.into_iter().zip([a, b, c]) {
                region.set(axis, values);
            }
            region
        };
        itertools::iproduct!(sets, sets, sets).map(region).collect()
    }

    fn listed(regions: &[Region]) -> Vec<Selection> {
        let mut all: Vec<_> = regions
            .iter()
            .flat_map(|region| region.combinations(&Axis::ALL, Selection::default()))
            .collect();
        all.sort();
        all
    }

    #[test]
    fn subtracting_leaves_each_other_selection_once() {
        for (region, hole) in itertools::iproduct!(small_regions(), small_regions()) {
            let mut expected = listed(&[region]);
            assert_eq!(expected.len(), region.size());
            let removed = listed(&[hole]);
            expected.retain(|selection| !removed.contains(selection));
            let mut pieces = Vec::new();
            region.subtract(&hole, &mut pieces);
            assert_eq!(listed(&pieces), expected, "{region:?} without {hole:?}");
        }
    }
}
