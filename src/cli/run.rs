//! `wptsmith run`

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::{Map, Value};
use wptsmith_core::diagnostic::Diagnostics;
use wptsmith_expectations::lookup::IMPLEMENTATION_STATUSES;
use wptsmith_lint::baseline::Baseline;
use wptsmith_run::{
    BrowserOptions, Format, Log, MetadataOptions, Options, Output, Rounds, Runner, ServerOptions,
    Shard, Timeouts, Url,
};

use crate::baseline::BaselineArguments;
use crate::console::Console;
use crate::embedded;
use crate::{Outcome, diagnostics_of};

/// Run tests in real browsers
#[derive(Args)]
#[command(
    arg_required_else_help = true,
    after_help = "\
Examples:
  wptsmith run generated/html/canvas/element
  wptsmith run 2d.smith.line -b chromium -b firefox --log-html report.html
  wptsmith run generated -b firefox --metadata metadata
  wptsmith run --changed
  wptsmith run yaml/canvas/lines.yaml --watch"
)]
pub struct Arguments {
    /// Pages, scripts, folders, YAML definitions, test names or URLs
    #[arg(value_name = "TEST", required_unless_present_any = ["include_files", "changed"])]
    tests: Vec<String>,
    /// Also run the tests that this file names, one on each line
    #[arg(long = "include-file", value_name = "FILE")]
    include_files: Vec<PathBuf>,
    /// Leave out a file, folder, test ID or name; may be repeated
    #[arg(long = "exclude", value_name = "TEST")]
    excluded: Vec<String>,
    /// Only tests that have changed since the branch left REV, or that load a file that has [default: the main branch]
    #[arg(
        long,
        visible_alias = "affected",
        value_name = "REV",
        conflicts_with = "watch"
    )]
    changed: Option<Option<String>>,
    /// Print each test's ID and type, and run nothing
    #[arg(long, conflicts_with = "watch")]
    list: bool,
    /// Run all tests N times
    #[arg(long, value_name = "N")]
    repeat: Option<NonZeroUsize>,
    /// Give a test with an unexpected result up to N more tries
    #[arg(long, value_name = "N", default_value = "0")]
    retry_unexpected: usize,
    /// Run all tests 10 times or as --repeat says, and fail if any is flaky
    #[arg(long, conflicts_with = "retry_unexpected")]
    verify: bool,
    /// The folder served as / [default: the WPT root or package around each test]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Run only the Kth of N equal parts
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// After each save, generate, lint and run the tests that it affects
    #[arg(short, long)]
    watch: bool,
    /// Also report tests that pass and prove nothing
    #[arg(long)]
    audit: bool,
    #[command(flatten)]
    baseline: BaselineArguments,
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

    /// A WPT checkout, whose server and helpers the tests outside it may use
    #[arg(
        long,
        value_name = "DIR",
        conflicts_with = "server",
        help_heading = "Server"
    )]
    wpt: Option<PathBuf>,
    /// Load WPT tests from a running `wpt serve`; repeat it for an https port other than 8443
    #[arg(long, value_name = "URL", value_parser = Url::parse, help_heading = "Server")]
    server: Vec<Url>,
    /// The testharness.js to serve [default: the root's, or that of the npm package wpt-runner]
    #[arg(long, value_name = "FILE", help_heading = "Server")]
    testharness: Option<PathBuf>,
    /// The loopback port to serve on [default: a free one for each test]
    #[arg(long, value_name = "PORT", help_heading = "Server")]
    port: Option<u16>,
    /// The name under which a remote browser reaches that port through a tunnel
    #[arg(long, value_name = "NAME", help_heading = "Server")]
    host: Option<String>,

    /// How long a browser may take to start and ask for a page
    #[arg(long, value_name = "SECONDS", default_value_t = Timeouts::default().connect.as_secs_f64(), value_parser = positive, help_heading = "Time-outs")]
    connect_timeout: f64,
    /// How long a page may print no TAP
    #[arg(long, value_name = "SECONDS", default_value_t = Timeouts::default().idle.as_secs_f64(), value_parser = positive, help_heading = "Time-outs")]
    idle_timeout: f64,
    /// Scales the idle time-out and WPT's 10 and 60 seconds
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = positive, help_heading = "Time-outs")]
    timeout_multiplier: f64,

    /// Write the results in upstream's JSON format
    #[arg(long, value_name = "FILE", help_heading = REPORTS)]
    log_wptreport: Option<PathBuf>,
    /// Write the results as a raw mozlog log
    #[arg(long, value_name = "FILE", help_heading = REPORTS)]
    log_raw: Option<PathBuf>,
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

