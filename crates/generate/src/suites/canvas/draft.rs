//! From the canvas suite's files to its outputs, on all threads.

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::Itertools;
use memchr::memmem;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::limits;
use wptsmith_core::source::display_path;
use wptsmith_core::yaml::{Data, Node};
use wptsmith_jinja::{Dialect, Engine, Templates};

use crate::definition::{Definition, Expansion};
use crate::draft::{Draft, Run, load_documents};
use crate::output::Output;
use crate::suite::Suite;
use crate::suites::canvas::folders::Folders;
use crate::suites::canvas::layout::{self, ELEMENT_FOLDER, OFFSCREEN_FOLDER, RESOURCES_FOLDER};
use crate::suites::canvas::pages::Tests;
use crate::suites::canvas::parameters::{self, VOCABULARY};
use crate::suites::canvas::pictures::Pictures;
use crate::suites::canvas::{estimates, shared_references};
use crate::workspace::{Shape, Workspace};

/// A definition, and the table that gives the folders of its tests.
type Placed = (Definition, Arc<Folders>);

pub fn draft(run: &Run<'_>, mut files: Vec<PathBuf>) -> Draft {
    let mut draft = Draft::default();
    let workspace = run.workspace;
    if workspace.shape == Shape::Project
        || workspace
            .sources
            .is_folder(&layout::definitions_folder(workspace))
    {
        for folder in [ELEMENT_FOLDER, OFFSCREEN_FOLDER, RESOURCES_FOLDER] {
            draft.folders.push((Suite::Canvas, folder.to_owned()));
        }
    }
    // `*.yaml` on a command line names the table too.
    let table = layout::table(workspace);
    files.retain(|file| Some(file) != table.as_ref());
    if files.is_empty() {
        return draft;
    }

    let diagnostics = &mut draft.diagnostics;
    let definitions = load_definitions(workspace, files, diagnostics);
    let defaults = workspace.default_templates(Suite::Canvas);
    let templates = Templates::load(
        &workspace.sources,
        layout::templates_folder(workspace).as_deref(),
        &defaults,
    );
    let Some(templates) = diagnostics.keep(templates).map(Arc::new) else {
        return draft;
    };
    diagnostics.append(templates.misnamed(&defaults).collect());
    let count = check_count(definitions.iter().map(|(definition, _)| definition));
    if diagnostics.keep(count).is_none() {
        return draft;
    }

    let (results, needs_defaults) = expand_all(run, &templates, definitions);
    let files: usize = results.iter().flatten().map(Vec::len).sum();
    draft.outputs.reserve(files + templates.resources().count());
    draft.extend(results);
    shared_references::merge(&mut draft);
    for (name, resource) in templates.resources() {
        if needs_defaults || !resource.is_embedded {
            let output = run.resource(Suite::Canvas, RESOURCES_FOLDER, name, resource);
            draft.outputs.extend(draft.diagnostics.keep(output));
        }
    }
    draft
}

fn load_definitions(
    workspace: &Workspace,
    files: Vec<PathBuf>,
    diagnostics: &mut Diagnostics,
) -> Vec<Placed> {
    let documents = load_documents(&workspace.sources, files, diagnostics);
    let table = load_table(workspace, diagnostics);
    // With a broken table, the definitions are still checked.
    let table = diagnostics.keep(table).flatten().map(Arc::new);
    let mut definitions = Vec::new();
    for document in documents {
        let folders = table
            .clone()
            .unwrap_or_else(|| Arc::new(Folders::named_after(&document.path)));
        for node in diagnostics
            .keep(definition_nodes(&document.root))
            .unwrap_or_default()
        {
            if let Some(definition) = Definition::new(node, &VOCABULARY, diagnostics) {
                definitions.push((definition, Arc::clone(&folders)));
            }
        }
    }
    definitions
}

