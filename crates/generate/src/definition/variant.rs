//! One choice from each dimension, laid over the definition.

use std::sync::Arc;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result, nearest};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Entry, Layers, Map};
use wptsmith_jinja::{Engine, Memo};

use crate::definition::Definition;

pub struct Variant {
    pub engine: Arc<Engine>,
    pub definition: Arc<Definition>,
    choices: Vec<usize>,
    layers: Layers,
    /// The key that makes this a reftest.
    pub reference_key: Option<&'static str>,
    /// What the `multi_files` dimensions append to `name`.
    pub name_suffix: String,
    /// The position in the grid.
    pub id: usize,
    /// Renderings that all targets share.
    pub memo: Memo,
}

impl Variant {
    pub fn new(engine: &Arc<Engine>, definition: &Arc<Definition>, test: usize, id: usize) -> Self {
        let choices = definition.choices(test, id);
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
            id,
            memo: Memo::new(engine),
        }
    }

    /// The definition's parameters, then those of each dimension.
    pub fn layers(&self) -> impl DoubleEndedIterator<Item = &Map> {
        self.layers.maps()
    }

    pub fn entry(&self, key: &str) -> Option<&Entry> {
        self.layers.entry(key)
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
