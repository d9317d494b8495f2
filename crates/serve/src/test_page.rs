//! The page for one test: live beside its reference, with its definition, parameters and source.

use anyhow::Context;
use itertools::Itertools;
use minijinja::context;
use wptsmith_authoring::explain;
use wptsmith_browser::http::{Request, Response};
use wptsmith_browser::url;
use wptsmith_generate::output::{Output, Role};
use wptsmith_generate::plan::Plan;
use wptsmith_run::{Kind, Obstacle, Test};

use crate::index::place_of;
use crate::state::{Site, State};
use crate::templates;

const LONGEST_SOURCE: usize = 200 << 10;

/// A generated file's tests, which are several if it has scopes or `<meta name=variant>`.
pub struct Found<'a> {
    plan: &'a Plan,
    output: &'a Output,
    tests: Vec<Test>,
    chosen: usize,
}

impl Found<'_> {
    pub fn test(&self) -> &Test {
        &self.tests[self.chosen]
    }
}

/// The query's `id` chooses among the file's tests.
pub fn find<'a>(
    site: &Site,
    state: &'a State,
    file: &str,
    request: &Request,
) -> anyhow::Result<Found<'a>> {
    let absent = || format!("no definition gives the test {file}");
    let plan = state.plan.as_deref().with_context(absent)?;
    let output = plan.output(file).with_context(absent)?;
    let tests = site.host.tests_in(file)?;
    anyhow::ensure!(!tests.is_empty(), "WPT would find no test in {file}");
    let id = request.parameter("id");
    let chosen = tests.iter().position(|test| Some(&test.id) == id.as_ref());
    Ok(Found {
        plan,
        output,
        tests,
        chosen: chosen.unwrap_or(0),
    })
}

/// An address for the bare test that outlasts the port which it is served from.
pub fn open(site: &Site, state: &State, file: &str, request: &Request) -> anyhow::Result<Response> {
    let found = find(site, state, file, request)?;
    let location = site.host.address(found.test())?.origin + &found.test().url;
    Ok(Response::text(302, "").with("Location", &location))
}

/// The test itself, its references and what else was generated with it.
pub fn files_of<'a>(plan: &'a Plan, test: &'a Output) -> impl Iterator<Item = &'a Output> {
    let others = plan.outputs.iter().filter(|other| {
        other.role != Role::Test
            && explain::is_same_test(&other.origin, &test.origin)
            && other.origin.target == test.origin.target
    });
    std::iter::once(test).chain(others)
}

pub fn page(site: &Site, state: &State, file: &str, request: &Request) -> anyhow::Result<Response> {
    let found = find(site, state, file, request)?;
    let (Found { plan, output, .. }, test) = (&found, found.test());
    let address = site.host.address(test)?;
    let references = match &test.kind {
        Kind::Reftest { references, .. } => references.as_slice(),
        _ => &[],
    };
    let number = request
        .parameter("reference")
        .and_then(|text| text.parse().ok());
    let number = number
        .filter(|number| *number < references.len())
        .unwrap_or(0);
    let references = references.iter().map(|reference| {
        context! {
            name => url::decode(reference.url.rsplit('/').next().unwrap_or_default()),
            must_match => reference.must_match,
            url => (!url::has_scheme(&reference.url)).then(|| format!("{}{}", address.origin, reference.url)),
        }
    });
    let sources = files_of(plan, output).filter(|own| !matches!(own.role, Role::Image { .. }));
    let sources = sources.map(|own| {
        let kept = &own.bytes[..own.bytes.len().min(LONGEST_SOURCE)];
        context! { path => &own.path, text => String::from_utf8_lossy(kept), is_cut => kept.len() < own.bytes.len() }
    });
    let siblings = plan.outputs.iter().filter(|other| {
        other.role == Role::Test && explain::is_same_test(&other.origin, &output.origin)
    });
    let siblings = siblings.filter_map(|other| {
        let target = other.origin.target?;
        Some(context! { label => target.name, path => url::encode_path(&other.path), is_current => other.path == output.path })
    });
    // After an invalid save, the definition on the disk is no longer that of this test.
    let recipe = (!state.errors.has_errors())
        .then(|| explain::recipe(plan, output).ok())
        .flatten();
    let values = context! {
        name => &*output.origin.test,
        variant => &*output.origin.variant,
        place => place_of(output),
        path => url::encode_path(file),
        id => &test.id,
        ids => found.tests.iter().map(|test| test.id.clone()).collect_vec(),
        type_name => test.type_name(),
        url => format!("{}{}", address.origin, test.url),
        tls_url => address.tls_origin.as_ref().map(|origin| format!("{origin}{}", test.url)),
        need => address.need.unwrap_or_default(),
        is_wptserve => address.is_wptserve,
        loads_testdriver => test.loads_testdriver,
        obstacle => match &test.obstacle {
            Some(Obstacle::Invalid(fault)) => Some(format!("WPT would refuse this test: {fault}.")),
            Some(Obstacle::Unsupported(reason)) => Some(format!("This test {reason}, so it will not work here.")),
            _ => None,
        },
        references => references.collect_vec(),
        reference_number => number,
        siblings => siblings.collect_vec(),
        excerpt => recipe.as_ref().map(|recipe| recipe.excerpt.clone()),
        parameters => recipe.as_ref().map(|recipe| recipe.parameters.clone()),
        sources => sources.collect_vec(),
    };
    Ok(templates::page("test.html", state, values))
}
