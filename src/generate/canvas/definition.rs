//! One entry of a YAML file, and the order of its variants.

use super::super::diagnostic::{Diagnostic, Diagnostics, Result, alternatives, counted};
use super::super::limits;
use super::super::source::Span;
use super::super::yaml::{Data, Entry, Map, Node};
use super::parameters::{self, Kind, LAYOUTS};

pub struct Definition {
    pub node: Node,
    /// Its name if it has one of its own, and otherwise its start.
    pub span: Span,
    pub dimensions: Vec<Dimension>,
    /// The number of tests for one canvas type, and of cells in each.
    pub tests: usize,
    pub cells: usize,
    pub grid_width: usize,
}

pub struct Dimension {
    /// Each names a map of parameters, or nothing.
    pub variants: Vec<Entry>,
    pub shares_file: bool,
}

impl Definition {
    /// The definitions of a file that can be expanded. Faults go to `diagnostics`.
    pub fn list(document: &Node, diagnostics: &mut Diagnostics) -> Vec<Self> {
        match document.data() {
            Data::Null => Vec::new(),
            Data::List(nodes) => nodes.iter().filter_map(|node| Self::new(node, diagnostics)).collect(),
            _ => {
                let error = Diagnostic::error(document.span(), "a file must hold a list of definitions");
                let is_table = document.span().source().name().contains("name2dir.");
                diagnostics.push(error.help(match is_table {
                    true => "only one `name2dir.yaml` is read, at the top of `yaml/canvas/` or in `html/canvas/tools/`",
                    false => "start each with `- name: …`",
                }));
                Vec::new()
            }
        }
    }

    fn new(node: &Node, diagnostics: &mut Diagnostics) -> Option<Self> {
        let map = diagnostics.keep(node.expect_map("a definition")).filter(|map| map.get("DISABLED").is_none())?;
        check_keys(map, diagnostics);
        let dimensions = dimensions(map, diagnostics);
        let dimensions = diagnostics.keep(dimensions)?;
        let count = |shares_file| {
            let chosen = dimensions.iter().filter(|dimension| dimension.shares_file == shares_file);
            chosen.fold(1_usize, |count, dimension| count.saturating_mul(dimension.variants.len()))
        };
        let (tests, cells) = (count(false), count(true));
        if tests.saturating_mul(cells) > limits::VARIANTS {
            let message = format!("the dimensions multiply to more than the limit of {} variants", limits::VARIANTS);
            diagnostics.push(Diagnostic::error(map.entry("variants")?.key.span(), message));
            return None;
        }
        let grid_width = diagnostics.keep(grid_width(map, &dimensions)).unwrap_or(1);
        let own_name = map.get("name").map(Node::span).filter(|name| node.span().range().contains(&name.range().start));
        let span = own_name.unwrap_or(node.span()).clone();
        (tests > 0 && cells > 0).then(|| Self { node: node.clone(), span, dimensions, tests, cells, grid_width })
    }

    pub fn parameters(&self) -> &Map {
        self.node.as_map().expect("a definition is made from a map")
    }

    /// A guess that orders definitions by the time that they take.
    pub fn cost(&self) -> usize {
        const VARIANTS_PER_SCRIPT: usize = 100;
        self.tests * self.cells + self.scripts().count() * VARIANTS_PER_SCRIPT
    }

    /// A guess, too.
    pub fn needs_fonts(&self) -> bool {
        self.scripts().any(|script| script.contains("font"))
    }

    /// The Cairo scripts that all its variants share, as written.
    fn scripts(&self) -> impl Iterator<Item = &str> {
        let texts = ["expected", "cairo_reference"].into_iter().filter_map(|key| self.parameters().get(key)?.as_str());
        texts.filter(|text| text.contains('\n'))
    }

    /// A lower bound that needs no rendering.
    pub fn least_files_per_test(&self) -> usize {
        let is_set_by_variant = |key| {
            let mut variants = self.dimensions.iter().flat_map(|dimension| &dimension.variants);
            variants.any(|variant| variant.value.as_map().is_some_and(|map| map.get(key).is_some()))
        };
        match self.parameters().get("canvas_types") {
            _ if self.parameters().get("enabled").is_some() || is_set_by_variant("enabled") => 0,
            None if !is_set_by_variant("canvas_types") => parameters::CanvasType::ALL.len(),
            _ => 1,
        }
    }

    /// The variant that each dimension contributes to one cell of one test. Earlier dimensions vary fastest.
    pub fn choices(&self, mut test: usize, mut cell: usize) -> Vec<usize> {
        let choose = |dimension: &Dimension| {
            let index = if dimension.shares_file { &mut cell } else { &mut test };
            let choice = *index % dimension.variants.len();
            *index /= dimension.variants.len();
            choice
        };
        self.dimensions.iter().map(choose).collect()
    }

