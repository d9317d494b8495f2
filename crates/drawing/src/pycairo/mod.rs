//! The `cairo` module: what pycairo and cairocffi offer for drawing on images.
//!
//! Parameters have cairocffi's names, since only cairocffi takes them as keywords.

mod constants;
mod context;
mod cost;
mod matrix;
mod paths;
mod pattern;
mod recording;
mod surface;
mod text;

use crate::error::Result;
use crate::language::{Call, Native};
pub use crate::pycairo::constants::{constant, constant_names};
pub use crate::pycairo::context::{Canvas, new_context};
pub use crate::pycairo::matrix::{MATRIX_FIELDS, matrix_components};
pub use crate::pycairo::pattern::pattern_class;
pub use crate::pycairo::surface::new_surface;
pub use crate::pycairo::text::FontFace;

type Tables = &'static [&'static [Native]];

pub static CLASSES: Tables = &[
    context::CLASSES,
    surface::CLASSES,
    recording::CLASSES,
    pattern::CLASSES,
    matrix::CLASSES,
    text::CLASSES,
];
pub static CONTEXT: Tables = &[
    context::DRAWING,
    paths::METHODS,
    context::STATE,
    matrix::CONTEXT,
    text::CONTEXT,
];

/// The methods of the class with this name.
pub fn methods(class: &str) -> Tables {
    static SURFACE: Tables = &[surface::IMAGE, surface::COMMON];
    static RECORDING: Tables = &[recording::METHODS, surface::COMMON];
    static MATRIX: Tables = &[matrix::METHODS];
    static SOLID: Tables = &[pattern::SOLID, pattern::COMMON];
    static TILED: Tables = &[pattern::SURFACE, pattern::COMMON];
    static LINEAR: Tables = &[pattern::GRADIENT, pattern::LINEAR, pattern::COMMON];
    static RADIAL: Tables = &[pattern::GRADIENT, pattern::RADIAL, pattern::COMMON];
    static MESH: Tables = &[pattern::MESH, pattern::COMMON];
    static FACE: Tables = &[text::FACE];
    static OPTIONS: Tables = &[text::OPTIONS];
    match class {
        "Context" => CONTEXT,
        "ImageSurface" => SURFACE,
        "RecordingSurface" => RECORDING,
        "Matrix" => MATRIX,
        "SolidPattern" => SOLID,
        "SurfacePattern" => TILED,
        "LinearGradient" => LINEAR,
        "RadialGradient" => RADIAL,
        "MeshPattern" => MESH,
        "ToyFontFace" => FACE,
        "FontOptions" => OPTIONS,
        _ => &[],
    }
}

/// A number for Cairo, which draws nonsense or aborts when given NaN or an infinity.
fn number(call: &Call, index: usize) -> Result<f64> {
    match call.float(index)? {
        number if number.is_finite() => Ok(number),
        _ => Err(call.invalid(index, "must be finite")),
    }
}

fn number_or(call: &Call, index: usize, default: f64) -> Result<f64> {
    if call.has(index) {
        number(call, index)
    } else {
        Ok(default)
    }
}

/// `N` numbers, from the argument `first` on.
fn numbers<const N: usize>(call: &Call, first: usize) -> Result<[f64; N]> {
    let mut numbers = [0.0; N];
    for (index, slot) in numbers.iter_mut().enumerate() {
        *slot = number(call, first + index)?;
    }
    Ok(numbers)
}
