//! The results of all reports by test, in an order that does not depend on that of the reports.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use itertools::Itertools;
use rayon::prelude::*;
use smallvec::SmallVec;
use wptsmith_core::diagnostic::{Diagnostics, Result};
use wptsmith_core::threads::lock;

use crate::Properties;
use crate::report::{self, Event, LeakKind, Status, TestResult};
use crate::update::all;

/// A status, with the index of the run that gave it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Seen {
    run: u32,
    status: Status,
}

impl Seen {
    pub fn run(self) -> usize {
        self.run as usize
    }

    pub fn status(self) -> &'static str {
        self.status.name()
    }
}

/// The statuses of a test or subtest.
pub struct Statuses {
    /// Its earliest place in any report or test. New sections are written in this order.
    pub place: usize,
    pub seen: SmallVec<[Seen; 2]>,
}

impl Default for Statuses {
    fn default() -> Self {
        Self {
            place: usize::MAX,
            seen: SmallVec::new(),
        }
    }
}

#[derive(Default)]
pub struct TestResults {
    pub own: Statuses,
    pub subtests: IndexMap<Box<str>, Statuses, RandomState>,
    /// The index of a run, and how many of Gecko's assertions failed in it.
    pub asserts: Vec<(usize, u64)>,
    /// Whether some run never got to its end.
    pub is_unfinished: bool,
}

#[derive(Default)]
pub struct Results {
    /// The properties of each report and subsuite.
    pub runs: Vec<Properties>,
    /// By ID.
    pub tests: IndexMap<String, TestResults, RandomState>,
    /// By folder, each with the index of its run.
    pub leaks: BTreeMap<String, Vec<(usize, LeakKind)>>,
}

impl Results {
    /// Reads the files in parallel. Only the names and statuses in them are kept.
    pub fn read(paths: &[PathBuf], warnings: &mut Diagnostics) -> Result<Self> {
        let results = Mutex::new(Self::default());
        for more in all(paths.par_iter().map(|path| read_into(&results, path)))? {
            warnings.append(more);
        }
        let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.put_in_order();
        Ok(results)
    }

    fn add_test(&mut self, run: usize, place: usize, result: TestResult<'_>) {
        // What was skipped says nothing of what it would do.
        let is_skipped = |status: Option<Status>| status.is_some_and(|it| it.name() == "SKIP");
        if is_skipped(result.status) {
            return;
        }
        let add = |statuses: &mut Statuses, place, status: Option<Status>| {
            statuses.place = statuses.place.min(place);
            let run = run as u32;
            statuses
                .seen
                .extend(status.map(|status| Seen { run, status }));
        };
        let test = self.tests.entry(result.test.0.into_owned()).or_default();
        add(&mut test.own, place, result.status);
        test.is_unfinished |= result.status.is_none();
        if test.subtests.is_empty() {
            test.subtests.reserve_exact(result.subtests.len());
        }
        for (place, subtest) in result.subtests.into_iter().enumerate() {
            if subtest.status.is_some() && !is_skipped(subtest.status) {
                let statuses = test.subtests.entry(subtest.name.0.into()).or_default();
                add(statuses, place, subtest.status);
            }
        }
    }

    /// Sorts the runs by their properties, joins equal ones, and sorts what refers to them.
    fn put_in_order(&mut self) {
        let key = |run: &Properties| {
            let pairs = run
                .iter()
                .map(|(name, value)| (name.clone(), value.to_string()));
            pairs.sorted().collect_vec()
        };
        let keys = self.runs.iter().map(key).collect_vec();
        let sorted: BTreeMap<_, _> = keys.iter().zip(self.runs.drain(..)).collect();
        let (sorted_keys, runs): (Vec<_>, Vec<_>) = sorted.into_iter().unzip();
        self.runs = runs;
        let new_index = |key| sorted_keys.partition_point(|other| *other < key);
        let new_indices = keys.iter().map(new_index).collect_vec();

        let tests = self.tests.values_mut().collect_vec();
        tests
            .into_par_iter()
            .for_each(|test| test.put_in_order(&new_indices));
        for leaks in self.leaks.values_mut() {
            renumber(leaks, &new_indices);
        }
    }
}

fn read_into(results: &Mutex<Results>, path: &Path) -> Result<Diagnostics> {
    // For each run of the file: its index among all runs, and the number of its tests so far.
    let mut runs: Vec<(usize, usize)> = Vec::new();
    report::read(path, &mut |event| {
        let mut results = lock(results);
        let (Event::Run { run: number, .. }
        | Event::Test { run: number, .. }
        | Event::Asserts { run: number, .. }
        | Event::Leak { run: number, .. }) = event;
        while runs.len() <= number {
            runs.push((results.runs.len(), 0));
            results.runs.push(Properties::new());
        }
        let (run, tests_so_far) = &mut runs[number];
        match event {
            Event::Run { properties, .. } => results.runs[*run] = properties,
            Event::Test { result, .. } => {
                results.add_test(*run, *tests_so_far, result);
                *tests_so_far += 1;
            }
            Event::Asserts { test, count, .. } => {
                let test = results.tests.entry(test.to_owned()).or_default();
                test.asserts.push((*run, count));
            }
            Event::Leak { leak, .. } => {
                let leaks = results.leaks.entry(leak.scope.0).or_default();
                leaks.push((*run, leak.kind));
            }
        }
    })
}

fn renumber<T>(by_run: &mut [(usize, T)], new_indices: &[usize]) {
    for (run, _) in by_run.iter_mut() {
        *run = new_indices[*run];
    }
    by_run.sort_by_key(|(run, _)| *run);
}

impl TestResults {
    fn put_in_order(&mut self, new_indices: &[usize]) {
        for statuses in self.subtests.values_mut().chain([&mut self.own]) {
            for seen in &mut statuses.seen {
                seen.run = new_indices[seen.run()] as u32;
            }
            statuses.seen.sort_unstable();
        }
        renumber(&mut self.asserts, new_indices);
        if !self
            .subtests
            .values()
            .is_sorted_by(|a, b| a.place < b.place)
        {
            self.subtests
                .sort_by(|a_name, a, b_name, b| (a.place, a_name).cmp(&(b.place, b_name)));
        }
    }

    /// What a test is expected to do without metadata. Its statuses show whether it uses testharness.js.
    pub fn default_status(&self) -> &'static str {
        let has = |wanted| self.own.seen.iter().any(|seen| seen.status() == wanted);
        if !has("OK") && (has("PASS") || has("FAIL")) {
            "PASS"
        } else {
            "OK"
        }
    }
}
