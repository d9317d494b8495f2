//! Finding few, short conditions that give each configuration its value.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::Properties;
use crate::condition::{Condition, is_nameable};
use crate::syntax::Value;
use crate::syntax::edit::Planned;
use crate::update::properties::{Role, Variable};

/// Every combination of ten variables. Beyond that, the longer ones give way to naming them all.
const MOST_COMBINATIONS: usize = 1024;

/// A set of variables, with a bit for each of the first in a list.
type Set = u64;

/// A configuration, and the value that it must get.
#[derive(Clone, Copy)]
pub struct Goal<'g, 'a> {
    pub properties: &'g Properties,
    pub wanted: &'g Value<'a>,
    /// What it gets if none of the new rules applies.
    pub otherwise: &'g Value<'a>,
}

impl Goal<'_, '_> {
    fn is_unmet(&self) -> bool {
        self.wanted != self.otherwise
    }
}

/// Lower is simpler: uses of dependents, uses of any variable, and lines.
pub fn complexity(rules: &[Planned<'_>], variables: &[Variable<'_>]) -> (usize, usize, usize) {
    let uses = rules
        .iter()
        .flat_map(|rule| &rule.condition)
        .flat_map(Condition::mentions)
        .collect_vec();
    let is_tie_breaker = |name| {
        variables
            .iter()
            .any(|known| known.name == name && known.role != Role::Property)
    };
    let tie_breakers = uses.iter().filter(|(name, _)| is_tie_breaker(*name));
    (tie_breakers.count(), uses.len(), rules.len())
}

/// All the rules of a key. The last may lack a condition, if that serves several configurations or the only one,
/// or if its value is that of the `present_fallback`.
pub fn with_fallback<'a>(
    goals: &[Goal<'_, 'a>],
    variables: &[Variable<'_>],
    present_fallback: Option<&Value<'a>>,
) -> Vec<Planned<'a>> {
    let mut candidates = vec![conditions(goals.to_vec(), variables)];
    for (index, Goal { wanted, .. }) in goals.iter().enumerate() {
        let mut sharers = goals.iter().positions(|goal| goal.wanted == *wanted);
        // Try each such value as the fallback, once.
        let is_first = sharers.next() == Some(index);
        if is_first && (sharers.next().is_some() || present_fallback == Some(*wanted)) {
            let with_this_fallback = goals.iter().map(|&goal| Goal {
                otherwise: wanted,
                ..goal
            });
            let mut rules = conditions(with_this_fallback.collect(), variables);
            if rules.last().is_none_or(|rule| rule.condition.is_some()) {
                rules.push(Planned {
                    kept: None,
                    condition: None,
                    value: (*wanted).clone(),
                });
            }
            candidates.push(rules);
        }
    }
    let rank = |rules: &Vec<Planned<'_>>| {
        (
            complexity(rules, variables),
            rules.iter().filter(|rule| rule.condition.is_some()).count(),
        )
    };
    candidates.into_iter().min_by_key(rank).unwrap_or_default()
}

/// Rules for the goals that are not met otherwise. Each is the one that meets most of those left and spoils none.
pub fn conditions<'a>(goals: Vec<Goal<'_, 'a>>, variables: &[Variable<'_>]) -> Vec<Planned<'a>> {
    let telling = telling_variables(&goals, variables);
    let combinations = combinations(&telling);
    conditions_of(goals, &telling, &combinations)
}

/// As [`conditions`], but each names every variable in which any goals differ.
pub fn narrowest_conditions<'a>(
    goals: Vec<Goal<'_, 'a>>,
    variables: &[Variable<'_>],
) -> Vec<Planned<'a>> {
    let telling = telling_variables(&goals, variables);
    conditions_of(goals, &telling, &[])
}

fn conditions_of<'a>(
    mut goals: Vec<Goal<'_, 'a>>,
    telling: &[Variable<'_>],
    combinations: &[Set],
) -> Vec<Planned<'a>> {
    let mut rules = Vec::new();
    while let Some(&first_unmet) = goals.iter().find(|goal| goal.is_unmet()) {
        let (combination, goal) = match best_condition(&goals, telling, combinations) {
            Some((combination, goal)) => (members(combination, telling).collect(), goal),
            // A run that lacks a variable is singled out by first dealing with the runs that have it.
            None => {
                let known = nameable(&first_unmet, telling);
                let alike = goals
                    .iter()
                    .filter(|other| agree(&first_unmet, other, &known));
                let fullest = std::iter::once(&first_unmet).chain(alike);
                let goal = *fullest
                    .min_by_key(|goal| Reverse(nameable(goal, telling).len()))
                    .unwrap_or(&first_unmet);
                (nameable(&goal, telling), goal)
            }
        };
        let terms = combination
            .iter()
            .filter_map(|known| Condition::that(known.name, &goal.properties[known.name]));
        let mut terms = terms.collect_vec();
        let condition = if terms.len() > 1 {
            Some(Condition::And(terms))
        } else {
            terms.pop()
        };
        rules.push(Planned {
            kept: None,
            condition,
            value: goal.wanted.clone(),
        });
        goals.retain(|other| !agree(&goal, other, &combination));
    }
    rules
}

