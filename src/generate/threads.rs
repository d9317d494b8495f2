//! The generator's worker threads.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Jinja and scripts recurse up to their limits. A stack takes memory only as far as it is used.
const STACK_BYTES: usize = 64 << 20;

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let pool = |threads| ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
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
