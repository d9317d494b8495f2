//! The generator's part of `wptsmith.yaml`: `suites`, and a key for each suite that needs one.

use std::path::Path;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};
use wptsmith_core::source::Source;
use wptsmith_core::yaml::{self, Node};

use crate::suite::Suite;

pub const FILE_NAME: &str = "wptsmith.yaml";

pub struct Settings(Option<Node>);

impl Settings {
    /// Reads the file in `root`, if there is one.
    pub fn read(root: &Path) -> Result<Self> {
        let path = root.join(FILE_NAME);
        if !path.is_file() {
            return Ok(Self(None));
        }
        let node = yaml::load(&Source::read(&path)?, &mut Diagnostics::default())?;
        if node.is_null() {
            return Ok(Self(None));
        }
        // The other keys are the runner's, so only a near miss is known to be wrong.
        let own_keys = || {
            Suite::ALL
                .iter()
                .map(|suite| suite.name())
                .chain(["suites"])
        };
        for entry in node.expect_map("the content of `wptsmith.yaml`")?.iter() {
            let key = entry.key.written();
            let error = Diagnostic::error(entry.key.span(), format!("there is no setting `{key}`"));
            let error = error.suggest(key, own_keys());
            if error.help.is_some() {
                return Err(error.into());
            }
        }
        Ok(Self(Some(node)))
    }

    fn get(&self, key: &str) -> Option<&Node> {
        self.0
            .as_ref()?
            .as_map()?
            .get(key)
            .filter(|node| !node.is_null())
    }

    /// The items under `key`, where one item needs no list.
    pub fn list(&self, key: &str) -> &[Node] {
        match self.get(key) {
            Some(node) => node.as_list().unwrap_or(std::slice::from_ref(node)),
            None => &[],
        }
    }

    /// Whether it says where some suite's definitions are.
    pub fn lists_definitions(&self) -> bool {
        Suite::ALL
            .iter()
            .any(|suite| self.get(suite.name()).is_some())
    }

    /// The suites of a run that names none, if they are set.
    pub fn suites(&self) -> Result<Option<Vec<Suite>>> {
        let Some(node) = self.get("suites") else {
            return Ok(None);
        };
        let names = || Suite::ALL.iter().map(|suite| suite.name());
        let mut suites = Vec::new();
        for item in self.list("suites") {
            let name = item.written();
            let Some(suite) = Suite::ALL.iter().find(|suite| suite.name() == name) else {
                let message = format!("a suite is {}, not `{name}`", alternatives(names()));
                return Err(Diagnostic::error(item.span(), message)
                    .suggest(name, names())
                    .into());
            };
            suites.push(*suite);
        }
        if suites.is_empty() {
            let error = Diagnostic::error(
                node.span(),
                "`suites` is empty, so `check` could never fail",
            );
            return Err(error.help("remove it to cover the usual suites").into());
        }
        suites.sort();
        suites.dedup();
        Ok(Some(suites))
    }
}
