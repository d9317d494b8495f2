//! Revising the rules of one key, so that the reported configurations get new values and others keep theirs.
//!
//! The configurations that no report covers are unknown, so stand-ins take their place: one for each way of
//! setting the variables that the present conditions name. A revision must leave each stand-in its value.

use indexmap::IndexMap;
use itertools::Itertools;
use serde_json::Value as Json;

use crate::Properties;
use crate::condition::is_nameable;
use crate::syntax::edit::Planned;
use crate::syntax::{Rule, Value};
use crate::update::properties::{PRODUCT, Role, Variable};
use crate::update::separate::{self, Goal};

/// Beyond this, stand-ins differ from a report in one variable only, and no present rule is changed.
const MOST_STAND_INS: usize = 20_000;

/// Whose values a revision may change besides those of the reported configurations.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Everyone's.
    Full,
    /// Those that no present condition tells from a reported one.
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
    variables: Vec<Variable<'e>>,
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
        let absent = |name| {
            let is_switch = things
                .iter()
                .any(|(run, _)| run.get(name).is_some_and(Json::is_boolean));
            if is_switch {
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

    fn rules(&self) -> impl Iterator<Item = &'e Rule<'a>> + use<'e, 'a> {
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
            let (stand_ins, is_exhaustive) = self.stand_ins(&points, reach);
            if !stand_ins.is_empty() || present.iter().any(|rule| rule.condition.is_some()) {
                points.extend(stand_ins);
                return Some(self.amend(present, &points, is_exhaustive));
            }
        }
        let mut fresh = separate::with_fallback(
            &self.goals(&points.iter().collect_vec(), &[]),
            &self.variables,
        );
        let complexity = |rules| separate::complexity(rules, &self.variables);
        let is_used = |index| {
            points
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
    fn amend(
        &self,
        mut plan: Vec<Planned<'a>>,
        points: &[Point<'a>],
        may_change_rules: bool,
    ) -> Vec<Planned<'a>> {
        let deciders = points
            .iter()
            .map(|(properties, _)| deciding(&plan, properties))
            .collect_vec();
        let concerned = if may_change_rules {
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
            let added =
                separate::conditions(self.goals(&reaching, &plan[place..]), &self.variables);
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

    /// The stand-ins with their present values, and whether they cover every case.
    fn stand_ins(&self, reported: &[Point<'a>], reach: Reach) -> (Vec<Point<'a>>, bool) {
        let choices = self.choices(reported, reach);
        let count = choices.values().try_fold(reported.len(), |count, values| {
            count.checked_mul(values.len())
        });
        let is_exhaustive = count.is_some_and(|count| count <= MOST_STAND_INS);
        let settings = choices
            .iter()
            .map(|(name, values)| values.iter().map(|value| (*name, value)).collect_vec());
        let changes = if is_exhaustive {
            settings.multi_cartesian_product().collect_vec()
        } else {
            settings.flatten().map(|setting| vec![setting]).collect()
        };
        let decider =
            |properties: &Properties| self.rules().find_position(|rule| rule.applies(properties));
        let is_listed = |name: &&str| {
            self.variables
                .iter()
                .any(|known| known.name == *name && known.role == Role::Property)
        };
        let identity = choices
            .keys()
            .copied()
            .filter(|name| *name == PRODUCT || is_listed(name))
            .collect_vec();
        let is_reported = |stand_in: &Properties| {
            let (index, rule) = decider(stand_in).unzip();
            let names = identity
                .iter()
                .copied()
                .chain(mentions(rule.into_iter()).map(|(name, _)| name))
                .collect_vec();
            reported.iter().any(|(run, _)| {
                names.iter().all(|&name| run[name] == stand_in[name])
                    && decider(run).unzip().0 == index
            })
        };
        let changed = |((run, _), change): (&Point<'a>, &Vec<(&str, &Json)>)| {
            let mut stand_in = run.clone();
            for &(name, value) in change {
                stand_in[name] = value.clone();
            }
            stand_in
        };
        let with_value = |stand_in: Properties| {
            let value = self.value(&stand_in).clone();
            (stand_in, value)
        };
        let stand_ins = reported
            .iter()
            .cartesian_product(&changes)
            .map(changed)
            .filter(|stand_in| !is_reported(stand_in))
            .unique()
            .map(with_value)
            .collect();
        (stand_ins, is_exhaustive)
    }

    /// The values worth trying for each variable in which stand-ins differ from the reports.
    fn choices(&self, reported: &[Point<'a>], reach: Reach) -> IndexMap<&'e str, Vec<Json>> {
        let mut choices: IndexMap<&str, Vec<Json>> = IndexMap::new();
        for (name, literal) in mentions(self.rules()) {
            choices.entry(name).or_default().extend(literal.cloned());
        }
        if reach == Reach::SameBrowser {
            choices.entry(PRODUCT).or_default();
        }
        // A new condition could not tell a stand-in from a run that lacks the variable.
        choices.retain(|name, _| {
            reported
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

/// The index of the first rule that applies.
fn deciding(plan: &[Planned<'_>], properties: &Properties) -> Option<usize> {
    plan.iter().position(|rule| {
        rule.condition
            .as_ref()
            .is_none_or(|condition| condition.holds(properties))
    })
}

fn mentions<'e, 'a: 'e>(
    rules: impl Iterator<Item = &'e Rule<'a>>,
) -> impl Iterator<Item = (&'e str, Option<&'e Json>)> {
    rules
        .flat_map(|rule| &rule.condition)
        .flat_map(|condition| condition.mentions())
}
