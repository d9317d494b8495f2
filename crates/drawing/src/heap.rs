//! Counts and frees a script's memory.
//!
//! The heap holds a reference to every value that can hold others. So dropping a deeply nested
//! value never recurses, and values that contain themselves are still freed when the script ends.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::error::{Fault, Result};
use crate::limits::{MEMORY_BYTES, spend};

/// A value that lives on the heap.
pub trait Tracked {
    /// The size of its own buffers.
    fn bytes(&self) -> usize {
        0
    }

    /// Lets go of what it holds. Only values that can come to hold newer ones need to.
    fn clear(&self) {}
}

/// The allocation and the heap's entry for it.
const OVERHEAD: usize = 112;
const FIRST_SWEEP: usize = 1 << 20;

thread_local! {
    static OBJECTS: RefCell<Vec<Rc<dyn Tracked>>> = const { RefCell::new(Vec::new()) };
    /// What the last sweep found alive, and all that was reserved since.
    static IN_USE: Cell<usize> = const { Cell::new(0) };
    static NEXT_SWEEP: Cell<usize> = const { Cell::new(0) };
    static LEASED: Cell<usize> = const { Cell::new(0) };
}

/// Frees all of a script's values when dropped.
pub struct Heap(());

pub fn open() -> Heap {
    IN_USE.set(0);
    LEASED.set(0);
    NEXT_SWEEP.set(FIRST_SWEEP);
    Heap(())
}

impl Drop for Heap {
    fn drop(&mut self) {
        let mut objects = OBJECTS.take();
        objects.iter().for_each(|object| object.clear());
        // What is left refers only to older values, so the newest go first.
        while objects.pop().is_some() {}
    }
}

pub fn allocate<T: Tracked + 'static>(value: T) -> Result<Rc<T>> {
    let object = Rc::new(value);
    track(object.clone())?;
    Ok(object)
}

fn track(object: Rc<dyn Tracked>) -> Result<()> {
    spend(2)?;
    reserve(OVERHEAD + object.bytes())?;
    OBJECTS.with_borrow_mut(|objects| objects.push(object));
    Ok(())
}

/// Makes room for a value to grow. No value may be mutably borrowed, or it would count as empty.
pub fn reserve(bytes: usize) -> Result<()> {
    if IN_USE.get() + bytes > NEXT_SWEEP.get() {
        let mut alive = sweep()?;
        // A value that only an older one held is freed by the sweep after its holder's.
        while alive + bytes > MEMORY_BYTES {
            let before = std::mem::replace(&mut alive, sweep()?);
            if alive == before {
                let limit = MEMORY_BYTES >> 20;
                return Err(Fault::limit(format!(
                    "the script passes the memory limit of {limit} MiB"
                )));
            }
        }
        IN_USE.set(alive);
        NEXT_SWEEP.set((2 * (alive + bytes)).clamp(FIRST_SWEEP, MEMORY_BYTES));
    }
    IN_USE.set(IN_USE.get() + bytes);
    Ok(())
}

/// Frees the values that only the heap holds, and returns the size of the rest.
fn sweep() -> Result<usize> {
    OBJECTS.with_borrow_mut(|objects| {
        spend(objects.len() / 2)?;
        let mut kept = Vec::new();
        let mut alive = 0;
        while let Some(object) = objects.pop() {
            if Rc::strong_count(&object) > 1 {
                alive += OVERHEAD + object.bytes();
                kept.push(object);
            }
        }
        kept.reverse();
        *objects = kept;
        Ok(alive + LEASED.get())
    })
}

/// Memory that Cairo holds. It counts against the limit until this is dropped.
pub struct Lease(usize);

impl Lease {
    pub fn new(bytes: usize) -> Result<Self> {
        reserve(bytes)?;
        LEASED.set(LEASED.get() + bytes);
        Ok(Self(bytes))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        LEASED.set(LEASED.get().saturating_sub(self.0));
    }
}
