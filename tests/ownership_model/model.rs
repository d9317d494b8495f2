//! A checkout, beside what its user knows of it. The model never reads the ledger.

use std::cell::OnceCell;
use std::fs;

use itertools::Itertools;
use proptest::sample::Index;

use crate::common::{Ran, Sandbox};
use crate::definitions::{Definitions, Edit, Files, TOPS, likely_paths};
use crate::kill::Kill;

#[derive(Clone, Debug)]
pub enum Step {
    Edit(Edit),
    /// Edits a file on the disk, and removes its notice if it has one.
    EditByHand(Index),
    /// Writes a file where a definition gives one, or may later.
    WriteByHand(Index),
    Delete(Index),
    /// Commits all, and checks out the other of two branches.
    SwitchBranch,
    /// Commits all, and checks out these top folders, or all.
    Sparse(Option<Vec<&'static str>>),
    Generate(Run),
    Interrupt(Run, Kill),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Run {
    Plain,
    Prune,
    PruneCanvas,
    TakeOver,
}

impl Run {
    fn arguments(self) -> &'static [&'static str] {
        match self {
            Self::Plain => &["generate"],
            Self::Prune => &["generate", "--prune"],
            Self::PruneCanvas => &["generate", "--prune", "--include", "canvas"],
            Self::TakeOver => &["generate", "--take-over"],
        }
    }

    fn covers(self, path: &str) -> bool {
        self != Self::PruneCanvas || path.starts_with("html/canvas/")
    }
}

#[derive(Clone)]
struct Branch {
    definitions: Definitions,
    plan: OnceCell<Files>,
    by_hand: Files,
}

pub struct Model {
    sandbox: Sandbox,
    branch: Branch,
    /// The branch that is not checked out, once there is a repository.
    other: Option<Branch>,
    shown: Vec<&'static str>,
    hand_edits: usize,
}

impl Model {
    pub fn new() -> Self {
        let (sandbox, definitions) = (Sandbox::empty(), Definitions::new());
        for (path, bytes) in definitions.sources() {
            sandbox.write(&path, bytes);
        }
        sandbox.generate();
        let branch = Branch {
            definitions,
            plan: OnceCell::new(),
            by_hand: Files::new(),
        };
        let mut model = Self {
            sandbox,
            branch,
            other: None,
            shown: TOPS.into(),
            hand_edits: 0,
        };
        model.write_by_hand("css/t/by-hand.html");
        model.write_by_hand("html/canvas/element/t/by-hand.html");
        model
    }

    pub fn play(&mut self, step: &Step) {
        match step {
            Step::Edit(edit) => self.edit(*edit),
            Step::EditByHand(index) => {
                if let Some(path) = self.pick(*index, self.outputs().into_keys()) {
                    self.write_by_hand(&path);
                }
            }
            Step::WriteByHand(index) => {
                let planned = self.plan().keys().cloned();
                if let Some(path) = self.pick(*index, planned.chain(likely_paths())) {
                    self.write_by_hand(&path);
                }
            }
            Step::Delete(index) => {
                if let Some(path) = self.pick(*index, self.outputs().into_keys()) {
                    fs::remove_file(self.sandbox.path(&path)).unwrap();
                    self.branch.by_hand.remove(&path);
                }
            }
            Step::SwitchBranch => {
                self.commit();
                self.sandbox.git("checkout -q -");
                std::mem::swap(&mut self.branch, self.other.as_mut().unwrap());
            }
            Step::Sparse(tops) => {
                self.commit();
                self.sandbox.git(&match tops {
                    Some(tops) => format!("sparse-checkout set --cone {}", tops.join(" ")),
                    None => "sparse-checkout disable".into(),
                });
                self.shown = tops.clone().unwrap_or(TOPS.into());
            }
            Step::Generate(run) => {
                let before = self.disk();
                let ran = self.sandbox.run(run.arguments());
                self.judge(*run, &before, ran);
            }
            Step::Interrupt(run, kill) => _ = self.interrupt(*run, *kill),
        }
        self.assert_no_work_is_lost();
    }

    /// Returns whether the run came far enough to be killed.
    pub fn interrupt(&mut self, run: Run, kill: Kill) -> bool {
        let before = self.disk();
        let ran = kill.run(&self.sandbox, run.arguments());
        if ran.code.is_some() {
            self.judge(run, &before, ran);
            return false;
        }
        for (path, bytes) in self.outputs() {
            let is_whole = [&before, self.plan()]
                .iter()
                .any(|files| files.get(&path) == Some(&bytes));
            assert!(is_whole, "{path} is damaged");
        }
        true
    }

    /// Checks out all, moves aside each hand-written file that is in the way, and prunes.
    pub fn finish(mut self) {
        if self.shown != TOPS {
            self.play(&Step::Sparse(None));
        }
        for path in self.conflicts(Run::Prune, &self.disk()) {
            let (aside, bytes) = (format!("{path}.mine"), self.branch.by_hand.remove(&path));
            fs::rename(self.sandbox.path(&path), self.sandbox.path(&aside)).unwrap();
            self.branch.by_hand.insert(aside, bytes.unwrap());
        }
        self.play(&Step::Generate(Run::Prune));
        self.sandbox.run(&["check", "--strict"]).expect(0);
    }

