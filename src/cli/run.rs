//! `wptsmith run`

use std::collections::HashMap;
use std::collections::hash_map::Entry as Slot;
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, ensure};
use clap::Args;
use itertools::Itertools;
use serde_json::{Map, Value, json};
use wptsmith_browser::config::Config;
use wptsmith_browser::launch::{self, WPT_DOMAINS};
use wptsmith_browser::url::Url;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::files::absolute;
use wptsmith_core::source::display_path;
use wptsmith_review::watch::Watch;
use wptsmith_run::execute::Timeouts;
use wptsmith_run::policy::Policy;
use wptsmith_run::report::origins::Origins;
use wptsmith_run::report::progress::Progress;
use wptsmith_run::report::{self, BrowserReport, Entry, Format, Log};
use wptsmith_run::schedule::{Run, Session, WptServer};
use wptsmith_run::select::{self, Kind, Selection, Shard, Test};
use wptsmith_run::server::{self, Site};

use crate::cli::Outcome;
use crate::cli::console::Console;
use crate::cli::run_metadata::MetadataArguments;
use crate::defaults::embedded;

/// Run tests in real browsers
#[derive(Args)]
#[command(
    arg_required_else_help = true,
    after_help = "\
Examples:
  wptsmith run generated/html/canvas/element
  wptsmith run 2d.smith.line -b chromium -b firefox --log-html report.html
  wptsmith run generated -b firefox --metadata metadata
  wptsmith run test/index.html --watch"
)]
pub struct Arguments {
    /// Pages, scripts, folders, YAML definitions, test names or URLs
    #[arg(value_name = "TEST", required = true)]
    tests: Vec<String>,
    /// The folder served as / [default: the WPT root or package around each test]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Run only the Kth of N equal parts
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Run again whenever a file that the tests loaded changes
    #[arg(short, long)]
    watch: bool,
    /// Print every request, result and line of browser output
    #[arg(short, long)]
    verbose: bool,
    /// The settings file [default: the nearest wptsmith.yaml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// chromium, firefox or a name from the settings; may be repeated [default: the first one installed]
    #[arg(
        short,
        long = "browser",
        value_name = "NAME",
        value_delimiter = ',',
        help_heading = "Browsers"
    )]
    browsers: Vec<String>,
    /// Pass an argument to the browser; may be repeated
    #[arg(
        long = "browser-arg",
        value_name = "ARG",
        allow_hyphen_values = true,
        help_heading = "Browsers"
    )]
    browser_arguments: Vec<String>,
    /// Show the browser, and keep it open afterwards
    #[arg(long, help_heading = "Browsers")]
    visible: bool,
    /// Tests at a time in each browser [default: by the number of cores]
    #[arg(short, long, value_name = "N", help_heading = "Browsers")]
    jobs: Option<NonZeroUsize>,
    /// Let pages reach hosts beyond this machine
    #[arg(long, help_heading = "Browsers")]
    allow_network: bool,
    /// Use a WebDriver server, such as Selenium Grid
    #[arg(
        long,
        value_name = "URL",
        conflicts_with = "server",
        help_heading = "Browsers"
    )]
    webdriver: Option<String>,
    /// WebDriver capabilities, as a JSON object
    #[arg(long, value_name = "JSON", value_parser = json_object, help_heading = "Browsers")]
    capabilities: Option<Map<String, Value>>,

    /// Load WPT tests from a running `wpt serve`; repeat it for an https port other than 8443
    #[arg(long, value_name = "URL", value_parser = Url::parse, help_heading = "Server")]
    server: Vec<Url>,
    /// The testharness.js to serve [default: the root's, or that of the npm package wpt-runner]
    #[arg(long, value_name = "FILE", help_heading = "Server")]
    testharness: Option<PathBuf>,
    /// The loopback port to serve on [default: a free one]
    #[arg(long, value_name = "PORT", help_heading = "Server")]
    port: Option<u16>,
    /// The name under which a remote browser reaches that port through a tunnel
    #[arg(long, value_name = "NAME", help_heading = "Server")]
    host: Option<String>,

    /// How long a browser may take to start and ask for a page
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = positive, help_heading = "Time-outs")]
    connect_timeout: f64,
    /// How long a page may print no TAP
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = positive, help_heading = "Time-outs")]
    idle_timeout: f64,
    /// Scales the idle time-out and WPT's 10 and 60 seconds
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = positive, help_heading = "Time-outs")]
    timeout_multiplier: f64,

    /// Write the results in upstream's JSON format
    #[arg(long, value_name = "FILE", help_heading = REPORTS)]
    log_wptreport: Option<PathBuf>,
    /// Write the results as TAP
    #[arg(long, value_name = "FILE", help_heading = REPORTS)]
    log_tap: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE", help_heading = REPORTS)]
    log_junit: Option<PathBuf>,
    /// Write a page with the failures and their screenshots
    #[arg(long, value_name = "FILE", help_heading = REPORTS)]
    log_html: Option<PathBuf>,

    #[command(flatten)]
    expectations: MetadataArguments,
}

