//! Edits the features in memory, and takes back each edit that BCD would not accept.
//!
//! One browser's edits are tried together, because an interface and its members often can only move as one.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::checkout::Feature;
use crate::is_under;
use crate::update::entry::{self, ADDED, REMOVED};
use crate::update::matrix::{Matrix, Results};
use crate::update::releases::{Browser, Browsers};
use crate::update::statement::{self, Decision};
use crate::update::{Options, doubt, mirror, rules};

pub struct Editor<'a> {
    pub features: Vec<Feature>,
    pub matrix: &'a Matrix,
    pub browsers: &'a Browsers,
    pub options: &'a Options<'a>,
    /// The `support` that each edited feature had at the start.
    pub originals: BTreeMap<usize, Value>,
}

/// By feature and browser, for each entry with results: why it was left in conflict, if it was.
pub type Findings<'a> = BTreeMap<(usize, &'a str), Option<String>>;

/// A new entry for one feature.
type Proposal = (usize, Value);

/// A member that goes beyond its parent in a browser.
type Clash<'a> = (usize, &'a str, &'static str);

impl<'a> Editor<'a> {
    /// Edits until nothing is left to do, since one edit may clear the way for another.
    pub fn settle(&mut self) -> Findings<'a> {
        let mut findings = Findings::new();
        let roots = (0..self.features.len()).filter(|&at| self.features[at].parent.is_none());
        for root in roots.collect::<Vec<_>>() {
            let family = self.family(root);
            // Each edit brings an entry closer to the results. The limit only guards against faulty data.
            for _ in 0..family.len() + self.browsers.upstream_first().len() {
                let mut has_edited = false;
                for (id, browser) in self.browsers.upstream_first() {
                    has_edited |= self.edit_family(&family, id, browser, &mut findings);
                }
                if !has_edited {
                    break;
                }
            }
        }
        findings
    }

    fn family(&self, root: usize) -> Vec<usize> {
        let children = self.features[root].children.iter();
        std::iter::once(root)
            .chain(children.flat_map(|&child| self.family(child)))
            .collect()
    }

    fn support(&self, at: usize) -> &Value {
        &self.features[at].compat["support"]
    }

    fn results(&self, at: usize, id: &str) -> Option<&'a Results> {
        self.matrix.results(&self.features[at].path, id)
    }

    fn is_selected(&self, at: usize, id: &str) -> bool {
        let Options {
            paths, browsers, ..
        } = self.options;
        let path = &self.features[at].path;
        (browsers.is_empty() || browsers.iter().any(|own| own == id))
            && (paths.is_empty() || paths.iter().any(|ancestor| is_under(path, ancestor)))
    }

    /// Returns whether it changed anything.
    fn edit_family(
        &mut self,
        family: &[usize],
        id: &'a str,
        browser: &Browser,
        findings: &mut Findings<'a>,
    ) -> bool {
        let mut proposals = Vec::new();
        for &at in family.iter().filter(|&&at| self.is_selected(at, id)) {
            let Some(results) = self.results(at, id) else {
                continue;
            };
            let mut conflict = None;
            match self.judge(at, id, browser, results) {
                Decision::Keep => {}
                Decision::Conflict(reason) => conflict = Some(reason.into()),
                Decision::Change(new) => proposals.push((at, new)),
            }
            findings.insert((at, id), conflict);
        }
        let refusals = self.try_together(&proposals, id, browser);
        let mut has_edited = refusals.len() < proposals.len();
        // An edit may have been refused only for the company that it was in.
        for proposal in proposals.iter().filter(|(at, _)| refusals.contains_key(at)) {
            let (at, new) = proposal;
            match self
                .try_together(std::slice::from_ref(proposal), id, browser)
                .remove(at)
            {
                Some(reason) => {
                    let reason = format!(
                        "the results give {}, but {reason}",
                        entry::summary(Some(new))
                    );
                    findings.insert((*at, id), Some(reason));
                }
                None => has_edited = true,
            }
        }
        has_edited
    }

    fn judge(&self, at: usize, id: &str, browser: &Browser, results: &Results) -> Decision {
        let support = self.support(at);
        let releases = &browser.releases;
        let is_mirror = entry::is_mirror(support.get(id));
        let old = mirror::resolved(support, id, self.browsers);
        let old = old.as_deref();
        if is_mirror && old.is_none() {
            return Decision::Conflict("there is no upstream statement to mirror");
        }
        // A mirror is worth more than a narrower range. For Internet Explorer, no entry means `false`.
        let is_implied = is_mirror || (id == "ie" && old.is_none());
        let fits = statement::fits(old, results, releases);
        if is_implied && fits {
            return Decision::Keep;
        }
        if !fits {
            let feature = &self.features[at];
            let parent = feature
                .parent
                .and_then(|parent| mirror::resolved(self.support(parent), id, self.browsers));
            if let Some(reason) = doubt::reason(feature, old, parent.as_deref(), results, releases)
            {
                return Decision::Conflict(reason);
            }
        }
        let decision = statement::decide(old, results, releases);
        // Where the results give only a range, the upstream browser may know the release.
        if let Decision::Change(new) = &decision
            && !fits
            && is_bare(new)
            && (entry::is_ranged(&new[ADDED]) || entry::is_ranged(&new[REMOVED]))
            && let Some(derived) = mirror::derived(support, id, self.browsers)
            && is_bare(&derived)
            && derived.get(REMOVED).is_some() == new.get(REMOVED).is_some()
            && statement::fits(Some(&derived), results, releases)
        {
            return Decision::Change(derived);
        }
        decision
    }

    /// Makes the edits that can stand together, and returns the reason against each of the others.
    fn try_together(
        &mut self,
        proposals: &[Proposal],
        id: &'a str,
        browser: &Browser,
    ) -> BTreeMap<usize, String> {
        let mut refusals = BTreeMap::new();
        if proposals.is_empty() {
            return refusals;
        }
        // BCD may have faults already. Only new ones count against an edit.
        let old_clashes = self.clashes(proposals.iter().map(|(at, _)| *at), id);
        let mut undo = BTreeMap::new();
        for (at, new) in proposals {
            let old_support = self.support(*at).clone();
            let old_faults = self.faults(*at, id, browser);
            self.set(*at, id, new);
            match self
                .faults(*at, id, browser)
                .into_iter()
                .find(|fault| !old_faults.contains(fault))
            {
                Some(fault) => {
                    self.features[*at].compat["support"] = old_support;
                    refusals.insert(*at, fault);
                }
                None => drop(undo.insert(*at, old_support)),
            }
        }
        loop {
            let blamed = self.blame(&undo, &old_clashes, id, browser);
            if blamed.is_empty() {
                break;
            }
            for (at, reason) in blamed {
                if let Some(old_support) = undo.remove(&at) {
                    self.features[at].compat["support"] = old_support;
                    refusals.insert(at, reason);
                }
            }
        }
        for (at, old_support) in undo {
            self.originals.entry(at).or_insert(old_support);
        }
        refusals
    }

    /// Sets an entry. Then it, and each entry downstream of it, becomes `"mirror"` if that says the same.
    fn set(&mut self, at: usize, id: &str, new: &Value) {
        let browsers = self.browsers;
        let support = &mut self.features[at].compat["support"];
        support[id] = new.clone();
        if let Some(entries) = support.as_object_mut()
            && id == "ie"
            && *new == entry::unsupported()
        {
            entries.shift_remove(id);
        }
        for own in affected(id, browsers) {
            let derived = mirror::derived(support, own, browsers);
            if derived.is_some() && derived.as_ref() == support.get(own) {
                support[own] = json!("mirror");
            }
        }
    }

    fn faults(&self, at: usize, id: &str, browser: &Browser) -> Vec<String> {
        let own = self.support(at).get(id);
        let mut faults = rules::entry_faults(own, browser, self.options.allows_recent_ranges);
        faults.extend(rules::feature_faults(&self.features[at], self.browsers));
        faults
    }

    /// The clashes of these features with their parents and members, in a browser and those downstream.
    fn clashes(&self, edited: impl Iterator<Item = usize>, id: &'a str) -> BTreeSet<Clash<'a>> {
        let members: BTreeSet<usize> = edited
            .flat_map(|at| self.features[at].children.iter().copied().chain([at]))
            .collect();
        let mut clashes = BTreeSet::new();
        for own in affected(id, self.browsers) {
            let entry_of = |at| mirror::resolved(self.support(at), own, self.browsers);
            for &member in &members {
                if let Some(parent) = self.features[member].parent
                    && let Some(fault) = rules::member_fault(
                        entry_of(member).as_deref(),
                        entry_of(parent).as_deref(),
                    )
                {
                    clashes.insert((member, own, fault));
                }
            }
        }
        clashes
    }

    /// The edits that must be taken back for the sake of other features. `undo` has the edited features.
    fn blame(
        &self,
        undo: &BTreeMap<usize, Value>,
        old_clashes: &BTreeSet<Clash<'a>>,
        id: &'a str,
        browser: &Browser,
    ) -> Vec<(usize, String)> {
        let mut blamed = Vec::new();
        for &(member, own, fault) in self
            .clashes(undo.keys().copied(), id)
            .difference(old_clashes)
        {
            let parent = self.features[member].parent.unwrap_or(member);
            let culprit = if undo.contains_key(&member) {
                member
            } else {
                parent
            };
            let [member, parent] = [member, parent].map(|at| &self.features[at].path);
            blamed.push((culprit, format!("{member} {fault} {parent} in {own}")));
        }
        // If an interface is missing for a reason of its own, that says nothing of its members.
        let disputed = |at, support| {
            let own = mirror::resolved(support, id, self.browsers);
            self.results(at, id)
                .map(|results| {
                    statement::disputed(own.as_deref(), &results.seen, &browser.releases)
                })
                .unwrap_or_default()
        };
        for (&at, old_support) in undo {
            let lost = disputed(at, old_support);
            let mut above =
                std::iter::successors(self.features[at].parent, |&at| self.features[at].parent);
            if above.any(|at| {
                disputed(at, self.support(at))
                    .iter()
                    .any(|release| lost.contains(release))
            }) {
                blamed.push((at, "the feature above it is in conflict".into()));
            }
        }
        blamed
    }
}

/// A browser and all that may mirror it, upstream first.
fn affected<'a>(id: &str, browsers: &'a Browsers) -> Vec<&'a str> {
    let all = browsers.upstream_first().into_iter().map(|(own, _)| own);
    all.filter(|own| browsers.lineage(own).any(|above| above == id))
        .collect()
}

/// Whether an entry is one statement with nothing but versions.
fn is_bare(own: &Value) -> bool {
    own.as_object()
        .is_some_and(|members| members.keys().all(|key| key == ADDED || key == REMOVED))
}
