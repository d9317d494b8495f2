//! The audit's work outside the browser: adding probes to generated pages, and judging what the probes saw.
//!
//! The runner serves each [`Page`] with its probes, and hands back an [`Observation`] for each test.

mod findings;
mod labels;
mod observation;
mod page;
mod probes;
mod unreached;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use rayon::prelude::*;
use wptsmith_core::diagnostic::Result;
use wptsmith_core::threads::{self, lock};
use wptsmith_generate::output::Role;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::Workspace;

pub use crate::findings::Judgement;
pub use crate::observation::{Observation, Subtest};
pub use crate::page::Page;
use crate::page::{DefinitionId, Rendered};

/// Some generated tests, with all other tests of their definitions.
pub struct Audit {
    /// By path from the output root.
    pages: BTreeMap<String, Page>,
}

impl Audit {
    /// Prepares the tests at the `wanted` paths. The error is invalid input.
    pub fn new(workspace: &Workspace, wanted: &BTreeSet<&str>) -> Result<Self> {
        let rendered = Mutex::new(Vec::new());
        Plan::inspected(workspace, &|page| {
            if page.output.role == Role::Test {
                lock(&rendered).push(Rendered::of(page));
            }
        })?;
        let mut rendered = std::mem::take(&mut *lock(&rendered));
        let definitions: BTreeSet<DefinitionId> = rendered
            .iter()
            .filter(|page| wanted.contains(page.path.as_str()))
            .map(|page| page.definition.clone())
            .collect();
        rendered.retain(|page| definitions.contains(&page.definition));
        let pages = threads::install(|| {
            rendered
                .into_par_iter()
                .map(|page| (page.path.clone(), Page::new(page)))
                .collect()
        });
        Ok(Self { pages })
    }

    pub fn page(&self, path: &str) -> Option<&Page> {
        self.pages.get(path)
    }

    pub fn pages(&self) -> impl Iterator<Item = &Page> {
        self.pages.values()
    }

    /// The files whose tests must run too, since they may reach an assertion that the observed tests did not.
    pub fn witnesses(&self, observations: &[Observation]) -> BTreeSet<String> {
        threads::install(|| {
            unreached::find(self, observations)
                .iter()
                .filter(|assertion| assertion.finding.is_some())
                .flat_map(|assertion| &assertion.places)
                .map(|place| place.page.path().to_owned())
                .collect()
        })
    }

    pub fn judge(&self, observations: &[Observation]) -> Judgement {
        threads::install(|| findings::judge(self, observations))
    }

    /// The pages of the same definition, with `page` among them.
    fn siblings<'a>(&'a self, page: &'a Page) -> impl Iterator<Item = &'a Page> {
        self.pages()
            .filter(|other| other.definition() == page.definition())
    }
}
