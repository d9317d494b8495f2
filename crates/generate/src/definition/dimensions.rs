//! Reading `variants` and `variants_layout`.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives, counted};
use wptsmith_core::yaml::{Entry, Map};
use wptsmith_jinja::LoopHead;

use crate::definition::vocabulary::Vocabulary;

pub const LAYOUTS: [&str; 2] = ["multi_files", "single_file"];

pub struct Dimension {
    /// Each names a map of parameters, or nothing.
    pub variants: Vec<Entry>,
    /// A loop has this instead of variants.
    pub head: Option<LoopHead>,
    pub shares_file: bool,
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
        .keep(layout(map, nodes.len()))
        .unwrap_or_else(|| vec![false; nodes.len()]);
    let mut dimensions = Vec::new();
    for (node, shares_file) in nodes.iter().zip(layout) {
        if vocabulary.has_expressions && node.as_str().is_some() {
            let head = faults.keep(LoopHead::parse(node));
            dimensions.push(Dimension {
                variants: Vec::new(),
                head,
                shares_file,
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
        });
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
        let (given, needed) = (
            counted(words.len(), "item"),
            counted(dimensions, "dimension"),
        );
        let error = Diagnostic::error(
            key.span(),
            format!("`variants_layout` has {given}, but `variants` has {needed}"),
        );
        faults.push(error.help(format!("give {} for each dimension", alternatives(LAYOUTS))));
    }
    for word in words
        .iter()
        .filter(|word| !LAYOUTS.contains(&word.written()))
    {
        let message = format!(
            "a layout is {}, not `{}`",
            alternatives(LAYOUTS),
            word.written()
        );
        faults.push(Diagnostic::error(word.span(), message).suggest(word.written(), LAYOUTS));
    }
    faults.or(words
        .iter()
        .map(|word| word.written() == "single_file")
        .collect())
}
