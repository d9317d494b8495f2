//! From spec files to outputs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::display_path;
use wptsmith_core::yaml::Node;
use wptsmith_core::{files, json5};

use crate::draft::{Draft, Run};
use crate::output::Output;
use crate::suite::Suite;
use crate::suites::security::names::Names;
use crate::suites::security::spec::{self, Spec};
use crate::suites::security::writer::{Templates, Writer};
use crate::suites::security::{fields, layout, pages};
use crate::workspace::Workspace;

pub fn draft(run: &Run<'_>, spec_files: Vec<PathBuf>) -> Draft {
    let mut draft = Draft::default();
    // A run on another suite's files has nothing to ask of this one.
    if (!spec_files.is_empty() || run.workspace.named_files.is_empty())
        && let Err(faults) = add_all(run, spec_files, &mut draft)
    {
        draft.diagnostics.append(faults);
    }
    draft
}

fn add_all(run: &Run<'_>, mut spec_files: Vec<PathBuf>, draft: &mut Draft) -> Result<()> {
    let root = &run.workspace.root;
    layout::require_common_spec(run.workspace)?;
    let common = root.join(layout::COMMON_SPEC);
    // The common spec gives no tests of its own, but is part of all.
    if spec_files.contains(&common) {
        spec_files.retain(|file| *file != common);
        spec_files.append(&mut layout::spec_files(run.workspace)?);
        spec_files = spec_files.into_iter().unique().collect();
    }
    if run.workspace.named_files.is_empty() {
        // A spec may be gone, or may write elsewhere by now, and so have left orphans.
        for folder in layout::test_folders(&run.workspace.sources, root)? {
            let usual = from_root(root, &folder.join(layout::USUAL_OUTPUT));
            draft.folders.push((Suite::Security, usual));
        }
    }

    let chains = fields::each(&spec_files, |file| checked_chain(run.workspace, file))?;
    let documents = load(
        run.workspace,
        chains.iter().flatten(),
        &common,
        &mut draft.diagnostics,
    );
    let templates = draft.diagnostics.keep(Templates::read(run.workspace));
    let names = Names::of_checkout(run.workspace);
    let draft_one = |chain: &Vec<&Path>| {
        let mut own = Draft::default();
        if let Some(merged) = merged(&documents, &common, chain) {
            let spec = Spec::new(merged, &names, &mut own.diagnostics);
            if let Some(spec) = own.diagnostics.keep(spec) {
                let chain = chain.iter().map(|folder| from_root(root, folder)).collect();
                add_outputs(run, &Arc::new(spec), chain, templates.as_ref(), &mut own);
            }
        }
        own
    };
    for mut own in chains.par_iter().map(draft_one).collect::<Vec<_>>() {
        draft.outputs.append(&mut own.outputs);
        draft.folders.append(&mut own.folders);
        draft.diagnostics.append(own.diagnostics);
    }
    draft.folders.sort();
    draft.folders.dedup();
    Ok(())
}

fn from_root(root: &Path, path: &Path) -> String {
    files::slashed(path.strip_prefix(root).unwrap_or(path))
}

/// The folders whose specs make up that of `file`.
fn checked_chain<'a>(workspace: &Workspace, file: &'a Path) -> Result<Vec<&'a Path>> {
    let root = &workspace.root;
    let chain = layout::chain(workspace, file);
    let fault = |message: String| Err(Diagnostic::unlocated(message).into());
    let Some(own) = chain.last() else {
        return fault(format!(
            "{} is no spec in a folder of the checkout {}",
            display_path(file),
            root.display()
        ));
    };
    // The name goes into a comment and into URLs as it is.
    let name = from_root(root, own);
    if name.contains(['"', '<', '>', '&', '#', '?', '%', '\\']) || name.contains(char::is_control) {
        return fault(format!(
            "the folder {name:?} needs a name that can stand in a URL and in HTML"
        ));
    }
    for helper in chain.iter().map(|folder| folder.join(layout::HELPER)) {
        if !workspace.sources.is_file(&helper) {
            let error = Diagnostic::unlocated(format!("{} is missing", display_path(&helper)));
            let help = format!(
                "each folder with a `{}` needs one, since the pages load it",
                layout::SPEC
            );
            return Err(error.help(help).into());
        }
    }
    Ok(chain)
}

/// Reads the common spec and those of `folders`, each once, and returns those that are valid.
fn load<'a>(
    workspace: &Workspace,
    folders: impl Iterator<Item = &'a &'a Path>,
    common: &Path,
    diagnostics: &mut Diagnostics,
) -> BTreeMap<PathBuf, Node> {
    let paths = folders.map(|folder| folder.join(layout::SPEC));
    let mut documents = BTreeMap::new();
    for path in paths.chain([common.to_owned()]).unique() {
        let document = workspace.sources.text(&path).and_then(|source| {
            let root = json5::load(&source, diagnostics)?;
            fields::object(&root, "a spec")?;
            Ok(root)
        });
        documents.extend(diagnostics.keep(document).map(|root| (path, root)));
    }
    documents
}

/// There is none if one of the files is invalid.
fn merged(documents: &BTreeMap<PathBuf, Node>, common: &Path, chain: &[&Path]) -> Option<Node> {
    let mut merged = documents.get(common)?.clone();
    for folder in chain {
        merged = spec::merge(&merged, documents.get(&folder.join(layout::SPEC))?);
    }
    Some(merged)
}

/// Without templates, it only looks for the spec's faults.
fn add_outputs(
    run: &Run<'_>,
    spec: &Arc<Spec>,
    chain: Vec<String>,
    templates: Option<&Templates>,
    draft: &mut Draft,
) {
    let (Some(pages), Some(templates)) = (draft.diagnostics.keep(pages::pages(spec)), templates)
    else {
        return;
    };
    let writer = Writer::new(run, spec, chain, templates);
    let results: Vec<_> = pages
        .into_par_iter()
        .map(|page| writer.page(page))
        .collect();
    // A fault of the spec comes up in many pages, under as many names.
    let mut outputs: Vec<Output> = Vec::new();
    let mut faults = Vec::new();
    for result in results.into_iter().chain([writer.debug_files()]) {
        match result {
            Ok(mut files) => outputs.append(&mut files),
            Err(fault) => faults.push(fault),
        }
    }
    let place = |fault: &Diagnostics| fault.iter().next()?.span.as_ref().map(ToString::to_string);
    for fault in faults.into_iter().unique_by(place) {
        draft.diagnostics.append(fault);
    }
    let folders = outputs
        .iter()
        .map(|output| writer.output_folder(output))
        .dedup();
    draft
        .folders
        .extend(folders.map(|folder| (Suite::Security, folder.to_owned())));
    draft.outputs = outputs;
}
