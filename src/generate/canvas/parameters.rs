//! The parameters that mean something to the generator or to the default templates.

use minijinja::Value;
use minijinja::value::Tuple;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CanvasType {
    Html,
    Offscreen,
    Worker,
}

impl CanvasType {
    pub const ALL: [Self; 3] = [Self::Html, Self::Offscreen, Self::Worker];

    pub fn name(self) -> &'static str {
        match self {
            Self::Html => "HtmlCanvas",
            Self::Offscreen => "OffscreenCanvas",
            Self::Worker => "Worker",
        }
    }
}

pub const TEST_TYPES: [&str; 3] = ["sync", "async", "promise"];
pub const LAYOUTS: [&str; 2] = ["multi_files", "single_file"];
pub const REFERENCES: [&str; 4] = ["reference", "html_reference", "cairo_reference", "img_reference"];

/// What a parameter holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// Text in which macros are expanded.
    Script,
    Flag,
    /// Only its presence counts.
    Marker,
    Size,
    Count,
    Names,
    CanvasTypes,
    TestType,
    Variants,
    Layout,
    /// Read by `wptsmith lint` alone.
    Lint,
    /// Set by the generator; a definition may not.
    Generated,
}

pub struct Parameter {
    pub name: &'static str,
    pub kind: Kind,
    pub description: &'static str,
}

const fn parameter(name: &'static str, kind: Kind, description: &'static str) -> Parameter {
    Parameter { name, kind, description }
}

#[rustfmt::skip]
pub const PARAMETERS: &[Parameter] = &[
    parameter("name", Kind::Text, "The test's name, which starts its file names and picks its folder."),
    parameter("code", Kind::Script, "The test's JavaScript, with `canvas` and `ctx` in scope."),
    parameter("desc", Kind::Text, "What the test checks, in one sentence."),
    parameter("notes", Kind::Text, "Remarks that the page shows."),
    parameter("size", Kind::Size, "Width and height of the canvas; 100 by 50 if unset."),
    parameter("enabled", Kind::Flag, "Unless this renders to `true`, no test is written."),
    parameter("DISABLED", Kind::Marker, "If present, the whole definition is skipped."),
    parameter("canvas_types", Kind::CanvasTypes, "The kinds of canvas to test; all three if unset."),
    parameter("test_type", Kind::TestType, "The kind of testharness test; a reftest takes only `promise`."),
    parameter("images", Kind::Names, "Images that the page loads before the test."),
    parameter("svgimages", Kind::Names, "Images that the page loads as SVG `<image>` elements."),
    parameter("fonts", Kind::Names, "Font families that the page declares."),
    parameter("font_unused_in_dom", Kind::Flag, "Declare the fonts without using them in the page."),
    parameter("append_variants_to_name", Kind::Flag, "Whether a `multi_files` variant adds `.NAME` to `name`; true if unset."),
    parameter("manual", Kind::Marker, "If present, the file name ends in `-manual`."),
    parameter("reference", Kind::Script, "JavaScript that draws the reference of a reftest."),
    parameter("html_reference", Kind::Script, "HTML that is the reference of a reftest."),
    parameter("cairo_reference", Kind::Script, "A pycairo script that draws the reference of a reftest."),
    parameter("img_reference", Kind::Text, "The URL of an image that is the reference of a reftest."),
    parameter("expected", Kind::Text, "A picture to show beside the result: `green`, `clear`, or `size W H` and a pycairo script."),
    parameter("expected_img", Kind::Text, "The URL of a picture to show beside the result."),
    parameter("fuzzy", Kind::Text, "How far a reftest may differ, as `maxDifference=0-1; totalPixels=0-100`."),
    parameter("timeout", Kind::Text, "`long` gives the test more time."),
    parameter("canvas", Kind::Text, "More attributes for the `<canvas>` element."),
    parameter("attributes", Kind::Text, "JavaScript for the second argument of `getContext`."),
    parameter("variants", Kind::Variants, "Dimensions, each a map from variant names to parameters."),
    parameter("variants_layout", Kind::Layout, "For each dimension, whether its variants share a file."),
    parameter("grid_width", Kind::Count, "Cells in a row of a grid."),
    parameter("lint", Kind::Lint, "`{allow: [RULE, …]}` switches lint rules off for this definition or variant."),
    parameter("canvas_type", Kind::Generated, "`HtmlCanvas`, `OffscreenCanvas` or `Worker`."),
    parameter("id", Kind::Generated, "The position in the grid, from 0."),
    parameter("file_name", Kind::Generated, "The file name without its ending."),
    parameter("template_type", Kind::Generated, "`testharness`, or the name of the reference's key."),
    parameter("reference_file_link", Kind::Generated, "The reference page, in a reftest's own template."),
    parameter("variant_names", Kind::Generated, "The variant's name in each dimension."),
    parameter("file_variant_names", Kind::Generated, "The same for `multi_files` dimensions."),
    parameter("grid_variant_names", Kind::Generated, "The same for `single_file` dimensions."),
    parameter("variant_name", Kind::Generated, "`variant_names` joined by dots."),
    parameter("file_variant_name", Kind::Generated, "`file_variant_names` joined by dots."),
    parameter("grid_variant_name", Kind::Generated, "`grid_variant_names` joined by dots."),
];

pub fn kind_of(name: &str) -> Option<Kind> {
    PARAMETERS.iter().find(|parameter| parameter.name == name).map(|parameter| parameter.kind)
}

/// The value of a parameter that a definition leaves out. The others are undefined.
pub fn default(name: &str) -> Option<Value> {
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
