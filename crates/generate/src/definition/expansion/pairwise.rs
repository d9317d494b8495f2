//! From the loops of a `pairwise` dimension to the combinations that it keeps.
//!
//! There are far too many combinations to try each `if` on all. So a condition is watched while it is evaluated: its
//! verdict holds for every combination that agrees on the loops that it read, be that directly or through `let` or a
//! parameter. Each "no" becomes a rule of the model that `wptsmith_pairwise` covers.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use minijinja::Value;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::Span;
use wptsmith_jinja::{Expression, LoopHead};
use wptsmith_pairwise::{MOST_PAIRS, Model, Refusal, Row, Rule, Work};

use crate::definition::cell::Cell;
use crate::definition::expansion::{Choice, Expansion, Level, Step, bind_variables};
use crate::definition::variant::Binding;

/// Evaluations of the conditions of one dimension, for one variant of the dimensions before it.
const MOST_EVALUATIONS: usize = 50_000;
/// So many steps of the search count as a visit, which bounds the time of a whole run.
const STEPS_PER_VISIT: u64 = 10_000;

/// One loop.
struct Axis<'a> {
    head: &'a LoopHead,
    /// The values of its variables, for each item that its `if` does not reject outright.
    items: Vec<Vec<Value>>,
    /// The items that its `if` rejects, in rising order: by the loops that it read, and then by their items.
    rejected: BTreeMap<Vec<usize>, BTreeMap<Vec<usize>, Vec<usize>>>,
}

impl Axis<'_> {
    /// What an ordinary loop would give as `NAME_index`.
    fn position(&self, row: &[usize], item: usize) -> usize {
        let rejected = self.rejected.iter().filter_map(|(axes, by_items)| {
            by_items.get(&axes.iter().map(|&axis| row[axis]).collect_vec())
        });
        let before = rejected.map(|items| items.partition_point(|&other| other < item));
        item - before.sum::<usize>()
    }
}

/// The loops so far, for one variant of the earlier dimensions.
struct Loops<'a> {
    expansion: &'a Expansion,
    span: &'a Span,
    earlier: Vec<Choice<'a>>,
    axes: Vec<Axis<'a>>,
    model: Model,
    evaluations: usize,
}

impl Expansion {
    /// Adds a level for each of the `count` loops from the dimension at `first` on. All have the same variants.
    pub(super) fn follow_pairwise(
        &mut self,
        first: usize,
        count: usize,
        span: &Span,
        visits: &mut usize,
    ) -> Result<()> {
        let mut work = Work::default();
        let levels = self.pairwise_steps(first, count, span, &mut work, visits);
        *visits = visits.saturating_add((work.steps / STEPS_PER_VISIT) as usize);
        for (dimension, steps) in (first..).zip(levels?) {
            self.count = steps.len();
            let steps = Some(steps);
            self.levels.push(Level { dimension, steps });
        }
        Ok(())
    }

    fn pairwise_steps(
        &self,
        first: usize,
        count: usize,
        span: &Span,
        work: &mut Work,
        visits: &mut usize,
    ) -> Result<Vec<Vec<Step>>> {
        let mut levels: Vec<Vec<Step>> = (0..count).map(|_| Vec::new()).collect();
        // Earlier dimensions seldom change the model.
        let mut covers: BTreeMap<Model, Vec<Row>> = BTreeMap::new();
        for earlier in 0..self.count {
            let mut loops = Loops {
                expansion: self,
                span,
                earlier: self.choices(earlier),
                axes: Vec::new(),
                model: Model::default(),
                evaluations: 0,
            };
            for dimension in &self.definition.dimensions[first..first + count] {
                // As in nested loops, nothing is evaluated inside an empty one.
                if let Some(head) = &dimension.head
                    && !loops.model.sizes.contains(&0)
                {
                    loops.add(head, work, visits)?;
                }
            }
            if !covers.contains_key(&loops.model) {
                let rows = loops.model.cover(work).map_err(|why| refusal(why, span))?;
                covers.insert(loops.model.clone(), rows);
            }
            let rows = &covers[&loops.model];
            self.visit(rows.len() * count, None, visits)?;
            for row in rows {
                for (place, (steps, choice)) in
                    levels.iter_mut().zip(loops.choices(row)).enumerate()
                {
                    steps.push(Step {
                        earlier: if place == 0 { earlier } else { steps.len() },
                        position: choice.position,
                        values: choice.values.to_vec(),
                    });
                }
            }
        }
        Ok(levels)
    }
}

