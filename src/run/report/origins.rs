//! The YAML line that defined a generated test.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use crate::embedded;
use crate::generate::plan::Plan;
use crate::generate::source::Span;
use crate::generate::workspace::Workspace;
use crate::run::select::Test;

/// Makes a plan for each root when first asked, so a run without failures makes none.
#[derive(Default)]
pub struct Origins(HashMap<Arc<Path>, Option<Plan>>);

impl Origins {
    pub fn definition(&mut self, test: &Test) -> Option<Span> {
        if !["html/canvas/", "fetch/metadata/"].iter().any(|folder| test.file.starts_with(folder)) {
            return None;
        }
        let plan = self.0.entry(Arc::clone(&test.root)).or_insert_with(|| {
            let around = |folder: &Path| Workspace::discover(folder, embedded());
            Plan::new(&around(&test.root).or_else(|_| around(Path::new("."))).ok()?).ok()
        });
        let plan = plan.as_ref()?;
        let output = plan.output(&test.file)?;
        // A copy made with `--out` is known by its bytes.
        let is_copy = || std::fs::read(test.root.join(&test.file)).is_ok_and(|bytes| *bytes == *output.bytes);
        (*plan.workspace.output_root() == *test.root || is_copy()).then(|| output.origin.definition.clone())
    }
}
