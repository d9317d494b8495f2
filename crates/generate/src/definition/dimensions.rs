//! Reading `variants` and `variants_layout`.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives, counted};
use wptsmith_core::yaml::{Entry, Map};
use wptsmith_jinja::LoopHead;

use crate::definition::vocabulary::Vocabulary;

const MULTI_FILES: &str = "multi_files";

pub struct Dimension {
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
                let error = Diagnostic::error(
                    key.span(),
                    "YAML reads this loop as a map, because it holds `: `",
                );
                faults.push(error.help("put the whole loop in quotes"));
                continue;
            }
            if let Some(parameters) =
                faults.keep(value.expect_map(&format!("the variant `{}`", key.written())))
            {
                vocabulary.check_keys(parameters, diagnostics);
            }
        }
        dimensions.push(Dimension {
            variants: variants.iter().cloned().collect(),
            head: None,
            shares_file,
            is_query,
        });
    }
    faults.or(dimensions)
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
