//! From a definition's dimensions to its enabled variants, numbered and grouped by file.
//!
//! It goes one dimension at a time. So the size of a dimension is known, and can be refused, before any of its
//! conditions is evaluated.

use std::sync::Arc;

use foldhash::HashMap;
use indexmap::IndexMap;
use minijinja::Value;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::limits;
use wptsmith_core::source::Span;
use wptsmith_jinja::{Engine, Expression, LoopHead};

use crate::definition::{Binding, Cell, Definition, Dimension, NO_CHOICE, Variant, lets};
use crate::suites::general::settings;

/// How many variants are worked on side by side before their results are looked at.
const BATCH: usize = 1024;

/// One choice from each of the first dimensions. Variants that start alike share those steps.
type Path = Option<Arc<Step>>;

struct Step {
    earlier: Path,
    /// Among the dimension's variants, or the items that passed the loop's `if`.
    position: usize,
    /// Of the loop's variables.
    values: Vec<Value>,
}

/// The variants that share one file.
pub struct Group {
    members: Vec<Member>,
    file_serial: usize,
}

struct Member {
    path: Path,
    serial: usize,
}

impl Group {
    pub fn size(&self) -> usize {
        self.members.len()
    }
}

pub struct Expansion {
    pub engine: Arc<Engine>,
    pub definition: Arc<Definition>,
    /// For each dimension, the name of its loop's index.
    index_names: Vec<Option<Arc<str>>>,
    /// What the dimensions have visited so far.
    visits: usize,
}

impl Expansion {
    pub fn new(engine: Arc<Engine>, definition: Arc<Definition>) -> Self {
        let index_name = |dimension: &Dimension| {
            Some(format!("{}_index", dimension.head.as_ref()?.variables[0]).into())
        };
        let index_names = definition.dimensions.iter().map(index_name).collect();
        Self {
            engine,
            definition,
            index_names,
            visits: 0,
        }
    }

    pub fn visits(&self) -> usize {
        self.visits
    }

    /// In the order of the variants, of which the first dimension varies slowest.
    pub fn groups(&mut self) -> Result<Vec<Group>> {
        let definition = Arc::clone(&self.definition);
        let mut paths = vec![None];
        for dimension in &definition.dimensions {
            paths = match &dimension.head {
                Some(head) => self.follow_loop(&paths, head)?,
                None => self.follow_names(&paths, dimension)?,
            };
        }
        if paths.len() > limits::VARIANTS {
            let message = format!(
                "the dimensions give more than the limit of {} variants",
                limits::VARIANTS
            );
            return Err(Diagnostic::error(self.variants_span(), message).into());
        }
        self.number(paths)
    }

    /// The cells of a group, each with its serial numbers.
    pub fn cells(&self, group: &Group) -> Vec<Arc<Cell>> {
        let cell = |(id, member): (usize, &Member)| {
            let (choices, mut bindings) = self.unroll(&member.path, |_| true);
            bindings.push(binding("serial", member.serial));
            bindings.push(binding("file_serial", group.file_serial));
            self.cell(choices, bindings, id)
        };
        group.members.iter().enumerate().map(cell).collect()
    }

    /// What a group's variants have in common, which is nothing from the dimensions that share its file.
    pub fn shared_cell(&self, group: &Group) -> Arc<Cell> {
        let (choices, mut bindings) =
            self.unroll(&group.members[0].path, |dimension| !dimension.shares_file);
        bindings.push(binding("file_serial", group.file_serial));
        self.cell(choices, bindings, 0)
    }

    pub fn shares_files(&self) -> bool {
        self.definition
            .dimensions
            .iter()
            .any(|dimension| dimension.shares_file)
    }

    fn follow_names(&mut self, paths: &[Path], dimension: &Dimension) -> Result<Vec<Path>> {
        let count = dimension.variants.len();
        self.visit(paths.len().saturating_mul(count), None)?;
        let steps_from = |path| (0..count).map(move |position| step(path, position, Vec::new()));
        Ok(paths.iter().flat_map(steps_from).collect())
    }

