//! Generating from a Cargo build script.

use std::path::Path;

use super::diagnostic::{Diagnostics, Result};
use super::plan::Plan;
use super::tree::{self, Options};
use super::workspace::{Embedded, Workspace};

/// If set, a build leaves the output alone.
pub const SKIP_VARIABLE: &str = "WPTSMITH_NO_GENERATE";

/// Updates the project at `root` if Cargo is building it in place, and tells Cargo when to ask again.
pub fn run(root: &Path, embedded: Embedded) {
    println!("cargo::rerun-if-env-changed={SKIP_VARIABLE}");
    // On docs.rs, cairo-sys links no library. As a constant, this keeps all that needs one out of the script.
    const IS_ON_DOCS_RS: bool = option_env!("DOCS_RS").is_some();
    if IS_ON_DOCS_RS {
        return;
    }
    let is_skipped = std::env::var_os(SKIP_VARIABLE).is_some_and(|value| !value.is_empty());
    if is_skipped || is_cargos_copy(root) {
        return;
    }
    if is_installing() {
        // `cargo install --path` shares `target/` with later builds, which must not take this run for theirs.
        println!("cargo::rerun-if-changed=no-such-file-so-always");
        return;
    }
    match update(root, embedded) {
        Ok(warnings) => report("warning", &warnings),
        Err(diagnostics) => report("error", &diagnostics),
    }
}

fn update(root: &Path, embedded: Embedded) -> Result<Diagnostics> {
    let workspace = Workspace::open(root, embedded)?;
    let plan = Plan::new(&workspace)?;
    let comparison = tree::update(&plan, Options::default())?;
    let mut warnings = plan.warnings.clone();
    warnings.append(comparison.kept_warning().into_iter().collect());

    // Watching the output restores a deleted or edited file. A run that writes causes one more, which
    // writes nothing, and so the build settles. Cargo would rerun for ever on a path that does not exist.
    let output = workspace.output_root();
    let outputs = if workspace.owns_output() {
        vec![output]
    } else {
        plan.folders.iter().map(|(_, folder)| output.join(folder)).collect()
    };
    for folder in workspace.input_folders().iter().chain(&outputs).filter(|folder| folder.exists()) {
        println!("cargo::rerun-if-changed={}", folder.display());
    }
    Ok(warnings)
}

/// Cargo shows these lines as its own, and fails the build after an `error`.
fn report(level: &str, diagnostics: &Diagnostics) {
    for diagnostic in diagnostics.iter() {
        let level = if diagnostic.is_error() { level } else { "warning" };
        let text = diagnostic.to_string();
        let text = text.strip_prefix(&format!("{level}: ")).unwrap_or(&text);
        text.lines().for_each(|line| println!("cargo::{level}={line}"));
    }
}

/// Whether `root` is an unpacked package, a vendored crate, or inside Cargo's checkout of a git source.
fn is_cargos_copy(root: &Path) -> bool {
    ["Cargo.toml.orig", ".cargo-checksum.json"].iter().any(|marker| root.join(marker).exists())
        || root.ancestors().any(|folder| folder.join(".cargo-ok").exists())
}

/// Cargo sets no variable that tells `cargo install` from `cargo build`, so this reads its command line.
fn is_installing() -> bool {
    const TAKE_A_VALUE: [&str; 4] = ["--color", "--config", "-C", "-Z"];
    let arguments = parent_arguments();
    let mut pairs = arguments.iter().zip(arguments.iter().skip(1));
    let command =
        pairs.find(|(previous, word)| !word.starts_with(['-', '+']) && !TAKE_A_VALUE.contains(&previous.as_str()));
    command.is_some_and(|(_, word)| word == "install")
}

#[cfg(unix)]
fn parent_arguments() -> Vec<String> {
    let parent = std::os::unix::process::parent_id().to_string();
    if let Ok(line) = std::fs::read(format!("/proc/{parent}/cmdline")) {
        return String::from_utf8_lossy(&line).split('\0').map(str::to_owned).collect();
    }
    let listing = std::process::Command::new("ps").args(["-o", "args=", "-p", &parent]).output();
    let line = listing.map(|listing| listing.stdout).unwrap_or_default();
    String::from_utf8_lossy(&line).split_whitespace().map(str::to_owned).collect()
}

#[cfg(not(unix))]
fn parent_arguments() -> Vec<String> {
    Vec::new()
}
