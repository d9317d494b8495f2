//! Stand-ins for the configurations that no report covers. A partial update must leave each one its value.
//!
//! There is one for each way of setting the variables that are known to matter: those that separate the
//! reported results, and those that the present conditions name.

use indexmap::IndexMap;
use itertools::Itertools;
use serde_json::Value as Json;

use crate::Properties;
use crate::condition::is_nameable;
use crate::update::properties::{PRODUCT, Role};
use crate::update::rules::{Entry, Point, Reach, mentions};

/// Beyond this, stand-ins differ from a report in one variable only.
const MOST_STAND_INS: usize = 20_000;

pub struct StandIns<'a> {
    /// Each with its present value.
    pub points: Vec<Point<'a>>,
    /// Whether they cover every case.
    pub is_exhaustive: bool,
}

impl<'e, 'a> Entry<'e, 'a> {
    pub(super) fn stand_ins(&self, reported: &[Point<'a>], reach: Reach) -> StandIns<'a> {
        let mut deciding = self.separating(reported);
        if reach == Reach::SameBrowser {
            deciding.push(PRODUCT);
        }
        let choices = self.choices(reported, &deciding);
        let (candidates, is_exhaustive) = candidates(reported, &choices);

        // A candidate counts as reported if it equals a report in these and in what its rule tests.
        let is_listed = |name| self.role_of(name) == Some(Role::Property);
        let identity = choices
            .keys()
            .copied()
            .filter(|&name| name == PRODUCT || deciding.contains(&name) || is_listed(name))
            .collect_vec();
        let decider =
            |properties: &Properties| self.rules().find_position(|rule| rule.applies(properties));
        let reported_deciders = reported
            .iter()
            .map(|(run, _)| decider(run).unzip().0)
            .collect_vec();
        let is_reported = |candidate: &Properties| {
            let (index, rule) = decider(candidate).unzip();
            let tested = mentions(rule.into_iter()).map(|(name, _)| name);
            let names = identity.iter().copied().chain(tested).collect_vec();
            reported
                .iter()
                .zip(&reported_deciders)
                .any(|((run, _), run_index)| {
                    *run_index == index && names.iter().all(|&name| run[name] == candidate[name])
                })
        };
        let mut points = Vec::new();
        for candidate in candidates {
            if !is_reported(&candidate) {
                let value = self.value(&candidate).clone();
                points.push((candidate, value));
            }
        }
        StandIns {
            points,
            is_exhaustive,
        }
    }

    fn role_of(&self, name: &str) -> Option<Role<'e>> {
        let variable = self
            .variables
            .iter()
            .find(|variable| variable.name == name)?;
        Some(variable.role)
    }

    /// The variables that may be why results differ. Each two reports with different results point to the
    /// variables in which they differ, unless another two narrow that down to fewer of them.
    fn separating(&self, reported: &[Point<'a>]) -> Vec<&'e str> {
        let mut suspects = Vec::new();
        for (index, (one, one_value)) in reported.iter().enumerate() {
            for (other, other_value) in &reported[..index] {
                if one_value != other_value {
                    suspects.push(self.differences(one, other));
                }
            }
        }
        let suspects = suspects.into_iter().unique().collect_vec();
        let is_narrowed = |names: &[&str]| {
            suspects.iter().any(|fewer| {
                fewer.len() < names.len() && fewer.iter().all(|name| names.contains(name))
            })
        };
        let narrowest = suspects.iter().filter(|names| !is_narrowed(names));
        narrowest.flatten().copied().unique().collect()
    }

    /// The listed properties in which two configurations differ, or if there are none, the other variables.
    fn differences(&self, one: &Properties, other: &Properties) -> Vec<&'e str> {
        let differing = self
            .variables
            .iter()
            .filter(|variable| one[variable.name] != other[variable.name]);
        let (properties, others): (Vec<_>, Vec<_>) = differing
            .copied()
            .partition(|variable| variable.role == Role::Property);
        let chosen = if properties.is_empty() {
            others
        } else {
            properties
        };
        chosen.iter().map(|variable| variable.name).collect()
    }

    /// The values worth trying for each variable in which stand-ins differ from the reports.
    fn choices(
        &self,
        reported: &[Point<'a>],
        deciding: &[&'e str],
    ) -> IndexMap<&'e str, Vec<Json>> {
        let mut choices: IndexMap<&str, Vec<Json>> = IndexMap::new();
        for (name, literal) in mentions(self.rules()) {
            choices.entry(name).or_default().extend(literal.cloned());
        }
        for name in deciding {
            choices.entry(name).or_default();
        }
        // A new condition could not tell a stand-in from a run that lacks the variable.
        let changing = reported
            .iter()
            .filter(|(run, wanted)| self.value(run) != wanted)
            .collect_vec();
        choices.retain(|name, _| {
            changing
                .iter()
                .all(|(run, _)| run.get(*name).is_some_and(is_nameable))
        });
        for (name, values) in &mut choices {
            let seen = reported
                .iter()
                .map(|(run, _)| run[*name].clone())
                .collect_vec();
            let unlike_any = Json::Array(vec![Json::Null]);
            *values = if seen.iter().all(Json::is_boolean) {
                vec![true.into(), false.into()]
            } else {
                let known = seen.into_iter().chain(values.drain(..));
                known.chain([unlike_any]).unique().collect()
            };
        }
        choices
    }
}

/// The reported configurations with each combination of `choices`, if that is not too many, and whether it was not.
fn candidates(
    reported: &[Point<'_>],
    choices: &IndexMap<&str, Vec<Json>>,
) -> (Vec<Properties>, bool) {
    let settings = choices
        .iter()
        .map(|(name, values)| values.iter().map(|value| (*name, value)).collect_vec());
    let runs = reported.iter().map(|(run, _)| run);
    // Reports that differ only in the chosen variables would give the same candidates.
    let other_values = |run: &&Properties| {
        let others = run
            .iter()
            .filter(|(name, _)| !choices.contains_key(name.as_str()));
        others.map(|(_, value)| value.clone()).collect_vec()
    };
    let distinct = runs.clone().unique_by(other_values).collect_vec();
    let count = choices.values().try_fold(distinct.len(), |count, values| {
        count.checked_mul(values.len())
    });
    let is_exhaustive = count.is_some_and(|count| count <= MOST_STAND_INS);
    let (runs, changes) = if is_exhaustive {
        (distinct, settings.multi_cartesian_product().collect_vec())
    } else {
        (
            runs.collect(),
            settings.flatten().map(|setting| vec![setting]).collect(),
        )
    };
    let mut candidates = Vec::new();
    for (run, change) in runs.into_iter().cartesian_product(&changes) {
        let mut candidate = run.clone();
        for &(name, value) in change {
            candidate[name] = value.clone();
        }
        candidates.push(candidate);
    }
    (candidates, is_exhaustive)
}