    fn follow_loop(&mut self, paths: &[Path], head: &LoopHead) -> Result<Vec<Path>> {
        // Each list may be long, so only a few are made before they are counted.
        const LISTS_AT_ONCE: usize = 32;
        let mut lists = Vec::with_capacity(paths.len());
        for batch in paths.chunks(LISTS_AT_ONCE) {
            for items in in_order(batch, |path| {
                self.with_cell(path, |cell| head.items(&cell.scope()))
            })? {
                self.visit(items.len().max(1), Some(head))?;
                lists.push(items);
            }
        }

        let candidates: Vec<(usize, &Value)> = lists
            .iter()
            .enumerate()
            .flat_map(|(index, items)| items.iter().map(move |item| (index, item)))
            .collect();
        let passed = in_order(&candidates, |&(index, item)| {
            self.try_item(&paths[index], head, item)
        })?;
        let mut positions = vec![0; paths.len()];
        let mut longer = Vec::new();
        for (&(index, _), values) in candidates.iter().zip(passed) {
            if let Some(values) = values {
                longer.push(step(&paths[index], positions[index], values));
                positions[index] += 1;
            }
        }
        Ok(longer)
    }

    /// The values of the loop's variables, if the item passes the loop's `if`.
    fn try_item(&self, path: &Path, head: &LoopHead, item: &Value) -> Result<Option<Vec<Value>>> {
        let values = head.unpack(item.clone())?;
        let Some(condition) = &head.condition else {
            return Ok(Some(values));
        };
        let (choices, mut bindings) = self.unroll(path, |_| true);
        bindings.extend(bind_variables(head, &values));
        let cell = self.cell(choices, bindings, 0);
        let passes = condition
            .evaluate(&cell.scope())
            .map_err(|faults| cell.blame(faults))?
            .is_true();
        Ok(if passes { Some(values) } else { None })
    }

    fn visit(&mut self, count: usize, head: Option<&LoopHead>) -> Result<()> {
        self.visits = self.visits.saturating_add(count);
        if self.visits <= limits::VISITS {
            return Ok(());
        }
        let span = head.map_or(self.variants_span(), |head| head.node.span());
        let message = format!(
            "the dimensions visit more than the limit of {} items",
            limits::VISITS
        );
        Err(Diagnostic::error(span, message)
            .help("an item counts even if an `if` drops it, so filter in an earlier loop")
            .into())
    }

    fn variants_span(&self) -> &Span {
        let entry = self.definition.parameters().entry("variants");
        entry.map_or(&self.definition.span, |entry| entry.key.span())
    }

    /// Drops the variants that are not enabled, and numbers and groups the others.
    fn number(&self, paths: Vec<Path>) -> Result<Vec<Group>> {
        // For each enabled variant, the value by which `serial` counts.
        let series = in_order(&paths, |path| self.with_cell(path, series_of))?;
        let mut counts: HashMap<Value, (usize, usize)> = HashMap::default();
        let mut groups: IndexMap<Vec<Value>, Group> = IndexMap::new();
        for (path, series) in paths.into_iter().zip(series) {
            let Some(series) = series else { continue };
            let (variants, files) = counts.entry(series).or_default();
            *variants += 1;
            let key = if self.shares_files() {
                self.file_key(&path)
            } else {
                vec![Value::from(groups.len())]
            };
            let group = groups.entry(key).or_insert_with(|| {
                *files += 1;
                Group {
                    members: Vec::with_capacity(1),
                    file_serial: *files,
                }
            });
            group.members.push(Member {
                path,
                serial: *variants,
            });
        }
        Ok(groups.into_values().collect())
    }

