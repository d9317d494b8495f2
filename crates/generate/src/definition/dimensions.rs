//! Reading `variants` and `variants_layout`.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives, counted};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Entry, Map, Node};
use wptsmith_jinja::LoopHead;

use crate::definition::vocabulary::Vocabulary;

const MULTI_FILES: &str = "multi_files";

const PAIRWISE: &str = "pairwise";

/// A `pairwise` is read as one dimension for each of its loops, so that all else can take them for ordinary loops.
pub struct Pairwise {
    pub span: Span,
    pub loops: usize,
}

pub struct Dimension {
    /// Set on the first loop of a `pairwise`.
    pub pairwise: Option<Pairwise>,
    /// Each names a map of parameters, or nothing.
    pub variants: Vec<Entry>,
    /// A loop has this instead of variants.
    pub head: Option<LoopHead>,
    pub shares_file: bool,
    /// Whether a query in the URL chooses among the variants that share the file.
    pub is_query: bool,
}

pub fn read(
    map: &Map,
    vocabulary: &Vocabulary,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Dimension>> {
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
    let layout = faults
        .keep(layout(map, nodes.len(), vocabulary.layouts()))
        .unwrap_or_else(|| vec![MULTI_FILES; nodes.len()]);
    let mut dimensions = Vec::new();
    for (node, layout) in nodes.iter().zip(layout) {
        let (shares_file, is_query) = (layout != MULTI_FILES, layout == "query");
        if vocabulary.has_expressions && node.as_str().is_some() {
            let head = faults.keep(LoopHead::parse(node));
            dimensions.push(Dimension {
                pairwise: None,
                variants: Vec::new(),
                head,
                shares_file,
                is_query,
            });
            continue;
        }
        if vocabulary.has_expressions && node.as_map().is_none() {
            faults.append(node.mismatch(
                "a dimension of `variants`",
                "a map or a loop such as `side in sides`",
            ));
            continue;
        }
        let Some(variants) = faults.keep(node.expect_map("a dimension of `variants`")) else {
            continue;
        };
        if let Some(entry) = variants.entry(PAIRWISE) {
            if vocabulary.is_format_2 {
                let heads = faults
                    .keep(pairwise_loops(variants, entry))
                    .unwrap_or_default();
                let mut pairwise = Some(Pairwise {
                    span: entry.key.span().clone(),
                    loops: heads.len(),
                });
                dimensions.extend(heads.into_iter().map(|head| Dimension {
                    pairwise: pairwise.take(),
                    variants: Vec::new(),
                    head: Some(head),
                    shares_file,
                    is_query,
                }));
                continue;
            }
            if vocabulary.has_expressions && entry.value.as_list().is_some() {
                let error = Diagnostic::error(entry.key.span(), "`pairwise` needs format 2");
                faults.push(error.help("put `format: 2` at the top of the file"));
                continue;
            }
        }
        if variants.iter().len() == 0 {
            diagnostics.push(Diagnostic::warning(
                node.span(),
                "this dimension has no variants, so the definition gives no tests",
            ));
        }
        for Entry { key, value } in variants.iter().filter(|variant| !variant.value.is_null()) {
            if vocabulary.has_expressions
                && key.written().contains(" in ")
                && value.as_map().is_none()
            {
                faults.push(unquoted_loop(key));
                continue;
            }
            if let Some(parameters) =
                faults.keep(value.expect_map(&format!("the variant `{}`", key.written())))
            {
                vocabulary.check_keys(parameters, diagnostics);
            }
        }
        dimensions.push(Dimension {
            pairwise: None,
            variants: variants.iter().cloned().collect(),
            head: None,
            shares_file,
            is_query,
        });
    }
    faults.or(dimensions)
}

fn unquoted_loop(key: &Node) -> Diagnostic {
    let message = "YAML reads this loop as a map, because it holds `: `";
    Diagnostic::error(key.span(), message).help("put the whole loop in quotes")
}

/// There is at least one.
fn pairwise_loops(dimension: &Map, Entry { key, value }: &Entry) -> Result<Vec<LoopHead>> {
    const MOST_LOOPS: usize = 200;
    if let Some(other) = dimension
        .iter()
        .find(|other| other.key.written() != PAIRWISE)
    {
        let error = Diagnostic::error(
            other.key.span(),
            "`pairwise` must be alone in its dimension",
        );
        return Err(error
            .help("start another dimension with `-`, or rename a variant called `pairwise`")
            .into());
    }
    let nodes = value.expect_list("`pairwise`, with a `-` before each loop,")?;
    if nodes.is_empty() {
        return Err(Diagnostic::error(key.span(), "`pairwise` has no loops").into());
    }
    if let Some(extra) = nodes.get(MOST_LOOPS) {
        let message = format!("`pairwise` exceeds the limit of {MOST_LOOPS} loops");
        return Err(Diagnostic::error(extra.span(), message).into());
    }
    let mut faults = Diagnostics::default();
    let mut heads: Vec<LoopHead> = Vec::new();
    for node in nodes {
        let Some(head) = faults.keep(pairwise_loop(node)) else {
            continue;
        };
        for variable in &head.variables {
            if let Some(other) = heads
                .iter()
                .find(|other| other.variables.contains(variable))
            {
                let message = format!("two loops of this `pairwise` set `{variable}`");
                let error = Diagnostic::error(node.span(), message);
                faults.push(error.related(other.node.span(), "this one would be hidden"));
            }
        }
        heads.push(head);
    }
    faults.or(heads)
}

fn pairwise_loop(node: &Node) -> Result<LoopHead> {
    if node.as_str().is_some() {
        return LoopHead::parse(node);
    }
    let mut entries = node.as_map().into_iter().flat_map(Map::iter);
    Err(
        match entries.find(|entry| entry.key.written().contains(" in ")) {
            Some(entry) => unquoted_loop(&entry.key).into(),
            None => node.mismatch("an item of `pairwise`", "a loop such as `side in sides`"),
        },
    )
}

/// For each dimension, one of the words `known`.
fn layout<'a>(map: &'a Map, dimensions: usize, known: &[&'static str]) -> Result<Vec<&'a str>> {
    let layouts = || known.iter().copied();
    let Some(Entry { key, value }) = map.entry("variants_layout") else {
        return Ok(vec![MULTI_FILES; dimensions]);
    };
    let words = value.expect_list("`variants_layout`")?;
    let mut faults = Diagnostics::default();
    if words.len() != dimensions {
        let (given, needed) = (
            counted(words.len(), "item"),
            counted(dimensions, "dimension"),
        );
        let error = Diagnostic::error(
            key.span(),
            format!("`variants_layout` has {given}, but `variants` has {needed}"),
        );
        faults.push(error.help(format!(
            "give {} for each dimension",
            alternatives(layouts())
        )));
    }
    for word in words.iter().filter(|word| !known.contains(&word.written())) {
        let message = format!(
            "a layout is {}, not `{}`",
            alternatives(layouts()),
            word.written()
        );
        faults.push(Diagnostic::error(word.span(), message).suggest(word.written(), layouts()));
    }
    faults.or(words.iter().map(|word| word.written()).collect())
}
