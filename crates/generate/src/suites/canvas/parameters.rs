//! The parameters that mean something to the generator or to the default templates.

use std::sync::Arc;

use minijinja::Value;
use minijinja::value::Tuple;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::yaml::Entry;
use wptsmith_jinja as jinja;

use crate::definition::{Cell, Kind, Order, Parameter, Vocabulary};
use crate::macros::Assertions;
use crate::suites::canvas::canvas_type::{self, CanvasType};

pub const REFERENCES: [&str; 4] = [
    "reference",
    "html_reference",
    "cairo_reference",
    "img_reference",
];

pub static VOCABULARY: Vocabulary = Vocabulary {
    parameters: PARAMETERS,
    references: &REFERENCES,
    scripts: &["code", "reference", "html_reference", "cairo_reference"],
    assertions: Assertions::Helpers,
    has_expressions: false,
    has_markup: false,
    is_format_2: false,
    has_strict_flags: false,
    order: Order::FirstFastest,
    default,
};

#[rustfmt::skip]
const PARAMETERS: &[Parameter] = &[
    Parameter::new("name", Kind::Text, "The test's name, which starts its file names and picks its folder."),
    Parameter::new("code", Kind::Script, "The test's JavaScript, with `canvas` and `ctx` in scope."),
    Parameter::new("desc", Kind::Text, "What the test checks, in one sentence."),
    Parameter::new("notes", Kind::Text, "Remarks that the page shows."),
    Parameter::new("size", Kind::Size, "Width and height of the canvas; 100 by 50 if unset."),
    Parameter::new("enabled", Kind::Flag, "Unless this renders to `true`, no test is written."),
    Parameter::new("DISABLED", Kind::Marker, "If present, the whole definition is skipped."),
    Parameter::new("canvas_types", Kind::Choices(&canvas_type::NAMES), "The kinds of canvas to test; all three if unset."),
    Parameter::new("test_type", Kind::TestType, "The kind of testharness test; a reftest takes only `promise`."),
    Parameter::new("images", Kind::Names, "Images that the page loads before the test."),
    Parameter::new("svgimages", Kind::Names, "Images that the page loads as SVG `<image>` elements."),
    Parameter::new("fonts", Kind::Names, "Font families that the page declares."),
    Parameter::new("font_unused_in_dom", Kind::Flag, "Declare the fonts without using them in the page."),
    Parameter::new("append_variants_to_name", Kind::Flag, "Whether a `multi_files` variant adds `.NAME` to `name`; true if unset."),
    Parameter::new("manual", Kind::Marker, "If present, the file name ends in `-manual`."),
    Parameter::new("reference", Kind::Script, "JavaScript that draws the reference of a reftest."),
    Parameter::new("html_reference", Kind::Script, "HTML that is the reference of a reftest."),
    Parameter::new("cairo_reference", Kind::Script, "A pycairo script that draws the reference of a reftest."),
    Parameter::new("img_reference", Kind::Text, "The URL of an image that is the reference of a reftest."),
    Parameter::new("expected", Kind::Text, "A picture to show beside the result: `green`, `clear`, or `size W H` and a pycairo script."),
    Parameter::new("expected_img", Kind::Text, "The URL of a picture to show beside the result."),
    Parameter::new("fuzzy", Kind::Text, "How far a reftest may differ, as `maxDifference=0-1; totalPixels=0-100`."),
    Parameter::new("timeout", Kind::Text, "`long` gives the test more time."),
    Parameter::new("html_lang", Kind::Text, "The `lang` of the page's `<html>` element."),
    Parameter::new("canvas", Kind::Text, "More attributes for the `<canvas>` element."),
    Parameter::new("attributes", Kind::Text, "JavaScript for the second argument of `getContext`."),
    Parameter::new("variants", Kind::Variants, "Dimensions, each a map from variant names to parameters."),
    Parameter::new("variants_layout", Kind::Layout, "For each dimension, whether its variants share a file."),
    Parameter::new("grid_width", Kind::Count, "Cells in a row of a grid."),
    Parameter::new("lint", Kind::Lint, "`{allow: [RULE, …]}` switches lint rules off for this definition or variant."),
    Parameter::new("canvas_type", Kind::Generated, "`HtmlCanvas`, `OffscreenCanvas` or `Worker`."),
    Parameter::new("id", Kind::Generated, "The position in the grid, from 0."),
    Parameter::new("file_name", Kind::Generated, "The file name without its ending."),
    Parameter::new("template_type", Kind::Generated, "`testharness`, or the name of the reference's key."),
    Parameter::new("reference_file_link", Kind::Generated, "The reference page, in a reftest's own template."),
    Parameter::new("variant_names", Kind::Generated, "The variant's name in each dimension."),
    Parameter::new("file_variant_names", Kind::Generated, "The same for `multi_files` dimensions."),
    Parameter::new("grid_variant_names", Kind::Generated, "The same for `single_file` dimensions."),
    Parameter::new("variant_name", Kind::Generated, "`variant_names` joined by dots."),
    Parameter::new("file_variant_name", Kind::Generated, "`file_variant_names` joined by dots."),
    Parameter::new("grid_variant_name", Kind::Generated, "`grid_variant_names` joined by dots."),
];

pub fn value(cell: &Arc<Cell>, key: &str) -> Result<Option<Value>> {
    let value = match key {
        "canvas_type" => {
            jinja::depend_on_own();
            Value::from(CanvasType::of(cell).name())
        }
        "file_name" => Value::from(file_name(cell)?),
        "template_type" => Value::from(cell.variant.reference_key.unwrap_or("testharness")),
        "expected_img" | "img_reference" => {
            jinja::depend_on_own();
            match cell.late_value(key) {
                Some(url) => url,
                None => return cell.common_value(key),
            }
        }
        "size" if let Some(entry) = cell.variant.entry(key) => size(cell, entry)?,
        _ => return cell.common_value(key),
    };
    Ok(Some(value))
}

pub fn file_name(cell: &Arc<Cell>) -> Result<String> {
    let suffix = if cell.variant.entry("manual").is_some() {
        "-manual"
    } else {
        ""
    };
    Ok(cell.name()? + suffix)
}

fn size(cell: &Arc<Cell>, Entry { key, value }: &Entry) -> Result<Value> {
    let Some([width, height]) = value.as_list() else {
        let error = Diagnostic::error(value.span(), "`size` must be a width and a height");
        return Err(error.help("write `size: [100, 50]`").into());
    };
    let scope = cell.scope();
    let width = jinja::value_of(&scope, key, width)?;
    let height = jinja::value_of(&scope, key, height)?;
    Ok(Value::from(Tuple::from([width, height])))
}

/// The value of a parameter that a definition leaves out. The others are undefined.
fn default(name: &str) -> Option<Value> {
    thread_local! {
        static SIZE: Value = Value::from(Tuple::from([Value::from(100), Value::from(50)]));
        static NO_NAMES: Value = Value::from(Vec::<Value>::new());
    }
    Some(match name {
        "desc" | "notes" => Value::from(""),
        "size" => SIZE.with(Value::clone),
        "enabled" => Value::from("true"),
        "canvas_types" => CanvasType::ALL.into_iter().map(CanvasType::name).collect(),
        "images" | "svgimages" | "fonts" => NO_NAMES.with(Value::clone),
        "font_unused_in_dom" => Value::from(false),
        "append_variants_to_name" => Value::from(true),
        _ => return None,
    })
}