const REPORTS: &str = "Reports (- is standard output)";

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number| *number > 0.0 && *number <= 1e5)
        .ok_or("expected a number above 0, up to 100000")
}

fn json_object(text: &str) -> serde_json::Result<Map<String, Value>> {
    serde_json::from_str(text)
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    if arguments.verbose {
        wptsmith_browser::verbose::be_verbose();
    }
    let config = Config::load(arguments.config.as_deref())?;
    let select = || select::select(&arguments.tests, arguments.root.as_deref(), embedded());
    let mut selection = select()?;
    if let Some(page) = &selection.saved_page {
        console.note(format_args!(
            "Saved {}, which loads the scripts.",
            display_path(page)
        ));
    }
    let mut runner = Runner::new(arguments, console, &config, &selection.tests)?;
    if !arguments.watch {
        let outcome = runner.run(&selection)?;
        if arguments.visible && std::io::stdin().is_terminal() {
            console.note("Press Enter to close the browser.");
            drop(std::io::stdin().read_line(&mut String::new()));
        }
        return Ok(outcome);
    }

    let mut watch = Watch::new(selection.places.iter().cloned().collect())?;
    let mut is_runnable = true;
    loop {
        if is_runnable {
            runner.run(&selection)?;
        }
        let mut paths = selection.places.clone();
        paths.extend(runner.sites.values().flat_map(Site::served));
        ensure!(
            !paths.is_empty(),
            "`--watch` needs files to watch, and a URL has none"
        );
        paths.extend(
            arguments
                .expectations
                .metadata
                .iter()
                .flat_map(|folder| absolute(folder)),
        );
        watch.set_paths(paths.into_iter().collect())?;
        console.note("Waiting for changes. Ctrl-C stops.");
        while watch
            .wait()?
            .iter()
            .all(|path| runner.written.contains(path))
        {}
        // A test may be missing for a moment, which must not end the watch.
        let again =
            select().map_err(|error| console.diagnostics(&crate::cli::diagnostics_of(error)));
        is_runnable = again.map(|again| selection = again).is_ok();
    }
}

/// What lasts from one run to the next.
struct Runner<'a> {
    arguments: &'a Arguments,
    console: &'a Console,
    sessions: Vec<Session>,
    sites: HashMap<Arc<Path>, Site>,
    site_options: server::Options,
    wpt_server: Option<WptServer>,
    logs: Vec<Log>,
    /// The reports, whose changes are no reason to run again.
    written: Vec<PathBuf>,
}

