//! From the axes of a fetch configuration to its pages.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::{Itertools, iproduct};
use minijinja::Value;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, counted};
use wptsmith_core::yaml::Node;
use wptsmith_core::{files, limits};
use wptsmith_jinja::{Dialect, Engine, Templates};

use crate::draft::{Draft, Page, Run, load_documents};
use crate::output::{Origin, Output, Role};
use crate::suite::Suite;
use crate::suites::fetch::config::{Case, Config};
use crate::suites::fetch::layout::DEFAULT_FOLDER;
use crate::suites::fetch::{filters, subtest};
use crate::workspace::Shape;

/// Starts `provenance`, and so marks a page as generated.
pub const NOTICE: &str = "This test was procedurally generated. Please do not modify it directly.";
pub const DIALECT: Dialect = Dialect::SquareBrackets;

/// The subtests of one output file.
struct File {
    /// The first key of `template_axes` that contributes to it.
    template: Node,
    subtests: Vec<Value>,
}

pub fn draft(run: &Run<'_>, files: Vec<PathBuf>) -> Draft {
    let mut draft = Draft::default();
    let documents = load_documents(&run.workspace.sources, files, &mut draft.diagnostics);
    if run.workspace.shape == Shape::Project {
        draft.folders.push((Suite::Fetch, DEFAULT_FOLDER.into()));
    }
    for document in documents.iter().filter(|document| !document.root.is_null()) {
        let diagnostics = &mut draft.diagnostics;
        let Some(config) = Config::new(&document.root, &document.path, run.workspace, diagnostics)
        else {
            continue;
        };
        let Some(templates) = diagnostics
            .keep(Templates::load(
                &run.workspace.sources,
                Some(&config.templates),
                &[],
            ))
            .map(Arc::new)
        else {
            continue;
        };
        check_template_names(&config.cases, &templates, diagnostics);
        let files = subtests_by_file(&config.cases, &templates, diagnostics);
        let subtests = files.values().map(|file| file.subtests.len());
        run.budget.allow_variants(subtests.sum());

        let mut engine = Engine::new(DIALECT, Arc::clone(&templates), Arc::clone(&run.budget));
        engine.add_filter("collection", filters::collection);
        engine.add_filter("pad", filters::pad);
        let render = |(name, file)| {
            Ok(vec![page(
                run,
                &engine,
                &config,
                &document.path,
                name,
                file,
            )?])
        };
        draft.extend(files.into_par_iter().map(render).collect::<Vec<_>>());
        let folder = format!("{}/resources", config.output_folder);
        draft.extend(templates.resources().map(|(name, resource)| {
            Ok(vec![run.resource(Suite::Fetch, &folder, name, resource)?])
        }));
        draft.folders.push((Suite::Fetch, config.output_folder));
    }
    draft
}

fn check_template_names(cases: &[Case], templates: &Templates, diagnostics: &mut Diagnostics) {
    const NAMES_SHOWN: usize = 3;
    let mut incomplete = Vec::new();
    for case in cases {
        let named = case.template_axes.iter().map(|(key, _)| key);
        for key in named
            .clone()
            .filter(|key| templates.get(key.written()).is_none())
        {
            let error = Diagnostic::error(
                key.span(),
                format!("there is no template `{}`", key.written()),
            );
            diagnostics.push(error.suggest(key.written(), templates.names()));
        }
        // A template in a subfolder is there to be included.
        let pages = templates.names().filter(|name| !name.contains('/'));
        incomplete.extend(
            pages
                .filter(|name| !named.clone().any(|key| key.written() == *name))
                .map(|name| (case, name)),
        );
    }
    if let Some((first, _)) = incomplete.first() {
        let names = incomplete
            .iter()
            .map(|(_, name)| *name)
            .unique()
            .collect_vec();
        let cases = incomplete
            .iter()
            .map(|(case, _)| case.node.id())
            .dedup()
            .count();
        let shown = names
            .iter()
            .take(NAMES_SHOWN)
            .map(|name| format!("`{name}`"))
            .join(", ");
        let more = if names.len() > NAMES_SHOWN {
            format!(" and {} more", names.len() - NAMES_SHOWN)
        } else {
            String::new()
        };
        let warning = Diagnostic::warning(
            first.node.span(),
            format!(
                "templates left out by {}: {shown}{more}",
                counted(cases, "case")
            ),
        );
        diagnostics.push(warning.help("give `[]` to a template that a case has no use for"));
    }
}

