//! The linter: what generates cleanly and is still wrong.

mod echoes;
mod enabled;
mod endings;
mod exceptions;
mod expected;
mod folding;
mod ignored;
mod javascript;
mod keys;
mod lost_values;
mod nested_tests;
mod overrides;
mod pixels;
mod placement;
mod promises;
mod python_values;
mod reads;
mod reftests;
mod resources;
pub mod rules;
mod script_tags;
pub mod scripts;
mod shared_ids;
mod throws;
mod undefined;
pub mod upstream;
mod worker;
mod written;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::threads::lock;
use wptsmith_generate::definition::{Cell, Definition};
use wptsmith_generate::draft::Page;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::Workspace;
use wptsmith_jinja::Engine;

use crate::resources::Link;

pub struct Report {
    pub plan: Plan,
    /// With the generator's own warnings, in the order of the sources.
    pub findings: Diagnostics,
}

/// The error is invalid input, which gives no plan to look at.
pub fn lint(workspace: &Workspace) -> Result<Report> {
    let seen = Mutex::new(Seen::default());
    let undefined = undefined::Observer::default();
    let check_page = |page: &Page<'_>| {
        let mut found = Found::default();
        undefined.check(page, &mut found);
        if !page.cells.is_empty() {
            javascript::check(page, &mut found);
            reftests::check(page, &mut found);
            resources::note_parameters(page, &mut found);
            shared_ids::check(page, &mut found);
            ignored::check(page, &mut found);
        }
        if let Some(source) = upstream::source_file(page) {
            placement::check(page, &source.markup, &mut found);
            upstream::check(page, &source, &mut found);
        }
        for cell in page.cells {
            enabled::check(cell, &mut found);
        }
        lock(&seen).add(page, found);
    };
    let check_disabled = |cell: &Arc<Cell>| {
        let mut found = Found::default();
        enabled::check(cell, &mut found);
        lock(&seen).in_disabled.extend(found.diagnostics);
    };
    let note_doubt = |doubt| lock(&seen).doubts.push(doubt);
    let plan = Plan::for_lint(workspace, &check_page, &check_disabled, Some(&note_doubt))?;
    let Seen {
        mut pages,
        mut in_disabled,
        mut doubts,
        definitions,
        engines,
    } = std::mem::take(&mut *lock(&seen));
    let definitions: Vec<_> = definitions.into_values().collect();

    let is_wanted =
        |warning: &&Diagnostic| !definitions.iter().any(|one| allows_in_place(one, warning));
    let mut in_yaml = overrides::check(&definitions);
    in_yaml.extend(lost_values::check(&definitions));
    doubts.sort_by(|a, b| (&a.context, &a.message).cmp(&(&b.context, &b.message)));
    let findings = plan.warnings.iter().chain(&in_yaml).chain(&doubts);
    let mut findings: Vec<_> = findings.filter(is_wanted).cloned().collect();
    in_disabled.sort_by(|a, b| a.context.cmp(&b.context));
    findings.extend(in_disabled);
    findings.extend(keys::check(&engines, &definitions));
    upstream::finish(&plan, &mut pages);
    let mut links = Vec::new();
    for found in pages.into_values() {
        findings.extend(found.diagnostics);
        links.extend(found.links);
    }
    findings.extend(resources::broken(links, &plan));
    upstream::remove_echoes(&mut findings, &definitions);
    let findings = Diagnostics::from_iter(findings).tidied();
    Ok(Report {
        findings: echoes::remove(&findings, &definitions),
        plan,
    })
}

/// Pages come in any order, so all is kept sorted: the same variant is named on every run.
#[derive(Default)]
struct Seen {
    pages: BTreeMap<String, Found>,
    /// The findings in variants that give no page.
    in_disabled: Vec<Diagnostic>,
    /// What format 2 would refuse.
    doubts: Vec<Diagnostic>,
    definitions: BTreeMap<(String, usize), Arc<Definition>>,
    /// An engine for each definition file, for the templates that its definitions share.
    engines: BTreeMap<String, Arc<Engine>>,
}

impl Seen {
    fn add(&mut self, page: &Page<'_>, found: Found) {
        if let Some(cell) = page.cells.first() {
            let definition = &cell.variant.definition;
            let span = definition.node.span();
            self.definitions.insert(
                (span.source().name().into(), span.range().start),
                Arc::clone(definition),
            );
            self.engines
                .entry(span.source().name().into())
                .or_insert_with(|| Arc::clone(&cell.variant.engine));
        }
        self.pages.insert(page.output.path.clone(), found);
    }
}

/// What one page gives.
#[derive(Default)]
struct Found {
    diagnostics: Vec<Diagnostic>,
    /// These can be judged only when the whole plan is known.
    links: Vec<Link>,
    /// What `wpt lint` would say, unless `lint.ignore` excuses it.
    rejections: Vec<upstream::Rejection>,
    /// The finding in case another test has the same path but for its ending.
    if_name_is_shared: Option<Diagnostic>,
}

impl Found {
    fn report(&mut self, cell: &Cell, finding: Diagnostic) {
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

/// Whether `finding` stands within a definition or variant that allows it.
fn allows_in_place(definition: &Definition, finding: &Diagnostic) -> bool {
    let Some(place) = &finding.span else {
        return false;
    };
    let variants = definition
        .dimensions
        .iter()
        .flat_map(|dimension| &dimension.variants);
    std::iter::once(&definition.node)
        .chain(variants.map(|variant| &variant.value))
        .any(|node| {
            node.span().holds(place)
                && node
                    .as_map()
                    .is_some_and(|layer| rules::allows(layer, finding))
        })
}
