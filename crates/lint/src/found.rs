//! What the rules for definitions find in one page, and in which variant.

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_generate::definition::Cell;

use crate::resources::Link;
use crate::{rules, upstream};

/// What one page gives.
#[derive(Default)]
pub(crate) struct Found {
    pub diagnostics: Vec<Diagnostic>,
    /// These can be judged only when the whole plan is known.
    pub links: Vec<Link>,
    /// What `wpt lint` would say, unless `lint.ignore` excuses it.
    pub rejections: Vec<upstream::Rejection>,
    /// The finding in case another test has the same path but for its ending.
    pub if_name_is_shared: Option<Diagnostic>,
}

impl Found {
    pub fn report(&mut self, cell: &Cell, finding: Diagnostic) {
        self.diagnostics.extend(in_variant(cell, finding));
    }
}

/// The finding with its variant named, unless the variant or its definition allows it.
pub fn in_variant(cell: &Cell, finding: Diagnostic) -> Option<Diagnostic> {
    if cell
        .variant
        .layers()
        .any(|layer| rules::allows(layer, &finding))
    {
        return None;
    }
    cell.blame(finding.into()).iter().next().cloned()
}
