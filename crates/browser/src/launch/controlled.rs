//! A Chromium or Firefox under remote control. The two differ only in how they open and drive a tab.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::launch::connection::Connection;
use crate::launch::process::Process;
use crate::launch::{Browser, CLOSING_TIME, Fault, Tab};

/// Opens a tab by a deadline, with a script to preload if there is one.
type OpenTab = fn(&Arc<Controlled>, Option<&str>, Instant) -> Result<Box<dyn Tab>, Fault>;

pub struct Controlled {
    pub connection: Arc<Connection>,
    pub process: Process,
    pub open_tab: OpenTab,
    /// How long opening a tab may take.
    pub patience: Duration,
}

impl Controlled {
    /// Sends the command that closes a tab. If that fails, the browser is taken to hang, and is killed.
    pub fn close_tab(&self, method: &str, params: Value) {
        let deadline = Instant::now() + CLOSING_TIME;
        if self
            .connection
            .call(None, method, params, deadline)
            .is_err()
        {
            self.process.kill();
        }
    }
}

impl Browser for Arc<Controlled> {
    fn new_tab(&self, preload: Option<&str>) -> Result<Box<dyn Tab>, Fault> {
        (self.open_tab)(self, preload, Instant::now() + self.patience)
    }

    fn is_alive(&self) -> bool {
        self.connection.fault(None).is_none() && self.process.exit_status().is_none()
    }

    fn end(&self) {
        self.process.kill();
    }
}
