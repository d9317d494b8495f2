//! A port for each test. So a test has an origin of its own, and every request tells which test made it.
//!
//! With `--port` there is only one. Tests of the same root then share it, and others wait for their turn.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use wptsmith_browser::http;
use wptsmith_browser::launch::WPT_DOMAINS;
use wptsmith_core::threads::lock;

use crate::server::Shared;

/// The system may offer a port again while a browser still has its storage. So this many are passed over.
const REMEMBERED_PORTS: usize = 2048;
const TURN_POLL_INTERVAL: Duration = Duration::from_millis(5);

/// What a port serves for now.
pub struct Visit {
    pub(super) site: Arc<Shared>,
    /// A TAP page gets an ordinary web server, and a WPT test what wptserve would give.
    pub(super) is_tap: bool,
    /// The first thing asked for that only wptserve could give.
    pub(super) need: OnceLock<&'static str>,
    must_be_alone: bool,
    is_shared: AtomicBool,
}

pub struct Listener {
    server: http::Server,
    visit: Arc<Mutex<Arc<Visit>>>,
}

pub struct Ports {
    fixed: Option<u16>,
    /// Another name for this machine, as a remote browser knows it.
    host: Option<String>,
    recent: Mutex<VecDeque<u16>>,
    /// The fixed port's listener, and a token of which each lease holds a copy.
    turn: Mutex<Option<(Arc<Listener>, Arc<()>)>>,
}

/// One test's use of a port.
pub struct Lease {
    /// The port stays open while this is kept.
    pub listener: Arc<Listener>,
    pub(super) visit: Arc<Visit>,
    host: Option<String>,
    _token: Arc<()>,
}

impl Lease {
    /// The origin under the name `host`, unless the user has named another.
    pub fn origin(&self, host: &str) -> String {
        let host = self.host.as_deref().unwrap_or(host);
        format!("http://{host}:{}", self.port())
    }

    pub fn port(&self) -> u16 {
        self.listener.server.address().port()
    }

    pub fn need(&self) -> Option<&'static str> {
        self.visit.need.get().copied()
    }

    /// Whether that need may be another test's.
    pub fn is_shared(&self) -> bool {
        self.visit.is_shared.load(Ordering::SeqCst)
    }
}

impl Ports {
    pub fn new(fixed: Option<u16>, host: Option<String>) -> Self {
        Self {
            fixed: fixed.filter(|port| *port != 0),
            host,
            recent: Mutex::default(),
            turn: Mutex::default(),
        }
    }

    pub fn is_fixed(&self) -> bool {
        self.fixed.is_some()
    }

    pub(super) fn lease(
        &self,
        site: &Arc<Shared>,
        is_tap: bool,
        must_be_alone: bool,
    ) -> anyhow::Result<Lease> {
        let visit = Arc::new(Visit {
            site: Arc::clone(site),
            is_tap,
            need: OnceLock::new(),
            must_be_alone,
            is_shared: AtomicBool::new(false),
        });
        let lease = |listener, visit, _token| Lease {
            listener,
            visit,
            host: self.host.clone(),
            _token,
        };
        let Some(port) = self.fixed else {
            return Ok(lease(self.listen_anew(&visit)?, visit, Arc::default()));
        };
        // The lock is held while waiting, so that no test waits for ever.
        let mut turn = lock(&self.turn);
        let (listener, token) = match &mut *turn {
            Some(open) => open,
            none => none.insert((self.listen(port, &visit)?, Arc::default())),
        };
        while Arc::strong_count(token) > 1 {
            let current = Arc::clone(&lock(&listener.visit));
            let is_alike = Arc::ptr_eq(&current.site, site) && current.is_tap == is_tap;
            if is_alike && !must_be_alone && !current.must_be_alone && current.need.get().is_none()
            {
                current.is_shared.store(true, Ordering::SeqCst);
                return Ok(lease(Arc::clone(listener), current, Arc::clone(token)));
            }
            thread::sleep(TURN_POLL_INTERVAL);
        }
        *lock(&listener.visit) = Arc::clone(&visit);
        Ok(lease(Arc::clone(listener), visit, Arc::clone(token)))
    }

    fn listen_anew(&self, visit: &Arc<Visit>) -> anyhow::Result<Arc<Listener>> {
        // These stay open for now, so that they are not offered again.
        let mut passed_over = Vec::new();
        loop {
            let listener = self.listen(0, visit)?;
            let port = listener.server.address().port();
            let mut recent = lock(&self.recent);
            if !recent.contains(&port) {
                recent.push_front(port);
                recent.truncate(REMEMBERED_PORTS);
                return Ok(listener);
            }
            passed_over.push(listener);
        }
    }

    fn listen(&self, port: u16, visit: &Arc<Visit>) -> anyhow::Result<Arc<Listener>> {
        let mut options = http::Options::loopback(port);
        options.hosts.extend(self.host.clone());
        for domain in WPT_DOMAINS {
            options.hosts.extend([domain.into(), format!("*.{domain}")]);
        }
        let visit = Arc::new(Mutex::new(Arc::clone(visit)));
        let current = Arc::clone(&visit);
        let handler = move |request: &http::Request| {
            let visit = Arc::clone(&lock(&current));
            visit.respond(request)
        };
        let server = http::Server::start(options, Arc::new(handler))?;
        Ok(Arc::new(Listener { server, visit }))
    }
}
