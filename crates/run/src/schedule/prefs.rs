//! Running the tests that ask for preferences. Each set gets a Firefox of its own, since many are read only at the start.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use crate::execute::plain_result;
use crate::policy::Policy;
use crate::result::{Status, TestResult};
use crate::schedule::{Run, Session};

const CANNOT_SET: &str = "needs `prefs`, which only a Firefox that wptsmith starts can be given";

/// The tests that ask for one set of preferences.
#[derive(Default)]
struct Group {
    prefs: Map<String, Value>,
    indices: Vec<usize>,
}

impl Session {
    /// Gives `tell` each result with the index of its test. Fails only if the browser cannot be started.
    pub fn run(
        &self,
        run: &Run<'_>,
        policy: &dyn Policy,
        tell: &(dyn Fn(usize, TestResult) + Sync),
    ) -> anyhow::Result<()> {
        let (mut plain, groups) = group(run, policy);
        let mut product = None;
        for Group { prefs, indices } in groups {
            if let Some(launcher) = self.launcher.with_prefs(&prefs) {
                Session::new(launcher, self.jobs).run_some(run, &indices, policy, tell)?;
            } else if product.get_or_insert_with(|| self.launcher.identity().product) == "firefox" {
                for index in indices {
                    let reason = Some(CANNOT_SET.into());
                    tell(index, plain_result(&run.tests[index], Status::Skip, reason));
                }
            } else {
                // The key means nothing to other browsers.
                plain.extend(indices);
            }
        }
        plain.sort_unstable();
        self.run_some(run, &plain, policy, tell)
    }
}

/// The indices of the tests that need no preferences, and the groups of the others.
fn group(run: &Run<'_>, policy: &dyn Policy) -> (Vec<usize>, Vec<Group>) {
    let mut plain = Vec::new();
    let mut groups: BTreeMap<String, Group> = BTreeMap::new();
    for (index, test) in run.tests.iter().enumerate() {
        let directions = policy.directions(test);
        let mut prefs = directions.prefs;
        if prefs.is_empty() || directions.skip.is_some() {
            plain.push(index);
        } else {
            prefs.sort_keys();
            let key = Value::from(prefs.clone()).to_string();
            let group = groups.entry(key).or_default();
            group.prefs = prefs;
            group.indices.push(index);
        }
    }
    (plain, groups.into_values().collect())
}
