//! Which checkout's `wpt serve` each root has.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::ensure;
use itertools::Itertools;
use wptsmith_core::files::absolute;
use wptsmith_core::settings::Settings;
use wptsmith_core::source::display_path;

use crate::runner::Options;
use crate::select::Test;
use crate::wptserve::{Harness, Wptserve, is_checkout};

/// The checkout that `--wpt` or the settings name.
pub fn named_checkout(options: &Options, config: &Settings) -> anyhow::Result<Option<PathBuf>> {
    let named = options.server.wpt.as_ref().or(config.wpt.as_ref());
    if let Some(named) = named {
        ensure!(
            is_checkout(named),
            "{} is not a WPT checkout: it lacks `wpt` or `tools/serve`",
            display_path(named)
        );
    }
    Ok(named.map(|named| absolute(named)).transpose()?)
}

/// The testharness.js that the command line or the settings name.
pub fn named_testharness(options: &Options, config: &Settings) -> anyhow::Result<Option<PathBuf>> {
    let from_command_line = options.server.testharness.as_ref();
    let named = from_command_line.or(config.testharness.as_ref());
    Ok(named.map(|named| absolute(named)).transpose()?)
}

/// A checkout serves its own tests, and the named one serves all others. None is started yet.
pub fn wptserves(
    options: &Options,
    config: &Settings,
    tests: &[Test],
    harness: &Harness,
) -> anyhow::Result<HashMap<Arc<Path>, Wptserve>> {
    let named = named_checkout(options, config)?;
    let mut wptserves = HashMap::new();
    if !options.server.wpt_serve.is_empty() {
        return Ok(wptserves);
    }
    let wpt_tests = tests.iter().filter(|test| !test.is_tap());
    for root in wpt_tests.map(|test| &test.root).unique() {
        let own = Some(&**root).filter(|root| is_checkout(root));
        if let Some(checkout) = own.or(named.as_deref()) {
            let wptserve =
                Wptserve::new(checkout, root, harness.clone(), options.timeouts.connect)?;
            wptserves.insert(Arc::clone(root), wptserve);
        }
    }
    Ok(wptserves)
}