fn definition_nodes(root: &Node) -> Result<&[Node]> {
    match root.data() {
        Data::Null => Ok(&[]),
        Data::List(nodes) => Ok(nodes),
        _ => {
            let help = if root.span().source().name().contains("name2dir.") {
                "only one `name2dir.yaml` is read, at the top of `yaml/canvas/` or in `html/canvas/tools/`"
            } else {
                "start each with `- name: …`"
            };
            let error = Diagnostic::error(root.span(), "a file must hold a list of definitions");
            Err(error.help(help).into())
        }
    }
}

fn load_table(workspace: &Workspace, warnings: &mut Diagnostics) -> Result<Option<Folders>> {
    match layout::table(workspace) {
        Some(path) => Folders::load(&workspace.sources.text(&path)?, warnings).map(Some),
        None if workspace.shape == Shape::Checkout => {
            let [path, _] = layout::table_candidates(workspace);
            Err(Diagnostic::unlocated(format!("{} is missing", display_path(&path))).into())
        }
        None => Ok(None),
    }
}

/// Refuses a run that is too large before any of it is rendered.
fn check_count<'a>(definitions: impl Iterator<Item = &'a Definition>) -> Result<()> {
    let (mut files, mut variants) = (0, 0);
    for definition in definitions {
        files += definition.tests * estimates::least_files_per_test(definition);
        variants += definition.tests * definition.cells;
        if files > limits::FILES {
            return Err(Diagnostic::error(&definition.span, limits::too_many_files()).into());
        }
        if variants > limits::RUN_VARIANTS {
            let message = format!(
                "the definitions exceed the limit of {} variants for one run",
                limits::RUN_VARIANTS
            );
            return Err(Diagnostic::error(&definition.span, message).into());
        }
    }
    Ok(())
}

/// The files of each test, in the order of the definitions, and whether any page loads the default resources.
fn expand_all(
    run: &Run<'_>,
    templates: &Arc<Templates>,
    definitions: Vec<Placed>,
) -> (Vec<Result<Vec<Output>>>, bool) {
    let engine = Engine::new(
        Dialect::Trimming,
        Arc::clone(templates),
        Arc::clone(&run.budget),
    );
    // Most definitions have nothing of their own to compile.
    let plain_engine = Arc::new(engine.fork(1));
    let pictures = Pictures::default();
    for (definition, _) in &definitions {
        run.budget
            .allow_variants(definition.tests * definition.cells);
    }
    let link = memmem::Finder::new(RESOURCES_FOLDER);
    let needs_defaults = AtomicBool::new(false);
    let expand = |(definition, folders): Placed| {
        let is_plain = definition.cells == 1 && !definition.node.has_jinja();
        let engine = if is_plain {
            Arc::clone(&plain_engine)
        } else {
            Arc::new(engine.fork(definition.cells))
        };
        let definition = Arc::new(definition);
        let expansion = match Expansion::new(engine, &definition, parameters::value, &mut 0) {
            Ok(expansion) => expansion,
            Err(faults) => return vec![Err(faults)],
        };
        let tests = Tests {
            run,
            expansion,
            folders: &folders,
            pictures: &pictures,
        };
        let results = run.each_test(definition.tests, |index| tests.files_of(index));
        let mut pages = results
            .iter()
            .flatten()
            .flatten()
            .filter(|output| output.origin.template.is_some());
        if !needs_defaults.load(Relaxed) && pages.any(|page| link.find(&page.bytes).is_some()) {
            needs_defaults.store(true, Relaxed);
        }
        results
    };

    let needs_fonts = definitions
        .iter()
        .any(|(definition, _)| estimates::needs_fonts(definition));
    let mut results: Vec<_> = definitions.iter().map(|_| Vec::new()).collect();
    // With the slowest first, the threads end together.
    let queue = definitions.into_iter().zip(&mut results);
    let queue =
        queue.sorted_by_cached_key(|((definition, _), _)| Reverse(estimates::cost(definition)));
    rayon::scope_fifo(|scope| {
        if needs_fonts {
            scope.spawn_fifo(|_| wptsmith_drawing::load_fonts());
        }
        let expand = &expand;
        for (definition, result) in queue {
            scope.spawn_fifo(move |_| *result = expand(definition));
        }
    });
    (
        results.into_iter().flatten().collect(),
        needs_defaults.into_inner(),
    )
}
