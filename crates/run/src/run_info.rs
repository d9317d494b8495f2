//! The properties of a run, under the names that upstream's wptreport and metadata use.

use std::env::consts;
use std::path::Path;
use std::process::Command;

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
        set("browser_channel", channel(&version).into());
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
        let field = |name| {
            let value = release.lines().find_map(|line| line.strip_prefix(name))?;
            Some(value.trim_matches('"'))
        };
        if let Some(version) = field("VERSION_ID=") {
            let distribution = field("NAME=").unwrap_or("Linux");
            set("os_version", version.into());
            set("linux_distro", distribution.into());
            set("version", format!("{distribution} {version}").into());
        }
    }
    set("debug", false.into());
    info
}

/// Firefox's versions tell their channel, as in `140.0b3`. Any other is taken to be stable.
fn channel(version: &str) -> &'static str {
    match version.chars().find(char::is_ascii_alphabetic) {
        Some('a') => "nightly",
        Some('b') => "beta",
        _ => "stable",
    }
}

/// The commit that is checked out around `root`.
pub fn revision(root: &Path) -> Option<String> {
    let mut git = Command::new("git");
    let output = git
        .args(["rev-parse", "--verify", "HEAD"])
        .current_dir(root)
        .output();
    let output = output.ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
