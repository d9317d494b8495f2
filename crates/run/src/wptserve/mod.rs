//! WPT's own server: one that the runner starts from a checkout, or one that the user has started.

mod named;
mod overlay;
mod ports;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use serde_json::{Value, json};
use wptsmith_browser::launch::process::{Process, Profile};
use wptsmith_browser::launch::{WPT_DOMAINS, Window};
use wptsmith_core::threads::lock;

use crate::audit::Replacements;
use crate::page;
use crate::select::Test;
pub use crate::wptserve::named::WptServer;
use crate::wptserve::ports::Ports;

const SHORTEST_PATIENCE: Duration = Duration::from_secs(60);
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// Lists the hashes of the keys in the checkout's certificates.
const KEY_HASHES: &str = "tools/wptrunner/wptrunner/browsers/chrome_spki_certs.py";
const KEY_HASH_LENGTH: usize = 44;

/// Whether `folder` has WPT's tools, and not only its shape.
pub fn is_checkout(folder: &Path) -> bool {
    folder.join("wpt").is_file() && folder.join("tools/serve/serve.py").is_file()
}

/// The origin that the flags in a test's name ask for, out of those for http, https and HTTP/2.
fn choose_origin(test: &Test, [http, https, h2]: [String; 3]) -> String {
    let origin = if test.has_flag("h2") {
        h2
    } else if test.needs_secure_context() {
        https
    } else {
        http
    };
    if test.has_flag("www") {
        origin.replacen("://", "://www.", 1)
    } else {
        origin
    }
}

/// What the server gives in the place of the checkout's files.
#[derive(Clone)]
pub struct Harness {
    pub settings: Value,
    pub file: Option<PathBuf>,
}

/// A checkout's `wpt serve` for the tests of one root. It starts when first needed, and ends when dropped.
pub struct Wptserve {
    pub checkout: PathBuf,
    /// Its main domain, and the one for another site.
    pub domains: [&'static str; 2],
    root: PathBuf,
    harness: Harness,
    patience: Duration,
    ports: Ports,
    replacements: Mutex<Arc<Replacements>>,
    /// A failure is kept too, so that it is waited for only once.
    process: Mutex<Option<Result<Process, String>>>,
}

impl Wptserve {
    pub fn new(
        checkout: &Path,
        root: &Path,
        harness: Harness,
        patience: Duration,
    ) -> anyhow::Result<Self> {
        Ok(Self {
            checkout: checkout.into(),
            domains: WPT_DOMAINS,
            root: root.into(),
            harness,
            patience: patience.max(SHORTEST_PATIENCE),
            ports: Ports::reserve()?,
            replacements: Mutex::default(),
            process: Mutex::default(),
        })
    }

    pub fn trusted_keys(&self) -> Vec<String> {
        let text = fs::read_to_string(self.checkout.join(KEY_HASHES)).unwrap_or_default();
        text.split(['\'', '"'])
            .filter(|word| {
                word.len() == KEY_HASH_LENGTH && word.ends_with('=') && !word.contains(' ')
            })
            .map(String::from)
            .collect()
    }

    pub fn address_spaces(&self) -> Vec<(u16, &'static str)> {
        self.ports.address_spaces()
    }

    /// Each of its ports, and the number that it has under `wpt run`.
    pub fn usual_ports(&self) -> Vec<(u16, u16)> {
        self.ports.with_usual_numbers()
    }

    /// The origin to load `test` from. Starts the server if it is not running.
    pub fn origin(&self, test: &Test) -> Result<String, String> {
        let mut process = lock(&self.process);
        if matches!(&*process, Some(Ok(running)) if running.exit_status().is_some()) {
            *process = None;
        }
        let start = || {
            self.start()
                .map_err(|error| format!("cannot start `wpt serve`: {error:#}"))
        };
        if let Err(failure) = process.get_or_insert_with(start) {
            return Err(failure.clone());
        }
        let origin =
            |scheme, kind| format!("{scheme}://{}:{}", self.domains[0], self.ports.first(kind));
        let origins = [
            origin("http", "http"),
            origin("https", "https"),
            origin("https", "h2"),
        ];
        Ok(choose_origin(test, origins))
    }

    /// The next start sees the files that have been added since.
    pub fn stop(&self) {
        *lock(&self.process) = None;
    }

    /// Serves the audit's pages in the place of the files.
    pub fn replace_files(&self, replacements: Arc<Replacements>) {
        *lock(&self.replacements) = replacements;
        self.stop();
    }

    fn start(&self) -> anyhow::Result<Process> {
        let folder = Profile::new()?;
        let config = folder.path().join("config.json");
        fs::write(&config, self.config(folder.path())?.to_string())?;
        let starter = folder.path().join("start.py");
        fs::write(&starter, include_str!("start.py"))?;
        // It logs to standard output, and a process keeps the last lines of standard error.
        let mut command = Command::new("/bin/sh");
        command
            .args(["-c", r#"exec python3 "$0" wpt serve --config "$1" >&2"#])
            .args([starter, config])
            .current_dir(&self.checkout)
            .stdin(Stdio::null());
        self.ports.release();
        let process = Process::spawn(&mut command, folder, Duration::ZERO)?;
        let deadline = Instant::now() + self.patience;
        while !self.ports.are_open() {
            if process.fault().is_some() {
                bail!(process.with_output("it ended"));
            }
            ensure!(
                Instant::now() < deadline,
                process.with_output("it did not listen in time")
            );
            thread::sleep(POLL_INTERVAL);
        }
        Ok(process)
    }

    /// Writes what the configuration refers to into `folder`.
    fn config(&self, folder: &Path) -> anyhow::Result<Value> {
        let mut documents = self.checkout.clone();
        if self.root != self.checkout {
            documents = folder.join("documents");
            overlay::link(&self.root, &self.checkout, &documents)
                .context("cannot lay the tests over the checkout")?;
        }
        let replacements = Arc::clone(&lock(&self.replacements));
        let (replaced, merged) = (folder.join("replaced"), folder.join("audited"));
        if replacements.write(&documents, &replaced)? {
            overlay::link(&replaced, &documents, &merged)
                .context("cannot lay the audit's pages over the tests")?;
            documents = merged;
        }
        let mut scripts = vec![(
            "testharnessreport.js",
            page::report(&self.harness.settings, None),
        )];
        if let Ok(own) = fs::read_to_string(documents.join("resources/testdriver.js")) {
            scripts.push(("testdriver.js", own + &page::testdriver()));
        }
        if let Some(file) = &self.harness.file {
            scripts.push(("testharness.js", fs::read_to_string(file)?));
        }
        let headers = "Content-Type: text/javascript; charset=utf-8\nCache-Control: max-age=3600\n";
        fs::write(folder.join("__dir__.headers"), headers)?;
        let mut aliases = Vec::new();
        for (name, text) in scripts {
            let path = format!("/resources/{name}");
            fs::write(folder.join(name), replacements.apply(&path, text.into()))?;
            aliases.push(json!({ "url-path": path, "local-dir": folder.to_string_lossy() }));
        }
        Ok(json!({
            "browser_host": self.domains[0],
            "alternate_hosts": { "alt": self.domains[1] },
            "server_host": "127.0.0.1",
            "bind_address": true,
            "check_subdomains": false,
            "ports": self.ports.config(),
            "doc_root": documents.to_string_lossy(),
            "aliases": aliases,
        }))
    }
}
