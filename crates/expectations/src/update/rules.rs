//! Revising the rules of one key, so that the reported configurations get new values and others keep theirs.

use indexmap::IndexMap;
use itertools::Itertools;
use serde_json::Value as Json;

use crate::Properties;
use crate::condition::is_nameable;
use crate::syntax::edit::Planned;
use crate::syntax::{Rule, Value};
use crate::update::properties::{Role, Variable};
use crate::update::separate::{self, Goal};

/// Whose values a revision may change besides those of the reported configurations.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Everyone's.
    Full,
    /// Those that neither a present condition nor a property that separates the results tells from a reported one.
    Alike,
    /// The same, but of the reported browsers only.
    SameBrowser,
}

/// One key of one section.
pub struct Entry<'e, 'a> {
    own: &'e [Rule<'a>],
    /// The rules of the file and its folders, the nearest first.
    inherited: &'e [Rule<'a>],
    default: Value<'a>,
    pub(super) variables: Vec<Variable<'e>>,
}

/// A configuration, with just the variables of its entry, and the value that it must get.
pub type Point<'a> = (Properties, Value<'a>);

impl<'e, 'a> Entry<'e, 'a> {
    pub fn new(
        own: &'e [Rule<'a>],
        inherited: &'e [Rule<'a>],
        default: Value<'a>,
        listed: &[Variable<'e>],
    ) -> Self {
        let written = mentions(own.iter().chain(inherited)).map(|(name, _)| Variable {
            name,
            role: Role::Written,
        });
        let variables = listed
            .iter()
            .copied()
            .chain(written)
            .unique_by(|variable| variable.name)
            .collect();
        Self {
            own,
            inherited,
            default,
            variables,
        }
    }

    /// Groups things by the configuration of their runs.
    pub fn configurations<T>(&self, things: Vec<(&Properties, T)>) -> Vec<(Properties, Vec<T>)> {
        // No condition tells a missing switch from one that is off, nor one unnameable value from another.
        let absent = |name: &str| {
            let is_switch = things
                .iter()
                .any(|(run, _)| run.get(name).is_some_and(Json::is_boolean));
            let is_tested_as_switch = || {
                let mut uses = mentions(self.rules())
                    .filter(|(other, _)| *other == name)
                    .peekable();
                uses.peek().is_some() && uses.all(|(_, literal)| literal.is_none())
            };
            let is_missing = things.iter().all(|(run, _)| !run.contains_key(name));
            if is_switch || (is_missing && is_tested_as_switch()) {
                Json::Bool(false)
            } else {
                Json::Null
            }
        };
        let absent = self
            .variables
            .iter()
            .map(|variable| absent(variable.name))
            .collect_vec();
        let mut groups: IndexMap<Vec<&Json>, Vec<T>> = IndexMap::new();
        for (run, thing) in things {
            let value = |(variable, absent): (&Variable<'_>, _)| {
                run.get(variable.name)
                    .filter(|value| is_nameable(value))
                    .unwrap_or(absent)
            };
            groups
                .entry(self.variables.iter().zip(&absent).map(value).collect())
                .or_default()
                .push(thing);
        }
        let names = || {
            self.variables
                .iter()
                .map(|variable| variable.name.to_owned())
        };
        groups
            .into_iter()
            .map(|(values, things)| (names().zip(values.into_iter().cloned()).collect(), things))
            .collect()
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = &'e Rule<'a>> + use<'e, 'a> {
        self.own.iter().chain(self.inherited)
    }

    pub fn value(&self, properties: &Properties) -> &Value<'a> {
        self.value_with(&[], self.rules(), properties)
    }

    fn value_with<'s>(
        &'s self,
        plan: &'s [Planned<'a>],
        mut later: impl Iterator<Item = &'e Rule<'a>>,
        properties: &Properties,
    ) -> &'s Value<'a> {
        match deciding(plan, properties) {
            Some(index) => &plan[index].value,
            None => later
                .find(|rule| rule.applies(properties))
                .map_or(&self.default, |rule| &rule.value),
        }
    }

    fn planned_value<'s>(
        &'s self,
        plan: &'s [Planned<'a>],
        properties: &Properties,
    ) -> &'s Value<'a> {
        self.value_with(plan, self.inherited.iter(), properties)
    }

    /// The new rules, unless the present ones will do.
    pub fn revise(&self, mut points: Vec<Point<'a>>, reach: Reach) -> Option<Vec<Planned<'a>>> {
        let is_right = points
            .iter()
            .all(|(properties, wanted)| self.value(properties) == wanted);
        if is_right && (reach != Reach::Full || self.own.is_empty()) {
            return None;
        }
        let as_planned = |(index, rule): (usize, &Rule<'a>)| Planned {
            kept: Some(index),
            condition: rule.condition.as_deref().cloned(),
            value: rule.value.clone(),
        };
        let present = self.own.iter().enumerate().map(as_planned).collect_vec();
        if reach != Reach::Full {
            let stand_ins = self.stand_ins(&points, reach);
            if !stand_ins.points.is_empty() || present.iter().any(|rule| rule.condition.is_some()) {
                points.extend(stand_ins.points);
                return Some(self.amend(present, &points, stand_ins.is_exhaustive));
            }
        }
        // The reports cannot speak for a rule that tests an unlisted variable and applies to none of them.
        let is_beyond_reports = |index: usize| {
            let rule = &self.own[index];
            tests_unlisted(rule, &self.variables)
                && !points.iter().any(|(run, _)| rule.applies(run))
        };
        let beyond = (0..present.len()).filter(|&index| is_beyond_reports(index));
        let mut fresh = beyond.map(|index| present[index].clone()).collect_vec();
        let goals = self.goals(&points.iter().collect_vec(), &[]);
        let fallback = self.own.last().filter(|rule| rule.condition.is_none());
        let fallback = fallback.map(|rule| &rule.value);
        fresh.extend(separate::with_fallback(&goals, &self.variables, fallback));
        let complexity = |rules| separate::complexity(rules, &self.variables);
        let is_used = |index| {
            is_beyond_reports(index)
                || points
                    .iter()
                    .any(|(properties, _)| deciding(&present, properties) == Some(index))
        };
        if is_right && (0..present.len()).all(is_used) && complexity(&present) <= complexity(&fresh)
        {
            return None;
        }
        for rule in &mut fresh {
            rule.kept = present
                .iter()
                .position(|old| old.condition == rule.condition);
        }
        Some(fresh)
    }

    /// The new rules that give each of `runs` what `widen` makes of its value, unless the present ones will do.
    pub fn widened<'r>(
        &self,
        runs: impl Iterator<Item = &'r Properties>,
        widen: impl Fn(&Value<'a>) -> Value<'a>,
    ) -> Option<Vec<Planned<'a>>> {
        let mut points = Vec::new();
        for (properties, _) in self.configurations(runs.map(|run| (run, ())).collect()) {
            let wanted = widen(self.value(&properties));
            points.push((properties, wanted));
        }
        self.revise(points, Reach::Alike)
    }

    fn goals<'g>(
        &'g self,
        points: &[&'g Point<'a>],
        later: &'g [Planned<'a>],
    ) -> Vec<Goal<'g, 'a>> {
        let goal = |(properties, wanted): &'g Point<'a>| Goal {
            properties,
            wanted,
            otherwise: self.planned_value(later, properties),
        };
        points.iter().copied().map(goal).collect()
    }

    /// Changes values in place where that harms no point, adds rules for the rest, and drops what became needless.
    /// Unless the points cover every case, it only adds rules, and those as narrow as can be.
    fn amend(
        &self,
        mut plan: Vec<Planned<'a>>,
        points: &[Point<'a>],
        is_exhaustive: bool,
    ) -> Vec<Planned<'a>> {
        let deciders = points
            .iter()
            .map(|(properties, _)| deciding(&plan, properties))
            .collect_vec();
        let concerned = if is_exhaustive {
            change_values(&mut plan, points, &deciders)
        } else {
            Vec::new()
        };

        let is_met = |plan: &[Planned<'a>], (properties, wanted): &Point<'a>| {
            self.planned_value(plan, properties) == wanted
        };
        let places = || {
            points
                .iter()
                .zip(&deciders)
                .map(|(point, decider)| (point, decider.unwrap_or(plan.len())))
        };
        // New rules go before the first rule that gives a point the wrong value.
        let unmet = places().filter(|(point, _)| !is_met(&plan, point));
        if let Some(place) = unmet.map(|(_, place)| place).min() {
            let reaching = places()
                .filter(|(_, other)| *other >= place)
                .map(|(point, _)| point)
                .collect_vec();
            let goals = self.goals(&reaching, &plan[place..]);
            let added = if is_exhaustive {
                separate::conditions(goals, &self.variables)
            } else {
                separate::narrowest_conditions(goals, &self.variables)
            };
            let end = if added.last().is_some_and(|rule| rule.condition.is_none()) {
                plan.len()
            } else {
                place
            };
            plan.splice(place..end, added);
        }

        for index in concerned {
            let without = plan
                .iter()
                .filter(|rule| rule.kept != Some(index))
                .cloned()
                .collect_vec();
            if points.iter().all(|point| is_met(&without, point)) {
                plan = without;
            }
        }
        plan
    }
}

