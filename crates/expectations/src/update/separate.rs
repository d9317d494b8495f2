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

/// A configuration, and the value that it must get.
#[derive(Clone, Copy)]
pub struct Goal<'g, 'a> {
    pub properties: &'g Properties,
    pub wanted: &'g Value<'a>,
    /// What it gets if none of the new rules applies.
    pub otherwise: &'g Value<'a>,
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

/// All the rules of a key. The last may lack a condition, if that serves several configurations or the only one.
pub fn with_fallback<'a>(goals: &[Goal<'_, 'a>], variables: &[Variable<'_>]) -> Vec<Planned<'a>> {
    let mut candidates = vec![conditions(goals.to_vec(), variables)];
    for (index, Goal { wanted, .. }) in goals.iter().enumerate() {
        let mut sharers = goals.iter().positions(|goal| goal.wanted == *wanted);
        // Try each value that several goals want as the fallback, once.
        let is_first = sharers.next() == Some(index);
        if is_first && sharers.next().is_some() {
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
pub fn conditions<'a>(
    mut goals: Vec<Goal<'_, 'a>>,
    variables: &[Variable<'_>],
) -> Vec<Planned<'a>> {
    let is_unmet = |goal: &&Goal<'_, '_>| goal.wanted != goal.otherwise;
    let telling = telling_variables(&goals, variables);
    let combinations = combinations(&telling);
    let mut rules = Vec::new();
    while let Some(&first_unmet) = goals.iter().find(is_unmet) {
        let candidates = combinations
            .iter()
            .cartesian_product(goals.iter().filter(is_unmet));
        let scored = candidates.filter_map(|(combination, goal)| {
            let mut met = 0;
            for other in goals.iter().filter(|other| agree(goal, other, combination)) {
                if other.wanted != goal.wanted {
                    return None;
                }
                if is_unmet(&other) {
                    met += 1;
                }
            }
            let breaks_ties = combination
                .iter()
                .any(|variable| variable.role != Role::Property);
            let can_be_said = nameable(goal, combination).len() == combination.len();
            if !can_be_said {
                return None;
            }
            let score = (breaks_ties, Reverse(met));
            Some((score, (combination, *goal)))
        });
        let (combination, goal) = match scored.min_by_key(|(score, _)| *score) {
            Some((_, (combination, goal))) => (combination.clone(), goal),
            // A run that lacks a variable is singled out by first dealing with the runs that have it.
            None => {
                let known = nameable(&first_unmet, &telling);
                let alike = goals
                    .iter()
                    .filter(|other| agree(&first_unmet, other, &known));
                let fullest = std::iter::once(&first_unmet).chain(alike);
                let goal = *fullest
                    .min_by_key(|goal| Reverse(nameable(goal, &telling).len()))
                    .unwrap_or(&first_unmet);
                (nameable(&goal, &telling), goal)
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
fn combinations<'v>(variables: &[Variable<'v>]) -> Vec<Vec<Variable<'v>>> {
    let is_allowed = |combination: &Vec<Variable<'_>>| {
        combination.iter().all(|variable| match variable.role {
            Role::DependentOf(property) => combination.iter().any(|other| other.name == property),
            Role::Property | Role::Written => true,
        })
    };
    variables
        .iter()
        .copied()
        .powerset()
        .skip(1)
        .take(MOST_COMBINATIONS)
        .filter(is_allowed)
        .collect()
}
