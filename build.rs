//! Embeds the default templates. `regenerate/build.rs` keeps `generated/` up to date.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use walkdir::WalkDir;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").ok_or("this runs under Cargo")?);
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("this runs under Cargo")?);
    embed(&root.join("templates/canvas"), &out)
}

/// Copies the templates to `out`, with the expression that includes them. Only a new run of this script
/// changes the copies, so with `live-templates` an edit causes no build.
fn embed(folder: &Path, out: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let watched = if cfg!(feature = "live-templates") { "build.rs" } else { "templates/canvas" };
    println!("cargo::rerun-if-changed={watched}");
    let mut list = String::from("&[\n");
    let is_litter = |name: &str| name.starts_with(['.', '#']) || name.ends_with('~');
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| !is_litter(&entry.file_name().to_string_lossy())) {
        let entry = entry?;
        if entry.file_type().is_file() {
            let name = entry.path().strip_prefix(folder)?.to_string_lossy().replace('\\', "/");
            let copy = format!("template-{}", name.replace('/', "%"));
            let bytes = fs::read(entry.path())?;
            if fs::read(out.join(&copy)).ok().as_ref() != Some(&bytes) {
                fs::write(out.join(&copy), bytes)?;
            }
            writeln!(list, "({name:?}, include_bytes!({copy:?})),")?;
        }
    }
    Ok(fs::write(out.join("embedded.rs"), list + "]")?)
}
