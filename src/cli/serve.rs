//! `wptsmith serve`

use std::path::PathBuf;

use clap::Args;
use wptsmith_core::files::real_place;
use wptsmith_core::settings;
use wptsmith_generate::tree;
use wptsmith_run::{Host, Options, ServerOptions};
use wptsmith_serve::Preview;

use crate::console::Console;
use crate::selection::{self, Selection};
use crate::{Outcome, diagnostics_of, generate, watch};

/// Browse the generated tests in your own browser, reloading on save
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith serve
  wptsmith serve --root ~/wpt --include canvas
  wptsmith serve yaml/general/layout.yaml --port 0")]
pub struct Arguments {
    /// Only these definition files
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    /// The loopback port of the site; 0 takes a free one
    #[arg(long, default_value = "8100")]
    port: u16,
    /// A WPT checkout, whose server and helpers the tests outside it may use
    #[arg(long, value_name = "DIR")]
    wpt: Option<PathBuf>,
    /// The testharness.js to serve [default: the root's, or that of the npm package wpt-runner]
    #[arg(long, value_name = "FILE")]
    testharness: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<Outcome> {
    let (selection, files) = (&arguments.selection, &arguments.files);
    let workspace = selection.workspace(files)?;
    let options = Options {
        config: Some(workspace.root.join(settings::FILE_NAME)).filter(|file| file.is_file()),
        server: ServerOptions {
            wpt: arguments.wpt.clone(),
            testharness: arguments.testharness.clone(),
            ..ServerOptions::default()
        },
        ..Options::default()
    };
    let host = Host::new(&real_place(&workspace.output_root()), &options, console)?;
    let preview = Preview::start(host, arguments.port)?;
    console.print(format_args!("Serving at {}", preview.url()))?;
    watch::repeat(&workspace.root, console, |sources| {
        let written = selection
            .reopen(&workspace, sources, files)
            .and_then(|current| {
                let plan = selection::plan(&current, console)?;
                generate::write(&plan, tree::Options::default(), console)?;
                Ok(plan)
            });
        let written = written.map_err(diagnostics_of);
        let outcome = written.as_ref().map(drop).map_err(Clone::clone);
        preview.show(written);
        Ok(outcome?)
    })
}