fn subtests_by_file(
    cases: &[Case],
    templates: &Templates,
    diagnostics: &mut Diagnostics,
) -> BTreeMap<String, File> {
    let mut files: BTreeMap<String, File> = BTreeMap::new();
    let (mut subtests, mut values) = (0, 0);
    for case in cases {
        for (template, axis) in case
            .template_axes
            .iter()
            .filter(|(key, _)| templates.get(key.written()).is_some())
        {
            subtests += case.common_axis.len() * axis.len();
            let size = |nodes: &mut dyn Iterator<Item = &Node>| {
                nodes.map(Node::value_count).sum::<usize>()
            };
            values += size(&mut case.common_axis.iter().flatten()) * axis.len()
                + size(&mut axis.iter()) * case.common_axis.len()
                + size(&mut case.all_subtests.iter()) * case.common_axis.len() * axis.len();
            if subtests > limits::VARIANTS || values > limits::YAML_VALUES {
                let message = format!(
                    "the axes exceed the limit of {} subtests or {} values",
                    limits::VARIANTS,
                    limits::YAML_VALUES
                );
                diagnostics.push(Diagnostic::error(template.span(), message));
                return BTreeMap::new();
            }
            for (common, own) in iproduct!(&case.common_axis, axis) {
                let parts = common.iter().chain(&case.all_subtests).chain([own]);
                let Some(subtest) = diagnostics.keep(subtest::merge_all(parts)).flatten() else {
                    continue;
                };
                let Some(name) = diagnostics.keep(subtest::file_name(template.written(), &subtest))
                else {
                    continue;
                };
                let file = files.entry(name.clone()).or_insert_with(|| File {
                    template: template.clone(),
                    subtests: Vec::new(),
                });
                if file.template.written() != template.written() {
                    let error = Diagnostic::error(
                        template.span(),
                        format!("two templates claim the file `{name}`"),
                    );
                    diagnostics.push(error.related(file.template.span(), "the other is this one"));
                }
                file.subtests.push(subtest.constant().clone());
            }
        }
    }
    files
}

fn page(
    run: &Run<'_>,
    engine: &Engine,
    config: &Config,
    config_path: &Path,
    name: String,
    file: File,
) -> Result<Output> {
    let template = file.template.written();
    let shown = |path: &Path| {
        let name = Path::new(path.file_name().unwrap_or_default());
        files::slashed(path.strip_prefix(&run.workspace.root).unwrap_or(name))
    };
    let provenance = format!(
        "{NOTICE}\nSources:\n- {}\n- {}",
        shown(config_path),
        shown(&config.templates.join(template))
    );
    let engine = engine.fork(file.subtests.len());
    let context = Value::from_pairs([
        ("subtests", Value::from(file.subtests)),
        ("provenance", Value::from(provenance)),
    ]);
    let text = engine.render_page(template, context.clone(), None, file.template.span())? + "\n";

    let origin = Origin {
        suite: Suite::Fetch,
        definition: file.template.span().clone(),
        test: name
            .rsplit_once('.')
            .map_or(&*name, |(stem, _)| stem)
            .into(),
        variant: "".into(),
        target: None,
        template: Some(template.to_owned()),
    };
    let output = run.output(
        format!("{}/{name}", config.output_folder),
        text.as_bytes().into(),
        Role::Test,
        origin,
    )?;
    (run.inspect)(&Page {
        output: &output,
        context: &context,
        cells: &[],
    });
    Ok(output)
}
