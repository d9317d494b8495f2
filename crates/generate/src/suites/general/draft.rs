//! From the general suite's files to its outputs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use minijinja::Value;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::{files, limits};
use wptsmith_jinja::{Dialect, Engine, Templates};

use crate::definition::{Definition, Expansion};
use crate::draft::{Document, Draft, Page, Run, load_documents};
use crate::suite::Suite;
use crate::suites::general::collected::Collected;
use crate::suites::general::document::Tests;
use crate::suites::general::groups::Group;
use crate::suites::general::pages::{self, SharedReferences, TEMPLATE_ENDING};
use crate::suites::general::writer::{File, Writer};
use crate::suites::general::{self, judge, layout, parameters, variables};
use crate::workspace::Workspace;

/// How many tests are rendered side by side. Their parameters are freed before the next are begun.
const BATCH: usize = 512;

/// A test between the two steps that run side by side.
enum Prepared {
    Files(Vec<File>),
    Page(Box<pages::Test>),
}

pub fn draft(run: &Run<'_>, paths: Vec<PathBuf>) -> Draft {
    let mut diagnostics = Diagnostics::default();
    let mut collected = Collected::default();
    let sources = &run.workspace.sources;
    let mut visits = 0;
    for document in load_documents(
        sources,
        layout::without_data_files(sources, paths),
        &mut diagnostics,
    ) {
        if document.root.is_null() {
            continue;
        }
        let Some(tests) = Tests::read(run, &document, &mut diagnostics) else {
            continue;
        };
        let templates_folder = layout::templates_folder(run.workspace)
            .unwrap_or_else(|| document.path.with_file_name(""));
        let Some(engine) = diagnostics.keep(engine(run, &templates_folder, &tests)) else {
            continue;
        };
        let source_name = source_name(run.workspace, &document);
        let directory = document.root.as_map().and_then(|map| map.get("directory"));
        let writer = Writer {
            run,
            directory: &tests.directory,
            directory_span: directory.map(|node| node.span()),
            source_name: &source_name,
            templates_folder: &templates_folder,
            engine: &engine,
        };
        for definition in tests.definitions {
            if !run.budget.is_spent() && visits <= limits::RUN_VARIANTS {
                writer.expand(definition, &mut visits, &mut collected, &mut diagnostics);
            }
        }
    }
    collected.check_against_inputs(run.workspace, &mut diagnostics);
    Draft {
        outputs: collected.into_outputs(),
        folders: Vec::new(),
        diagnostics,
    }
}

fn engine(run: &Run<'_>, folder: &Path, tests: &Tests) -> Result<Engine> {
    let mut defaults = run.workspace.default_templates(Suite::General);
    defaults.retain(|(name, _)| name.ends_with(TEMPLATE_ENDING));
    let templates = Arc::new(Templates::lazy(&run.workspace.sources, folder, &defaults)?);
    let dialect = if tests.is_format_2 {
        Dialect::Stricter
    } else {
        Dialect::Strict
    };
    Ok(Engine::new(dialect, templates, Arc::clone(&run.budget)))
}

/// Its path from the root, which is the same on every machine.
fn source_name(workspace: &Workspace, document: &Document) -> String {
    let name = Path::new(document.path.file_name().unwrap_or_default());
    files::slashed(document.path.strip_prefix(&workspace.root).unwrap_or(name))
}

