//! A Chromium or Firefox on this machine: where its binary is, and which version it has.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::Context;
use wptsmith_core::settings::{Browser, BrowserKind};

use crate::launch::{Identity, Options};

/// What the built-in launchers have in common.
#[derive(Clone)]
pub struct Local {
    pub name: String,
    pub binary: PathBuf,
    pub options: Options,
}

impl Local {
    pub fn identity(&self, product: &str) -> Identity {
        let output = std::process::Command::new(&self.binary)
            .arg("--version")
            .output();
        let text = output
            .map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
            .unwrap_or_default();
        let version = text
            .split_whitespace()
            .find(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        let version = version.map(|version| version.trim_end_matches("esr").to_owned());
        Identity {
            product: product.into(),
            version,
            os: None,
        }
    }
}

pub fn kind_of(name: &str) -> Option<BrowserKind> {
    match name {
        "chromium" | "chrome" => Some(BrowserKind::Chromium),
        "firefox" => Some(BrowserKind::Firefox),
        _ => None,
    }
}

/// The environment variable that names the browser's binary.
pub fn variable(kind: BrowserKind) -> &'static str {
    match kind {
        BrowserKind::Chromium => "WPTSMITH_CHROMIUM",
        BrowserKind::Firefox => "WPTSMITH_FIREFOX",
    }
}

pub fn binary(name: &str, kind: BrowserKind, own: &Browser) -> anyhow::Result<PathBuf> {
    let variable = variable(kind);
    let from_environment = env::var_os(variable)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from);
    // For a built-in name the variable wins. An entry with another name keeps its own binary.
    let chosen = if kind_of(name).is_some() {
        from_environment.or(own.binary.clone())
    } else {
        own.binary.clone().or(from_environment)
    };
    match chosen {
        Some(chosen) => {
            program(&chosen).with_context(|| format!("cannot find {name} at {}", chosen.display()))
        }
        None => installed(kind)
            .with_context(|| format!("{name} is not on PATH; install it, or set {variable}")),
    }
}

pub fn installed(kind: BrowserKind) -> Option<PathBuf> {
    let names: &[&str] = match kind {
        BrowserKind::Chromium => &[
            "chromium",
            "chromium-browser",
            "google-chrome",
            "google-chrome-stable",
            "/Applications/Chromium.app/Contents/MacOS/Chromium",
            "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        ],
        BrowserKind::Firefox => &[
            "firefox",
            "firefox-esr",
            "/Applications/Firefox.app/Contents/MacOS/firefox",
        ],
    };
    names.iter().find_map(|name| program(Path::new(name)))
}

fn program(name: &Path) -> Option<PathBuf> {
    if name.iter().count() > 1 {
        return name.is_file().then(|| name.to_owned());
    }
    env::split_paths(&env::var_os("PATH")?)
        .map(|folder| folder.join(name))
        .find(|path| path.is_file())
}
