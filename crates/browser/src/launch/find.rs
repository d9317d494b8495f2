//! From a browser's name to its launcher.

use std::env;

use anyhow::{bail, ensure};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::settings::{BrowserKind, Settings};

use crate::config::json_object;
use crate::launch::local::{Local, binary, installed, kind_of, variable};
use crate::launch::{Launcher, Options, chromium, command, firefox, webdriver};

/// In the order in which they are tried.
const BUILT_IN: [(&str, BrowserKind); 2] = [
    ("chromium", BrowserKind::Chromium),
    ("firefox", BrowserKind::Firefox),
];

/// The launcher called `name`, or without a name the first browser that is installed.
pub fn find(
    name: Option<&str>,
    config: &Settings,
    options: &Options,
) -> anyhow::Result<Box<dyn Launcher>> {
    let name = match name {
        Some(name) => name,
        None if options.webdriver.is_some() => webdriver::ANY_BROWSER,
        None => default_name(config)?,
    };
    let own = config.browsers.get(name).cloned().unwrap_or_default();
    let mut options = options.clone();
    options.arguments.splice(..0, own.args.iter().cloned());
    let kind = own.kind.or_else(|| kind_of(name));
    if let Some(url) = options.webdriver.clone().or_else(|| own.webdriver.clone()) {
        return Ok(Box::new(webdriver::WebDriver::new(
            name,
            kind,
            &url,
            json_object(&own.capabilities),
            options,
        )?));
    }
    if let Some(command) = own.command {
        ensure!(
            !command.is_empty(),
            "the `command` of the browser `{name}` is empty"
        );
        return Ok(Box::new(command::Command {
            name: name.into(),
            command,
            options,
        }));
    }
    let Some(kind) = kind else {
        if config.browsers.contains_key(name) {
            bail!("the browser `{name}` needs `kind`, `command` or `webdriver`");
        }
        let known = BUILT_IN
            .into_iter()
            .map(|(name, _)| name)
            .chain(config.browsers.keys().map(String::as_str));
        let error = Diagnostic::unlocated(format!("there is no browser `{name}`"))
            .help("use `chromium` or `firefox`, or add one under `browsers` in wptsmith.yaml");
        bail!(Diagnostics::from(error.suggest(name, known)));
    };
    let local = Local {
        name: name.into(),
        binary: binary(name, kind, &own)?,
        options,
    };
    Ok(match kind {
        BrowserKind::Chromium => Box::new(chromium::Chromium(local)),
        BrowserKind::Firefox => Box::new(firefox::Firefox {
            local,
            prefs: json_object(&own.prefs),
        }),
    })
}

/// The first built-in browser that is in the settings, named by its variable, or installed.
fn default_name(config: &Settings) -> Result<&'static str, Diagnostics> {
    for (name, kind) in BUILT_IN {
        let is_chosen = config.browsers.contains_key(name) || env::var_os(variable(kind)).is_some();
        if is_chosen || installed(kind).is_some() {
            return Ok(name);
        }
    }
    let help =
        "install Chromium or Firefox, or name one with WPTSMITH_CHROMIUM or WPTSMITH_FIREFOX";
    Err(Diagnostic::unlocated("no browser was found")
        .help(help)
        .into())
}
