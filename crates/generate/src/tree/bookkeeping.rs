//! What goes into the ledger, so that a later run can prove what this one wrote.

use foldhash::HashSet;
use itertools::{EitherOrBoth, Itertools};
use rayon::prelude::*;

use crate::output::{Output, Role};
use crate::suite::Suite;
use crate::tree::comparison::LedgerFault;
use crate::tree::ledger::{self, ANY_CONTENT, BY_NOTICE, Entries, Entry, HOST, Ledger};
use crate::tree::notice::planned_notice;
use crate::tree::ownership::{Ownership, Territory};
use crate::workspace::Shape;

/// What the ledger says of an output, if it needs to list it.
fn entry_for(ownership: &Ownership<'_>, output: &Output) -> Option<Entry> {
    if ownership.territory != Territory::Home || !ownership.plan.is_in_own_folder(output) {
        return Some(full_entry(output));
    }
    let is_project = ownership.plan.workspace.shape == Shape::Project;
    let needs_entry = (is_project || output.is_page()) && planned_notice(output).is_none();
    needs_entry.then(|| Entry {
        suite: None,
        ..full_entry(output)
    })
}

/// The ledger that holds while `written` are written. It knows each file as it was and as it will be.
pub fn journal(ownership: &Ownership<'_>, written: &[&Output]) -> Ledger {
    let mut ledger = ownership.known.clone();
    let entry = |output: &&Output| (output.path.clone(), full_entry(output));
    let entries: Vec<_> = written.par_iter().map(entry).collect();
    ledger.add_all(&ownership.name, entries.into_iter().collect());
    ledger
}

/// The ledger once the plan is written.
///
/// `staying` are the orphans that remain, `unseen` the paths that a sparse checkout leaves out, and `taken` the
/// outputs that this run writes or takes over, which no other workspace may claim any more.
pub fn ledger_after(
    ownership: &Ownership<'_>,
    staying: &[(String, Suite)],
    unseen: &HashSet<String>,
    taken: &[&Output],
) -> Ledger {
    let plan = ownership.plan;
    let mut ledger = ownership.known.clone();
    for entries in ledger.workspaces.values_mut() {
        taken
            .iter()
            .for_each(|output| _ = entries.remove(&output.path));
    }
    let is_untouched = |path: &str| {
        unseen.contains(path)
            || (plan.output(path).is_none() && ownership.suite_answering_for(path).is_none())
    };
    let untouched = ownership
        .own_entries()
        .filter(|(path, _)| is_untouched(path));
    let mut own: Entries = untouched
        .map(|(path, entry)| (path.clone(), entry.clone()))
        .collect();
    for (path, suite) in staying {
        let is_found_by_folder =
            plan.suite_holding(path) == Some(*suite) || path.ends_with(".headers");
        let entry = ownership.own_entry(path).cloned();
        let entry =
            entry.or_else(|| (!is_found_by_folder).then(|| entry_with(BY_NOTICE.into(), *suite)));
        own.extend(entry.map(|entry| (path.clone(), entry)));
    }
    // A host does not list the files in a suite's own folders, so one that is merely equal may be the host's.
    let taken: HashSet<_> = taken.iter().map(|output| &output.path).collect();
    let may_be_hosts = |output: &Output| {
        ownership.territory == Territory::Hosted
            && plan.is_in_own_folder(output)
            && !ownership.is_listed(&output.path)
            && !taken.contains(&output.path)
    };
    let planned = plan
        .outputs
        .par_iter()
        .filter(|output| !unseen.contains(&output.path) && !may_be_hosts(output));
    own.par_extend(planned.filter_map(|output| {
        let entry = entry_for(ownership, output)?;
        Some((output.path.clone(), entry))
    }));
    ledger.workspaces.insert(ownership.name.clone(), own);
    ledger
}

/// The text that is to replace the stored ledger, if `ledger` differs from that.
pub fn new_text(ownership: &Ownership<'_>, ledger: &Ledger) -> Option<String> {
    let stored = ownership.stored.iter();
    let is_same = stored
        .clone()
        .flat_map(Ledger::entries)
        .eq(ledger.entries());
    (!is_same || stored.clone().any(|stored| stored.has_conflict_markers)).then(|| ledger.to_text())
}

/// What is wrong with the stored ledger, where `ledger` is right. What format 1 did not record may be absent.
pub fn fault(ownership: &Ownership<'_>, ledger: &Ledger) -> Option<LedgerFault> {
    if ownership
        .stored
        .as_ref()
        .is_some_and(|stored| stored.has_conflict_markers)
    {
        return Some(LedgerFault::ConflictMarkers);
    }
    let stored = ownership.stored.iter().flat_map(|stored| {
        let own = stored.workspaces.get(&ownership.name);
        own.or(stored
            .workspaces
            .get(HOST)
            .filter(|_| ownership.territory == Territory::Open))
    });
    let is_project = ownership.plan.workspace.shape == Shape::Project;
    let right = ledger.workspaces.get(&ownership.name).into_iter().flatten();
    let mut pairs = stored.flatten().merge_join_by(right, |a, b| a.0.cmp(b.0));
    let is_stale = pairs.any(|pair| match pair {
        EitherOrBoth::Both((_, old), (_, new)) => old.proofs != new.proofs,
        EitherOrBoth::Left(_) => true,
        EitherOrBoth::Right((path, _)) => {
            is_project
                || !ownership
                    .plan
                    .output(path)
                    .is_some_and(|output| ownership.plan.is_in_own_folder(output))
        }
    });
    is_stale.then_some(LedgerFault::Stale)
}

fn full_entry(output: &Output) -> Entry {
    let suite = output.origin.suite;
    if matches!(output.role, Role::Image { .. }) {
        return entry_with(ANY_CONTENT.into(), suite);
    }
    let proof = planned_notice(output)
        .map_or_else(|| ledger::checksum(&output.bytes), |_| BY_NOTICE.into());
    Entry {
        has_carriage_returns: memchr::memmem::find(&output.bytes, b"\r\n").is_some(),
        ..entry_with(proof, suite)
    }
}

fn entry_with(proof: String, suite: Suite) -> Entry {
    Entry {
        proofs: [proof].into(),
        has_carriage_returns: false,
        suite: Some(suite.name().into()),
    }
}