impl<'a> Runner<'a> {
    fn new(
        arguments: &'a Arguments,
        console: &'a Console,
        config: &Config,
        tests: &[Test],
    ) -> anyhow::Result<Self> {
        let logs = [
            (Format::Wptreport, &arguments.log_wptreport),
            (Format::Tap, &arguments.log_tap),
            (Format::Junit, &arguments.log_junit),
            (Format::Html, &arguments.log_html),
        ];
        let logs = logs
            .into_iter()
            .filter_map(|(format, path)| {
                Some(Log {
                    format,
                    path: path.clone()?,
                })
            })
            .collect_vec();
        logs.iter().try_for_each(Log::check)?;

        let proxied = tests.iter().filter_map(|test| {
            if let Kind::Tap(url) = &test.kind {
                url.as_ref()
            } else {
                None
            }
        });
        let mut named_hosts = proxied.chain(&arguments.server);
        let options = launch::Options {
            is_visible: arguments.visible,
            arguments: arguments.browser_arguments.clone(),
            allows_network: arguments.allow_network
                || arguments.host.is_some()
                || named_hosts.any(|url| !url.is_loopback() && url.host != WPT_DOMAINS[0]),
            accepts_any_certificate: !arguments.server.is_empty(),
            connect_timeout: Duration::from_secs_f64(arguments.connect_timeout),
            webdriver: arguments.webdriver.clone(),
            capabilities: arguments.capabilities.clone().unwrap_or_default(),
        };
        let names = arguments
            .browsers
            .iter()
            .unique()
            .map(|name| Some(name.as_str()))
            .pad_using(1, |_| None);
        let session = |name| {
            let launcher = launch::find(name, config, &options)?;
            // Tests wait for frames and timers, so there is room for more of them than cores.
            let by_cores =
                thread::available_parallelism().map_or(2, |cores| (cores.get() + 2).min(16));
            let usual = if launcher.is_built_in() && !arguments.visible {
                by_cores
            } else {
                1
            };
            anyhow::Ok(Session::new(
                launcher,
                arguments.jobs.map_or(usual, NonZeroUsize::get),
            ))
        };
        let harness_settings = json!({ "output": arguments.visible, "timeout_multiplier": arguments.timeout_multiplier });
        let testharness = arguments
            .testharness
            .as_deref()
            .or(config.testharness.as_deref());
        Ok(Self {
            arguments,
            console,
            sessions: names.map(session).try_collect()?,
            sites: HashMap::new(),
            wpt_server: wpt_server(&arguments.server, &harness_settings)?,
            site_options: server::Options {
                port: arguments.port.unwrap_or_default(),
                host: arguments.host.clone(),
                testharness: testharness.map(absolute).transpose()?,
                harness_settings,
                proxy_timeout: options.connect_timeout,
            },
            logs,
            written: Vec::new(),
        })
    }

    fn run(&mut self, selection: &Selection) -> anyhow::Result<Outcome> {
        let (arguments, mut all) = (self.arguments, selection.tests.clone());
        let policies = arguments.expectations.policies(
            &mut all,
            &self.sessions,
            !arguments.visible,
            self.console,
        )?;
        let tests = if let Some(shard) = self.arguments.shard {
            shard.take(all)
        } else {
            all
        };
        self.sites.values().for_each(Site::begin_run);
        for test in &tests {
            let site = match self.sites.entry(Arc::clone(&test.root)) {
                Slot::Occupied(slot) => slot.into_mut(),
                Slot::Vacant(slot) => slot.insert(Site::start(&test.root, &self.site_options)?),
            };
            if matches!(test.kind, Kind::Testharness)
                && test.obstacle.is_none()
                && self.wpt_server.is_none()
            {
                site.require_harness()?;
            }
        }
        let (reports, ending) = self.execute(&tests, &policies);
        if ending.is_ok()
            || reports
                .iter()
                .flat_map(|report| &report.entries)
                .any(|entry| !entry.result.is_skipped())
        {
            self.tell(reports)
                .and_then(|outcome| ending.map(|()| outcome))
        } else {
            ending.map(|()| Outcome::Finding)
        }
    }

