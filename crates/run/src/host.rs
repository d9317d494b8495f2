//! The runner's servers, for a browser that a person drives.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde_json::json;
use wptsmith_browser::config;
use wptsmith_core::threads::lock;
use wptsmith_pages::Rules;

use crate::runner::{Options, Output, named_checkout, named_testharness};
use crate::select::{Kind, Obstacle, Test, tests_in_file};
use crate::server::{self, Lease, Ports, Site};
use crate::wptserve::{Harness, Wptserve, is_checkout};

/// Browsers find any name under `localhost` on loopback, so these need no hosts file.
const DOMAINS: [&str; 2] = ["web-platform.localhost", "not-web-platform.localhost"];
/// The ports of tests that were opened longer ago are closed.
const MOST_OPEN_TESTS: usize = 64;

/// Serves one root until it is dropped.
pub struct Host {
    root: Arc<Path>,
    site: Site,
    wptserve: Option<Wptserve>,
    /// As in a run, each test has a port of its own, which tells whether it needs wptserve. The latest is first.
    leases: Mutex<VecDeque<(String, Lease)>>,
}

/// Where a test and its references load from.
pub struct Address {
    pub origin: String,
    /// What the test needs of wptserve, as far as that is known yet.
    pub need: Option<&'static str>,
    pub is_wptserve: bool,
    /// The origin that WPT would use, if that has TLS. A person has to accept its certificate, which a frame cannot ask for.
    pub tls_origin: Option<String>,
}

impl Host {
    /// `root` is a real path, and need not exist yet. Of `options`, the settings and the server's count.
    pub fn new(root: &Path, options: &Options, output: &dyn Output) -> anyhow::Result<Self> {
        let config = config::load(options.config.as_deref())?;
        let named = named_checkout(options, &config)?;
        let checkout = Some(root)
            .filter(|root| is_checkout(root))
            .or(named.as_deref());
        let harness = Harness {
            settings: json!({ "output": true }),
            file: named_testharness(options, &config)?,
        };
        let site_options = server::Options {
            ports: Arc::new(Ports::new(None, None)),
            testharness: harness.file.clone(),
            harness_settings: harness.settings.clone(),
            proxy_timeout: options.timeouts.connect,
        };
        let site = Site::new(root, checkout, &site_options);
        match site.require_harness() {
            Ok(remark) => remark.iter().for_each(|remark| output.note(remark)),
            // Reftests can be shown without it.
            Err(error) => output.error(error),
        }
        let start = |checkout| Wptserve::new(checkout, root, harness, options.timeouts.connect);
        let mut wptserve = checkout.map(start).transpose()?;
        if let Some(wptserve) = &mut wptserve {
            wptserve.domains = DOMAINS;
        }
        Ok(Self {
            root: root.into(),
            site,
            wptserve,
            leases: Mutex::default(),
        })
    }

    /// `file` is a path from the root.
    pub fn tests_in(&self, file: &str) -> anyhow::Result<Vec<Test>> {
        tests_in_file(&self.root, file, Rules::Lenient)
    }

    /// Starts wptserve if the test needs it and there is a checkout.
    pub fn address(&self, test: &Test) -> anyhow::Result<Address> {
        let need = self.need(test);
        let Some(wptserve) = self.wptserve.as_ref().filter(|_| need.is_some()) else {
            return Ok(Address {
                origin: self.own_origin(test)?,
                need,
                is_wptserve: false,
                tls_origin: None,
            });
        };
        let origin_of = |test| wptserve.origin(test).map_err(anyhow::Error::msg);
        let without_flags = Test::new(&self.root, "", "", "", Kind::Testharness);
        let proper = origin_of(test)?;
        let has_tls = proper.starts_with("https:");
        Ok(Address {
            origin: if has_tls {
                origin_of(&without_flags)?
            } else {
                proper.clone()
            },
            need,
            is_wptserve: true,
            tls_origin: has_tls.then_some(proper),
        })
    }

    /// It may become known only once the test has loaded.
    pub fn need(&self, test: &Test) -> Option<&'static str> {
        match test.obstacle {
            Some(Obstacle::Wptserve(need)) => Some(need),
            _ if self.wptserve.is_some() && test.needs_secure_context() => Some("TLS"),
            _ => {
                let leases = lock(&self.leases);
                leases.iter().find(|(id, _)| *id == test.id)?.1.need()
            }
        }
    }

    fn own_origin(&self, test: &Test) -> anyhow::Result<String> {
        let mut leases = lock(&self.leases);
        let known = leases.iter().position(|(id, _)| *id == test.id);
        let (id, lease) = match known.and_then(|index| leases.remove(index)) {
            Some(known) => known,
            None => (test.id.clone(), self.site.lease(test, false)?),
        };
        let origin = lease.origin("127.0.0.1");
        leases.push_front((id, lease));
        leases.truncate(MOST_OPEN_TESTS);
        Ok(origin)
    }

    /// The files that the built-in server has sent.
    pub fn served(&self) -> BTreeSet<PathBuf> {
        self.site.served()
    }

    /// Over another checkout, wptserve sees only the files that the root had when it started.
    pub fn notice_new_files(&self) {
        let others = self
            .wptserve
            .iter()
            .filter(|server| *server.checkout != *self.root);
        others.for_each(Wptserve::stop);
    }
}
