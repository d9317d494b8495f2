//! What a suite works with while it makes its part of a plan.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use minijinja::Value;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, Severity};
use wptsmith_core::limits::Budget;
use wptsmith_core::yaml::{self, Map, Node};
use wptsmith_jinja::Resource;
use wptsmith_sources::Sources;

use crate::content::Content;
use crate::definition::{Cell, Vocabulary};
use crate::output::{Origin, Output, Role};
use crate::suite::Suite;
use crate::workspace::Workspace;

/// A loaded definition file.
pub struct Document {
    pub path: PathBuf,
    pub root: Node,
}

/// Loads YAML files side by side, and returns those that are valid.
pub fn load_documents(
    sources: &Sources,
    paths: Vec<PathBuf>,
    diagnostics: &mut Diagnostics,
) -> Vec<Document> {
    let load = |path: PathBuf| {
        let mut warnings = Diagnostics::default();
        let root = sources
            .text(&path)
            .and_then(|source| yaml::load(&source, &mut warnings));
        (root.map(|root| Document { path, root }), warnings)
    };
    let loaded: Vec<_> = paths.into_par_iter().with_max_len(1).map(load).collect();
    let mut documents = Vec::new();
    for (document, warnings) in loaded {
        diagnostics.append(warnings);
        documents.extend(diagnostics.keep(document));
    }
    documents
}

/// A page just rendered, while its parameters can still be read.
pub struct Page<'a> {
    pub output: &'a Output,
    pub context: &'a Value,
    /// Empty in a suite without definitions and variants.
    pub cells: &'a [Arc<Cell>],
}

/// Called for each page, from any thread and in any order.
pub type Inspector<'a> = &'a (dyn Fn(&Page<'_>) + Sync);

/// Called in the same way for each cell that `enabled` leaves out.
pub type CellInspector<'a> = &'a (dyn Fn(&Arc<Cell>) + Sync);

/// Called in the same way for each doubt that a format does not refuse.
pub type DoubtInspector<'a> = &'a (dyn Fn(Diagnostic) + Sync);

/// The rules that a definition or variant lists in `lint: {allow: […]}`.
pub fn allowed_rules(layer: &Map) -> Option<&[Node]> {
    layer.get("lint")?.as_map()?.get("allow")?.as_list()
}

/// What the suites of one run share.
pub struct Run<'a> {
    pub workspace: &'a Workspace,
    pub inspect: Inspector<'a>,
    pub inspect_disabled: CellInspector<'a>,
    pub inspect_doubt: Option<DoubtInspector<'a>>,
    pub budget: Arc<Budget>,
}

impl Run<'_> {
    /// Looks for input that is doubtful. Format 2 refuses it. Format 1 must go on accepting it, so only lint looks there.
    ///
    /// Each diagnostic that `find` gives names the lint rule under which format 1 reports it.
    pub fn doubt(&self, vocabulary: &Vocabulary, find: impl FnOnce() -> Diagnostics) -> Result<()> {
        if vocabulary.is_format_2 {
            let refusal = |doubt: &Diagnostic| Diagnostic {
                severity: Severity::Error,
                rule: None,
                ..doubt.clone()
            };
            return find().iter().map(refusal).collect::<Diagnostics>().or(());
        }
        if let Some(inspect) = self.inspect_doubt {
            find().iter().cloned().for_each(inspect);
        }
        Ok(())
    }

    pub fn output(
        &self,
        path: String,
        bytes: Content,
        role: Role,
        origin: Origin,
    ) -> Result<Output> {
        self.budget
            .add_file(bytes.known_len().unwrap_or(0), &origin.definition)?;
        Ok(Output {
            path,
            bytes,
            role,
            origin,
        })
    }

    /// Calls `files_of` for each of a definition's `count` tests, on all threads, and keeps their order.
    pub fn each_test<T: Send>(
        &self,
        count: usize,
        files_of: impl Fn(usize) -> Result<Vec<T>> + Sync,
    ) -> Vec<Result<Vec<T>>> {
        // Reaching a limit takes seconds, so one test that does is enough.
        let has_reached_limit = AtomicBool::new(false);
        let within_limits = |index| {
            if has_reached_limit.load(Relaxed) || self.budget.is_spent() {
                return Ok(Vec::new());
            }
            files_of(index).map_err(|faults| {
                has_reached_limit.fetch_or(faults.exceeds_limit(), Relaxed);
                faults.tidied()
            })
        };
        // The first goes alone, so that a fault of the whole definition is met only once.
        let mut results: Vec<_> = (0..count.min(1)).map(within_limits).collect();
        results.par_extend((1..count).into_par_iter().map(within_limits));
        results
    }

    pub fn resource(
        &self,
        suite: Suite,
        folder: &str,
        name: &str,
        resource: &Resource,
    ) -> Result<Output> {
        let definition = resource.origin.clone();
        let origin = Origin {
            suite,
            definition,
            test: name.into(),
            variant: "".into(),
            target: None,
            template: None,
        };
        self.output(
            format!("{folder}/{name}"),
            resource.bytes.as_slice().into(),
            Role::Resource,
            origin,
        )
    }
}

/// One suite's part of a plan, with all its faults.
#[derive(Default)]
pub struct Draft {
    pub outputs: Vec<Output>,
    pub folders: Vec<(Suite, String)>,
    pub diagnostics: Diagnostics,
}

impl Extend<Result<Vec<Output>>> for Draft {
    fn extend<I: IntoIterator<Item = Result<Vec<Output>>>>(&mut self, results: I) {
        for result in results {
            self.outputs
                .extend(self.diagnostics.keep(result).into_iter().flatten());
        }
    }
}
