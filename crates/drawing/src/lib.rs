//! Draws pycairo scripts on cairo-rs, with no Python.
//!
//! `language` evaluates Python's syntax, `library` holds its built-in functions and methods, and
//! `pycairo` the `cairo` module. A script can reach nothing that those tables do not list.

mod error;
mod fonts;
mod heap;
mod image;
mod language;
mod library;
mod limits;
mod pycairo;

pub use crate::error::ScriptError;
use crate::error::{Result, fail};
pub use crate::fonts::FontUse;
pub use crate::image::{Image, check_size};
use crate::language::{Machine, Program, Value};
pub use crate::limits::steps_taken;

/// Runs `script` on a transparent surface and returns the picture.
///
/// The limits on nesting assume that the calling thread has a stack of 64 MiB.
pub fn draw(script: &str, width: u32, height: u32) -> Result<Image, ScriptError> {
    limits::reset();
    let _heap = heap::open();
    run(script, width, height).map_err(|fault| fault.into_script_error(script))
}

/// Makes Cairo read the machine's fonts, which it otherwise does on first use, while all other threads that need them wait.
pub fn load_fonts() {
    drop(draw("cr.font_extents()", 1, 1));
}

fn run(script: &str, width: u32, height: u32) -> Result<Image> {
    check_size(width.into(), height.into())?;
    let syntax = language::parse(script)?;
    let program = Program::resolve(script, &syntax.body)?;
    let machine = Machine::new(&program);

    let surface = pycairo::new_surface(cairo::Format::ARgb32, width.into(), height.into())?;
    machine.set_global("cr", pycairo::new_context(&surface)?);
    machine.set_global("surface", Value::Surface(surface.clone()));
    machine.set_global("cairo", Value::Module("cairo"));
    machine.set_global("math", Value::Module("math"));
    machine.run(&syntax.body)?;

    // Scripts adapted from pycairo's examples begin by making their own `surface`.
    let picture = match machine.global("surface") {
        None => surface,
        Some(Value::Surface(own))
            if (own.width(), own.height()) == (surface.width(), surface.height()) =>
        {
            own
        }
        Some(_) => {
            fail!("`surface` must still name a {width}×{height} surface when the script ends")
        }
    };
    Ok(Image::from_surface(&picture, machine.font_use.get())?)
}