impl Writer<'_> {
    /// Adds the files of one definition. `visits` counts what the run's dimensions have visited.
    fn expand(
        &self,
        definition: Definition,
        visits: &mut usize,
        collected: &mut Collected,
        diagnostics: &mut Diagnostics,
    ) {
        if diagnostics
            .keep(variables::check(&definition, self.engine))
            .is_none()
        {
            return;
        }
        let definition = Arc::new(definition);
        let span = &definition.span;
        let mut own_visits = 0;
        let engine = Arc::new(self.engine.fork(1));
        let expanded = Expansion::new(engine, &definition, parameters::value, &mut own_visits)
            .and_then(|expansion| Ok((Group::all(&expansion)?, expansion)));
        *visits += own_visits.min(limits::VISITS);
        let Some((groups, mut expansion)) = diagnostics.keep(expanded) else {
            return;
        };
        if *visits > limits::RUN_VARIANTS {
            let message = format!(
                "the dimensions visit more than the limit of {} items for one run",
                limits::RUN_VARIANTS
            );
            diagnostics.push(Diagnostic::error(span, message));
            return;
        }
        let Some(largest) = groups.iter().map(Group::size).max() else {
            diagnostics.push(Diagnostic::warning(
                span,
                "the definition has no enabled variant, so it gives no files",
            ));
            return;
        };
        if largest > 1 {
            // A page with many variants may take more steps.
            expansion.engine = Arc::new(self.engine.fork(largest));
        }

        let mut references = SharedReferences::default();
        for batch in groups.chunks(BATCH) {
            let variants = batch.iter().map(Group::size).sum();
            self.run.budget.allow_variants(variants);
            let mut faults = Diagnostics::default();
            let files = self.render(&expansion, batch, &mut references, &mut faults);
            judge::check(self, &files, &mut faults);
            let new_files = collected.sift(files, self.run, &mut faults);
            new_files.par_iter().for_each(
                |File {
                     output,
                     context,
                     cells,
                     ..
                 }| {
                    (self.run.inspect)(&Page {
                        output,
                        context,
                        cells,
                    })
                },
            );
            collected.add(new_files);
            // The other batches would mostly repeat the same faults.
            if diagnostics.keep(faults.tidied().or(())).is_none() {
                return;
            }
        }
    }

    fn render(
        &self,
        expansion: &Expansion,
        groups: &[Group],
        references: &mut SharedReferences,
        faults: &mut Diagnostics,
    ) -> Vec<File> {
        let results = self.run.each_test(groups.len(), |index| {
            Ok(vec![self.prepare(expansion, &groups[index])?])
        });
        let mut tests: Vec<Prepared> = results
            .into_iter()
            .filter_map(|result| faults.keep(result))
            .flatten()
            .collect();
        for test in &mut tests {
            if let Prepared::Page(page) = test {
                page.share_references(references);
            }
        }
        let pages = self
            .run
            .each_test(tests.len(), |index| match &tests[index] {
                Prepared::Page(page) => page.files(self),
                Prepared::Files(_) => Ok(Vec::new()),
            });
        let mut all = Vec::new();
        for (test, page_files) in tests.into_iter().zip(pages) {
            match test {
                Prepared::Files(files) => all.extend(files),
                Prepared::Page(_) => all.extend(faults.keep(page_files).into_iter().flatten()),
            }
        }
        all
    }

    fn prepare(&self, expansion: &Expansion, group: &Group) -> Result<Prepared> {
        let cells = group.cells(expansion);
        let cell = if expansion.definition.shares_files() {
            group.shared_cell(expansion)
        } else {
            Arc::clone(&cells[0])
        };
        let Some(list) = cell.variant.filled_entry("files") else {
            if let Some(entry) = cells
                .iter()
                .find_map(|cell| cell.variant.filled_entry("files"))
            {
                let error = Diagnostic::error(
                    entry.key.span(),
                    "variants that share a file cannot set `files`",
                );
                return Err(error
                    .help("set it in the definition, and loop over `variants` there")
                    .into());
            }
            return Ok(Prepared::Page(Box::new(pages::Test::prepare(self, cells)?)));
        };
        if expansion.definition.has_queries() {
            let error =
                Diagnostic::error(list.key.span(), "`files` cannot have the layout `query`");
            return Err(error
                .help("use `single_file`, and loop over `variants`")
                .into());
        }
        if expansion.definition.shares_files() {
            cell.set_late_value(
                "variants",
                cells
                    .iter()
                    .cloned()
                    .map(Value::from_dyn_object)
                    .collect::<Value>(),
            );
        }
        let files = general::files::render(self, &list.value, &cell, &cells);
        files
            .map(Prepared::Files)
            .map_err(|faults| cell.blame(faults))
    }
}
