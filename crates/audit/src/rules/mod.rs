//! From what the probes saw to findings. A rule is a file, and looks at one [`Family`] at a time.

mod blank_reftest;
mod dropped_declaration;
mod empty_comparison;
mod late_change;
mod missing_resource;
mod needless_test_style;
mod no_assertion;
mod offscreen_difference;
mod swallowed_failure;
mod unreached_assertion;

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::findings::Findings;
use crate::page::Place;
use crate::probes::Assertion;
use crate::{Audit, Observation, Page, Purpose, Rendering};

/// The pages of one definition, or one page that was written by hand. All their tests count together.
pub struct Family<'a> {
    members: Vec<Member<'a>>,
}

struct Member<'a> {
    page: &'a Page,
    /// Of each of its tests in each browser, as the file is.
    runs: Vec<&'a Observation>,
    without_test_style: Vec<&'a Observation>,
}

/// One assertion of one page.
#[derive(Clone, Copy)]
struct Instance<'a> {
    member: &'a Member<'a>,
    assertion: &'a Assertion,
}

pub fn check_all(family: &Family<'_>, findings: &mut Findings<'_>) {
    let unreached = check_assertions(family, findings);
    for member in &family.members {
        swallowed_failure::check(member, findings);
        no_assertion::check(family, member, &unreached, findings);
        needless_test_style::check(member, findings);
        let renderings: Vec<&Rendering> = member
            .selected()
            .filter_map(|seen| seen.rendering.as_ref().filter(|_| seen.has_passed))
            .collect();
        if renderings.is_empty() {
            continue;
        }
        for check in [
            blank_reftest::check,
            dropped_declaration::check,
            missing_resource::check,
            offscreen_difference::check,
            late_change::check,
        ] {
            check(member.page, &renderings, findings);
        }
    }
}

/// Runs the rules that another test of the family can refute. Returns the numbers of the assertions that never run.
pub fn check_assertions(family: &Family<'_>, findings: &mut Findings<'_>) -> Vec<usize> {
    empty_comparison::check(family, findings);
    unreached_assertion::check(family, findings)
}

impl<'a> Family<'a> {
    pub fn all(audit: &'a Audit, observations: &'a [Observation]) -> Vec<Self> {
        let mut by_path = observations
            .iter()
            .into_group_map_by(|seen| seen.path.as_str());
        let mut families: BTreeMap<Place, Vec<Member<'a>>> = BTreeMap::new();
        for page in audit.pages() {
            let all = by_path.remove(page.path()).unwrap_or_default().into_iter();
            let (without_test_style, runs) =
                all.partition(|seen| seen.purpose == Purpose::WithoutTestStyle);
            families.entry(page.family()).or_default().push(Member {
                page,
                runs,
                without_test_style,
            });
        }
        let families = families.into_values();
        families.map(|members| Self { members }).collect()
    }

    fn instances(&'a self) -> impl Iterator<Item = (usize, Instance<'a>)> {
        self.members.iter().flat_map(|member| {
            let assertions = member.page.probes.assertions.iter();
            assertions
                .map(move |assertion| Instance { member, assertion })
                .enumerate()
        })
    }

    /// For each assertion as it is written, all that it gives in the pages, if any of those is suspect.
    fn written_assertions(
        &'a self,
        is_suspect: impl Fn(Instance<'a>) -> bool,
    ) -> Vec<Vec<Instance<'a>>> {
        if !self.instances().any(|(_, one)| is_suspect(one)) {
            return Vec::new();
        }
        let mut by_place: BTreeMap<&Place, Vec<Instance<'a>>> = BTreeMap::new();
        for (index, instance) in self.instances() {
            let place = instance.member.page.place_of_assertion(index);
            by_place.entry(place).or_default().push(instance);
        }
        let all = by_place.into_values();
        all.filter(|instances| instances.iter().any(|&one| is_suspect(one)))
            .collect()
    }
}

impl<'a> Member<'a> {
    fn selected(&self) -> impl Iterator<Item = &'a Observation> {
        let runs = self.runs.iter().copied();
        runs.filter(|seen| seen.purpose == Purpose::Selected)
    }
}

impl<'a> Instance<'a> {
    fn is_reached(self) -> bool {
        let mut runs = self.member.runs.iter();
        runs.any(|seen| seen.has_reached(self.assertion.number))
    }

    /// The nearest probe around it that a subtest ran as its own.
    fn started_around(self, seen: &Observation) -> Option<usize> {
        let probes = &self.member.page.probes;
        let blocks = probes.blocks_around(self.assertion);
        let of_blocks = blocks.filter_map(|at| probes.blocks[at].number);
        let of_cell = self.assertion.cell.map(|at| probes.cells[at].start);
        of_blocks
            .chain(of_cell)
            .find(|number| seen.starters(*number).next().is_some())
    }

    /// Whether all went well that may have run it.
    fn has_passed_in(self, seen: &Observation) -> bool {
        match self.started_around(seen) {
            Some(start) => seen.has_passed_in(start),
            None => seen.has_passed_in_full(),
        }
    }

    /// The runs of selected tests that passed where it stands.
    fn passing_runs(self) -> impl Iterator<Item = &'a Observation> {
        let runs = self.member.selected();
        runs.filter(move |seen| self.has_passed_in(seen))
    }

    /// Whether each test of its page has passed there, in some browser.
    fn is_settled(self) -> bool {
        let by_test = self.member.runs.iter().into_group_map_by(|seen| &seen.test);
        let has_passed =
            |runs: &Vec<&&Observation>| runs.iter().any(|seen| self.has_passed_in(seen));
        !by_test.is_empty() && by_test.values().all(has_passed)
    }
}

/// Has the other tests run that hold these instances of one assertion.
fn call_witnesses(instances: &[Instance<'_>], findings: &mut Findings<'_>) {
    let paths = instances
        .iter()
        .map(|one| one.member.page.path().to_owned());
    findings.witnesses.extend(paths);
}
