//! The site that tests are loaded from: one root's files, and an address for each client's results.

mod files;
mod harness;
mod inject;
mod ports;
mod routes;
mod wrappers;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use serde_json::Value;
use wptsmith_browser::http;
use wptsmith_browser::url;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::source::display_path;
use wptsmith_core::threads::lock;
use wptsmith_pages::script;

use crate::audit::Replacements;
use crate::select::Test;
pub use crate::server::files::IDL_PARSER;
pub use crate::server::ports::{Lease, Listener, Ports};

/// Names a client in the query of a TAP page, or in a cookie.
const CLIENT: &str = "wptsmith_client";
const HARNESS: &str = "/resources/testharness.js";
const REPORT: &str = "/resources/testharnessreport.js";

#[derive(Clone)]
pub struct Options {
    pub ports: Arc<Ports>,
    /// Replaces the root's testharness.js.
    pub testharness: Option<PathBuf>,
    /// What testharness.js's `setup()` is given.
    pub harness_settings: Value,
    pub proxy_timeout: Duration,
}

pub struct Site {
    shared: Arc<Shared>,
}

struct Shared {
    root: PathBuf,
    options: Options,
    /// A WPT checkout, which has the files that the root lacks.
    checkout: Option<PathBuf>,
    /// For a root that has none, or whose own is overridden.
    testharness: OnceLock<PathBuf>,
    clients: Mutex<HashMap<String, Registration>>,
    served: Mutex<BTreeSet<PathBuf>>,
    replacements: Mutex<Arc<Replacements>>,
}

/// What the server knows of a client.
#[derive(Clone)]
struct Registration {
    test: Test,
    sender: Sender<Message>,
    is_controlled: bool,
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
    pub fn new(root: &Path, checkout: Option<&Path>, options: &Options) -> Self {
        let shared = Arc::new(Shared {
            root: root.into(),
            options: options.clone(),
            checkout: checkout
                .filter(|checkout| *checkout != root)
                .map(Into::into),
            testharness: options
                .testharness
                .clone()
                .map(OnceLock::from)
                .unwrap_or_default(),
            clients: Mutex::default(),
            served: Mutex::default(),
            replacements: Mutex::default(),
        });
        Self { shared }
    }

    /// Makes sure that there is a testharness.js. Returns a remark for the user if it had to be downloaded.
    pub fn require_harness(&self) -> anyhow::Result<Option<String>> {
        let Shared {
            root, testharness, ..
        } = &*self.shared;
        if self.has(HARNESS) {
            return Ok(None);
        }
        // The root's own may be a link to another place.
        let own = root.join(&HARNESS[1..]).canonicalize().ok();
        if let Some(installed) = own.or_else(|| harness::installed(root)) {
            testharness.get_or_init(|| installed);
            return Ok(None);
        }
        let package = harness::PACKAGE;
        let file = harness::download().map_err(|error| {
            let root = display_path(root);
            let message = format!("{root} has no resources/testharness.js, and getting one failed: {error:#}");
            let help = format!("get it with `npm install --save-dev {package}`, or name a copy with `--testharness FILE`");
            Diagnostics::from(Diagnostic::unlocated(message).help(help))
        })?;
        let file = testharness.get_or_init(|| file).display();
        Ok(Some(format!(
            "Saved testharness.js from the npm package {package} as {file}."
        )))
    }

    /// A port for one test. With a fixed port, this may wait for other tests.
    pub fn lease(&self, test: &Test, must_be_alone: bool) -> anyhow::Result<Lease> {
        let ports = &self.shared.options.ports;
        ports.lease(&self.shared, test.is_tap(), must_be_alone)
    }

    pub fn has_fixed_port(&self) -> bool {
        self.shared.options.ports.is_fixed()
    }

    /// The files that browsers have asked for.
    pub fn served(&self) -> BTreeSet<PathBuf> {
        lock(&self.shared.served).clone()
    }

    /// Serves the audit's pages in the place of the files.
    pub fn replace_files(&self, replacements: Arc<Replacements>) {
        *lock(&self.shared.replacements) = replacements;
    }

    pub fn replacements(&self) -> Arc<Replacements> {
        Arc::clone(&lock(&self.shared.replacements))
    }

    /// The text of a file of the root, or of the checkout under it.
    pub fn text(&self, path: &str) -> Option<String> {
        std::fs::read_to_string(self.shared.locate(path)?).ok()
    }

    /// Whether `url` is something that this site can serve.
    pub fn has(&self, url: &str) -> bool {
        let path = url::decode(url::split(url).0);
        let is_there = |path: &str| self.shared.locate(path).is_some();
        url::has_scheme(url)
            || is_there(&path)
            || script::source_of(&path).is_some_and(|source| is_there(&source))
    }
}

impl Lease {
    /// Admits one page of one browser, until the client is dropped.
    pub fn client(&self, test: &Test, is_controlled: bool) -> anyhow::Result<Client<'_>> {
        let token = http::token()?;
        let (sender, messages) = mpsc::channel();
        let registration = Registration {
            test: test.clone(),
            sender,
            is_controlled,
        };
        lock(&self.visit.site.clients).insert(token.clone(), registration);
        let path = if test.is_tap() {
            let (address, fragment) = test
                .url
                .split_at(test.url.find('#').unwrap_or(test.url.len()));
            let mark = if address.contains('?') { '&' } else { '?' };
            format!("{address}{mark}{CLIENT}={token}{fragment}")
        } else {
            format!("/.wptsmith/{token}/enter")
        };
        Ok(Client {
            lease: self,
            token,
            url: self.origin("127.0.0.1") + &path,
            messages,
        })
    }
}

pub struct Client<'a> {
    pub lease: &'a Lease,
    token: String,
    /// What the browser is to open.
    pub url: String,
    pub messages: Receiver<Message>,
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        lock(&self.lease.visit.site.clients).remove(&self.token);
    }
}
