//! `wptsmith import`, from hand-written tests to a definition and back.

#[path = "../common/mod.rs"]
mod common;
mod definitions;
mod finding;
mod refusals;
mod round_trip;
mod workspaces;

use common::{Ran, Sandbox};

const DEFINITION: &str = "t/tools/f.yaml";

/// A page with enough words of its own to be like another one, whatever the `style` and the `body`.
fn page(style: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n<title>A box keeps its size when another one is laid over it</title>\n\
         <link rel=help href=\"https://example.org/spec/chapter/boxes\">\n\
         <style>\n  .box {{\n    {style}\n    color: teal;\n  }}\n</style>\n\
         <p>You should see one small square below, with nothing red around its edges.</p>\n{body}\n"
    )
}

/// A checkout with these files in the folder `t`.
fn checkout<N: AsRef<str>, C: AsRef<[u8]>>(files: impl IntoIterator<Item = (N, C)>) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("resources/testharness.js", "");
    for (name, content) in files {
        sandbox.write(&format!("t/{}", name.as_ref()), content);
    }
    sandbox
}

/// Four tests `a-1.html` to `a-4.html` that differ in their width.
fn widths() -> Vec<(String, String)> {
    let test = |number| {
        (
            format!("a-{number}.html"),
            page(&format!("width: {}px;", 7 * number), "<div></div>"),
        )
    };
    (1..=4).map(test).collect()
}

/// Imports the files of `t` whose names are wanted.
fn import_some(sandbox: &Sandbox, is_wanted: impl Fn(&str) -> bool) -> Ran {
    let names = sandbox
        .names("t")
        .into_iter()
        .filter(|name| is_wanted(name));
    let paths: Vec<String> = names.map(|name| format!("t/{name}")).collect();
    let mut arguments = vec!["import", "--out", DEFINITION];
    arguments.extend(paths.iter().map(String::as_str));
    sandbox.run(&arguments)
}

fn import(sandbox: &Sandbox) -> Ran {
    import_some(sandbox, |_| true)
}

/// The files that the definition alone gives, by their paths from `t`.
fn regenerated(sandbox: &Sandbox) -> std::collections::BTreeMap<String, Vec<u8>> {
    sandbox
        .run(&["generate", DEFINITION, "--out", "again"])
        .expect(0);
    sandbox.files("again/t")
}
