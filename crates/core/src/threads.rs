//! The generator's worker threads.

use std::cell::Cell;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder, Yield};

/// Jinja and scripts recurse up to their limits. A stack takes memory only as far as it is used.
const STACK_BYTES: usize = 64 << 20;

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let pool = |threads| {
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .build()
    };
    // Zero stands for all cores, whose stacks may exceed a limit on the address space.
    pool(0).or_else(|_| pool(1)).ok()
});

/// Runs `work` so that its parallel iterators use the pool.
pub fn install<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Locks even after another thread's panic, so that cleaning up still works. No mutex here guards
/// data that a panic could leave inconsistent.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does other waiting work of the pool, if there is any, while another thread makes what this one needs.
pub fn help_while(is_waiting: impl Fn() -> bool) {
    // That work may wait in turn, and all of it stays on the stack.
    const DEEPEST: usize = 16;
    thread_local! {
        static DEPTH: Cell<usize> = const { Cell::new(0) };
    }
    let depth = DEPTH.get();
    DEPTH.set(depth + 1);
    while depth < DEEPEST && is_waiting() {
        let found_work = rayon::yield_now() == Some(Yield::Executed);
        if !found_work {
            break;
        }
    }
    DEPTH.set(depth);
}
