//! The YAML line that defined a generated test.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use wptsmith_core::source::Span;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::{Embedded, Workspace};
use wptsmith_sources::Sources;

use crate::select::Test;

/// Makes a plan for each root when first asked, so a run without failures makes none.
pub struct Origins {
    embedded: Embedded,
    plans: HashMap<Arc<Path>, Option<Plan>>,
}

impl Origins {
    pub fn new(embedded: Embedded) -> Self {
        Self {
            embedded,
            plans: HashMap::new(),
        }
    }

    pub fn definition(&mut self, test: &Test) -> Option<Span> {
        let plan = self.plans.entry(Arc::clone(&test.root)).or_insert_with(|| {
            let around = |folder: &Path| {
                Workspace::discover(folder, Sources::work_tree(folder), self.embedded)
            };
            Plan::new(
                &around(&test.root)
                    .or_else(|_| around(Path::new(".")))
                    .ok()?,
            )
            .ok()
        });
        let plan = plan.as_ref()?;
        let output = plan.output(&test.file)?;
        // A copy made with `--out` is known by its bytes.
        let is_copy =
            || std::fs::read(test.root.join(&test.file)).is_ok_and(|bytes| *bytes == *output.bytes);
        if *plan.workspace.output_root() == *test.root || is_copy() {
            Some(output.origin.definition.clone())
        } else {
            None
        }
    }
}
