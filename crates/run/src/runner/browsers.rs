//! Which browsers a run uses, and how many tests each runs at a time.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::thread;

use itertools::Itertools;
use wptsmith_browser::launch::{self, Launcher, WPT_DOMAINS};
use wptsmith_core::settings::Settings;

use crate::runner::{BrowserOptions, Options};
use crate::schedule::{Jobs, Session};
use crate::select::{Kind, Test};
use crate::wptserve::Wptserve;

/// Tests wait for frames and timers, so there is room for more of them than cores.
const JOBS_BEYOND_CORES: usize = 2;
/// For each test at work, this many may be waiting, as for their time-out.
const IDLE_JOBS_PER_JOB: usize = 2;
const MOST_DEFAULT_JOBS: usize = 16;
const JOBS_IF_CORES_ARE_UNKNOWN: usize = 2;

/// One session for each browser. None is started yet.
pub fn sessions(
    options: &Options,
    config: &Settings,
    tests: &[Test],
    wptserves: &HashMap<Arc<Path>, Wptserve>,
) -> anyhow::Result<Vec<Session>> {
    let browsers = &options.browsers;
    let launch_options = launch::Options {
        is_visible: browsers.is_visible,
        arguments: browsers.arguments.clone(),
        is_as_shipped: false,
        allows_network: browsers.allows_network || names_remote_host(options, tests),
        accepts_any_certificate: !options.server.wpt_serve.is_empty() || !wptserves.is_empty(),
        trusted_keys: wptserves
            .values()
            .flat_map(Wptserve::trusted_keys)
            .collect(),
        address_spaces: wptserves
            .values()
            .flat_map(Wptserve::address_spaces)
            .collect(),
        connect_timeout: options.timeouts.connect,
        webdriver: browsers.webdriver.clone(),
        capabilities: browsers.capabilities.clone(),
    };
    let session = |name: Option<&str>| {
        let launcher = launch::find(name, config, &launch_options)?;
        let jobs = jobs(browsers, &*launcher);
        anyhow::Ok(Session::new(launcher, jobs))
    };
    if browsers.names.is_empty() {
        return Ok(vec![session(None)?]);
    }
    let names = browsers.names.iter().unique();
    names.map(|name| session(Some(name))).collect()
}

/// Whether the caller named a host beyond this machine, which pages must then be able to reach.
fn names_remote_host(options: &Options, tests: &[Test]) -> bool {
    let test_urls = tests.iter().filter_map(|test| match &test.kind {
        Kind::Tap(url) => url.as_ref(),
        _ => None,
    });
    let mut urls = test_urls.chain(&options.server.wpt_serve);
    options.server.host.is_some()
        || urls.any(|url| !url.is_loopback() && url.host != WPT_DOMAINS[0])
}

fn jobs(options: &BrowserOptions, launcher: &dyn Launcher) -> Jobs {
    let exactly = |at_work| Jobs { at_work, idle: 0 };
    if let Some(jobs) = options.jobs {
        return exactly(jobs.get());
    }
    if options.is_visible || !launcher.is_built_in() {
        return exactly(1);
    }
    let Ok(cores) = thread::available_parallelism().map(NonZeroUsize::get) else {
        return exactly(JOBS_IF_CORES_ARE_UNKNOWN);
    };
    if launcher.has_one_focus() {
        // Each job then costs a whole browser.
        return exactly(cores.min(MOST_DEFAULT_JOBS));
    }
    let at_work = (cores + JOBS_BEYOND_CORES).min(MOST_DEFAULT_JOBS);
    let idle = (at_work * IDLE_JOBS_PER_JOB).min(MOST_DEFAULT_JOBS);
    Jobs { at_work, idle }
}
