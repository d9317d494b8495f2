//! `wptsmith explain`

use std::path::Path;

use clap::Args;
use wptsmith_authoring::explain::explain;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::Workspace;
use wptsmith_sources::Sources;

use crate::Outcome;
use crate::console::Console;
use crate::embedded;
use crate::selection::Selection;

/// Show the definition, variant, template and parameters behind a test
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith explain 2d.example.color.keyword
  wptsmith explain generated/html/canvas/element/example/2d.example.fill.html
  wptsmith explain --root ~/wpt /fetch/metadata/generated/fetch.sub.html")]
pub struct Arguments {
    /// A test's name, or the path or URL of a generated page, reference or image
    #[arg(value_name = "PATH_OR_NAME")]
    query: String,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(
    Arguments {
        query,
        mut selection,
    }: Arguments,
    console: &Console,
) -> anyhow::Result<Outcome> {
    // A file says which workspace it belongs to, wherever the user stands.
    if selection.root.is_none() {
        let file = Path::new(&query);
        selection.root = Workspace::discover(file, Sources::work_tree(file), embedded())
            .ok()
            .map(|workspace| workspace.root);
    }
    let mut workspace = selection.workspace(&[])?;
    let mut explanation = explain(&Plan::new(&workspace)?, &query);
    // The test may belong to a suite that runs only when it is named.
    if explanation.is_err() && selection.include.is_empty() {
        workspace.suites = workspace.other_suites();
        if let Ok(found) = Plan::new(&workspace).and_then(|plan| explain(&plan, &query)) {
            explanation = Ok(found);
        }
    }
    console.print(explanation?)?;
    Ok(Outcome::Success)
}
