//! A whole run: select the tests, serve them, run them in every browser, and report.

mod audit;
mod browsers;
mod generators;
mod list;
mod metadata;
mod options;
mod publish;
mod rounds;
mod servers;
mod watch;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Instant, SystemTime};

use serde_json::json;
use wptsmith_browser::config;
use wptsmith_browser::verbose::be_verbose;
use wptsmith_core::diagnostic::Diagnostics;
use wptsmith_core::source::display_path;

use crate::policy::Policy;
use crate::report::origins::Origins;
use crate::report::progress::Progress;
use crate::report::{BrowserReport, Entry};
use crate::result::TestResult;
use crate::run_info::RunInfo;
pub use crate::runner::list::list;
use crate::runner::list::select_tests;
pub use crate::runner::options::{BrowserOptions, MetadataOptions, Options, Rounds, ServerOptions};
use crate::runner::rounds::History;
pub use crate::runner::servers::{named_checkout, named_testharness};
pub use crate::runner::watch::watch;
use crate::schedule::{Run, Session};
use crate::select::{Kind, Selection, Test};
use crate::server::{self, Ports, Site};
use crate::wptserve::{Harness, WptServer, Wptserve};

/// Where the runner's messages and results go.
pub trait Output {
    /// If a program reads the messages, there is no progress bar, and each unexpected result is a diagnostic.
    fn is_for_people(&self) -> bool;

    /// A result: the summary, or a report for standard output.
    fn print(&self, text: &str) -> anyhow::Result<()>;

    /// A remark beside the results.
    fn note(&self, text: &str);

    fn diagnostics(&self, diagnostics: &Diagnostics);

    /// An error after which the runner goes on.
    fn error(&self, error: anyhow::Error);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    AllExpected,
    /// A finding of the audit counts too.
    SomeUnexpected,
}

/// Keeps the browsers and servers from one run to the next. They end when it is dropped.
pub struct Runner<'a> {
    options: &'a Options,
    output: &'a dyn Output,
    selection: Selection,
    sessions: Vec<Session>,
    /// A server for each root.
    sites: HashMap<Arc<Path>, Site>,
    site_options: server::Options,
    wpt_server: Option<WptServer>,
    wptserves: HashMap<Arc<Path>, Wptserve>,
    /// The files that the latest run wrote.
    saved_reports: Vec<PathBuf>,
}

impl<'a> Runner<'a> {
    /// Finds the tests and the browsers, and checks that the reports can be written.
    pub fn new(options: &'a Options, output: &'a dyn Output) -> anyhow::Result<Self> {
        // A fault in the settings would also hide the project, and so its tests.
        config::load(options.config.as_deref())?;
        Self::of(select_tests(options, output)?, options, output)
    }

    pub(crate) fn of(
        selection: Selection,
        options: &'a Options,
        output: &'a dyn Output,
    ) -> anyhow::Result<Self> {
        if options.is_verbose {
            be_verbose();
        }
        let config = config::load(options.config.as_deref())?;
        output.diagnostics(&config.warnings);
        if let Some(page) = &selection.saved_page {
            let page = display_path(page);
            output.note(&format!("Saved {page}, which loads the scripts."));
        }
        for log in &options.logs {
            log.check()?;
        }

        let mut harness_settings = json!({
            "output": options.browsers.is_visible,
            "timeout_multiplier": options.timeouts.multiplier,
        });
        let wpt_server = WptServer::connect(&options.server.wpt_serve, &harness_settings)?;
        // As under `wpt run`. Frames that load testharnessreport.js then post fewer messages to their test.
        harness_settings["message_events"] = json!(["completion"]);
        let harness = Harness {
            settings: harness_settings.clone(),
            file: named_testharness(options, &config)?,
        };
        let wptserves = servers::wptserves(options, &config, &selection.tests, &harness)?;
        let sessions = browsers::sessions(options, &config, &selection.tests, &wptserves)?;
        let site_options = server::Options {
            ports: Arc::new(Ports::new(options.server.port, options.server.host.clone())),
            testharness: harness.file,
            harness_settings,
            proxy_timeout: options.timeouts.connect,
        };
        Ok(Self {
            options,
            output,
            selection,
            sessions,
            sites: HashMap::new(),
            site_options,
            wpt_server,
            wptserves,
            saved_reports: Vec::new(),
        })
    }

    /// Runs the tests once and reports. If a browser cannot be started, what did run is reported first.
    pub fn run(&mut self) -> anyhow::Result<Outcome> {
        self.run_these(self.selection.tests.clone())
    }

