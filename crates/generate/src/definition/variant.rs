//! One choice from each dimension, laid over the definition.

use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use minijinja::Value;
use wptsmith_core::diagnostic::{Diagnostic, Result, nearest};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Entry, Layers, Map};
use wptsmith_jinja::{self as jinja, Engine, Memo};

use crate::definition::lets;
use crate::definition::parsed::Definition;

/// A value that the generator gives a variant, such as that of a loop's variable. It is never rendered.
#[derive(Clone)]
pub struct Binding {
    pub name: Arc<str>,
    pub value: Value,
}

impl Binding {
    pub fn new(name: impl Into<Arc<str>>, value: impl Into<Value>) -> Self {
        Self {
            name: name.into(),
            value: value.into(),
        }
    }
}

/// A look at one of a loop's variables, or at its `NAME_index`.
pub struct Read {
    pub dimension: usize,
    pub is_index: bool,
}

pub struct Variant {
    pub engine: Arc<Engine>,
    pub definition: Arc<Definition>,
    choices: Vec<usize>,
    layers: Layers,
    /// Stronger than any parameter. The last of one name counts.
    pub bindings: Vec<Binding>,
    /// The key that makes this a reftest.
    pub reference_key: Option<&'static str>,
    /// What the `multi_files` dimensions append to `name`.
    pub name_suffix: String,
    /// The position in the grid.
    pub id: usize,
    /// Renderings that all targets share.
    pub memo: Memo,
    /// If it is watched, the places of the bindings that were read, in that order.
    read_bindings: Option<Mutex<Vec<usize>>>,
}

impl Variant {
    /// `choices` has a position for each of the first dimensions, or for all.
    pub fn new(
        engine: &Arc<Engine>,
        definition: &Arc<Definition>,
        choices: Vec<usize>,
        bindings: Vec<Binding>,
        id: usize,
    ) -> Self {
        let chosen = definition
            .chosen(&choices)
            .map(|(variant, _)| &variant.value);
        let layers = Layers::new([&definition.node].into_iter().chain(chosen));
        Self {
            engine: Arc::clone(engine),
            definition: Arc::clone(definition),
            reference_key: definition
                .vocabulary
                .references
                .iter()
                .copied()
                .find(|key| layers.entry(key).is_some()),
            layers,
            name_suffix: name_suffix(definition, &choices),
            choices,
            bindings,
            id,
            memo: Memo::new(engine),
            read_bindings: None,
        }
    }

    /// Makes it note its [`reads`](Self::reads). It must not leave a dimension out.
    pub(super) fn watched(mut self) -> Self {
        self.read_bindings = Some(Mutex::default());
        self
    }

    /// What has been read from the loops that it has a choice from, in that order.
    pub(super) fn reads(&self) -> Vec<Read> {
        let Some(places) = &self.read_bindings else {
            return Vec::new();
        };
        // Each loop binds its index, and then its variables.
        let read_at = |mut place: usize| {
            let chosen = &self.definition.dimensions[..self.choices.len()];
            chosen.iter().enumerate().find_map(|(dimension, written)| {
                let count = 1 + written.head.as_ref()?.variables.len();
                let is_index = place == 0;
                let read = (place < count).then_some(Read {
                    dimension,
                    is_index,
                });
                place = place.saturating_sub(count);
                read
            })
        };
        let places = places.lock().unwrap_or_else(PoisonError::into_inner);
        places.iter().copied().filter_map(read_at).collect()
    }

    /// The definition's parameters, then those of each dimension.
    pub fn layers(&self) -> impl DoubleEndedIterator<Item = &Map> {
        self.layers.maps()
    }

    pub fn entry(&self, key: &str) -> Option<&Entry> {
        self.layers.entry(key)
    }

    /// The same, unless its value is null.
    pub fn filled_entry(&self, key: &str) -> Option<&Entry> {
        self.entry(key).filter(|entry| !entry.value.is_null())
    }

