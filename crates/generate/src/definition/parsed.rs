//! One entry of a YAML file, with its dimensions read and nothing rendered yet.

use std::sync::Arc;

use indexmap::IndexMap;
use minijinja::Value;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::limits;
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Data, Entry, Map, Node};
use wptsmith_jinja::Expression;

use crate::definition::dimensions::{self, Dimension};
use crate::definition::lets;
use crate::definition::vocabulary::{Kind, Vocabulary};

pub type Values = IndexMap<String, Value, foldhash::fast::RandomState>;

pub struct Definition {
    pub node: Node,
    pub vocabulary: &'static Vocabulary,
    /// Its name if it has one of its own, and otherwise its start.
    pub span: Span,
    pub dimensions: Vec<Dimension>,
    /// Values that are weaker than any parameter, and never rendered.
    pub data: Arc<Values>,
    /// The number of tests for one target, and of cells in each. A loop counts as one variant here.
    pub tests: usize,
    pub cells: usize,
    pub grid_width: usize,
}

impl Definition {
    /// Gives nothing for a definition that is disabled, has no variants or is at fault.
    pub fn new(
        node: &Node,
        vocabulary: &'static Vocabulary,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let map = diagnostics
            .keep(node.expect_map("a definition"))
            .filter(|map| map.get("DISABLED").is_none())?;
        vocabulary.check_keys(map, diagnostics);
        let dimensions = dimensions::read(map, vocabulary, diagnostics);
        let dimensions = diagnostics.keep(dimensions)?;
        let count = |shares_file| {
            let chosen = dimensions.iter().filter(|dimension| {
                dimension.shares_file == shares_file && dimension.head.is_none()
            });
            chosen.fold(1_usize, |count, dimension| {
                count.saturating_mul(dimension.variants.len())
            })
        };
        let (tests, cells) = (count(false), count(true));
        if tests.saturating_mul(cells) > limits::VARIANTS {
            let message = format!(
                "the dimensions multiply to more than the limit of {} variants",
                limits::VARIANTS
            );
            diagnostics.push(Diagnostic::error(
                map.entry("variants")?.key.span(),
                message,
            ));
            return None;
        }
        let grid_width = diagnostics.keep(grid_width(map, &dimensions)).unwrap_or(1);
        let own_name = map
            .get("name")
            .map(Node::span)
            .filter(|name| node.span().range().contains(&name.range().start));
        let span = own_name.unwrap_or(node.span()).clone();
        if tests == 0 || cells == 0 {
            return None;
        }
        Some(Self {
            node: node.clone(),
            vocabulary,
            span,
            dimensions,
            data: Arc::default(),
            tests,
            cells,
            grid_width,
        })
    }

    pub fn parameters(&self) -> &Map {
        self.node.as_map().expect("a definition is made from a map")
    }

    /// The definition's own parameters, then those of every variant.
    pub fn layers(&self) -> impl Iterator<Item = &Map> {
        let variants = self
            .dimensions
            .iter()
            .flat_map(|dimension| &dimension.variants);
        std::iter::once(self.parameters())
            .chain(variants.filter_map(|variant| variant.value.as_map()))
    }

    /// Whether the variants of some dimension share a file.
    pub fn shares_files(&self) -> bool {
        self.dimensions
            .iter()
            .any(|dimension| dimension.shares_file)
    }

    pub fn has_queries(&self) -> bool {
        self.dimensions.iter().any(|dimension| dimension.is_query)
    }

    pub fn variants_span(&self) -> &Span {
        let entry = self.parameters().entry("variants");
        entry.map_or(&self.span, |entry| entry.key.span())
    }

    /// Each named variant that was chosen, and whether it shares a file with its siblings.
    pub fn chosen<'a>(&'a self, choices: &'a [usize]) -> impl Iterator<Item = (&'a Entry, bool)> {
        let dimensions = self.dimensions.iter().zip(choices);
        dimensions.filter_map(|(dimension, &choice)| {
            Some((dimension.variants.get(choice)?, dimension.shares_file))
        })
    }

    /// The expressions of its loops, and of its parameters that hold expressions.
    pub fn expressions(&self) -> Vec<Expression> {
        let mut expressions = Vec::new();
        for head in self
            .dimensions
            .iter()
            .filter_map(|dimension| dimension.head.as_ref())
        {
            expressions.push(head.items.clone());
            expressions.extend(head.condition.clone());
        }
        for Entry { key, value } in self.layers().flat_map(Map::iter) {
            if matches!(
                self.vocabulary.kind_of(key.written()),
                Some(Kind::Expression | Kind::Expressions)
            ) {
                expressions.extend(lets::strings(value).into_iter().map(Expression::new));
            }
        }
        expressions
    }
}

fn grid_width(map: &Map, dimensions: &[Dimension]) -> Result<usize> {
    match map.get("grid_width").map(|node| (node, node.data())) {
        Some((_, &Data::Int(width @ 2..))) => Ok(usize::try_from(width).unwrap_or(usize::MAX)),
        None | Some((_, Data::Int(_))) => {
            let widths = dimensions
                .iter()
                .filter(|dimension| dimension.shares_file)
                .map(|dimension| dimension.variants.len());
            Ok(widths.into_iter().find(|&width| width > 1).unwrap_or(1))
        }
        Some((node, _)) => Err(node.mismatch("`grid_width`", "a whole number")),
    }
}
