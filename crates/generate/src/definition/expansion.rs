//! From a definition's dimensions to its variants, which are numbered from 0.
//!
//! It goes one dimension at a time. So the size of a dimension is known, and can be refused, before any of its
//! conditions is evaluated. Only the items of loops are stored. A choice among named variants follows from the number.

mod lost_pairs;
mod pairwise;

use std::ops::Range;
use std::sync::Arc;

use minijinja::Value;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::limits;
use wptsmith_jinja::{Engine, LoopHead};

use crate::definition::cell::{Cell, Reader, Target};
use crate::definition::dimensions::Pairwise;
use crate::definition::parsed::Definition;
use crate::definition::variant::{Binding, Variant};
use crate::definition::vocabulary::Order;

/// How many variants are worked on side by side before their results are looked at.
const BATCH: usize = 1024;

pub struct Expansion {
    pub engine: Arc<Engine>,
    pub definition: Arc<Definition>,
    reader: Reader,
    /// The dimensions so far, from the one that varies slowest.
    levels: Vec<Level>,
    /// How many variants they give.
    count: usize,
}

struct Level {
    /// Its place in the definition.
    dimension: usize,
    /// For a loop, how each variant continues one of the level before.
    steps: Option<Vec<Step>>,
}

struct Step {
    /// The number of the variant that it continues.
    earlier: usize,
    position: usize,
    values: Vec<Value>,
}

/// What a variant takes from one dimension.
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    /// Among the dimension's variants, or the items that passed the loop's `if`.
    pub position: usize,
    /// Of the loop's variables.
    pub values: &'a [Value],
}

impl Choice<'_> {
    /// Stands for a dimension that is left out.
    pub const NONE: Self = Self {
        position: usize::MAX,
        values: &[],
    };
}

impl Expansion {
    /// `visits` counts the items that the dimensions visit, also if that ends in an error.
    pub fn new(
        engine: Arc<Engine>,
        definition: &Arc<Definition>,
        reader: Reader,
        visits: &mut usize,
    ) -> Result<Self> {
        let mut expansion = Self {
            engine,
            definition: Arc::clone(definition),
            reader,
            levels: Vec::new(),
            count: 1,
        };
        for (done, dimension) in slowest_first(definition).into_iter().enumerate() {
            let written = &definition.dimensions[dimension];
            if let Some(Pairwise { span, loops }) = &written.pairwise {
                expansion.follow_pairwise(dimension, *loops, span, visits)?;
                expansion.check_loop_keeps_pairs(dimension, span)?;
            }
            // A `pairwise` has added the levels of all its loops.
            if done < expansion.levels.len() {
                continue;
            }
            let steps = if let Some(head) = &written.head {
                let steps = expansion.follow_loop(head, visits)?;
                expansion.count = steps.len();
                Some(steps)
            } else {
                expansion.count = expansion.count.saturating_mul(written.variants.len());
                expansion.visit(expansion.count, None, visits)?;
                None
            };
            expansion.levels.push(Level { dimension, steps });
            if let Some(head) = &written.head {
                expansion.check_loop_keeps_pairs(dimension, head.node.span())?;
            }
        }
        if expansion.count > limits::VARIANTS {
            let message = format!(
                "the dimensions give more than the limit of {} variants",
                limits::VARIANTS
            );
            return Err(Diagnostic::error(definition.variants_span(), message).into());
        }
        expansion.check_enabled_keeps_pairs()?;
        Ok(expansion)
    }

