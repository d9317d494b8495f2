//! The tests that are yet to run, and how many lanes there are to take them.

use std::collections::VecDeque;
use std::sync::Mutex;

use wptsmith_core::threads::lock;

/// How many tests run at a time in one browser.
#[derive(Clone, Copy)]
pub struct Jobs {
    pub at_work: usize,
    /// Further tests, which only wait, as for their time-out.
    pub idle: usize,
}

pub struct Queue {
    jobs: Jobs,
    state: Mutex<State>,
}

struct State {
    indices: VecDeque<usize>,
    lanes: usize,
    idle_lanes: usize,
}

impl Queue {
    pub fn new(indices: impl IntoIterator<Item = usize>, jobs: Jobs) -> Self {
        let indices: VecDeque<usize> = indices.into_iter().collect();
        let state = Mutex::new(State {
            lanes: jobs.at_work.min(indices.len()),
            idle_lanes: 0,
            indices,
        });
        Self { jobs, state }
    }

    pub fn lanes(&self) -> usize {
        lock(&self.state).lanes
    }

    /// The next test, and whether the caller is the only lane. A lane that gets none must end.
    pub fn take(&self) -> Option<(usize, bool)> {
        let mut state = lock(&self.state);
        let is_needed = state.lanes - state.idle_lanes <= self.jobs.at_work;
        if is_needed && let Some(index) = state.indices.pop_front() {
            return Some((index, state.lanes == 1));
        }
        state.lanes -= 1;
        None
    }

    /// Puts a test back. Returns whether the caller must end, which it must if another lane is left.
    pub fn give_back(&self, index: usize) -> bool {
        let mut state = lock(&self.state);
        state.indices.push_front(index);
        let has_others = state.lanes > 1;
        if has_others {
            state.lanes -= 1;
        }
        has_others
    }

    /// Offers an idle test's turn. If this returns true, the caller must start a lane, and call `end_idling` later.
    pub fn begin_idling(&self) -> bool {
        let mut state = lock(&self.state);
        let is_taken = !state.indices.is_empty() && state.idle_lanes < self.jobs.idle;
        if is_taken {
            state.idle_lanes += 1;
            state.lanes += 1;
        }
        is_taken
    }

    pub fn end_idling(&self) {
        lock(&self.state).idle_lanes -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_test_that_is_given_back_always_has_a_lane() {
        let queue = Queue::new(
            [7, 8, 9],
            Jobs {
                at_work: 3,
                idle: 0,
            },
        );
        assert_eq!(queue.take(), Some((7, false)));
        assert!(queue.give_back(7));
        for index in [7, 8, 9] {
            assert_eq!(queue.take(), Some((index, false)));
        }
        assert_eq!(queue.take(), None);
        assert!(!queue.give_back(7));
        assert_eq!(queue.take(), Some((7, true)));
    }

    #[test]
    fn an_idle_test_lends_its_turn_until_it_ends() {
        let queue = Queue::new(
            0..9,
            Jobs {
                at_work: 1,
                idle: 1,
            },
        );
        assert_eq!(queue.take(), Some((0, true)));
        assert!(queue.begin_idling());
        assert_eq!(queue.take(), Some((1, false)));
        assert!(!queue.begin_idling());
        queue.end_idling();
        assert_eq!(queue.take(), None);
        assert_eq!(queue.take(), Some((2, true)));
    }
}