/// The combination of variables, and the goal that gives their values, that meets most goals and spoils none.
fn best_condition<'g, 'a>(
    goals: &[Goal<'g, 'a>],
    telling: &[Variable<'_>],
    combinations: &[Set],
) -> Option<(Set, Goal<'g, 'a>)> {
    let values_of = |goal: &Goal<'g, 'a>| {
        telling
            .iter()
            .map(|variable| &goal.properties[variable.name])
            .collect_vec()
    };
    let values = goals.iter().map(values_of).collect_vec();
    let unmet = goals.iter().positions(Goal::is_unmet).map(|index| {
        // A condition applies to another goal if it names none of the variables in which that one differs.
        let (mut spoilt, mut met) = (Vec::new(), Vec::new());
        for (other, other_values) in goals.iter().zip(&values) {
            let differences = set_of(values[index].iter().zip(other_values).map(|(a, b)| a != b));
            if other.wanted != goals[index].wanted {
                spoilt.push(differences);
            } else if other.is_unmet() {
                met.push(differences);
            }
        }
        spoilt.sort_unstable();
        spoilt.dedup();
        let unnameable = set_of(values[index].iter().map(|value| !is_nameable(value)));
        (goals[index], unnameable, spoilt, met)
    });
    let unmet = unmet.collect_vec();
    let tie_breakers = set_of(
        telling
            .iter()
            .map(|variable| variable.role != Role::Property),
    );
    let candidates = combinations.iter().cartesian_product(&unmet);
    let scored = candidates.filter_map(|(&combination, (goal, unnameable, spoilt, met))| {
        let applies = |differences: &&Set| *differences & combination == 0;
        if combination & unnameable != 0 || spoilt.iter().any(|differences| applies(&differences)) {
            return None;
        }
        let breaks_ties = combination & tie_breakers != 0;
        let score = (breaks_ties, Reverse(met.iter().filter(applies).count()));
        Some((score, (combination, *goal)))
    });
    scored.min_by_key(|(score, _)| *score).map(|(_, best)| best)
}

/// The set of those variables for which `is_member` has `true`.
fn set_of(is_member: impl Iterator<Item = bool>) -> Set {
    let bits = (0..Set::BITS).zip(is_member);
    bits.map(|(bit, is_member)| Set::from(is_member) << bit)
        .sum()
}

fn members<'v>(set: Set, variables: &[Variable<'v>]) -> impl Iterator<Item = Variable<'v>> {
    let bits = (0..Set::BITS).zip(variables);
    bits.filter(move |(bit, _)| set & (1 << bit) != 0)
        .map(|(_, variable)| *variable)
}

fn agree(one: &Goal<'_, '_>, other: &Goal<'_, '_>, variables: &[Variable<'_>]) -> bool {
    variables
        .iter()
        .all(|variable| one.properties[variable.name] == other.properties[variable.name])
}

fn nameable<'v>(goal: &Goal<'_, '_>, variables: &[Variable<'v>]) -> Vec<Variable<'v>> {
    variables
        .iter()
        .copied()
        .filter(|variable| is_nameable(&goal.properties[variable.name]))
        .collect()
}

/// Those that differ between the goals, and the properties that they depend on.
fn telling_variables<'v>(goals: &[Goal<'_, '_>], variables: &[Variable<'v>]) -> Vec<Variable<'v>> {
    let differs = |variable: &Variable<'_>| {
        !goals
            .iter()
            .map(|goal| &goal.properties[variable.name])
            .all_equal()
    };
    let is_needed = |name| {
        variables
            .iter()
            .any(|other| other.role == Role::DependentOf(name) && differs(other))
    };
    variables
        .iter()
        .copied()
        .filter(|variable| differs(variable) || is_needed(variable.name))
        .collect()
}

/// The sets of variables that a condition may name, the shortest first.
fn combinations(variables: &[Variable<'_>]) -> Vec<Set> {
    let is_allowed = |&combination: &Set| {
        members(combination, variables).all(|variable| match variable.role {
            Role::DependentOf(property) => {
                members(combination, variables).any(|other| other.name == property)
            }
            Role::Property | Role::Written => true,
        })
    };
    (0..Set::BITS)
        .take(variables.len())
        .powerset()
        .skip(1)
        .take(MOST_COMBINATIONS)
        .map(|bits| bits.into_iter().map(|bit| 1 << bit).sum())
        .filter(is_allowed)
        .collect()
}
