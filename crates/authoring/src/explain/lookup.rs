//! From what a user typed to the outputs that it means.

use std::path::{self, Path};

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result, nearest};
use wptsmith_core::files;
use wptsmith_generate::output::Output;
use wptsmith_generate::plan::Plan;
use wptsmith_pages::script;

/// One or more outputs, by path, URL, test name, end of a path, or the name of a definition with variants.
pub fn find<'a>(plan: &'a Plan, query: &str) -> Result<Vec<&'a Output>> {
    let root = plan.workspace.output_root();
    let given = Path::new(query);
    let on_disk = [
        given.canonicalize(),
        path::absolute(given).map(|path| files::normalized(&path)),
    ];
    let on_disk = on_disk
        .iter()
        .flatten()
        .filter_map(|path| path.strip_prefix(&root).ok())
        .map(files::slashed);
    let path = as_output_path(query);
    // A page that is no output may be one that wptserve makes from a script.
    let is_written = |output: &Output| Path::new(&output.path).ends_with(&path);
    let source = script::source_of(&path).filter(|_| !plan.outputs.iter().any(is_written));
    let path = source.unwrap_or(path);
    if let Some(output) = on_disk
        .chain([path.clone()])
        .find_map(|path| plan.output(&path))
    {
        return Ok(vec![output]);
    }
    let ends_with = |whole: &str, part: &str| Path::new(whole).ends_with(part) && !part.is_empty();
    let is_test_name = |output: &Output| {
        let test = &*output.origin.test;
        test == query || test.strip_suffix("-manual") == Some(query)
    };
    let is_end_of_path =
        |output: &Output| ends_with(&output.path, &path) || ends_with(&path, &output.path);
    let is_definition_name = |output: &Output| {
        !query.is_empty() && output.origin.definition.text().trim_matches(['"', '\'']) == query
    };
    let is_start_of_name = |output: &Output| {
        let rest = output.origin.test.strip_prefix(query);
        rest.is_some_and(|rest| rest.starts_with('.'))
    };
    let ways: [&dyn Fn(&Output) -> bool; 4] = [
        &is_test_name,
        &is_end_of_path,
        &is_definition_name,
        &is_start_of_name,
    ];
    for fits in ways {
        let outputs = plan
            .outputs
            .iter()
            .filter(|output| fits(output))
            .collect_vec();
        if !outputs.is_empty() {
            return Ok(outputs);
        }
    }
    Err(not_found(plan, query, &path).into())
}

/// Drops what a URL has around its path.
fn as_output_path(query: &str) -> String {
    let path = query.split_once("://").map_or(query, |(_, rest)| {
        rest.split_once('/').map_or("", |(_, path)| path)
    });
    let path = path
        .split(['?', '#'])
        .next()
        .unwrap_or_default()
        .replace('\\', "/");
    files::slashed(&files::normalized(Path::new(path.trim_start_matches('/'))))
}

fn not_found(plan: &Plan, query: &str, path: &str) -> Diagnostic {
    let last = |path| str::rsplit(path, '/').next().unwrap_or_default();
    let word = last(path);
    let tests = || plan.outputs.iter().map(|output| &*output.origin.test);
    let names = tests().chain(plan.outputs.iter().map(|output| last(&output.path)));
    let near = names
        .clone()
        .find(|name| *name == word)
        .or_else(|| nearest(word, names));
    let near = near.or_else(|| {
        tests()
            .filter(|test| !word.is_empty() && test.contains(word))
            .min_by_key(|test| test.len())
    });
    let error = Diagnostic::unlocated(format!("no definition gives a test or file `{query}`"));
    match near {
        _ if Path::new(query).is_file() => error
            .help("it is an input, written by hand, or an orphan; `wptsmith check` lists orphans"),
        Some(near) => error.help(format!("did you mean `{near}`?")),
        None => error.help("give a test's name or the path of a generated file"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_becomes_the_path_of_its_file() {
        assert_eq!(
            as_output_path("http://localhost:8000/a/./t.html?x#y"),
            "a/t.html"
        );
        assert_eq!(as_output_path(r"a\t.html"), "a/t.html");
    }
}
