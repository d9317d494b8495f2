//! Regenerates `generated/` from `yaml/` and `templates/`, and embeds the default templates in the library.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use wptsmith_generate::build_script;

fn main() -> Result<(), Box<dyn Error>> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").ok_or("this runs under Cargo")?);
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("this runs under Cargo")?);

    // A crate that depends on wptsmith must not change wptsmith's own tree.
    let is_dependency = option_env!("CARGO_PRIMARY_PACKAGE").is_none();
    if !is_dependency {
        // This project has every template itself, so it needs no defaults.
        build_script::run(&root, &[]);
    }
    embed_templates(&root, &out)
}

/// Copies the default templates to `out`, with the expression that includes them.
///
/// Only a new run of this script changes the copies, so with `live-templates` an edit causes no build.
fn embed_templates(root: &Path, out: &Path) -> Result<(), Box<dyn Error>> {
    let watched = if cfg!(feature = "live-templates") {
        "build.rs"
    } else {
        "templates"
    };
    println!("cargo::rerun-if-changed={watched}");

    let mut list = String::from("&[\n");
    for (name, path) in build_script::files_to_embed(&root.join("templates"))? {
        let copy = format!("template-{}", name.replace('/', "%"));
        fs::write(out.join(&copy), fs::read(path)?)?;
        writeln!(list, "({name:?}, include_bytes!({copy:?})),")?;
    }
    Ok(fs::write(out.join("embedded.rs"), list + "]")?)
}
