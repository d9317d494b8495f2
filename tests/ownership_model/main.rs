//! The rule of ownership, played through the real binary against a model that knows who wrote each file.
//!
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give a longer or another run.
#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
mod definitions;
mod kill;
mod model;
mod neighbours;
mod out_of_sight;

use proptest::prelude::*;

use crate::definitions::{Edit, FILES, KINDS, NAMES, TOPS};
use crate::kill::Kill;
use crate::model::{Model, Run, Step};

fn edit() -> impl Strategy<Value = Edit> {
    let (name, file) = (0..NAMES, 0..FILES);
    let kind = prop::sample::select(&KINDS[..]);
    prop_oneof![
        2 => (name.clone(), kind, file.clone()).prop_map(|(name, kind, file)| Edit::Define(name, kind, file)),
        2 => Just(Edit::ChangeAll),
        1 => name.clone().prop_map(Edit::Remove),
        2 => (name.clone(), name).prop_map(|(from, to)| Edit::Rename(from, to)),
        1 => file.clone().prop_map(Edit::RenameFile),
        2 => (file, 0..TOPS.len()).prop_map(|(file, top)| Edit::Directory(file, top)),
    ]
}

fn step() -> impl Strategy<Value = Step> {
    let run = || prop::sample::select(&[Run::Plain, Run::Prune, Run::Prune, Run::PruneCanvas][..]);
    let kill = prop_oneof![
        1 => (0..8u32).prop_map(Kill::AtFileSize),
        3 => (1..12u32).prop_map(Kill::AtChange),
    ];
    let path = || any::<prop::sample::Index>();
    let tops = prop::sample::subsequence(&TOPS[..], 1..TOPS.len());
    prop_oneof![
        9 => edit().prop_map(Step::Edit),
        1 => path().prop_map(Step::EditByHand),
        1 => path().prop_map(Step::WriteByHand),
        1 => path().prop_map(Step::Delete),
        1 => Just(Step::SwitchBranch),
        2 => prop::option::weighted(0.6, tops).prop_map(Step::Sparse),
        4 => run().prop_map(Step::Generate),
        1 => Just(Step::Generate(Run::TakeOver)),
        4 => (run(), kill).prop_map(|(run, kill)| Step::Interrupt(run, kill)),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 100, ..common::seeded(16) })]

    #[test]
    fn no_work_is_lost_and_a_last_prune_leaves_the_plan(steps in prop::collection::vec(step(), 10..30)) {
        let mut model = Model::new();
        for step in &steps {
            model.play(step);
        }
        model.finish();
    }
}

/// Random kills may miss a phase, so this kills one run before each of its renames and deletions in turn.
#[cfg(target_os = "linux")]
#[test]
fn a_kill_at_any_change_leaves_no_file_that_later_runs_forget() {
    let edits = [Edit::ChangeAll, Edit::Directory(0, 1), Edit::Rename(2, 6)];
    let mut kills = 0;
    loop {
        let mut model = Model::new();
        for edit in edits {
            model.play(&Step::Edit(edit));
        }
        if !model.interrupt(Run::Prune, Kill::AtChange(kills + 1)) {
            break;
        }
        kills += 1;
        // Now the definitions no longer give what the killed run wrote.
        for edit in edits {
            model.play(&Step::Edit(edit));
        }
        model.play(&Step::Edit(Edit::Directory(0, 2)));
        model.play(&Step::Edit(Edit::Remove(6)));
        model.finish();
    }
    assert!(kills >= 10, "only {kills} runs were killed");
}
