//! Running some of the tests in one browser, with a thread for each lane.

use std::cell::Cell;
use std::sync::Mutex;
use std::thread::{self, Scope};
use std::time::Instant;

use anyhow::Context;
use wptsmith_browser::cleanup;
use wptsmith_core::threads::lock;

use crate::execute::Screenshots;
use crate::policy::Policy;
use crate::result::TestResult;
use crate::schedule::job::Job;
use crate::schedule::lane::Lane;
use crate::schedule::queue::Queue;
use crate::schedule::{Run, Session};

struct Batch<'a> {
    session: &'a Session,
    run: &'a Run<'a>,
    policy: &'a dyn Policy,
    tell: &'a (dyn Fn(usize, TestResult) + Sync),
    queue: Queue,
    screenshots: Screenshots,
    /// Why the browser could not be started.
    failure: Mutex<Option<anyhow::Error>>,
}

impl Session {
    /// As [`Session::run`], for the tests at `indices`.
    pub(super) fn run_some(
        &self,
        run: &Run<'_>,
        indices: &[usize],
        policy: &dyn Policy,
        tell: &(dyn Fn(usize, TestResult) + Sync),
    ) -> anyhow::Result<()> {
        lock(&self.spent_lanes).clear();
        let mut indices = indices.to_vec();
        if self.jobs.at_work > 1 {
            // A test that waits for its time-out at the end would hold up the run with nothing else to do.
            indices.sort_by_key(|&index| {
                let test = &run.tests[index];
                (!test.is_long, !test.may_wait)
            });
        }
        let batch = Batch {
            session: self,
            run,
            policy,
            tell,
            queue: Queue::new(indices, self.jobs),
            screenshots: Screenshots::default(),
            failure: Mutex::default(),
        };
        thread::scope(|scope| {
            for number in 0..batch.queue.lanes() {
                batch.start_lane(scope, Lane::new(number));
            }
        });
        match lock(&batch.failure).take() {
            Some(error) => {
                Err(error).with_context(|| format!("cannot start {}", self.launcher.name()))
            }
            None => Ok(()),
        }
    }
}

impl Batch<'_> {
    fn start_lane<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>, lane: Lane) {
        scope.spawn(move || {
            if let Err(error) = self.work(scope, lane) {
                self.run.cancel();
                lock(&self.failure).get_or_insert(error);
            }
        });
    }

    fn work<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        mut lane: Lane,
    ) -> anyhow::Result<()> {
        let launcher = &self.session.launcher;
        while !self.run.is_cancelled()
            && let Some((index, is_only_lane)) = self.queue.take()
        {
            let test = &self.run.tests[index];
            let result = self.result(index, scope, &mut lane);
            cleanup::stop_if_ending();
            // A WebDriver server may have fewer slots than there are lanes, and a machine room for fewer browsers.
            let has_own_browser = !launcher.is_built_in() || launcher.has_one_focus();
            if result.is_err() && !is_only_lane && has_own_browser {
                if self.queue.give_back(index) {
                    return Ok(());
                }
                continue;
            }
            let mut result = result?;
            if !result.is_skipped() {
                self.policy.judge(test, &mut result);
            }
            (self.tell)(index, result);
        }
        // Another lane may be waiting for the slot that this one holds.
        if launcher.is_built_in() || self.queue.lanes() == 0 {
            lock(&self.session.spent_lanes).push(lane);
        }
        Ok(())
    }

    fn fill_free_turns<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        while self.queue.add_lane() {
            let spent = lock(&self.session.spent_lanes).pop();
            self.start_lane(scope, spent.unwrap_or_default());
        }
    }

    /// More lanes may work while the test is idle, and fewer while it is busy.
    fn result<'scope>(
        &'scope self,
        index: usize,
        scope: &'scope Scope<'scope, '_>,
        lane: &mut Lane,
    ) -> anyhow::Result<TestResult> {
        let has_lent_turn = Cell::new(false);
        let on_answer = |is_idle: bool| {
            self.queue.note_answer(index, Instant::now());
            if is_idle && !has_lent_turn.get() {
                has_lent_turn.set(self.queue.begin_idling());
            }
            self.fill_free_turns(scope);
        };
        let test = &self.run.tests[index];
        let job = Job {
            session: self.session,
            run: self.run,
            test,
            site: &self.run.sites[&test.root],
            directions: self.policy.directions(test),
            screenshots: &self.screenshots,
            on_answer: &on_answer,
        };
        let result = job.result(lane);
        self.queue.finish(index, has_lent_turn.get());
        self.fill_free_turns(scope);
        result
    }
}