    /// Equal for the variants of one file.
    fn file_key(&self, path: &Path) -> Vec<Value> {
        let mut key = Vec::new();
        let mut follows_shared = false;
        for (dimension, step) in self.definition.dimensions.iter().zip(steps(path)) {
            if dimension.shares_file {
                follows_shared = true;
            } else if follows_shared && dimension.head.is_some() {
                // The loop may visit other items for each variant in the file, so positions do not tell.
                key.extend(step.values.iter().cloned());
            } else {
                key.push(Value::from(step.position));
            }
        }
        key
    }

    fn with_cell<T>(&self, path: &Path, work: impl FnOnce(&Arc<Cell>) -> Result<T>) -> Result<T> {
        let (choices, bindings) = self.unroll(path, |_| true);
        let cell = self.cell(choices, bindings, 0);
        work(&cell).map_err(|faults| cell.blame(faults))
    }

    fn cell(&self, choices: Vec<usize>, bindings: Vec<Binding>, id: usize) -> Arc<Cell> {
        Cell::new(
            &Arc::new(Variant::of_choices(
                &self.engine,
                &self.definition,
                choices,
                bindings,
                id,
            )),
            None,
        )
    }

    /// The choices and loop variables of a path, in the dimensions that are wanted.
    fn unroll(
        &self,
        path: &Path,
        is_wanted: impl Fn(&Dimension) -> bool,
    ) -> (Vec<usize>, Vec<Binding>) {
        let (mut choices, mut bindings) = (Vec::new(), Vec::new());
        for (index, step) in steps(path).into_iter().enumerate() {
            let dimension = &self.definition.dimensions[index];
            if !is_wanted(dimension) {
                choices.push(NO_CHOICE);
                continue;
            }
            choices.push(step.position);
            if let (Some(head), Some(index_name)) = (&dimension.head, &self.index_names[index]) {
                bindings.push(binding(Arc::clone(index_name), step.position));
                bindings.extend(bind_variables(head, &step.values));
            }
        }
        (choices, bindings)
    }
}

/// The value of `serial_by`, or nothing if the variant is not enabled.
fn series_of(cell: &Arc<Cell>) -> Result<Option<Value>> {
    let is_enabled = match lets::entry(&cell.variant, "enabled") {
        Some(entry) => lets::value(&cell.scope(), entry)?.is_true(),
        None => settings::flag(cell, cell.variant.entry("enabled"))?.unwrap_or(true),
    };
    if !is_enabled {
        return Ok(None);
    }
    match cell.variant.entry("serial_by") {
        Some(entry) => {
            lets::evaluate(&cell.scope(), &entry.value, Expression::evaluate_defined).map(Some)
        }
        None => Ok(Some(Value::from(()))),
    }
}

fn step(earlier: &Path, position: usize, values: Vec<Value>) -> Path {
    Some(Arc::new(Step {
        earlier: earlier.clone(),
        position,
        values,
    }))
}

/// From the first dimension on.
fn steps(path: &Path) -> Vec<&Step> {
    let mut steps: Vec<_> =
        std::iter::successors(path.as_deref(), |step| step.earlier.as_deref()).collect();
    steps.reverse();
    steps
}

fn binding(name: impl Into<Arc<str>>, number: usize) -> Binding {
    Binding {
        name: name.into(),
        value: Value::from(number),
    }
}

fn bind_variables<'a>(
    head: &'a LoopHead,
    values: &'a [Value],
) -> impl Iterator<Item = Binding> + 'a {
    let pairs = head.variables.iter().zip(values);
    pairs.map(|(name, value)| Binding {
        name: Arc::clone(name),
        value: value.clone(),
    })
}

/// Does `work` for each item on all threads. The error is that of the first item that fails.
fn in_order<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let mut results = Vec::with_capacity(items.len());
    for batch in items.chunks(BATCH) {
        match batch.par_iter().map(&work).collect::<Result<Vec<R>>>() {
            Ok(done) => results.extend(done),
            // Which failure ended the batch depends on the threads.
            Err(some) => {
                return Err(batch
                    .iter()
                    .find_map(|item| work(item).err())
                    .unwrap_or(some));
            }
        }
    }
    Ok(results)
}
