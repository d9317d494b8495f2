//! The properties of a run, under the names that upstream's wptreport and metadata use.

use std::env::consts;

use serde_json::{Map, Value};
use wptsmith_browser::launch::Launcher;

pub type RunInfo = Map<String, Value>;

/// May start the browser to ask its version, so call it only when needed.
pub fn run_info(launcher: &dyn Launcher, is_headless: bool) -> RunInfo {
    let identity = launcher.identity();
    let os = identity.os.as_deref().unwrap_or(consts::OS).to_lowercase();
    let mut info = RunInfo::new();
    let mut set = |name: &str, value: Value| drop(info.insert(name.into(), value));
    set("product", identity.product.into());
    if let Some(version) = identity.version {
        set("browser_version", version.into());
    }
    set(
        "os",
        ["mac", "win"]
            .into_iter()
            .find(|short| os.starts_with(short))
            .unwrap_or(&os)
            .into(),
    );
    // The rest of this machine says nothing about a remote one.
    if identity.os.is_none() {
        set("processor", consts::ARCH.into());
        set("bits", usize::BITS.into());
        set("headless", is_headless.into());
        let release = std::fs::read_to_string("/etc/os-release").unwrap_or_default();
        if let Some(version) = release
            .lines()
            .find_map(|line| line.strip_prefix("VERSION_ID="))
        {
            set("os_version", version.trim_matches('"').into());
        }
    }
    set("debug", false.into());
    info
}
