//! Fuzzes the parser that `FUZZ_TARGET` names. See `fuzz/run`.
#![no_main]

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use wptsmith_bcd::idl;
use wptsmith_core::diagnostic::Diagnostics;
use wptsmith_core::source::Source;
use wptsmith_core::{threads, yaml};
use wptsmith_generate::macros;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::{Embedded, Workspace};
use wptsmith_sources::Sources;

static TARGET: LazyLock<fn(&[u8])> =
    LazyLock::new(|| match std::env::var("FUZZ_TARGET").as_deref() {
        Ok("yaml") => load_yaml,
        Ok("macros") => |bytes| expand_macros(&String::from_utf8_lossy(bytes)),
        Ok("script") => |bytes| draw(&String::from_utf8_lossy(bytes)),
        Ok("jinja") => |bytes| render(&String::from_utf8_lossy(bytes)),
        Ok("definitions") => plan,
        Ok("metadata") => |bytes| reprint_metadata(&String::from_utf8_lossy(bytes)),
        Ok("idl") => |bytes| parse_idl(&String::from_utf8_lossy(bytes)),
        Ok("tap") => |bytes| read_tap(&String::from_utf8_lossy(bytes)),
        other => panic!("unknown FUZZ_TARGET: {other:?}"),
    });

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));

fn load_yaml(bytes: &[u8]) {
    fn locate_all(node: &yaml::Node) {
        let length = node.written().len();
        assert!(node.locate(length / 2..length).line() > 0);
        node.as_list()
            .into_iter()
            .flatten()
            .take(20)
            .for_each(locate_all);
        node.as_map()
            .into_iter()
            .flat_map(yaml::Map::iter)
            .take(20)
            .for_each(|entry| locate_all(&entry.value));
    }
    let mut diagnostics = Diagnostics::default();
    let root = Source::decode("case.yaml".into(), bytes.to_vec())
        .and_then(|source| yaml::load(&source, &mut diagnostics));
    if let Some(root) = diagnostics
        .keep(root)
        .filter(|root| root.value_count() < 10_000)
    {
        locate_all(&root);
    }
    assert_located(&diagnostics.tidied());
}

fn expand_macros(text: &str) {
    match macros::expand(text, macros::Assertions::Helpers) {
        Ok(expanded) => assert!(
            macros::origin(
                text,
                &[],
                expanded.len() / 2..expanded.len(),
                macros::Assertions::Helpers
            )
            .end <= text.len()
        ),
        Err(faults) => assert!(faults.iter().all(|fault| fault.range.start <= text.len())),
    }
}

fn draw(script: &str) {
    if let Err(error) = threads::install(|| wptsmith_drawing::draw(script, 16, 16)) {
        assert!(error.range.end <= script.len());
    }
}

fn render(template: &str) {
    let definition = serde_json::json!([{
        "name": "x", "canvas_types": ["HtmlCanvas"], "code": template,
        "n": 3, "f": 0.5, "s": "a b,é", "l": [1, "{{ n }}", [2.5]], "d": {"k": null, "v": "{{ s }}"},
        "m": "{% macro f(a, b=1) %}{{ a }}{% endmacro %}",
    }]);
    plan(definition.to_string().as_bytes());
}

/// One of the general suite's default templates.
macro_rules! general {
    ($name:literal) => {
        (
            concat!("general/", $name),
            include_bytes!(concat!("../../templates/general/", $name)),
        )
    };
}

/// Plans a project of one file. A list is for the canvas suite, `cases` for fetch, and `tests` for the general suite.
fn plan(bytes: &[u8]) {
    static ROOT: LazyLock<PathBuf> = LazyLock::new(|| {
        let root = std::env::temp_dir().join(format!("wptsmith-fuzz-{}", std::process::id()));
        let write = |name: &str, text| {
            fs::create_dir_all(root.join(name).parent().unwrap())
                .and_then(|()| fs::write(root.join(name), text))
                .unwrap();
        };
        write("yaml/case.yaml", "");
        write("yaml/table.csv", "a,b\n1,x\n");
        write("templates/fetch/t.html", "[% subtests | tojson %]");
        root
    });
    const PAGE: &[u8] = b"{{ name }}{{ desc }}{{ size }}{{ code | indent(2) }}";
    const GRID: &[u8] = b"{% for cell in variants %}{{ cell.code }}{% endfor %}";
    const TEMPLATES: Embedded = &[
        ("canvas/testharness_element.html", PAGE),
        ("canvas/testharness_element_grid.html", GRID),
        ("canvas/reftest_element.html", PAGE),
        ("canvas/reftest_img.html", PAGE),
        ("canvas/reftest_element_grid.html", GRID),
        general!("any.js.jinja"),
        general!("crash.html.jinja"),
        general!("parts.jinja"),
        general!("reference.html.jinja"),
        general!("reftest.html.jinja"),
        general!("testharness.html.jinja"),
    ];
    let file = ROOT.join("yaml/case.yaml");
    fs::write(&file, bytes).unwrap();
    let workspace = Workspace::open(&ROOT, Sources::work_tree(&ROOT), TEMPLATES)
        .unwrap()
        .with_files(vec![file]);
    match Plan::new(&workspace) {
        Ok(plan) => {
            assert!(
                plan.outputs
                    .iter()
                    .all(|output| !output.path.split('/').any(|part| part.starts_with('.')))
            )
        }
        Err(diagnostics) => assert_located(&diagnostics),
    }
}

fn reprint_metadata(text: &str) {
    if let Ok(document) = wptsmith_expectations::syntax::parse(text) {
        assert_eq!(document.print(), text);
    }
}

fn parse_idl(text: &str) {
    if let Err(diagnostics) = idl::parse(&Source::new("case.idl", text)) {
        assert_located(&diagnostics);
    }
}

fn read_tap(text: &str) {
    let mut reader = wptsmith_run::tap::Reader::default();
    text.lines()
        .for_each(|line| _ = (reader.read(line), reader.outcome()));
    assert!(reader.subtests.len() <= text.lines().count());
}

fn assert_located(diagnostics: &Diagnostics) {
    for diagnostic in diagnostics.iter() {
        let (file, line, _) = diagnostic
            .location()
            .unwrap_or_else(|| panic!("no place: {diagnostic}"));
        assert!(
            diagnostic.to_string().contains(&format!("{file}:{line}:")),
            "{diagnostic:?}"
        );
    }
}
