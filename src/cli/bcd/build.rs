//! `wptsmith bcd build`

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use wptsmith_bcd::build::{self, Inputs};
use wptsmith_core::diagnostic::counted;
use wptsmith_core::staging;

use crate::bcd::Console;

/// Make probes from specifications, custom tests and BCD's keys
#[derive(Args)]
#[command(group(ArgGroup::new("input").required(true).multiple(true)), after_help = "\
Examples:
  npm install @webref/idl @webref/css @webref/elements
  wptsmith bcd build --idl node_modules/@webref/idl --css node_modules/@webref/css \\
    --elements node_modules/@webref/elements --bcd ../browser-compat-data
  wptsmith bcd build --idl my-spec.idl --custom my-tests.yaml")]
pub struct Arguments {
    /// The npm package @webref/idl, or any folder or file of Web IDL; may be repeated
    #[arg(long, value_name = "DIR", group = "input")]
    idl: Vec<PathBuf>,
    /// The npm package @webref/css; may be repeated
    #[arg(long, value_name = "DIR", group = "input")]
    css: Vec<PathBuf>,
    /// The npm package @webref/elements; may be repeated
    #[arg(long, value_name = "DIR", group = "input")]
    elements: Vec<PathBuf>,
    /// A checkout of mdn/browser-compat-data or its npm package, from whose keys more probes are derived
    #[arg(long, value_name = "DIR", group = "input")]
    bcd: Option<PathBuf>,
    /// Custom tests in JSON or YAML, or the collector's custom/ folder; may be repeated
    #[arg(long, value_name = "PATH", group = "input")]
    custom: Vec<PathBuf>,
    /// Leave out the custom tests that come with wptsmith
    #[arg(long)]
    no_built_in: bool,
    /// Where to write the probes
    #[arg(long, value_name = "FILE", default_value = "tests.json")]
    out: PathBuf,
}

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<()> {
    let Arguments {
        idl,
        css,
        elements,
        bcd,
        custom,
        no_built_in,
        out,
    } = arguments;
    let built = build::build(&Inputs {
        idl,
        css,
        elements,
        custom,
        bcd: bcd.as_deref(),
        uses_built_in: !no_built_in,
    })?;
    console.diagnostics(&built.warnings);
    staging::write(out, &built.json)?;
    let probes = counted(built.probes, "probe");
    let files = counted(built.idl_files, "IDL file");
    console.print(format_args!("{}: {probes} from {files}", out.display()))
}
