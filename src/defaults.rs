//! The default templates and resources.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use wptsmith_generate::build_script;
use wptsmith_generate::workspace::Embedded;

const BUILT_IN: Embedded = include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

pub fn embedded() -> Embedded {
    static LIVE: LazyLock<Option<Embedded>> = LazyLock::new(read_sources);
    if cfg!(feature = "live-templates") {
        LIVE.unwrap_or(BUILT_IN)
    } else {
        BUILT_IN
    }
}

/// The files that a build would embed now, if the sources are still where they were.
fn read_sources() -> Option<Embedded> {
    let templates = Path::new(env!("CARGO_MANIFEST_DIR")).join("templates");
    let mut files: Vec<(&str, &[u8])> = Vec::new();
    for (name, path) in build_script::files_to_embed(&templates).ok()? {
        files.push((name.leak(), fs::read(path).ok()?.leak()));
    }
    if files.is_empty() {
        return None;
    }
    Some(files.leak())
}