    fn judge(&mut self, run: Run, before: &Files, ran: Ran) {
        let (conflicts, after) = (self.conflicts(run, before), self.disk());
        if !conflicts.is_empty() && run != Run::TakeOver {
            ran.expect(2).says("--take-over");
            return assert_eq!(differences(before, &after), [""; 0], "a refused run wrote");
        }
        ran.expect(0);
        self.branch
            .by_hand
            .retain(|path, _| !conflicts.contains(path));
        for (path, bytes) in self.plan() {
            let is_due = run.covers(path) && self.is_shown(path);
            assert!(
                !is_due || after.get(path) == Some(bytes),
                "{path} is not as planned"
            );
        }
        for path in differences(before, &after) {
            let may_go = matches!(run, Run::Prune | Run::PruneCanvas) || after.contains_key(path);
            assert!(
                is_bookkeeping(path) || (run.covers(path) && may_go),
                "{path} was touched"
            );
        }
        if run == Run::Prune && self.shown == TOPS {
            let mut right = self.branch.definitions.sources();
            right.extend(self.plan().clone());
            right.extend(self.branch.by_hand.clone());
            let linked = before
                .iter()
                .filter(|(path, _)| self.is_linked_by_hand(path));
            for (path, bytes) in linked {
                right.entry(path.clone()).or_insert(bytes.clone());
            }
            let mut wrong = differences(&right, &after);
            wrong.retain(|path| {
                *path != ".wptsmith-files" && (right.contains_key(*path) || !is_unprotected(path))
            });
            assert_eq!(wrong, [""; 0], "a prune left other files than the plan");
        }
    }

    /// A reftest that was taken over by hand still needs its reference.
    fn is_linked_by_hand(&self, path: &str) -> bool {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        self.branch.by_hand.iter().any(|(page, bytes)| {
            page.starts_with(folder)
                && page.ends_with(".html")
                && name.ends_with("-ref.html")
                && String::from_utf8_lossy(bytes).contains(name)
        })
    }

    fn assert_no_work_is_lost(&self) {
        for (path, bytes) in self
            .branch
            .by_hand
            .iter()
            .chain(&self.branch.definitions.sources())
        {
            let found = fs::read(self.sandbox.path(path)).ok();
            let is_in_git = found.is_none() && !self.is_shown(path);
            assert!(is_in_git || found.as_ref() == Some(bytes), "{path} is lost");
        }
    }

    /// The hand-written files that stand where `run` has an output.
    fn conflicts(&self, run: Run, disk: &Files) -> Vec<String> {
        let is_in_the_way = |path: &&String| {
            run.covers(path) && disk.contains_key(*path) && self.plan().contains_key(*path)
        };
        self.branch
            .by_hand
            .keys()
            .filter(is_in_the_way)
            .cloned()
            .collect()
    }

    /// Nobody edits a file that is not checked out, so such an edit does nothing.
    fn edit(&mut self, edit: Edit) {
        let definitions = self
            .branch
            .definitions
            .after(edit, |top| self.shown.contains(&top));
        let (old, new) = (self.branch.definitions.sources(), definitions.sources());
        let changed = differences(&old, &new);
        if changed.is_empty() || !changed.iter().all(|path| self.is_shown(path)) {
            return;
        }
        for path in changed {
            match new.get(path) {
                Some(bytes) => self.sandbox.write(path, bytes),
                None => fs::remove_file(self.sandbox.path(path)).unwrap(),
            }
        }
        (self.branch.definitions, self.branch.plan) = (definitions, OnceCell::new());
    }

    fn write_by_hand(&mut self, path: &str) {
        let old = fs::read_to_string(self.sandbox.path(path)).unwrap_or_default();
        let kept = old
            .lines()
            .filter(|line| !line.contains("DO NOT EDIT"))
            .join("\n");
        self.hand_edits += 1;
        let text = format!("{kept}\nhand edit {}\n", self.hand_edits);
        self.sandbox.write(path, &text);
        self.branch.by_hand.insert(path.into(), text.into());
    }

    fn commit(&mut self) {
        if self.other.is_none() {
            self.sandbox.commit();
            self.sandbox.git("checkout -q -b other");
            self.other = Some(self.branch.clone());
        } else {
            self.sandbox.git("add -A --sparse");
            self.sandbox.git("commit -q --allow-empty -m change");
        }
    }

    /// One of `paths` that a person can work on.
    fn pick(&self, index: Index, paths: impl Iterator<Item = String>) -> Option<String> {
        let paths = paths
            .filter(|path| self.is_shown(path) && !is_unprotected(path))
            .collect_vec();
        (!paths.is_empty()).then(|| index.get(&paths).clone())
    }

    fn is_shown(&self, path: &str) -> bool {
        path.split_once('/')
            .is_none_or(|(top, _)| !TOPS.contains(&top) || self.shown.contains(&top))
    }

    fn plan(&self) -> &Files {
        self.branch
            .plan
            .get_or_init(|| self.branch.definitions.plan())
    }

    fn disk(&self) -> Files {
        let mut files = self.sandbox.files("");
        files.retain(|path, _| !path.starts_with(".git/"));
        files
    }

    /// The tests on the disk, whoever wrote them.
    fn outputs(&self) -> Files {
        let mut files = self.disk();
        files.retain(|path, _| !path.ends_with(".yaml") && !is_bookkeeping(path));
        files
    }
}

/// A checkout has no list of canvas images and resources. They are replaced without proof, and never pruned.
fn is_unprotected(path: &str) -> bool {
    !is_bookkeeping(path) && (path.ends_with(".png") || path.starts_with("html/canvas/resources/"))
}

fn is_bookkeeping(path: &str) -> bool {
    path.contains(".wptsmith-")
}

fn differences<'a>(a: &'a Files, b: &'a Files) -> Vec<&'a str> {
    let paths = a.keys().merge(b.keys()).dedup();
    paths
        .filter(|path| a.get(*path) != b.get(*path))
        .map(String::as_str)
        .collect()
}
