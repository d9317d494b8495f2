//! What the site shows at present.

use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use wptsmith_core::diagnostic::{Diagnostics, Result};
use wptsmith_core::threads::lock;
use wptsmith_generate::plan::Plan;
use wptsmith_run::Host;

pub struct Site {
    pub host: Host,
    state: Mutex<Arc<State>>,
    updated: Condvar,
}

/// The outcome of one save.
pub struct State {
    /// It differs from those of earlier processes too, so a page reloads after a restart.
    pub version: u128,
    /// The latest that was written.
    pub plan: Option<Arc<Plan>>,
    /// Why the latest save gave none.
    pub errors: Diagnostics,
    /// Lint's findings in all tests, once the index has asked for them.
    pub all_findings: OnceLock<Diagnostics>,
}

/// In nanoseconds since 1970.
pub fn timestamp(time: SystemTime) -> u128 {
    let since = time.duration_since(SystemTime::UNIX_EPOCH);
    since.unwrap_or_default().as_nanos()
}

impl State {
    fn new(plan: Option<Arc<Plan>>, errors: Diagnostics) -> Arc<Self> {
        Arc::new(Self {
            version: timestamp(SystemTime::now()),
            plan,
            errors,
            all_findings: OnceLock::new(),
        })
    }
}

impl Site {
    pub fn new(host: Host) -> Self {
        Self {
            host,
            state: Mutex::new(State::new(None, Diagnostics::default())),
            updated: Condvar::new(),
        }
    }

    pub fn state(&self) -> Arc<State> {
        Arc::clone(&lock(&self.state))
    }

    pub fn update(&self, outcome: Result<Plan>) {
        let earlier = self.state().plan.clone();
        let state = match outcome {
            Ok(plan) => {
                let was_planned = |path| {
                    earlier
                        .as_ref()
                        .is_some_and(|old| old.output(path).is_some())
                };
                if !plan.outputs.iter().all(|output| was_planned(&output.path)) {
                    self.host.notice_new_files();
                }
                State::new(Some(Arc::new(plan)), Diagnostics::default())
            }
            Err(errors) => State::new(earlier.clone(), errors),
        };
        *lock(&self.state) = state;
        self.updated.notify_all();
    }

    /// The state as soon as it is no longer `version`, or else after `patience`.
    pub fn state_after(&self, version: u128, patience: Duration) -> Arc<State> {
        let is_same = |state: &mut Arc<State>| state.version == version;
        let waited = self
            .updated
            .wait_timeout_while(lock(&self.state), patience, is_same);
        Arc::clone(&waited.unwrap_or_else(PoisonError::into_inner).0)
    }
}
