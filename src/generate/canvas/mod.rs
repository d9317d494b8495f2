//! The canvas suite: definitions → variants → macros → pages.

mod cell;
mod checks;
mod contexts;
mod definition;
mod folders;
pub mod macros;
mod pages;
pub mod parameters;
mod pictures;
mod variant;

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::Itertools;
use memchr::memmem;
use rayon::prelude::*;

use super::diagnostic::{Diagnostic, Diagnostics, Result};
use super::jinja::{Dialect, Engine, Templates};
use super::plan::{Document, Draft, Output, Run};
use super::source::display_path;
use super::workspace::{Shape, Suite};
use super::{drawing, limits};
pub use cell::Cell;
pub use definition::Definition;
use folders::Folders;
use pages::Tests;
use pictures::Pictures;

const ELEMENT_FOLDER: &str = "html/canvas/element";
const OFFSCREEN_FOLDER: &str = "html/canvas/offscreen";
/// Apart from WPT's own resources, so that the output can be copied over a checkout.
const RESOURCES_FOLDER: &str = "html/canvas/resources/wptsmith";

pub fn draft(run: &Run<'_>, documents: Vec<Document>) -> Draft {
    let mut draft = Draft::default();
    let workspace = run.workspace;
    if workspace.shape == Shape::Project || workspace.definitions_folder(Suite::Canvas).is_dir() {
        let folders = [ELEMENT_FOLDER, OFFSCREEN_FOLDER, RESOURCES_FOLDER];
        draft.folders.extend(folders.map(|folder| (Suite::Canvas, folder.to_owned())));
    }
    if documents.is_empty() {
        return draft;
    }
    let diagnostics = &mut draft.diagnostics;
    let table = load_table(run, diagnostics);
    // With a broken table, the definitions are still checked.
    let table = diagnostics.keep(table).flatten().map(Arc::new);
    let mut definitions = Vec::new();
    for document in documents {
        let folders = table.clone().unwrap_or_else(|| Arc::new(Folders::named_after(&document.path)));
        definitions
            .extend(Definition::list(&document.root, diagnostics).into_iter().map(|one| (one, Arc::clone(&folders))));
    }
    let templates = Templates::load(workspace.templates_folder(Suite::Canvas).as_deref(), workspace.embedded);
    let Some(templates) = diagnostics.keep(templates).map(Arc::new) else { return draft };
    diagnostics.append(templates.misnamed(workspace.embedded).collect());
    if diagnostics.keep(check_count(definitions.iter().map(|(definition, _)| definition))).is_none() {
        return draft;
    }

    let engine = Engine::new(Dialect::Canvas, Arc::clone(&templates), Arc::clone(&run.budget));
    // Most definitions have nothing of their own to compile.
    let plain_engine = Arc::new(engine.fork(1));
    let pictures = Pictures::default();
    let link = memmem::Finder::new(RESOURCES_FOLDER);
    let needs_defaults = AtomicBool::new(false);
    let expand = |definition: Definition, folders: Arc<Folders>| {
        let is_plain = definition.cells == 1 && !definition.node.has_jinja();
        let engine = if is_plain { Arc::clone(&plain_engine) } else { Arc::new(engine.fork(definition.cells)) };
        let results =
            expand(&Tests { run, engine, definition: Arc::new(definition), folders: &folders, pictures: &pictures });
        let mut pages = results.iter().flatten().flatten().filter(|output| output.origin.template.is_some());
        if !needs_defaults.load(Relaxed) && pages.any(|page| link.find(&page.bytes).is_some()) {
            needs_defaults.store(true, Relaxed);
        }
        results
    };
    let mut results: Vec<_> = definitions.iter().map(|_| Vec::new()).collect();
    let needs_fonts = definitions.iter().any(|(definition, _)| definition.needs_fonts());
    // With the slowest first, the threads end together.
    let queue = definitions
        .into_iter()
        .zip(&mut results)
        .sorted_by_cached_key(|((definition, _), _)| Reverse(definition.cost()));
    rayon::scope_fifo(|scope| {
        if needs_fonts {
            scope.spawn_fifo(|_| drawing::load_fonts());
        }
        let expand = &expand;
        for ((definition, folders), result) in queue {
            scope.spawn_fifo(move |_| *result = expand(definition, folders));
        }
    });
    draft
        .outputs
        .reserve(results.iter().flatten().flatten().map(Vec::len).sum::<usize>() + templates.resources().count());
    draft.extend(results.into_iter().flatten());

    let needs_defaults = needs_defaults.into_inner();
    let resources = templates.resources().filter(|(_, resource)| needs_defaults || !resource.is_embedded);
    draft.extend(
        resources.map(|(name, resource)| Ok(vec![run.resource(Suite::Canvas, RESOURCES_FOLDER, name, resource)?])),
    );
    draft
}

fn load_table(run: &Run<'_>, warnings: &mut Diagnostics) -> Result<Option<Folders>> {
    match run.workspace.name2dir() {
        None if run.workspace.shape == Shape::Checkout => {
            let path = run.workspace.root.join("html/canvas/tools/name2dir.yaml");
            Err(Diagnostic::unlocated(format!("{} is missing", display_path(&path))).into())
        }
        path => path.map(|path| Folders::load(&path, warnings)).transpose(),
    }
}

/// Refuses a run that is too large before any of it is rendered.
fn check_count<'a>(definitions: impl Iterator<Item = &'a Definition>) -> Result<()> {
    let (mut files, mut variants) = (0, 0);
    for definition in definitions {
        files += definition.tests * definition.least_files_per_test();
        variants += definition.tests * definition.cells;
        if files > limits::FILES {
            return Err(Diagnostic::error(&definition.span, limits::too_many_files()).into());
        }
        if variants > limits::RUN_VARIANTS {
            let message = format!("the definitions exceed the limit of {} variants for one run", limits::RUN_VARIANTS);
            return Err(Diagnostic::error(&definition.span, message).into());
        }
    }
    Ok(())
}

fn expand(tests: &Tests<'_>) -> Vec<Result<Vec<Output>>> {
    // Reaching a limit takes seconds, so one variant that does is enough.
    let has_reached_limit = AtomicBool::new(false);
    let files_of = |index| {
        if has_reached_limit.load(Relaxed) || tests.run.budget.is_spent() {
            return Ok(Vec::new());
        }
        let failed = |faults: Diagnostics| {
            if faults.exceeds_limit() && !has_reached_limit.swap(true, Relaxed) && faults.exceeds_steps() {
                tests.run.budget.add_runaway();
            }
            faults.tidied()
        };
        tests.files_of(index).map_err(failed)
    };
    let mut results = vec![files_of(0)];
    results.par_extend((1..tests.definition.tests).into_par_iter().map(files_of));
    results
}
