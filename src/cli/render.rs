//! `wptsmith diff --render`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use wptsmith_diff::Report;
use wptsmith_generate::plan::Plan;
use wptsmith_run::Options;

use crate::console::Console;

#[derive(Args)]
#[group(id = "rendering")]
#[command(next_help_heading = "Rendering")]
pub struct Arguments {
    /// Also run the changed tests in a browser, before and after
    #[arg(long)]
    render: bool,
    /// chromium, firefox or a name from the settings [default: the first one installed]
    #[arg(short, long, value_name = "NAME", requires = "render")]
    browser: Option<String>,
    /// Above this many test files, run a sample from each group of changes
    #[arg(long, value_name = "N", default_value = "100", requires = "render")]
    render_limit: NonZeroUsize,
    /// A WPT checkout, whose server and helpers the tests outside it may use
    #[arg(long, value_name = "DIR", requires = "render")]
    wpt: Option<PathBuf>,
    /// The testharness.js to serve [default: the root's, or that of the npm package wpt-runner]
    #[arg(long, value_name = "FILE", requires = "render")]
    testharness: Option<PathBuf>,
    /// Scales the time-outs
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = crate::run::positive, requires = "render")]
    timeout_multiplier: f64,
}

impl Arguments {
    /// Adds the rendering, if it was asked for.
    pub fn add_to(
        &self,
        mut report: Report,
        plan: &Plan,
        console: &Console,
    ) -> anyhow::Result<Report> {
        if self.render && report.has_changes() {
            let mut options = Options::default();
            options.browsers.names.extend(self.browser.clone());
            options.server.wpt.clone_from(&self.wpt);
            options.server.testharness.clone_from(&self.testharness);
            options.timeouts.multiplier = self.timeout_multiplier;
            options.timeouts.connect = options
                .timeouts
                .connect
                .mul_f64(self.timeout_multiplier.max(1.0));
            let most_files = self.render_limit.get();
            report.rendering = Some(wptsmith_run::render(
                plan, &report, most_files, options, console,
            )?);
        }
        Ok(report)
    }
}
