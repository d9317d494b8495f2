//! The search against brute force, and the rows that every release must give.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{Model, Refusal, Row, Work};

/// Each part is a size, and how many axes have it.
fn model(parts: &[(usize, usize)]) -> Model {
    let sizes = parts.iter().flat_map(|&(size, axes)| vec![size; axes]);
    Model {
        sizes: sizes.collect(),
        rules: Vec::new(),
    }
}

/// Axes of one size, of which each must stand in a relation to the one before.
fn chain(size: usize, axes: usize, is_allowed: fn(usize, usize) -> bool) -> Model {
    let mut model = model(&[(size, axes)]);
    for axis in 1..axes {
        let pairs = (0..size * size).map(|number| (number / size, number % size));
        let forbidden = pairs.filter(|&(a, b)| !is_allowed(a, b));
        model
            .rules
            .extend(forbidden.map(|(a, b)| vec![(axis - 1, a), (axis, b)]));
    }
    model
}

fn cover(model: &Model) -> Vec<Row> {
    model.cover(&mut Work::default()).unwrap()
}

/// It pairs each value with itself too, so that it says something about a single axis.
fn pairs_in(rows: &[Row]) -> BTreeSet<[usize; 4]> {
    let mut pairs = BTreeSet::new();
    for row in rows {
        for axis in 0..row.len() {
            pairs.extend((0..=axis).map(|other| [other, row[other], axis, row[axis]]));
        }
    }
    pairs
}

fn allowed_rows(model: &Model) -> Vec<Row> {
    let mut rows = vec![Row::new()];
    for &size in &model.sizes {
        let longer = |row: Row| (0..size).map(move |value| [&row[..], &[value]].concat());
        rows = rows.into_iter().flat_map(longer).collect();
    }
    for rule in &model.rules {
        rows.retain(|row| rule.iter().any(|&(axis, value)| row[axis] != value));
    }
    rows
}

fn digest(rows: &[Row]) -> u32 {
    let mix = |digest: u32, &value: &usize| digest.wrapping_mul(31).wrapping_add(value as u32);
    rows.iter().flatten().fold(0, mix)
}

fn models(most_axes: usize) -> impl Strategy<Value = Model> {
    vec(1..5_usize, 1..=most_axes).prop_flat_map(|sizes| {
        let values: Vec<_> = sizes.iter().map(|&size| 0..size).collect();
        let axes = proptest::sample::subsequence(
            Vec::from_iter(0..sizes.len()),
            sizes.len().min(2)..=sizes.len().min(3),
        );
        let rule = (axes, values)
            .prop_map(|(axes, row)| axes.iter().map(|&axis| (axis, row[axis])).collect());
        vec(rule, 0..16).prop_map(move |rules| Model {
            sizes: sizes.clone(),
            rules,
        })
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn rows_are_allowed_and_hold_every_possible_pair(model in models(6)) {
        let (rows, allowed) = (cover(&model), allowed_rows(&model));
        prop_assert!(rows.iter().all(|row| allowed.contains(row)));
        prop_assert!(rows.is_sorted_by(|a, b| a < b));
        prop_assert_eq!(pairs_in(&rows), pairs_in(&allowed));
    }

    #[test]
    fn rows_do_not_depend_on_how_the_rules_are_put(model in models(4)) {
        let allowed = allowed_rows(&model);
        let mut spelt_out = Model { sizes: model.sizes.clone(), rules: Vec::new() };
        let forbidden = allowed_rows(&spelt_out).into_iter().filter(|row| allowed.binary_search(row).is_err());
        spelt_out.rules = forbidden.map(|row| row.into_iter().enumerate().collect()).collect();
        prop_assert_eq!(cover(&spelt_out), cover(&model));
    }
}

/// If this fails, users' files would be renamed. Mend the code, not the figures.
#[test]
fn the_rows_are_the_same_in_every_release() {
    let models = [
        model(&[(3, 4)]),
        model(&[(3, 13)]),
        model(&[(4, 15), (3, 17), (2, 29)]),
        model(&[(4, 1), (3, 39), (2, 35)]),
        model(&[(2, 100)]),
        model(&[(10, 20)]),
        model(&[(7, 1), (3, 3), (2, 4)]),
        chain(4, 8, |a, b| a != b),
        chain(5, 20, |a, b| a <= b),
        chain(6, 6, |a, b| a % 2 == b % 2),
    ];
    let found = models
        .map(|model| cover(&model))
        .map(|rows| (rows.len(), digest(&rows)));
    let expected = [
        (9, 2_120_217_664),
        (15, 2_202_628_014),
        (28, 1_588_496_000),
        (21, 3_370_262_702),
        (10, 120_093_120),
        (195, 2_874_491_608),
        (21, 1_453_494_069),
        (22, 2_234_701_377),
        (124, 1_404_876_595),
        (24, 2_734_211_774),
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_long_chain_of_rules_is_followed_to_its_end() {
    let rows = cover(&chain(3, 40, |a, b| a <= b));
    assert!(rows.iter().all(|row| row.is_sorted()));
    assert_eq!(pairs_in(&rows).len(), 40 * 3 + 40 * 39 / 2 * 6);
}

#[test]
fn too_many_pairs_are_refused_before_any_work() {
    let mut work = Work::default();
    let rows = model(&[(100, 10)]).cover(&mut work);
    assert_eq!((rows, work.steps), (Err(Refusal::TooManyPairs(450_000)), 0));
}

#[test]
fn rules_that_are_too_hard_to_decide_are_refused() {
    // Fourteen axes cannot all differ with thirteen values, but a search has to try every order.
    let mut model = model(&[(13, 14)]);
    for axis in 0..14 {
        for other in 0..axis {
            model
                .rules
                .extend((0..13).map(|value| vec![(other, value), (axis, value)]));
        }
    }
    assert_eq!(model.cover(&mut Work::default()), Err(Refusal::TooMuchWork));
}