    /// The choices of the variant with this number, in the order of the definition's dimensions.
    pub fn choices(&self, number: usize) -> Vec<Choice<'_>> {
        self.choices_at(self.levels.len(), number)
    }

    /// The same, as it was when there were only so many levels.
    fn choices_at(&self, levels: usize, mut number: usize) -> Vec<Choice<'_>> {
        let mut choices = vec![Choice::NONE; levels];
        for level in self.levels[..levels].iter().rev() {
            (number, choices[level.dimension]) = self.step_back(level, number);
        }
        choices
    }

    /// The number of the variant that one of this level continues, and what it takes from the level.
    fn step_back<'a>(&self, level: &'a Level, number: usize) -> (usize, Choice<'a>) {
        let (earlier, position, values) = if let Some(steps) = &level.steps {
            let step = &steps[number];
            (step.earlier, step.position, &step.values[..])
        } else {
            let count = self.definition.dimensions[level.dimension].variants.len();
            (number / count, number % count, &[][..])
        };
        (earlier, Choice { position, values })
    }

    /// `more` are bindings beyond those of its loops, and `id` is its position in its file.
    pub fn variant(&self, choices: &[Choice<'_>], more: Vec<Binding>, id: usize) -> Arc<Variant> {
        Arc::new(self.new_variant(choices, more, id))
    }

    fn new_variant(&self, choices: &[Choice<'_>], more: Vec<Binding>, id: usize) -> Variant {
        let mut bindings = Vec::new();
        for (dimension, choice) in self.definition.dimensions.iter().zip(choices) {
            if let Some(head) = &dimension.head
                && choice.position != Choice::NONE.position
            {
                bindings.push(Binding::new(index_name(head), choice.position));
                bindings.extend(bind_variables(head, choice.values));
            }
        }
        bindings.extend(more);
        let positions = choices.iter().map(|choice| choice.position).collect();
        Variant::new(&self.engine, &self.definition, positions, bindings, id)
    }

    /// A cell whose variant notes what is read from its loops.
    fn watched_cell(&self, choices: &[Choice<'_>], more: Vec<Binding>) -> Arc<Cell> {
        let variant = self.new_variant(choices, more, 0).watched();
        self.cell(&Arc::new(variant), None)
    }

    pub fn cell(&self, variant: &Arc<Variant>, target: Option<&'static Target>) -> Arc<Cell> {
        Cell::new(variant, target, self.reader)
    }

    /// What `read` gives for each variant, in their order.
    pub fn read_each<T: Send>(
        &self,
        read: impl Fn(&Arc<Cell>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        in_order(0..self.count, |number| self.read(number, Vec::new(), &read))
    }

    fn read<T>(
        &self,
        number: usize,
        more: Vec<Binding>,
        read: impl FnOnce(&Arc<Cell>) -> Result<T>,
    ) -> Result<T> {
        let cell = self.cell(&self.variant(&self.choices(number), more, 0), None);
        read(&cell).map_err(|faults| cell.blame(faults))
    }

    fn follow_loop(&self, head: &LoopHead, visits: &mut usize) -> Result<Vec<Step>> {
        // Each list may be long, so only a few are made before they are counted.
        const LISTS_AT_ONCE: usize = 32;
        let items_of = |number| self.read(number, Vec::new(), |cell| head.items(&cell.scope()));
        // Each item, with the number of the variant that it would continue.
        let mut candidates = Vec::new();
        for start in (0..self.count).step_by(LISTS_AT_ONCE) {
            let numbers = start..self.count.min(start + LISTS_AT_ONCE);
            for (earlier, items) in numbers.clone().zip(in_order(numbers, items_of)?) {
                self.visit(items.len().max(1), Some(head), visits)?;
                candidates.extend(items.into_iter().map(|item| (earlier, item)));
            }
        }

        let passed = in_order(0..candidates.len(), |index| {
            let (earlier, item) = &candidates[index];
            self.try_item(*earlier, head, item)
        })?;
        let mut positions = vec![0; self.count];
        let mut steps = Vec::new();
        for (&(earlier, _), values) in candidates.iter().zip(passed) {
            let Some(values) = values else { continue };
            steps.push(Step {
                earlier,
                position: positions[earlier],
                values,
            });
            positions[earlier] += 1;
        }
        Ok(steps)
    }

    /// The values of the loop's variables, if the item passes the loop's `if`.
    fn try_item(
        &self,
        earlier: usize,
        head: &LoopHead,
        item: &Value,
    ) -> Result<Option<Vec<Value>>> {
        let values = head.unpack(item.clone())?;
        let Some(condition) = &head.condition else {
            return Ok(Some(values));
        };
        let variables = bind_variables(head, &values).collect();
        let verdict = self.read(earlier, variables, |cell| condition.evaluate(&cell.scope()))?;
        Ok(verdict.is_true().then_some(values))
    }

    fn visit(&self, count: usize, head: Option<&LoopHead>, visits: &mut usize) -> Result<()> {
        *visits = visits.saturating_add(count);
        // A format without loops has only the limit on variants.
        if *visits <= limits::VISITS || !self.definition.vocabulary.has_expressions {
            return Ok(());
        }
        let span = head.map_or(self.definition.variants_span(), |head| head.node.span());
        let message = format!(
            "the dimensions visit more than the limit of {} items",
            limits::VISITS
        );
        Err(Diagnostic::error(span, message)
            .help("an item counts even if an `if` drops it, so filter in an earlier loop")
            .into())
    }
}

/// The places of the dimensions in the definition.
fn slowest_first(definition: &Definition) -> Vec<usize> {
    let mut places: Vec<usize> = (0..definition.dimensions.len()).collect();
    if definition.vocabulary.order == Order::FirstFastest {
        places.reverse();
        places.sort_by_key(|&place| definition.dimensions[place].shares_file);
    }
    places
}

/// The name under which a variant has its position in a loop.
pub fn index_name(head: &LoopHead) -> String {
    [&head.variables[0], "_index"].concat()
}

fn bind_variables(head: &LoopHead, values: &[Value]) -> impl Iterator<Item = Binding> {
    let pairs = head.variables.iter().zip(values);
    pairs.map(|(name, value)| Binding::new(Arc::clone(name), value.clone()))
}

/// Does `work` for each number on all threads. The error is that of the first number that fails.
fn in_order<R: Send>(
    numbers: Range<usize>,
    work: impl Fn(usize) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let mut results = Vec::with_capacity(numbers.len());
    for start in numbers.clone().step_by(BATCH) {
        let mut batch = start..numbers.end.min(start + BATCH);
        match batch
            .clone()
            .into_par_iter()
            .map(&work)
            .collect::<Result<Vec<R>>>()
        {
            Ok(done) => results.extend(done),
            // Which failure ended the batch depends on the threads.
            Err(some) => return Err(batch.find_map(|number| work(number).err()).unwrap_or(some)),
        }
    }
    Ok(results)
}
