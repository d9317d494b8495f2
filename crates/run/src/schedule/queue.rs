//! The tests that are yet to run, and how many lanes are left to take them.

use std::collections::VecDeque;
use std::sync::Mutex;

use wptsmith_core::threads::lock;

pub struct Queue(Mutex<State>);

struct State {
    indices: VecDeque<usize>,
    lanes: usize,
}

impl Queue {
    pub fn new(indices: impl IntoIterator<Item = usize>, lanes: usize) -> Self {
        let indices = indices.into_iter().collect();
        Self(Mutex::new(State { indices, lanes }))
    }

    /// The next test, and whether the caller is the only lane. A lane that gets none must end.
    pub fn take(&self) -> Option<(usize, bool)> {
        let mut state = lock(&self.0);
        let Some(index) = state.indices.pop_front() else {
            state.lanes -= 1;
            return None;
        };
        Some((index, state.lanes == 1))
    }

    /// Puts a test back. Returns whether the caller must end, which it must if another lane is left.
    pub fn give_back(&self, index: usize) -> bool {
        let mut state = lock(&self.0);
        state.indices.push_front(index);
        let has_others = state.lanes > 1;
        if has_others {
            state.lanes -= 1;
        }
        has_others
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_test_that_is_given_back_always_has_a_lane() {
        let queue = Queue::new([7], 3);
        assert_eq!(queue.take(), Some((7, false)));
        assert!(queue.give_back(7));
        assert_eq!(queue.take(), Some((7, false)));
        assert_eq!(queue.take(), None);
        assert!(!queue.give_back(7));
        assert_eq!(queue.take(), Some((7, true)));
    }
}
