//! `unreached-assertion`: an assertion that no variant, scope or browser has reached, in a test that passed.
//!
//! In `test(() => { setTimeout(() => assert_true(done)); })`, the subtest ends before its only assertion.

use std::collections::HashSet;

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_lint::rules::UNREACHED_ASSERTION;

use crate::Observation;
use crate::findings::{Findings, Rank};
use crate::probes::{Gate, Role};
use crate::rules::{Family, Instance, call_witnesses};

/// Why the code did not get there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cause {
    /// The subtest ended first.
    Callback,
    /// The function that was handed its function has not called it, which may be right.
    Argument,
    /// Its function began, but waited too long or threw.
    Interruption,
    EmptyLoop,
    Branch,
    /// Nothing called its function, as far as the probes can see.
    Unused,
}

/// Returns the numbers of those that are known never to run, or are allowed not to.
pub(super) fn check(family: &Family<'_>, findings: &mut Findings<'_>) -> Vec<usize> {
    let is_suspect = |one: Instance<'_>| !one.is_reached() && one.passing_runs().next().is_some();
    let mut explained = Vec::new();
    let mut reported_stops = HashSet::new();
    for instances in family.written_assertions(is_suspect) {
        if instances.iter().any(|one| one.is_reached()) {
            continue;
        }
        let found = instances.iter().find_map(|&instance| {
            let seen = instance.passing_runs().next()?;
            let (cause, block) = cause_of(instance);
            let rank = rank_of(instance, cause, seen)?;
            let finding = findings.located(instance.member.page, finding(instance, cause, rank))?;
            Some((rank, finding, (cause, block)))
        });
        let is_certain = instances.iter().all(|one| one.is_settled());
        if is_certain || found.is_none() {
            explained.extend(instances.iter().map(|one| one.assertion.number));
        }
        let Some((rank, finding, stop)) = found else {
            continue;
        };
        call_witnesses(&instances, findings);
        if !is_certain {
            let runs = instances.iter().flat_map(|one| one.passing_runs());
            findings
                .undecided
                .extend(runs.map(|seen| seen.test.clone()));
        } else if is_generated(instances[0]) || reported_stops.insert(stop) {
            findings.add_located(rank, finding);
        }
    }
    explained
}

fn is_generated(instance: Instance<'_>) -> bool {
    instance.member.page.file.origin.is_some()
}

/// Also gives the position of the block at which, or in which, the code stopped.
fn cause_of(instance: Instance<'_>) -> (Cause, usize) {
    let Instance { member, assertion } = instance;
    let probes = &member.page.probes;
    let has_run = |block: &usize| {
        let number = probes.blocks[*block].number;
        number.is_none_or(|number| member.runs.iter().any(|seen| seen.has_reached(number)))
    };
    let around = probes.blocks_around(assertion);
    let Some(position) = around.take_while(|block| !has_run(block)).last() else {
        let cause = match assertion.gate {
            // A worker has sent its notes by the time that such an assertion follows its last subtest.
            Gate::Open if probes.blocks[assertion.block].parent.is_none() => Cause::Unused,
            Gate::Open => Cause::Interruption,
            Gate::Loop => Cause::EmptyLoop,
            Gate::Branch => Cause::Branch,
        };
        return (cause, assertion.block);
    };
    let block = &probes.blocks[position];
    let cause = match (block.role, block.gate) {
        (Role::Other, _) | (Role::Subtest, Gate::Open | Gate::Branch) => Cause::Unused,
        (_, Gate::Branch) => Cause::Branch,
        (Role::Argument, _) => Cause::Argument,
        (
            Role::Callback {
                may_be_unwanted, ..
            },
            _,
        ) if may_be_unwanted => Cause::Branch,
        (Role::Iteration, _) | (_, Gate::Loop) => Cause::EmptyLoop,
        (Role::Callback { .. } | Role::Step, Gate::Open) => Cause::Callback,
    };
    (cause, position)
}

/// Nothing if a maintainer would leave it. A definition is short and has no helpers for others, so there all count.
fn rank_of(instance: Instance<'_>, cause: Cause, seen: &Observation) -> Option<Rank> {
    let rank = match cause {
        Cause::Unused => Rank::Doubtful,
        _ if instance.assertion.is_constant => Rank::Doubtful,
        _ if is_only_check(instance, seen) => Rank::ProvesNothing,
        Cause::Argument | Cause::Branch => Rank::Doubtful,
        Cause::Callback | Cause::Interruption | Cause::EmptyLoop => Rank::ProvesLess,
    };
    (rank != Rank::Doubtful || is_generated(instance)).then_some(rank)
}

/// Whether its subtest made no other assertion, and has none that must not run.
fn is_only_check(instance: Instance<'_>, seen: &Observation) -> bool {
    let probes = &instance.member.page.probes;
    let blocks = || {
        probes
            .blocks_around(instance.assertion)
            .map(|at| &probes.blocks[at])
    };
    let has_trap = match instance.assertion.cell {
        Some(cell) => probes.cells[cell].has_trap,
        None => blocks()
            .find(|block| block.role == Role::Subtest || block.parent.is_none())
            .is_some_and(|block| block.has_trap),
    };
    let has_asserted = match instance.started_around(seen) {
        Some(start) => seen.starters(start).any(|one| one.has_asserted),
        None => seen.subtests.iter().any(|one| one.has_asserted),
    };
    !has_trap && !has_asserted
}

fn finding(instance: Instance<'_>, cause: Cause, rank: Rank) -> Diagnostic {
    let message = if rank == Rank::ProvesNothing {
        "the test passed, but this assertion never ran, and its subtest made no other"
    } else {
        "the test passed, but this assertion never ran"
    };
    let help = match cause {
        Cause::Callback | Cause::Argument => {
            "the subtest ended before this callback was called; make it wait"
        }
        Cause::Interruption => "the subtest ended first, or an exception passed over it",
        Cause::EmptyLoop => "its loop has nothing to go through",
        Cause::Branch => "the branch or handler that holds it is never taken",
        Cause::Unused => "nothing calls the code that holds it",
    };
    let callee = instance.assertion.callee.clone();
    let file = &instance.member.page.file;
    file.finding(&UNREACHED_ASSERTION, callee, message)
        .help(help)
}
