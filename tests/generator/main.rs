//! The generator, through the real binary and the public API.

#[path = "../common/mod.rs"]
mod common;

mod api;
mod errors;
mod fetch;
#[cfg(target_os = "linux")]
mod fonts;
mod format;
mod images;
mod limits;
mod macros;
mod ordinary;
mod ownership;
mod properties;
#[cfg(unix)]
mod safety;
mod sparse;
mod tree;
#[cfg(unix)]
mod update_built;
mod views;
#[cfg(unix)]
mod wrapper;

use common::{ELEMENT, Sandbox};

/// A project whose pages hold `plain`, or in a grid each cell's name and code.
fn project_printing(plain: &str, yaml: &str) -> Sandbox {
    let grid = "TEMPLATE {{ grid_width }}:{% for v in variants %} {{ v.id }}={{ v.variant_name }}{% endfor %}";
    Sandbox::project(yaml).with_templates(plain, grid)
}

/// What `code` becomes after Jinja and the macros.
#[track_caller]
fn expanded(code: &str) -> String {
    let sandbox = project_printing(
        "{{ code }}",
        &format!("- {{name: 2d.x, canvas_types: [HtmlCanvas], code: {code:?}}}"),
    );
    sandbox.generate();
    sandbox.read(&format!("{ELEMENT}/2d.x.html"))
}
