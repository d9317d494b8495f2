//! The list of definitions and their tests. The server searches and pages it, so it stays quick at any size.

use itertools::Itertools;
use minijinja::{Value, context};
use wptsmith_browser::http::{Request, Response};
use wptsmith_browser::url;
use wptsmith_core::diagnostic::counted;
use wptsmith_generate::output::{Output, Role};

use crate::state::State;
use crate::templates;

const TESTS_PER_PAGE: usize = 200;
const LONGEST_NAME: usize = 120;

pub fn page(state: &State, request: &Request) -> Response {
    let query = request.parameter("q").unwrap_or_default();
    let words = query
        .split_whitespace()
        .map(str::to_lowercase)
        .collect_vec();
    let outputs = state.plan.iter().flat_map(|plan| &plan.outputs);
    let tests = outputs.filter(|output| output.role == Role::Test);
    let mut found = tests.filter(|test| has_all(test, &words)).collect_vec();
    // Length first puts `box-2` before `box-10`.
    found.sort_by_key(|test| {
        let origin = &test.origin;
        (
            origin.definition.sort_key(),
            origin.test.len(),
            &origin.test,
            origin.target,
        )
    });

    let pages = found.len().div_ceil(TESTS_PER_PAGE).max(1);
    let number = request.parameter("page").and_then(|text| text.parse().ok());
    let number = number.unwrap_or(1).clamp(1, pages);
    let shown = found
        .chunks(TESTS_PER_PAGE)
        .nth(number - 1)
        .unwrap_or_default();
    let is_same_definition =
        |a: &&Output, b: &&Output| a.origin.definition.sort_key() == b.origin.definition.sort_key();
    let definitions = counted(found.chunk_by(is_same_definition).count(), "definition");
    let files = found
        .iter()
        .map(|test| test.origin.definition.source().name());
    let files = files
        .dedup_with_count()
        .map(|(tests, name)| context! { name, tests });
    let values = context! {
        query,
        number,
        pages,
        totals => format!("{} from {definitions}", counted(found.len(), "test")),
        files => files.collect_vec(),
        definitions => shown.chunk_by(is_same_definition).map(definition).collect_vec(),
    };
    templates::page("index.html", state, values)
}

fn has_all(test: &Output, words: &[String]) -> bool {
    if words.is_empty() {
        return true;
    }
    let origin = &test.origin;
    let target = origin.target.map_or("", |target| target.name);
    let text = format!(
        "{} {} {} {target}",
        test.path,
        place_of(test),
        origin.variant
    )
    .to_lowercase();
    words.iter().all(|word| text.contains(word))
}

/// `file:line`
pub fn place_of(output: &Output) -> String {
    let span = &output.origin.definition;
    format!("{}:{}", span.source().name(), span.line())
}

fn definition(tests: &[&Output]) -> Value {
    let variants = tests
        .chunk_by(|a, b| a.origin.test == b.origin.test)
        .map(|files| {
            let link = |file: &&Output| {
                let label = file.origin.target.map_or(&*file.path, |target| target.name);
                context! { label, path => url::encode_path(&file.path) }
            };
            context! {
                name => &*files[0].origin.test,
                variant => &*files[0].origin.variant,
                files => files.iter().map(link).collect_vec(),
            }
        });
    let name = tests[0].origin.written_name();
    context! {
        // In a suite without named definitions, this is the start of the entry.
        name => &name[..name.floor_char_boundary(LONGEST_NAME)],
        place => place_of(tests[0]),
        variants => variants.collect_vec(),
    }
}
