//! `wptsmith bcd serve`

use std::net::{IpAddr, Ipv4Addr};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, ensure};
use clap::Args;
use wptsmith_bcd::serve::Service;
use wptsmith_bcd::serve::github::GitHub;
use wptsmith_bcd::serve::visitors::{Limits, Visitors};
use wptsmith_browser::http::{self, Server};
use wptsmith_browser::url::Url;

use crate::bcd::Console;
use crate::bcd::probes::Probes;
use crate::run::positive;

const BYTES_PER_MIB: f64 = 1024.0 * 1024.0;
const SECONDS_PER_DAY: f64 = 86_400.0;
/// How often the results of expired visitors are deleted.
const SWEEP_INTERVAL: Duration = Duration::from_secs(600);

/// Serve a page that runs the probes in any browser and keeps the results
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith bcd serve
  wptsmith bcd serve --tests tests.json --port 0 --results ../mdn-bcd-results
  GITHUB_TOKEN=… wptsmith bcd serve --github me/mdn-bcd-results")]
pub struct Arguments {
    #[command(flatten)]
    probes: Probes,
    /// The port; 0 takes a free one
    #[arg(long, default_value_t = 8080)]
    port: u16,
    /// The address to listen on. Whoever reaches it can store and export results
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    bind: IpAddr,
    /// A name under which visitors reach the server; may be repeated
    #[arg(long = "host", value_name = "NAME")]
    hosts: Vec<String>,

    /// Where to keep them [default: wptsmith/bcd under $XDG_STATE_HOME or ~/.local/state]
    #[arg(long, value_name = "DIR", help_heading = VISITORS)]
    state: Option<PathBuf>,
    /// How long to keep them after a visitor's latest post
    #[arg(long, value_name = "DAYS", default_value = "7", value_parser = positive, help_heading = VISITORS)]
    max_age: f64,
    /// The limit for one visitor, and so for one post
    #[arg(long, value_name = "MIB", default_value = "8", value_parser = positive, help_heading = VISITORS)]
    max_size: f64,
    /// The limit for all visitors together
    #[arg(long, value_name = "MIB", default_value = "512", value_parser = positive, help_heading = VISITORS)]
    max_total: f64,

    /// Let visitors save reports into this checkout of results
    #[arg(long, value_name = "DIR", help_heading = "Export")]
    results: Option<PathBuf>,
    /// Let visitors send reports to this repository as pull requests, with the token in GITHUB_TOKEN
    #[arg(long, value_name = "OWNER/NAME", help_heading = "Export")]
    github: Option<String>,
    /// The root of GitHub's API
    #[arg(long, value_name = "URL", default_value = "https://api.github.com", value_parser = Url::parse)]
    #[arg(help_heading = "Export")]
    github_api: Url,
}

const VISITORS: &str = "Visitors' results";

pub fn run(arguments: &Arguments, console: &Console) -> anyhow::Result<()> {
    let Arguments {
        port,
        bind,
        results,
        ..
    } = arguments;
    let mut pages = arguments.probes.load()?;
    if let Some(folder) = results {
        ensure!(folder.is_dir(), "{} is not a folder", folder.display());
        pages.exports.push("save");
    }
    let mut github = None;
    if let Some(repository) = &arguments.github {
        let token = env::var("GITHUB_TOKEN")
            .ok()
            .filter(|token| !token.trim().is_empty());
        let token = token.context("`--github` needs a token in GITHUB_TOKEN")?;
        github = Some(GitHub::new(
            &arguments.github_api,
            repository,
            token.trim().into(),
        )?);
        pages.exports.push("github");
    }
    let mut hosts = arguments.hosts.clone();
    ensure!(
        !bind.is_unspecified() || !hosts.is_empty(),
        "`--bind {bind}` needs `--host`, with the name or address that visitors use"
    );
    hosts.push(if bind.is_ipv6() {
        format!("[{bind}]")
    } else {
        bind.to_string()
    });
    let shown = hosts[0].clone();

    let bytes = |mib: f64| (mib * BYTES_PER_MIB) as u64;
    let limits = Limits {
        visitor_bytes: bytes(arguments.max_size),
        total_bytes: bytes(arguments.max_total),
        age: Duration::from_secs_f64(arguments.max_age * SECONDS_PER_DAY),
    };
    let options = http::Options {
        address: (*bind, *port).into(),
        hosts,
        longest_body: limits.visitor_bytes as usize,
    };
    let state = arguments
        .state
        .clone()
        .or_else(usual_state)
        .context("there is no home folder; use `--state`")?;
    let service = Arc::new(Service {
        pages,
        visitors: Visitors::open(&state, limits)?,
        results: results.clone(),
        github,
    });
    let shared = Arc::clone(&service);
    let server = Server::start(options, Arc::new(move |request| shared.respond(request)))?;
    console.print(format_args!(
        "Serving at http://{shown}:{}/",
        server.address().port()
    ))?;
    loop {
        thread::sleep(SWEEP_INTERVAL);
        service.visitors.sweep();
    }
}

fn usual_state() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_STATE_HOME")
        .map(PathBuf::from)
        .filter(|path| path.is_absolute());
    Some(
        chosen
            .or_else(|| Some(env::home_dir()?.join(".local/state")))?
            .join("wptsmith/bcd"),
    )
}