#[derive(Args)]
#[command(next_help_heading = "Expectations")]
struct MetadataArguments {
    /// Judge results by this folder of `.ini` files, and fail only on the unexpected; repeat it as /PREFIX/=DIR for a URL prefix
    #[arg(long, value_name = "DIR")]
    metadata: Vec<PathBuf>,
    /// Run only tests that have one of these tags; may be repeated
    #[arg(long = "tag", value_name = "TAG", requires = "metadata")]
    tags: Vec<String>,
    /// Skip tests that have this implementation status; may be repeated
    #[arg(long, value_name = "STATUS", value_parser = IMPLEMENTATION_STATUSES, requires = "metadata")]
    skip_implementation_status: Vec<String>,
    /// Set a property of the run, for conditions and reports; may be repeated
    #[arg(long = "property", value_name = "NAME=VALUE", value_parser = crate::expectations::property)]
    properties: Vec<(String, Value)>,
}

const REPORTS: &str = "Reports (- is standard output)";
const LARGEST_NUMBER: f64 = 100_000.0;

pub fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number| *number > 0.0 && *number <= LARGEST_NUMBER)
        .ok_or("expected a number above 0, up to 100000")
}

fn json_object(text: &str) -> serde_json::Result<Map<String, Value>> {
    serde_json::from_str(text)
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    anyhow::ensure!(
        arguments.audit || !arguments.baseline.is_given(),
        "a baseline lists the findings of `--audit`, which is not given"
    );
    let options = arguments.options(arguments.baseline.open()?);
    if arguments.list {
        let lines = wptsmith_run::list(&options)?;
        if !lines.is_empty() {
            console.print(lines)?;
        }
        return Ok(Outcome::Success);
    }
    if arguments.watch {
        let Err(error) = wptsmith_run::watch(&options, console);
        return Err(error);
    }
    let mut runner = Runner::new(&options, console)?;
    let outcome = runner.run()?;
    if arguments.visible && std::io::stdin().is_terminal() {
        console.note("Press Enter to close the browser.");
        drop(std::io::stdin().read_line(&mut String::new()));
    }
    Ok(match outcome {
        wptsmith_run::Outcome::AllExpected => Outcome::Success,
        wptsmith_run::Outcome::SomeUnexpected => Outcome::Finding,
    })
}

impl Arguments {
    fn options(&self, baseline: Baseline) -> Options {
        let expectations = &self.expectations;
        Options {
            tests: self.tests.clone(),
            include_files: self.include_files.clone(),
            excluded: self.excluded.clone(),
            changed: self.changed.clone(),
            rounds: Rounds {
                repeat: self.repeat,
                retries: self.retry_unexpected,
                is_verify: self.verify,
            },
            root: self.root.clone(),
            shard: self.shard,
            config: self.config.clone(),
            embedded: embedded(),
            is_verbose: self.verbose,
            audit: self.audit.then_some(baseline),
            browsers: BrowserOptions {
                names: self.browsers.clone(),
                arguments: self.browser_arguments.clone(),
                is_visible: self.visible,
                jobs: self.jobs,
                allows_network: self.allow_network,
                webdriver: self.webdriver.clone(),
                capabilities: self.capabilities.clone().unwrap_or_default(),
            },
            server: ServerOptions {
                wpt_serve: self.server.clone(),
                wpt: self.wpt.clone(),
                testharness: self.testharness.clone(),
                port: self.port,
                host: self.host.clone(),
            },
            timeouts: Timeouts {
                connect: Duration::from_secs_f64(self.connect_timeout),
                idle: Duration::from_secs_f64(self.idle_timeout),
                multiplier: self.timeout_multiplier,
            },
            logs: self.logs(),
            metadata: MetadataOptions {
                folders: expectations.metadata.clone(),
                tags: expectations.tags.clone(),
                skipped_implementation_statuses: expectations.skip_implementation_status.clone(),
                properties: expectations.properties.clone(),
            },
        }
    }

    fn logs(&self) -> Vec<Log> {
        let mut logs = Vec::new();
        for (format, path) in [
            (Format::Wptreport, &self.log_wptreport),
            (Format::Raw, &self.log_raw),
            (Format::Tap, &self.log_tap),
            (Format::Junit, &self.log_junit),
            (Format::Html, &self.log_html),
        ] {
            if let Some(path) = path.clone() {
                logs.push(Log { format, path });
            }
        }
        logs
    }
}

impl Output for Console {
    fn is_for_people(&self) -> bool {
        Console::is_for_people(self)
    }

    fn print(&self, text: &str) -> anyhow::Result<()> {
        Console::print(self, text)
    }

    fn note(&self, text: &str) {
        Console::note(self, text);
    }

    fn diagnostics(&self, diagnostics: &Diagnostics) {
        Console::diagnostics(self, diagnostics);
    }

    fn error(&self, error: anyhow::Error) {
        Console::diagnostics(self, &diagnostics_of(error));
    }
}