    fn run_these(&mut self, mut tests: Vec<Test>) -> anyhow::Result<Outcome> {
        let policies = metadata::policies(self.options, &self.sessions, &mut tests, self.output)?;
        if let Some(shard) = self.options.shard {
            tests = shard.take(tests);
        }
        self.prepare_sites(&tests)?;
        let audit = self.begin_audit(&tests)?;

        let mut history = History::default();
        let (mut reports, launch_error) = self.run_rounds(&tests, &policies, &mut history);
        let flaky = history.flaky_tests();
        let entries = || reports.iter().flat_map(|report| &report.entries);
        let has_run_any = entries().any(|entry| !entry.result.is_skipped());
        let mut is_all_expected = entries().all(|entry| entry.result.is_expected());
        is_all_expected &= flaky.is_empty() || !self.options.rounds.is_verify;
        if has_run_any || launch_error.is_none() {
            self.print_flaky_tests(&flaky)?;
            self.print_summary(&reports)?;
            self.write_logs(&mut reports)?;
        }
        if let Some(audit) = audit
            && launch_error.is_none()
        {
            is_all_expected &= !self
                .end_audit(audit, &tests, &reports)?
                .findings
                .has_errors();
        }
        match launch_error {
            Some(error) => Err(error),
            None if is_all_expected => Ok(Outcome::AllExpected),
            None => Ok(Outcome::SomeUnexpected),
        }
    }

    /// Runs the tests once, and reports nothing.
    pub(crate) fn results(&mut self) -> anyhow::Result<Vec<BrowserReport>> {
        let mut tests = self.selection.tests.clone();
        let policies = metadata::policies(self.options, &self.sessions, &mut tests, self.output)?;
        self.prepare_sites(&tests)?;
        let (reports, launch_error) = self.run_browsers(&tests, &policies);
        launch_error.map_or(Ok(reports), Err)
    }

    /// Gives each root a site, and a testharness.js if its tests need one.
    fn prepare_sites(&mut self, tests: &[Test]) -> anyhow::Result<()> {
        self.wptserves.values().for_each(Wptserve::stop);
        let mut have_harness = HashSet::new();
        for test in tests {
            let checkout = self
                .wptserves
                .get(&test.root)
                .map(|wptserve| &*wptserve.checkout);
            let site = self.sites.entry(Arc::clone(&test.root));
            let site = site.or_insert_with(|| Site::new(&test.root, checkout, &self.site_options));
            let loads_harness = matches!(test.kind, Kind::Testharness) && test.obstacle.is_none();
            if loads_harness
                && self.wpt_server.is_none()
                && have_harness.insert(&test.root)
                && let Some(remark) = site.require_harness()?
            {
                self.output.note(&remark);
            }
        }
        Ok(())
    }

    /// Runs all browsers at once. Returns their results, and the error of the first that could not be started.
    fn run_browsers(
        &self,
        tests: &[Test],
        policies: &[Box<dyn Policy + '_>],
    ) -> (Vec<BrowserReport>, Option<anyhow::Error>) {
        let sessions = &self.sessions;
        let run = &Run {
            tests,
            sites: &self.sites,
            wpt_server: self.wpt_server.as_ref(),
            wptserves: &self.wptserves,
            timeouts: self.options.timeouts,
            is_cancelled: AtomicBool::new(false),
        };
        let mut progress = Progress::start(
            tests.len() * sessions.len(),
            !self.output.is_for_people(),
            self.options.is_verbose,
        );
        let started = SystemTime::now();
        let clock = Instant::now();
        let mut results = vec![Vec::new(); sessions.len()];
        let endings: Vec<_> = thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            let mut threads = Vec::new();
            for (browser, (session, policy)) in sessions.iter().zip(policies).enumerate() {
                let sender = sender.clone();
                let send = move |index, result| drop(sender.send((browser, index, result)));
                threads.push(scope.spawn(move || {
                    let ending = session.run(run, &**policy, &send);
                    (ending, clock.elapsed())
                }));
            }
            // The loop below ends when the last sender is gone.
            drop(sender);
            for (browser, index, result) in receiver {
                progress.add(sessions[browser].launcher.name(), &result);
                results[browser].push((index, result));
            }
            threads.into_iter().map(crate::join).collect()
        });

        let mut origins = Origins::new(self.options.embedded);
        let mut reports = Vec::new();
        let mut launch_error = None;
        for (session, results, (ending, duration)) in itertools::izip!(sessions, results, endings) {
            reports.push(BrowserReport {
                browser: session.launcher.name().to_owned(),
                run_info: RunInfo::new(),
                started,
                duration,
                entries: entries_in_order(results, tests, &mut origins),
            });
            launch_error = launch_error.or(ending.err());
        }
        (reports, launch_error)
    }
}

/// Each result comes with the index of its test.
fn entries_in_order(
    mut results: Vec<(usize, TestResult)>,
    tests: &[Test],
    origins: &mut Origins,
) -> Vec<Entry> {
    results.sort_by_key(|(index, _)| *index);
    let mut entries = Vec::new();
    for (index, result) in results {
        let definition = if result.is_expected() {
            None
        } else {
            origins.definition(&tests[index])
        };
        entries.push(Entry { result, definition });
    }
    entries
}