    /// A name under `let`. A variant's `let` adds to the definition's, name by name.
    pub fn let_entry(&self, name: &str) -> Option<&Entry> {
        lets::maps(self.layers().rev()).find_map(|map| map.entry(name))
    }

    /// Its position in each dimension.
    pub fn choices(&self) -> &[usize] {
        &self.choices
    }

    /// Where `key` is set, or else the definition.
    pub fn span_of(&self, key: &str) -> &Span {
        self.entry(key)
            .map_or(&self.definition.span, |entry| entry.value.span())
    }

    /// Variant names, of all dimensions or of those with one layout.
    pub fn names(&self, shares_file: Option<bool>) -> impl Iterator<Item = &str> {
        let chosen = self.definition.chosen(&self.choices);
        let wanted =
            chosen.filter(move |(_, shares)| shares_file.is_none_or(|wanted| wanted == *shares));
        wanted.map(|(variant, _)| variant.key.written())
    }

    pub fn name(&self) -> String {
        self.names(None).join(".")
    }

    pub fn binding(&self, name: &str) -> Option<&Value> {
        let place = self
            .bindings
            .iter()
            .rposition(|binding| &*binding.name == name)?;
        if let Some(places) = &self.read_bindings {
            let mut places = places.lock().unwrap_or_else(PoisonError::into_inner);
            if !places.contains(&place) {
                places.push(place);
            }
        }
        Some(&self.bindings[place].value)
    }

    /// Tells it from its siblings, in all dimensions or in those with one layout: `thin, side=top`.
    /// Without loops, that is its name.
    pub fn label(&self, shares_file: Option<bool>) -> String {
        const LONGEST_VALUE: usize = 60;
        let names = self.names(shares_file).join(".");
        let mut parts = if names.is_empty() {
            Vec::new()
        } else {
            vec![names]
        };
        for (dimension, position) in self.definition.dimensions.iter().zip(&self.choices) {
            if let Some(head) = &dimension.head
                && shares_file.is_none_or(|wanted| wanted == dimension.shares_file)
                && let variable = &head.variables[0]
                && let Some(value) = self.binding(variable)
            {
                let text = if value.as_object().is_none() {
                    jinja::to_text(value).ok()
                } else {
                    None
                };
                parts.push(match text {
                    Some(text)
                        if text.len() <= LONGEST_VALUE && !text.contains(char::is_control) =>
                    {
                        format!("{variable}={text}")
                    }
                    _ => format!("{variable}_index={position}"),
                });
            }
        }
        parts.join(", ")
    }

    /// The entry of a parameter that every test needs.
    pub fn required(&self, key: &str) -> Result<&Entry> {
        self.entry(key).ok_or_else(|| {
            let error = Diagnostic::error(
                &self.definition.span,
                format!("the definition has no `{key}`"),
            );
            let mut keys = self.layers().flat_map(Map::iter).map(|entry| &entry.key);
            match keys.find(|other| nearest(other.written(), [key]).is_some()) {
                Some(slip) => error
                    .related(slip.span(), format!("did you mean `{key}` here?"))
                    .into(),
                None => error.into(),
            }
        })
    }
}

/// A dimension that sets `name` starts afresh.
fn name_suffix(definition: &Definition, choices: &[usize]) -> String {
    let appends = |layer: &Map| {
        layer
            .get("append_variants_to_name")
            .map(|flag| flag.constant().is_true())
    };
    let mut is_appending = appends(definition.parameters()).unwrap_or(true);
    let mut suffix = String::new();
    for (variant, shares_file) in definition.chosen(choices) {
        if let Some(layer) = variant.value.as_map() {
            is_appending = appends(layer).unwrap_or(is_appending);
            if layer.get("name").is_some() {
                suffix.clear();
            }
        }
        if is_appending && !shares_file {
            suffix.extend([".", variant.key.written()]);
        }
    }
    suffix
}