    /// Runs all browsers at once. If one cannot be started, the results so far come with that error.
    fn execute(
        &self,
        tests: &[Test],
        policies: &[Box<dyn Policy + '_>],
    ) -> (Vec<BrowserReport>, anyhow::Result<()>) {
        let Self {
            arguments,
            sessions,
            ..
        } = self;
        let timeouts = Timeouts {
            connect: Duration::from_secs_f64(arguments.connect_timeout),
            idle: Duration::from_secs_f64(arguments.idle_timeout),
            multiplier: arguments.timeout_multiplier,
        };
        let run = &Run {
            tests,
            sites: &self.sites,
            wpt_server: self.wpt_server.as_ref(),
            timeouts,
            is_cancelled: false.into(),
        };
        let mut progress = Progress::start(
            tests.len() * sessions.len(),
            !self.console.is_for_people(),
            arguments.verbose,
        );
        let (started, clock) = (SystemTime::now(), Instant::now());
        let mut results = sessions.iter().map(|_| Vec::new()).collect_vec();
        let endings = thread::scope(|scope| {
            let (sender, received) = mpsc::channel();
            let mut threads = Vec::new();
            for (browser, (session, policy)) in sessions.iter().zip(policies).enumerate() {
                let sender = sender.clone();
                let tell = move |index, result| drop(sender.send((browser, index, result)));
                threads.push(
                    scope.spawn(move || (session.run(run, &**policy, &tell), clock.elapsed())),
                );
            }
            drop(sender);
            for (browser, index, result) in received {
                progress.add(sessions[browser].launcher.name(), &result);
                results[browser].push((index, result));
            }
            let join = |thread: thread::ScopedJoinHandle<_>| {
                thread
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            threads.into_iter().map(join).collect_vec()
        });

        let (mut origins, mut reports, mut ending) = (Origins::new(embedded()), Vec::new(), Ok(()));
        for ((session, mut results), (outcome, duration)) in
            sessions.iter().zip(results).zip(endings)
        {
            results.sort_by_key(|(index, _)| *index);
            let entries = results.into_iter().map(|(index, result)| {
                let definition = if result.is_expected() {
                    None
                } else {
                    origins.definition(&tests[index])
                };
                Entry { result, definition }
            });
            let browser = session.launcher.name().to_owned();
            reports.push(BrowserReport {
                browser,
                run_info: Map::new(),
                started,
                duration,
                entries: entries.collect(),
            });
            ending = ending.and(outcome);
        }
        (reports, ending)
    }

    fn tell(&mut self, mut reports: Vec<BrowserReport>) -> anyhow::Result<Outcome> {
        let summary = report::text::render(&reports);
        if self.logs.iter().any(Log::is_stdout) {
            self.console.note(summary);
        } else {
            self.console.print(summary)?;
        }
        let failures = || {
            reports
                .iter()
                .flat_map(|report| &report.entries)
                .filter(|entry| !entry.result.is_expected())
        };
        if !self.console.is_for_people() {
            let diagnostic = |entry: &Entry| Diagnostic {
                span: entry.definition.clone(),
                ..Diagnostic::unlocated(format!(
                    "{}: {}",
                    entry.result.id,
                    report::text::details(entry, 1)
                ))
            };
            self.console
                .diagnostics(&failures().map(diagnostic).collect());
        }
        let outcome = if failures().next().is_some() {
            Outcome::Finding
        } else {
            Outcome::Success
        };

        if self.arguments.log_wptreport.is_some() {
            for (report, session) in reports.iter_mut().zip(&self.sessions) {
                report.run_info = self
                    .arguments
                    .expectations
                    .run_info(session, !self.arguments.visible);
            }
        }
        self.written.clear();
        for log in &self.logs {
            for (path, text) in log.render(&reports) {
                if log.is_stdout() {
                    self.console.print(text)?;
                } else {
                    report::save(&path, &text)?;
                    self.written.extend(absolute(&path).ok());
                }
            }
        }
        Ok(outcome)
    }
}

fn wpt_server(urls: &[Url], harness_settings: &Value) -> anyhow::Result<Option<WptServer>> {
    let Some(first) = urls.first() else {
        return Ok(None);
    };
    let with = |is_https: bool| urls.iter().find(|url| url.is_https == is_https).cloned();
    let https =
        with(true).map_or_else(|| Url::parse(&format!("https://{}:8443", first.host)), Ok)?;
    let http = with(false).context(
        "`--server` needs the http URL of `wpt serve`, such as http://web-platform.test:8000",
    )?;
    // One clear error is better than one for each test.
    let address = http.origin.replacen(WPT_DOMAINS[0], "127.0.0.1", 1);
    let is_local = http.is_loopback() || address != http.origin;
    let request =
        wptsmith_browser::url::client(is_local).get(format!("{address}/resources/testharness.js"));
    let answer = request
        .config()
        .timeout_global(Some(Duration::from_secs(30)))
        .build()
        .call();
    answer.with_context(|| format!("cannot reach `wpt serve` at {}", http.origin))?;
    Ok(Some(WptServer {
        http,
        https,
        preload: server::report_script(harness_settings, None),
    }))
}
