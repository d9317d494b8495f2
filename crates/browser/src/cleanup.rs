//! Work that must happen however the process ends: by return, by panic or by signal.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Once};
use std::thread;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use wptsmith_core::threads::lock;

pub type Action = Box<dyn FnOnce() + Send>;
type Slot = Arc<Mutex<Option<Action>>>;

static PENDING: Mutex<BTreeMap<u64, Slot>> = Mutex::new(BTreeMap::new());
static IS_ENDING: AtomicBool = AtomicBool::new(false);

/// Runs its action once: when dropped, when asked, or when a signal ends the process.
pub struct Cleanup {
    id: u64,
    slot: Slot,
}

impl Cleanup {
    /// Calls `create`, which returns something and the action that undoes it. No signal falls between the two.
    pub fn guard<T>(
        create: impl FnOnce() -> anyhow::Result<(T, Action)>,
    ) -> anyhow::Result<(T, Self)> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        handle_signals();
        let slot = Slot::default();
        let cleanup = Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            slot: Arc::clone(&slot),
        };
        let mut action = lock(&slot);
        lock(&PENDING).insert(cleanup.id, Arc::clone(&slot));
        let (value, undo) = create()?;
        *action = Some(undo);
        Ok((value, cleanup))
    }

    pub fn run(&self) {
        run(&self.slot);
    }
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        self.run();
        lock(&PENDING).remove(&self.id);
    }
}

/// The lock is held throughout, so that a second caller waits until the work is done.
fn run(slot: &Slot) {
    let mut action = lock(slot);
    if let Some(action) = action.take() {
        action();
    }
}

/// Never returns once a signal has come, so that the browsers' end is not reported as their failure.
pub fn stop_if_ending() {
    while IS_ENDING.load(Ordering::SeqCst) {
        thread::park();
    }
}

fn handle_signals() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT]) else {
            return;
        };
        thread::spawn(move || {
            let Some(signal) = signals.forever().next() else {
                return;
            };
            IS_ENDING.store(true, Ordering::SeqCst);
            // This lock is never released, so nothing new can start.
            let pending = lock(&PENDING);
            pending.values().rev().for_each(run);
            std::process::exit(128 + signal);
        });
    });
}
