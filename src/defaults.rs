//! The default templates and resources.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use crate::generate::files;
use crate::generate::workspace::Embedded;

const BUILT_IN: Embedded = include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

pub fn embedded() -> Embedded {
    static LIVE: LazyLock<Option<Embedded>> = LazyLock::new(read_sources);
    if cfg!(feature = "live-templates") { LIVE.unwrap_or(BUILT_IN) } else { BUILT_IN }
}

/// The files that a build would embed now, if the sources are still where they were.
fn read_sources() -> Option<Embedded> {
    let files = files::list(&Path::new(env!("CARGO_MANIFEST_DIR")).join("templates/canvas")).ok()?;
    let read = files.into_iter().map(|(name, path)| Some((&*name.leak(), &*fs::read(path).ok()?.leak())));
    Some(read.collect::<Option<Vec<_>>>().filter(|files| !files.is_empty())?.leak())
}
