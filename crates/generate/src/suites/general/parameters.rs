//! The parameters that mean something to the general suite.

use std::sync::Arc;

use minijinja::Value;
use wptsmith_core::diagnostic::Result;

use crate::definition::{Cell, Kind, Order, Parameter, Vocabulary};
use crate::macros::Assertions;

/// The keys at the top of a definition file.
pub const FILE_KEYS: [&str; 5] = ["format", "directory", "data", "data_files", "tests"];

pub const REFERENCES: [&str; 2] = ["reference", "mismatch"];

pub static FORMAT_1: Vocabulary = Vocabulary {
    parameters: PARAMETERS.split_at(PARAMETERS.len() - ADDED_IN_FORMAT_2).0,
    scripts: &["code"],
    is_format_2: false,
    ..FORMAT_2
};

pub static FORMAT_2: Vocabulary = Vocabulary {
    parameters: PARAMETERS,
    is_format_2: true,
    references: &REFERENCES,
    scripts: &["code", "setup"],
    assertions: Assertions::Testharness,
    has_expressions: true,
    has_markup: true,
    has_strict_flags: true,
    order: Order::FirstSlowest,
    default,
};

/// How many of the last parameters are free for an author's own use in format 1.
const ADDED_IN_FORMAT_2: usize = 10;

#[rustfmt::skip]
const PARAMETERS: &[Parameter] = &[
    Parameter::new("name", Kind::Text, "The test's name, which starts its file names unless it has `files`."),
    Parameter::new("files", Kind::Files, "The exact files to write, in place of one of the usual kinds of test."),
    Parameter::new("code", Kind::Script, "The test's JavaScript."),
    Parameter::new("html", Kind::Text, "The body of the page."),
    Parameter::new("reference", Kind::Text, "The body of a page that must look the same."),
    Parameter::new("mismatch", Kind::Text, "The body of a page that must look different."),
    Parameter::new("crash", Kind::Flag, "If true, the test passes unless the browser crashes."),
    Parameter::new("globals", Kind::Texts, "The scopes of an `.any.js` test, such as `window` and `worker`."),
    Parameter::new("desc", Kind::Text, "What the test checks, in one sentence."),
    Parameter::new("help", Kind::Texts, "URLs of the specifications that it checks."),
    Parameter::new("style", Kind::Text, "CSS for the test and its references."),
    Parameter::new("test_style", Kind::Text, "CSS for the test alone."),
    Parameter::new("scripts", Kind::Texts, "URLs of scripts that the test and its references load."),
    Parameter::new("timeout", Kind::Text, "`long` gives the test more time."),
    Parameter::new("fuzzy", Kind::Text, "How far a reftest may differ, as `maxDifference=0-1; totalPixels=0-100`."),
    Parameter::new("test_type", Kind::TestType, "How `code` runs; `sync` if unset."),
    Parameter::new("flags", Kind::Texts, "Flags for the file name, such as `https` and `tentative`."),
    Parameter::new("enabled", Kind::Flag, "Unless this renders to `true`, the variant is left out."),
    Parameter::new("DISABLED", Kind::Marker, "If present, the whole definition is skipped."),
    Parameter::new("variants", Kind::Variants, "Dimensions, each a loop or a map from variant names to parameters."),
    Parameter::new("variants_layout", Kind::Layout, "For each dimension, whether its variants share a file."),
    Parameter::new("append_variants_to_name", Kind::Flag, "Whether a named `multi_files` variant adds `.NAME` to `name`; true if unset."),
    Parameter::new("let", Kind::Expressions, "Names for Jinja expressions, whose values keep their types."),
    Parameter::new("serial_by", Kind::Expression, "An expression. `serial` counts apart for each of its values."),
    Parameter::new("lint", Kind::Lint, "`{allow: [RULE, …]}` switches lint rules off for this definition or variant."),
    Parameter::new("serial", Kind::Generated, "The count, from 1, of the definition's enabled variants."),
    Parameter::new("file_serial", Kind::Generated, "The same, but variants that share a file count as one."),
    Parameter::new("variant_names", Kind::Generated, "The variant's name in each dimension that is a map."),
    Parameter::new("file_variant_names", Kind::Generated, "The same for `multi_files` dimensions."),
    Parameter::new("grid_variant_names", Kind::Generated, "The same for `single_file` dimensions."),
    Parameter::new("variant_name", Kind::Generated, "`variant_names` joined by dots."),
    Parameter::new("file_variant_name", Kind::Generated, "`file_variant_names` joined by dots."),
    Parameter::new("grid_variant_name", Kind::Generated, "`grid_variant_names` joined by dots."),
    Parameter::new("title", Kind::Text, "The page's title; the name if unset."),
    Parameter::new("author", Kind::Authors, "A map of `name` and `url`, or a list of them."),
    Parameter::new("head", Kind::Text, "Markup for the head of the test, before any script."),
    Parameter::new("stylesheets", Kind::Texts, "URLs of style sheets for the test and its references."),
    Parameter::new("headers", Kind::Headers, "HTTP headers, which go into the test's `.headers` file."),
    Parameter::new("setup", Kind::Script, "JavaScript that runs once for each page, before its subtests."),
    Parameter::new("script", Kind::Text, "`window` or `worker`, for a `.window.js` or `.worker.js` test."),
    Parameter::new("module", Kind::Flag, "If true, the page's `setup` and `code` are a module."),
    Parameter::new("quirks", Kind::Flag, "If true, the test and its references have no doctype."),
    Parameter::new("svg", Kind::Attributes, "Makes the test an SVG document, with `html` in its root: `true`, or the root's attributes."),
];

pub fn value(cell: &Arc<Cell>, key: &str) -> Result<Option<Value>> {
    match (key, cell.variant.entry(key)) {
        // Too useful a word to keep from authors.
        ("id", Some(_)) => cell.written(key),
        // Beside `files`, it may be a status code or the like.
        ("code", Some(entry)) if entry.value.as_str().is_none() && !entry.value.has_jinja() => {
            Ok(Some(entry.value.constant().clone()))
        }
        ("variants", _) => Ok(cell.late_value(key)),
        _ => cell.common_value(key),
    }
}

fn default(name: &str) -> Option<Value> {
    match name {
        "enabled" => Some(Value::from("true")),
        _ => None,
    }
}
