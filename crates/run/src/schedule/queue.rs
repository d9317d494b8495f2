//! The tests that are yet to run, and how many lanes there are to take them.

use std::collections::{HashMap, VecDeque};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use wptsmith_core::threads::lock;

/// A page that has not answered for so long is taken to be computing.
const SILENCE_OF_BUSY_PAGE: Duration = Duration::from_secs(2);
/// It takes up this many turns beside its own. That leaves it a core, without which it might time out.
const EXTRA_TURNS_OF_BUSY_PAGE: usize = 2;

/// How many tests run at a time in one browser.
#[derive(Clone, Copy)]
pub struct Jobs {
    pub at_work: usize,
    /// Further tests, which only wait, as for their time-out.
    pub idle: usize,
}

impl Jobs {
    /// Whether the number of lanes follows what the pages do. It does not if the user has chosen it.
    fn can_vary(self) -> bool {
        self.idle > 0
    }
}

pub struct Queue {
    jobs: Jobs,
    state: Mutex<State>,
}

struct State {
    indices: VecDeque<usize>,
    lanes: usize,
    idle_lanes: usize,
    /// When the page of each running test last answered.
    answers: HashMap<usize, Instant>,
}

impl State {
    fn turns_in_use(&self) -> usize {
        let answers = self.answers.values();
        let busy = answers.filter(|answer| answer.elapsed() > SILENCE_OF_BUSY_PAGE);
        self.lanes - self.idle_lanes + busy.count() * EXTRA_TURNS_OF_BUSY_PAGE
    }
}

impl Queue {
    pub fn new(indices: impl IntoIterator<Item = usize>, jobs: Jobs) -> Self {
        let indices: VecDeque<usize> = indices.into_iter().collect();
        let state = Mutex::new(State {
            lanes: jobs.at_work.min(indices.len()),
            idle_lanes: 0,
            answers: HashMap::new(),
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
        let is_needed = state.turns_in_use() <= self.jobs.at_work;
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

    /// Counts one more lane if a turn is free. If this returns true, the caller must start that lane.
    pub fn add_lane(&self) -> bool {
        let mut state = lock(&self.state);
        let is_wanted = self.jobs.can_vary()
            && !state.indices.is_empty()
            && state.turns_in_use() < self.jobs.at_work;
        if is_wanted {
            state.lanes += 1;
        }
        is_wanted
    }

    pub fn note_answer(&self, index: usize, time: Instant) {
        if self.jobs.can_vary() {
            lock(&self.state).answers.insert(index, time);
        }
    }

    /// Frees an idle test's turn, unless too many tests are idle. Returns whether it did.
    pub fn begin_idling(&self) -> bool {
        let mut state = lock(&self.state);
        let has_room = state.idle_lanes < self.jobs.idle;
        if has_room {
            state.idle_lanes += 1;
        }
        has_room
    }

    pub fn finish(&self, index: usize, was_idling: bool) {
        let mut state = lock(&self.state);
        state.answers.remove(&index);
        if was_idling {
            state.idle_lanes -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn jobs(at_work: usize, idle: usize) -> Jobs {
        Jobs { at_work, idle }
    }

    #[test]
    fn a_test_that_is_given_back_always_has_a_lane() {
        let queue = Queue::new([7, 8, 9], jobs(3, 0));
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
        let queue = Queue::new(0..9, jobs(1, 1));
        assert_eq!(queue.take(), Some((0, true)));
        assert!(!queue.add_lane());
        assert!(queue.begin_idling());
        assert!(queue.add_lane());
        assert_eq!(queue.take(), Some((1, false)));
        assert!(!queue.begin_idling());
        queue.finish(0, true);
        assert_eq!(queue.take(), None);
        assert_eq!(queue.take(), Some((2, true)));
    }

    #[test]
    fn a_busy_test_takes_the_turns_of_others_until_it_ends() {
        let queue = Queue::new(0..9, jobs(4, 1));
        assert_eq!(queue.take(), Some((0, false)));
        queue.note_answer(0, Instant::now() - SILENCE_OF_BUSY_PAGE * 2);
        assert_eq!(
            [queue.take(), queue.take(), queue.take()],
            [None, None, Some((1, false))]
        );
        assert!(!queue.add_lane());
        queue.finish(0, false);
        assert_eq!(
            [queue.add_lane(), queue.add_lane(), queue.add_lane()],
            [true, true, false]
        );
    }
}
