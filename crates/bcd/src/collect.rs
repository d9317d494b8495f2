//! Running a selection in a browser with nobody watching.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::{anyhow, bail};
use serde_json::{Map, Value};
use wptsmith_browser::cleanup;
use wptsmith_browser::http::{self, Request, Response, Server};
use wptsmith_browser::launch::{Launcher, Window};

use crate::pages::{self, Pages};
use crate::report::Report;
use crate::selection::{Selection, escaped};
use crate::serve::posted_results;

/// How long a page may show no sign of life, from the browser's start on.
const SILENCE: Duration = Duration::from_secs(120);
/// What a probe with a loop gets beyond its time-out, before the page is taken to be frozen.
const GRACE: Duration = Duration::from_secs(3);
const POLL_INTERVAL: Duration = Duration::from_millis(200);

enum Event {
    Alive,
    /// The window starts a probe that may freeze it, or has finished one.
    Risk(Option<String>),
    Done {
        user_agent: String,
        results: Value,
    },
    Failed(String),
}

enum Ending {
    Done(Report),
    FrozenBy(String),
}

/// `on_freeze` hears of each probe for which the browser must be started again.
pub fn collect(
    mut pages: Pages,
    selection: &Selection,
    launcher: &dyn Launcher,
    on_freeze: impl Fn(&str),
) -> anyhow::Result<Report> {
    pages
        .check(selection)
        .map_err(|(_, reason)| anyhow!(reason))?;
    pages.is_watched = true;
    let pages = Arc::new(pages);
    let page = selection.url();
    let mut hung = Vec::new();
    loop {
        // Each start has its own server, so that no word from an earlier browser counts.
        let (sender, events) = mpsc::channel();
        let served = Arc::clone(&pages);
        let handler = move |request: &Request| pages::isolated(respond(&served, request, &sender));
        let server = Server::start(http::Options::loopback(0), Arc::new(handler))?;
        let quiet = Selection {
            hides_results: true,
            ..selection.clone()
        }
        .url();
        let url = format!(
            "http://localhost:{}{quiet}&hung={}",
            server.address().port(),
            escaped(&hung.join(","))
        );
        let window = launcher.open(&url)?;
        match watch(&*window, &events, pages.timeout, &page)? {
            Ending::Done(report) => return Ok(report),
            Ending::FrozenBy(name) if hung.contains(&name) => {
                bail!("`{name}` froze the page twice")
            }
            Ending::FrozenBy(name) => {
                on_freeze(&name);
                hung.push(name);
            }
        }
    }
}

fn respond(pages: &Pages, request: &Request, events: &Sender<Event>) -> Response {
    let event = match (&*request.method, request.path()) {
        ("POST", "/api/progress") => match serde_json::from_slice::<String>(&request.body) {
            Ok(name) => Event::Risk(Some(name).filter(|name| !name.is_empty())),
            Err(_) => Event::Alive,
        },
        ("POST", "/api/results") => match posted_results(request) {
            Ok(results) => Event::Done {
                user_agent: request.header("user-agent").unwrap_or_default().into(),
                results,
            },
            Err(refusal) => Event::Failed(String::from_utf8_lossy(&refusal.body).into()),
        },
        _ => return pages.respond(request),
    };
    drop(events.send(event));
    Response::text(201, "")
}

fn watch(
    window: &dyn Window,
    events: &Receiver<Event>,
    timeout: Duration,
    page: &str,
) -> anyhow::Result<Ending> {
    let mut heard = Instant::now();
    let mut risk = None;
    loop {
        match events.recv_timeout(POLL_INTERVAL) {
            Ok(Event::Alive) => heard = Instant::now(),
            Ok(Event::Risk(name)) => {
                heard = Instant::now();
                risk = name;
            }
            Ok(Event::Done {
                user_agent,
                results,
            }) => {
                return Ok(Ending::Done(Report::new(
                    &user_agent,
                    &Map::from_iter([(page.into(), results)]),
                )));
            }
            Ok(Event::Failed(reason)) => bail!("the page sent bad results: {reason}"),
            Err(_) => {
                let fault = window.fault();
                cleanup::stop_if_ending();
                match (fault, risk.take_if(|_| heard.elapsed() > timeout + GRACE)) {
                    (Some(fault), _) => bail!("the browser stopped before the end: {fault}"),
                    (_, Some(name)) => return Ok(Ending::FrozenBy(name)),
                    _ if heard.elapsed() > timeout + SILENCE => {
                        bail!(
                            "the page has stopped answering; `--ignore` leaves out a probe that crashes it"
                        )
                    }
                    _ => {}
                }
            }
        }
    }
}
