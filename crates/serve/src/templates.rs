//! Rendering the templates in `page/`. Their names' ending turns escaping on.

use std::sync::LazyLock;
use std::time::SystemTime;

use itertools::Itertools;
use minijinja::{Environment, Value, context};
use wptsmith_browser::http::Response;
use wptsmith_core::diagnostic::{Diagnostics, counted};

use crate::state::{State, timestamp};

const MOST_DIAGNOSTICS: usize = 50;

static TEMPLATES: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    for (name, source) in [
        ("absent.html", include_str!("page/absent.html")),
        ("diagnostics.html", include_str!("page/diagnostics.html")),
        ("findings.html", include_str!("page/findings.html")),
        ("index.html", include_str!("page/index.html")),
        ("layout.html", include_str!("page/layout.html")),
        ("test.html", include_str!("page/test.html")),
    ] {
        environment
            .add_template(name, source)
            .expect("the site's templates are valid");
    }
    environment
});

/// A whole page. Its own values are `page` in the template.
pub fn page(name: &str, state: &State, page: Value) -> Response {
    let values = context! {
        page,
        version => state.version.to_string(),
        time => timestamp(SystemTime::now()).to_string(),
        errors => diagnostics(&state.errors),
        has_output => state.plan.is_some(),
    };
    fragment(name, values)
}

pub fn fragment(name: &str, values: Value) -> Response {
    let template = TEMPLATES.get_template(name);
    let html = template.and_then(|template| template.render(values));
    Response::new(
        200,
        "text/html; charset=utf-8",
        html.expect("the site's templates are valid"),
    )
}

/// What `diagnostics.html` takes. Errors come first.
pub fn diagnostics(all: &Diagnostics) -> Value {
    let count = all.iter().count();
    let shown = all
        .iter()
        .sorted_by_key(|one| !one.is_error())
        .take(MOST_DIAGNOSTICS);
    context! {
        count,
        shown => shown.map(|one| context! { is_error => one.is_error(), text => one.to_string() }).collect_vec(),
        more => (count > MOST_DIAGNOSTICS).then(|| counted(count - MOST_DIAGNOSTICS, "more message")),
    }
}