impl<'a> Loops<'a> {
    fn add(&mut self, head: &'a LoopHead, work: &mut Work, visits: &mut usize) -> Result<()> {
        let candidates = self.items(head)?;
        self.expansion
            .visit(candidates.len().max(1), Some(head), visits)?;
        let mut axis = Axis {
            head,
            items: Vec::new(),
            rejected: BTreeMap::new(),
        };
        let mut rules = Vec::new();
        for candidate in candidates {
            let values = head.unpack(candidate)?;
            let before = self.evaluations;
            let rejections = match &head.condition {
                Some(condition) => self.rejections(head, condition, &values, work)?,
                None => Vec::new(),
            };
            let again = (self.evaluations - before).saturating_sub(1);
            self.expansion.visit(again, Some(head), visits)?;
            if rejections.iter().any(Vec::is_empty) {
                continue;
            }
            let item = axis.items.len();
            axis.items.push(values);
            for mut rule in rejections {
                let (axes, items) = rule.iter().copied().unzip();
                let by_items = axis.rejected.entry(axes).or_default();
                by_items.entry(items).or_default().push(item);
                rule.push((self.axes.len(), item));
                rules.push(rule);
            }
        }
        self.model.sizes.push(axis.items.len());
        self.model.rules.extend(rules);
        self.axes.push(axis);
        Ok(())
    }

    fn items(&self, head: &LoopHead) -> Result<Vec<Value>> {
        let cell = self.cell(&vec![0; self.axes.len()], Vec::new());
        let items = head.items(&cell.scope());
        if let Some(&axis) = self.axes_read(&cell).first() {
            let error = Diagnostic::error(
                &head.items.span(),
                "the items of this loop depend on another loop of the same `pairwise`",
            );
            return Err(error
                .related(self.axes[axis].head.node.span(), "they read this loop")
                .help("loop over all the items, and rule some out with `if`")
                .into());
        }
        // The earlier loops played no part, so they stay out of the label.
        let variant = self.expansion.variant(&self.earlier, Vec::new(), 0);
        items.map_err(|faults| self.expansion.cell(&variant, None).blame(faults))
    }

    /// Each choice from earlier loops with which the condition rejects these values. No two overlap.
    fn rejections(
        &mut self,
        head: &LoopHead,
        condition: &Expression,
        values: &[Value],
        work: &mut Work,
    ) -> Result<Vec<Rule>> {
        let mut rejections = Vec::new();
        let mut cases = vec![Rule::new()];
        while let Some(mut case) = cases.pop() {
            self.evaluations += 1;
            let mut row = vec![0; self.axes.len()];
            case.iter().for_each(|&(axis, item)| row[axis] = item);
            let cell = self.cell(&row, bind_variables(head, values).collect());
            let verdict = condition.evaluate(&cell.scope());
            // A loop that the case left open stood at its first item. Its others are cases of their own.
            for axis in self.axes_read(&cell) {
                if case.iter().all(|&(fixed, _)| fixed != axis) {
                    let size = self.model.sizes[axis];
                    if self.evaluations + cases.len() + size - 1 > MOST_EVALUATIONS {
                        return Err(too_many_evaluations(condition).into());
                    }
                    cases.extend((1..size).map(|item| [&case[..], &[(axis, item)]].concat()));
                    case.push((axis, 0));
                }
            }
            match verdict {
                Ok(verdict) if verdict.is_true() => {}
                Ok(_) => rejections.push(case),
                // It may fail on what an earlier `if` rules out, such as a division by zero.
                Err(faults) => {
                    let allowed = self.model.row_with(&case, work);
                    if let Some(row) = allowed.map_err(|why| refusal(why, self.span))? {
                        return Err(self.cell(&row, Vec::new()).blame(faults));
                    }
                }
            }
        }
        Ok(rejections)
    }

    fn choices(&self, row: &[usize]) -> impl Iterator<Item = Choice<'_>> {
        self.axes.iter().zip(row).map(|(axis, &item)| Choice {
            position: axis.position(row, item),
            values: &axis.items[item],
        })
    }

    /// A cell that notes which bindings are read.
    fn cell(&self, row: &[usize], more: Vec<Binding>) -> Arc<Cell> {
        let earlier = self.earlier.iter().copied();
        let choices = earlier.chain(self.choices(row)).collect_vec();
        self.expansion.watched_cell(&choices, more)
    }

    /// The loops on which what was read from the cell depends, in the order of reading.
    fn axes_read(&self, cell: &Cell) -> Vec<usize> {
        let mut axes = Vec::new();
        for read in cell.variant.reads() {
            let Some(axis) = read.dimension.checked_sub(self.earlier.len()) else {
                continue;
            };
            axes.push(axis);
            if read.is_index {
                axes.extend(self.axes[axis].rejected.keys().flatten());
            }
        }
        axes
    }
}

fn too_many_evaluations(condition: &Expression) -> Diagnostic {
    let message = format!(
        "the conditions of `pairwise` read more than the limit of {MOST_EVALUATIONS} combinations"
    );
    Diagnostic::error(&condition.span(), message).help("let each `if` read fewer loops")
}

fn refusal(refusal: Refusal, span: &Span) -> Diagnostic {
    match refusal {
        Refusal::TooManyPairs(pairs) => Diagnostic::error(
            span,
            format!("`pairwise` has {pairs} pairs to cover, which exceeds the limit of {MOST_PAIRS}"),
        )
        .help("shorten the longest lists, or divide the loops among several definitions"),
        Refusal::TooMuchWork => Diagnostic::error(
            span,
            "`pairwise` exceeds the limit on work before every pair is covered or shown to be impossible",
        )
        .help("simplify the conditions, or divide the loops among several definitions"),
    }
}
