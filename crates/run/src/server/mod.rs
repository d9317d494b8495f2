//! The site that tests are loaded from: one root's files, and an address for each client's results.

pub mod files;
mod inject;
mod routes;
mod wrappers;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::bail;
use serde_json::{Value, json};
use wptsmith_browser::http;
use wptsmith_browser::url;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::source::display_path;
use wptsmith_core::threads::lock;

use crate::audit::Replacements;
use crate::page_call;
use crate::select::Test;

/// Names a client in the query of a TAP page, or in a cookie.
const CLIENT: &str = "wptsmith_client";
const HARNESS: &str = "/resources/testharness.js";
const REPORT: &str = "/resources/testharnessreport.js";

#[derive(Clone)]
pub struct Options {
    pub port: u16,
    /// Another name for this machine, as a remote browser knows it.
    pub host: Option<String>,
    /// Replaces the root's testharness.js.
    pub testharness: Option<PathBuf>,
    /// What testharness.js's `setup()` is given.
    pub harness_settings: Value,
    pub proxy_timeout: Duration,
}

pub struct Site {
    server: http::Server,
    shared: Arc<Shared>,
}

struct Shared {
    root: PathBuf,
    options: Options,
    /// For a root that has none, or whose own is overridden.
    testharness: Option<PathBuf>,
    clients: Mutex<HashMap<String, (Test, Sender<Message>)>>,
    served: Mutex<BTreeSet<PathBuf>>,
    /// What each page asked for that only wptserve could give, by the page's path.
    needs: Mutex<HashMap<String, &'static str>>,
    replacements: Mutex<Replacements>,
}

/// What is heard of a client.
pub enum Message {
    /// The browser has asked for the page.
    Arrived,
    /// The page has been sent.
    Started,
    Unloadable(String),
    /// One post: pairs of a kind (`log`, `console` or `harness`) and its data.
    Posted(Vec<(String, Value)>),
}

impl Site {
    pub fn start(root: &Path, options: &Options) -> anyhow::Result<Self> {
        let has_own = root.join(&HARNESS[1..]).is_file();
        let testharness = match &options.testharness {
            Some(named) => Some(named.clone()),
            None if has_own => None,
            None => packaged_harness(root),
        };
        let shared = Arc::new(Shared {
            root: root.into(),
            options: options.clone(),
            testharness,
            clients: Mutex::default(),
            served: Mutex::default(),
            needs: Mutex::default(),
            replacements: Mutex::default(),
        });
        let hosts = options
            .host
            .iter()
            .cloned()
            .chain([wptsmith_browser::launch::WPT_DOMAINS[0].into()])
            .collect();
        let handler = Arc::clone(&shared);
        let server = http::Server::start(
            http::Options {
                hosts,
                ..http::Options::loopback(options.port)
            },
            Arc::new(move |request| handler.respond(request)),
        )?;
        Ok(Self { server, shared })
    }

    /// Fails, saying how to get it, if there is no testharness.js.
    pub fn require_harness(&self) -> anyhow::Result<()> {
        let Shared {
            root, testharness, ..
        } = &*self.shared;
        if testharness.is_none() && !root.join(&HARNESS[1..]).is_file() {
            let error = Diagnostic::unlocated(format!(
                "{} has no resources/testharness.js",
                display_path(root)
            ));
            let help = "get it with `npm install --save-dev wpt-runner@7.0.0`, or name a copy with `--testharness FILE`";
            bail!(Diagnostics::from(error.help(help)));
        }
        Ok(())
    }

    /// The origin under the name `host`, unless the user has named another.
    pub fn origin(&self, host: &str) -> String {
        format!(
            "http://{}:{}",
            self.shared.options.host.as_deref().unwrap_or(host),
            self.server.address().port()
        )
    }

    /// Admits one page of one browser, until the client is dropped.
    pub fn client(&self, test: &Test) -> anyhow::Result<Client<'_>> {
        let token = http::token()?;
        let (sender, messages) = mpsc::channel();
        lock(&self.shared.clients).insert(token.clone(), (test.clone(), sender));
        let path = if test.is_tap() {
            let (address, fragment) = test
                .url
                .split_at(test.url.find('#').unwrap_or(test.url.len()));
            format!(
                "{address}{}{CLIENT}={token}{fragment}",
                if address.contains('?') { '&' } else { '?' }
            )
        } else {
            format!("/.wptsmith/{token}/enter")
        };
        Ok(Client {
            site: self,
            token,
            url: self.origin("127.0.0.1") + &path,
            messages,
        })
    }

    /// The files that browsers have asked for.
    pub fn served(&self) -> BTreeSet<PathBuf> {
        lock(&self.shared.served).clone()
    }

    /// What of wptserve the page at `url` has been found to need.
    pub fn need_of(&self, url: &str) -> Option<&'static str> {
        lock(&self.shared.needs).get(url::split(url).0).copied()
    }

    /// Forgets those needs, since the tests may have been edited.
    pub fn begin_run(&self) {
        lock(&self.shared.needs).clear();
    }

    /// Serves the audit's pages in the place of the files.
    pub fn replace_files(&self, replacements: Replacements) {
        *lock(&self.shared.replacements) = replacements;
    }

    /// Whether `url` is something that this site can serve.
    pub fn has(&self, url: &str) -> bool {
        url::has_scheme(url)
            || self
                .shared
                .locate(&url::decode(url::split(url).0))
                .is_some()
    }
}

pub struct Client<'a> {
    site: &'a Site,
    token: String,
    /// What the browser is to open.
    pub url: String,
    pub messages: Receiver<Message>,
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        lock(&self.site.shared.clients).remove(&self.token);
    }
}

/// The script that sets testharness.js up and takes its results.
pub fn report_script(settings: &Value, endpoint: Option<String>) -> String {
    let options = json!({ "settings": settings, "endpoint": endpoint });
    page_call(
        include_str!("../page/report.js"),
        "wptsmithReport",
        &options,
    )
}

fn packaged_harness(root: &Path) -> Option<PathBuf> {
    let here = std::env::current_dir().unwrap_or_default();
    let folders = root.ancestors().chain(here.ancestors());
    folders
        .map(|folder| folder.join("node_modules/wpt-runner/testharness/testharness.js"))
        .find(|path| path.is_file())
}