    /// Each dimension's variant, and whether it shares a file with its siblings.
    pub fn chosen<'a>(&'a self, choices: &'a [usize]) -> impl Iterator<Item = (&'a Entry, bool)> {
        let dimensions = self.dimensions.iter().zip(choices);
        dimensions.map(|(dimension, &choice)| (&dimension.variants[choice], dimension.shares_file))
    }
}

fn check_keys(map: &Map, diagnostics: &mut Diagnostics) {
    for Entry { key, value } in map.iter() {
        let name = key.written();
        if name == "meta" {
            let error = Diagnostic::error(key.span(), "`meta` would run arbitrary Python and is not supported");
            diagnostics.push(error.help("use `variants` to make several tests from one definition"));
        } else if parameters::kind_of(name) == Some(Kind::Generated) {
            let error = Diagnostic::error(
                key.span(),
                format!("`{name}` is set by the generator, so a definition may not set it"),
            );
            diagnostics.push(error.help("give the parameter another name"));
        } else if name == "enabled" && !may_be_boolean(value) {
            let warning =
                Diagnostic::warning(value.span(), "`enabled` is neither `true` nor `false`, so no test is written");
            diagnostics.push(warning.suggest(value.written(), ["true", "false"]));
        }
    }
}

fn may_be_boolean(node: &Node) -> bool {
    let is_word = |word| node.written().trim().eq_ignore_ascii_case(word);
    node.has_jinja() || matches!(node.data(), Data::Bool(_)) || is_word("true") || is_word("false")
}

fn dimensions(map: &Map, diagnostics: &mut Diagnostics) -> Result<Vec<Dimension>> {
    // The limit on variants leaves room for 16 dimensions of two; the rest have one variant each.
    const MOST_DIMENSIONS: usize = 100;
    let nodes = match map.get("variants").filter(|node| !node.is_null()) {
        Some(node) => node.expect_list("`variants`, with a `-` before each dimension,")?,
        None => &[],
    };
    if let Some(extra) = nodes.get(MOST_DIMENSIONS) {
        return Err(Diagnostic::error(
            extra.span(),
            format!("`variants` exceeds the limit of {MOST_DIMENSIONS} dimensions"),
        )
        .into());
    }
    let mut faults = Diagnostics::default();
    let layout = faults.keep(layout(map, nodes.len())).unwrap_or_else(|| vec![false; nodes.len()]);
    let mut dimensions = Vec::new();
    for (node, shares_file) in nodes.iter().zip(layout) {
        let Some(variants) = faults.keep(node.expect_map("a dimension of `variants`")) else { continue };
        if variants.iter().len() == 0 {
            diagnostics.push(Diagnostic::warning(
                node.span(),
                "this dimension has no variants, so the definition gives no tests",
            ));
        }
        for Entry { key, value } in variants.iter().filter(|variant| !variant.value.is_null()) {
            if let Some(parameters) = faults.keep(value.expect_map(&format!("the variant `{}`", key.written()))) {
                check_keys(parameters, diagnostics);
            }
        }
        dimensions.push(Dimension { variants: variants.iter().cloned().collect(), shares_file });
    }
    faults.or(dimensions)
}

/// For each dimension, whether its variants share a file.
fn layout(map: &Map, dimensions: usize) -> Result<Vec<bool>> {
    let Some(Entry { key, value }) = map.entry("variants_layout") else {
        return Ok(vec![false; dimensions]);
    };
    let words = value.expect_list("`variants_layout`")?;
    let mut faults = Diagnostics::default();
    if words.len() != dimensions {
        let (given, needed) = (counted(words.len(), "item"), counted(dimensions, "dimension"));
        let error =
            Diagnostic::error(key.span(), format!("`variants_layout` has {given}, but `variants` has {needed}"));
        faults.push(error.help(format!("give {} for each dimension", alternatives(LAYOUTS))));
    }
    for word in words.iter().filter(|word| !LAYOUTS.contains(&word.written())) {
        let message = format!("a layout is {}, not `{}`", alternatives(LAYOUTS), word.written());
        faults.push(Diagnostic::error(word.span(), message).suggest(word.written(), LAYOUTS));
    }
    faults.or(words.iter().map(|word| word.written() == "single_file").collect())
}

fn grid_width(map: &Map, dimensions: &[Dimension]) -> Result<usize> {
    match map.get("grid_width").map(|node| (node, node.data())) {
        Some((_, &Data::Int(width @ 2..))) => Ok(usize::try_from(width).unwrap_or(usize::MAX)),
        None | Some((_, Data::Int(_))) => {
            let widths =
                dimensions.iter().filter(|dimension| dimension.shares_file).map(|dimension| dimension.variants.len());
            Ok(widths.into_iter().find(|&width| width > 1).unwrap_or(1))
        }
        Some((node, _)) => Err(node.mismatch("`grid_width`", "a whole number")),
    }
}