/// Gives each rule the value that its points want, if they agree. `deciders` holds the index of each
/// point's rule. Returns the indices of the rules that were wrong for some point.
fn change_values<'a>(
    plan: &mut [Planned<'a>],
    points: &[Point<'a>],
    deciders: &[Option<usize>],
) -> Vec<usize> {
    let mut wrong = Vec::new();
    for (index, rule) in plan.iter_mut().enumerate() {
        let decided = points
            .iter()
            .zip(deciders)
            .filter(|(_, decider)| **decider == Some(index));
        let wanted = decided.map(|((_, wanted), _)| wanted).dedup().collect_vec();
        if wanted.iter().any(|wanted| **wanted != rule.value) {
            wrong.push(index);
        }
        if let [only] = wanted[..] {
            rule.value = only.clone();
        }
    }
    wrong
}

/// Whether the rule's condition names a variable that the properties file does not list.
pub fn tests_unlisted(rule: &Rule<'_>, variables: &[Variable<'_>]) -> bool {
    let is_listed = |name| {
        variables
            .iter()
            .any(|known| known.name == name && known.role != Role::Written)
    };
    mentions(std::iter::once(rule)).any(|(name, _)| !is_listed(name))
}

/// The index of the first rule that applies.
fn deciding(plan: &[Planned<'_>], properties: &Properties) -> Option<usize> {
    plan.iter().position(|rule| {
        rule.condition
            .as_ref()
            .is_none_or(|condition| condition.holds(properties))
    })
}

pub fn mentions<'e, 'a: 'e>(
    rules: impl Iterator<Item = &'e Rule<'a>>,
) -> impl Iterator<Item = (&'e str, Option<&'e Json>)> {
    rules
        .flat_map(|rule| &rule.condition)
        .flat_map(|condition| condition.mentions())
}
