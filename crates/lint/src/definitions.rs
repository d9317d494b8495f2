//! Making a plan, and running the rules that need a definition on each page while its parameters can be read.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::files::folder_of;
use wptsmith_core::threads::lock;
use wptsmith_generate::definition::{Cell, Definition};
use wptsmith_generate::draft::Page;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::Workspace;
use wptsmith_jinja::Engine;

use crate::page::Origin;
use crate::{
    Found, enabled, ignored, javascript, keys, lost_values, overrides, placement, reftests,
    resources, rules, shared_ids, twin_subtests, undefined, upstream,
};

pub struct Checked {
    pub plan: Plan,
    /// With the generator's own warnings.
    pub findings: Vec<Diagnostic>,
    /// Those that gave a wanted page.
    pub definitions: Vec<Arc<Definition>>,
    /// By path, for the pages in the folders of the wanted ones.
    pub origins: BTreeMap<String, Origin>,
}

/// Checks the outputs at the `wanted` paths, or else all. The error is invalid input, which gives no plan to look at.
pub fn check(workspace: &Workspace, wanted: Option<&BTreeSet<String>>) -> Result<Checked> {
    let folders: Option<BTreeSet<&str>> =
        wanted.map(|paths| paths.iter().map(|path| folder_of(path)).collect());
    let seen = Mutex::new(Seen::default());
    let undefined = undefined::Observer::default();
    let check_page = |page: &Page<'_>| {
        let path = &page.output.path;
        if folders
            .as_ref()
            .is_none_or(|folders| folders.contains(folder_of(path)))
            && let Some(origin) = Origin::of(page)
        {
            lock(&seen).origins.insert(path.clone(), origin);
        }
        if wanted.is_some_and(|paths| !paths.contains(path)) {
            return;
        }
        let mut found = Found::default();
        undefined.check(page, &mut found);
        if !page.cells.is_empty() {
            javascript::check(page, &mut found);
            reftests::check(page, &mut found);
            resources::note_parameters(page, &mut found);
            shared_ids::check(page, &mut found);
            twin_subtests::check(page, &mut found);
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
        origins,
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
    if wanted.is_some() {
        let is_in_wanted = |place: &_| definitions.iter().any(|one| one.node.span().holds(place));
        findings.retain(|finding| finding.span.as_ref().is_some_and(is_in_wanted));
    }
    findings.extend(keys::check(&engines, &definitions));
    if wanted.is_some() {
        // Someone who asks about tests is not asking whether their definitions are tidy.
        findings.retain(|finding| finding.rule != Some(rules::UNUSED_KEY.name));
    }
    upstream::finish(&plan, &mut pages);
    let mut links = Vec::new();
    for found in pages.into_values() {
        findings.extend(found.diagnostics);
        links.extend(found.links);
    }
    findings.extend(resources::broken(links, &plan));
    upstream::remove_echoes(&mut findings, &definitions);
    Ok(Checked {
        plan,
        findings,
        definitions,
        origins,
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
    origins: BTreeMap<String, Origin>,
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
