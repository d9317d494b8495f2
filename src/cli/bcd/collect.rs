//! `wptsmith bcd collect`

use std::path::PathBuf;

use clap::Args;
use wptsmith_bcd::collect;
use wptsmith_bcd::selection::{SCOPES, Selection};
use wptsmith_browser::config;
use wptsmith_browser::launch;
use wptsmith_core::staging;

use crate::bcd::Console;
use crate::bcd::probes::Probes;

/// Run the probes in a browser, unattended, and write the report
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith bcd collect -b firefox --out firefox.json
  wptsmith bcd collect -b chromium --out ../mdn-bcd-results
  wptsmith bcd collect api.Path2D --exposure Window")]
pub struct Arguments {
    /// Only this feature and those under it [default: all]
    #[arg(value_name = "PATH")]
    path: Option<String>,
    /// chromium, firefox or a name from the settings [default: the first one installed]
    #[arg(short, long, value_name = "NAME")]
    browser: Option<String>,
    /// The report's file, or a folder in which it is named for the browser
    #[arg(long, value_name = "PATH", default_value = ".")]
    out: PathBuf,
    #[command(flatten)]
    probes: Probes,
    /// Only this global scope
    #[arg(long, value_name = "SCOPE", value_parser = SCOPES)]
    exposure: Option<String>,
    /// Leave out this feature and those under it; may be repeated
    #[arg(long, value_name = "PATH")]
    ignore: Vec<String>,
    /// Pass an argument to the browser; may be repeated
    #[arg(long = "browser-arg", value_name = "ARG", allow_hyphen_values = true)]
    browser_arguments: Vec<String>,
    /// Show the browser
    #[arg(long)]
    visible: bool,
    /// The settings file [default: the nearest wptsmith.yaml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<()> {
    let Arguments {
        path,
        out,
        exposure,
        ignore,
        ..
    } = arguments;
    let pages = arguments.probes.load()?;
    let selection = Selection::new(
        path.as_deref().unwrap_or_default(),
        exposure.clone(),
        Some(ignore.join(",")),
        None,
    );
    let options = launch::Options {
        is_visible: arguments.visible,
        arguments: arguments.browser_arguments.clone(),
        is_as_shipped: true,
        ..launch::Options::default()
    };
    let settings = config::load(arguments.config.as_deref())?;
    console.diagnostics(&settings.warnings);
    let launcher = launch::find(arguments.browser.as_deref(), &settings, &options)?;
    let on_freeze = |name: &str| {
        console.note(format_args!(
            "`{name}` froze the page. Starting again without it."
        ))
    };
    let report = collect::collect(pages, &selection, &*launcher, on_freeze)?;

    let is_folder = out.is_dir() || out.to_string_lossy().ends_with('/');
    let file = if is_folder {
        out.join(&report.file_name)
    } else {
        out.clone()
    };
    staging::write(&file, &report.text)?;
    let [supported, missing, unknown] = report.counts;
    let browser = report.browser;
    console.print(format_args!(
        "{}: {browser}: {supported} supported, {missing} missing, {unknown} unknown",
        file.display()
    ))
}
