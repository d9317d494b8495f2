//! What can be told of a definition before it is rendered.

use crate::definition::Definition;
use crate::suites::canvas::canvas_type::CanvasType;

/// A guess that orders definitions by the time that they take.
pub fn cost(definition: &Definition) -> usize {
    const VARIANTS_PER_SCRIPT: usize = 100;
    definition.tests * definition.cells + scripts(definition).count() * VARIANTS_PER_SCRIPT
}

/// A guess at whether its scripts draw text.
pub fn needs_fonts(definition: &Definition) -> bool {
    scripts(definition).any(|script| script.contains("font"))
}

/// The Cairo scripts that all its variants share, as written.
fn scripts(definition: &Definition) -> impl Iterator<Item = &str> {
    let texts = ["expected", "cairo_reference"]
        .into_iter()
        .filter_map(|key| definition.parameters().get(key)?.as_str());
    texts.filter(|text| text.contains('\n'))
}

/// A lower bound on the files of each of its tests.
pub fn least_files_per_test(definition: &Definition) -> usize {
    let is_set = |key| definition.layers().any(|layer| layer.get(key).is_some());
    if is_set("enabled") {
        0
    } else if is_set("canvas_types") {
        1
    } else {
        CanvasType::ALL.len()
    }
}
