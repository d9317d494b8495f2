//! Regenerates `generated/` from `yaml/` and `templates/`.

use std::env;
use std::path::PathBuf;

#[path = "../src/generate/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the library uses the rest")]
mod generate;

fn main() -> Result<(), &'static str> {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").ok_or("this runs under Cargo")?);
    // The project has every template itself.
    generate::build_script::run(package.parent().ok_or("this runs inside the project")?, &[]);
    Ok(())
}
