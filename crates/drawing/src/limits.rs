//! The limits on a script's work. They count rather than time, so every machine agrees.
//!
//! A script runs on one thread from start to end, so its counters are thread-local.

use std::cell::Cell;

use crate::error::{Fault, Result, fail};

/// One step is one expression or statement. Other work is priced at about the same time per step,
/// and at no more than 16 bytes per step for memory that the heap does not track.
pub const STEPS: usize = 20_000_000;
const BYTES_PER_STEP: usize = 16;
pub const SOURCE_BYTES: usize = 1 << 20;
pub const SOURCE_NESTING: usize = 500;
pub const CALL_DEPTH: usize = 1_000;
/// Expressions, statements, iterators and values inside one another, across all calls.
const NESTING: usize = 6_000;
pub const MEMORY_BYTES: usize = 384 << 20;
const STRING_BYTES: usize = 16 << 20;
const ITEMS: usize = 4_000_000;

thread_local! {
    static SPENT: Cell<usize> = const { Cell::new(0) };
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

pub fn reset() {
    SPENT.set(0);
    DEPTH.set(0);
}

/// The steps that the latest script on this thread took.
pub fn steps_taken() -> u64 {
    SPENT.get().min(STEPS) as u64
}

/// Pays for work, before it is done.
#[inline]
pub fn spend(steps: usize) -> Result<()> {
    let spent = SPENT.with(|spent| {
        spent.set(spent.get().saturating_add(steps));
        spent.get()
    });
    if spent > STEPS {
        return Err(too_many_steps());
    }
    Ok(())
}

#[cold]
fn too_many_steps() -> Fault {
    Fault::limit(format!(
        "the script passes the limit of {} million steps",
        STEPS / 1_000_000
    ))
}

/// Pays for reading or writing text.
pub fn spend_on_text(bytes: usize) -> Result<()> {
    spend(bytes / BYTES_PER_STEP)
}

/// One level of the evaluator's recursion, held until it is dropped.
pub struct Level(());

/// Goes one level deeper, for one step.
#[inline]
pub fn descend() -> Result<Level> {
    spend(1)?;
    let depth = DEPTH.with(|depth| depth.replace(depth.get() + 1));
    let level = Level(());
    if depth >= NESTING {
        Err(too_many_levels())
    } else {
        Ok(level)
    }
}

#[cold]
fn too_many_levels() -> Fault {
    Fault::new(format!(
        "nesting passes the limit of {NESTING} levels: a function may recurse for ever, or a value contain itself"
    ))
}

impl Drop for Level {
    fn drop(&mut self) {
        DEPTH.with(|depth| depth.set(depth.get() - 1));
    }
}

pub fn check_string(bytes: usize) -> Result<()> {
    if bytes > STRING_BYTES {
        fail!("a string passes the limit of {} MiB", STRING_BYTES >> 20);
    }
    Ok(())
}

pub fn check_items(count: usize) -> Result<()> {
    if count > ITEMS {
        fail!(
            "a collection passes the limit of {} million items",
            ITEMS / 1_000_000
        );
    }
    Ok(())
}

/// Appends to a string that must stay within the limit.
pub fn append(text: &mut String, more: &str) -> Result<()> {
    check_string(text.len() + more.len())?;
    spend_on_text(more.len())?;
    text.push_str(more);
    Ok(())
}
