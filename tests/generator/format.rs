use crate::common::{ELEMENT, OFFSCREEN, Sandbox};
use crate::project_printing;

fn element(sandbox: &Sandbox, name: &str) -> String {
    sandbox.read(&format!("{ELEMENT}/{name}"))
}

fn offscreen(sandbox: &Sandbox, name: &str) -> String {
    sandbox.read(&format!("{OFFSCREEN}/{name}"))
}

#[test]
fn each_kind_of_test_has_its_files_and_templates() {
    let sandbox = project_printing(
        "TEMPLATE {{ template_type }} {{ reference_file_link }}",
        "- {name: 2d.a, code: x}
- {name: 2d.b, code: x, reference: y}
- {name: 2d.c, code: x, html_reference: y, canvas_types: [Worker], manual: }
- {name: 2d.d, code: x, img_reference: y, canvas_types: [HtmlCanvas]}",
    );
    sandbox.generate();
    let files = sandbox.files("generated/html/canvas");
    let pages: Vec<_> = files
        .iter()
        .map(|(name, text)| format!("{name}: {}", String::from_utf8_lossy(text).trim()))
        .collect();
    assert_eq!(
        pages,
        [
            "element/t/2d.a.html: testharness_element testharness",
            "element/t/2d.b-expected.html: reftest_element reference",
            "element/t/2d.b.html: reftest_element reference 2d.b-expected.html",
            "element/t/2d.d-expected.html: reftest_img img_reference",
            "element/t/2d.d.html: reftest_element img_reference 2d.d-expected.html",
            "offscreen/t/2d.a.html: testharness_offscreen testharness",
            "offscreen/t/2d.a.worker.js: testharness_worker testharness",
            "offscreen/t/2d.b-expected.html: reftest_element reference",
            "offscreen/t/2d.b.html: reftest_offscreen reference 2d.b-expected.html",
            "offscreen/t/2d.b.w.html: reftest_worker reference 2d.b-expected.html",
            "offscreen/t/2d.c-manual-expected.html: reftest html_reference",
            "offscreen/t/2d.c-manual.w.html: reftest_worker html_reference 2d.c-manual-expected.html",
        ]
    );
}

#[test]
fn a_worker_shares_the_reference_of_an_offscreen_test_of_its_name() {
    let yaml = |reference: &str| {
        format!(
            "- {{name: 2d.x, canvas_types: [Worker], code: a, reference: {reference}}}
- {{name: 2d.x, canvas_types: [OffscreenCanvas], code: b, reference: same}}"
        )
    };
    assert_eq!(
        project_printing("{{ reference }}", &yaml("same"))
            .generate()
            .stderr,
        ""
    );
    let sandbox = project_printing("{{ reference }}", &yaml("other"));
    sandbox
        .generate()
        .says("gets the offscreen test's reference")
        .says("case.yaml:1:")
        .says("case.yaml:2:");
    assert_eq!(offscreen(&sandbox, "2d.x-expected.html"), "same");
}

#[test]
fn unset_parameters_have_defaults_or_are_undefined() {
    let page = "{{ size }} [{{ desc }}] {{ images }} {{ id }} {{ variant_names }} {{ timeout is defined }} {{ variants is defined }}";
    let sandbox = project_printing(page, "- {name: 2d.x, code: x, variants: [{only: }]}");
    sandbox.generate();
    assert_eq!(
        element(&sandbox, "2d.x.only.html"),
        "(100, 50) [] [] 0 ['only'] False False"
    );
}

#[test]
fn a_rendering_is_shared_only_if_it_ignores_the_canvas_type() {
    let sandbox = project_printing(
        "{{ kind }} {{ code }} {{ same }}",
        "- name: 2d.x
  kind: '{{ canvas_type | lower }}'
  table: {deep: ['{{ kind }}']}
  via: '{{ table.deep[0] }}'
  code: '{{ via }}!'
  same: '{{ 6 * 7 }}'",
    );
    sandbox.generate();
    assert_eq!(element(&sandbox, "2d.x.html"), "htmlcanvas htmlcanvas! 42");
    assert_eq!(
        offscreen(&sandbox, "2d.x.html"),
        "offscreencanvas offscreencanvas! 42"
    );
    assert_eq!(offscreen(&sandbox, "2d.x.worker.js"), "worker worker! 42");
}

#[test]
fn an_import_prefers_a_template_file_to_a_parameter() {
    let sandbox = project_printing(
        "{{ code }}",
        "- name: 2d.x
  code: \"{% include 'part' %} {% include 'own' %}\"
  part: parameter
  variants: [{a: {own: first}, b: {own: '{{ variant_name }}'}}]",
    );
    sandbox.write("templates/canvas/part", "file");
    sandbox.generate();
    assert_eq!(element(&sandbox, "2d.x.a.html"), "file first");
    assert_eq!(element(&sandbox, "2d.x.b.html"), "file b");
}

#[test]
fn later_dimensions_override_and_may_rename() {
    let sandbox = project_printing(
        "{{ code }} {{ variant_name }}",
        "- name: 2d.x
  canvas_types: [HtmlCanvas]
  code: base
  variants:
  - {p: {code: p}, q: }
  - {r: , s: {code: s, name: 2d.other}}
  - {quiet: {append_variants_to_name: false}}",
    );
    let refused = sandbox.run(&["generate"]).expect(2);
    refused
        .says("two tests for HtmlCanvas have the name `2d.other.s`")
        .says("in variant `q.s.quiet`");

    let yaml = sandbox
        .read("yaml/canvas/case.yaml")
        .replace("2d.other", "'2d.{{ variant_names[0] }}'");
    sandbox.write("yaml/canvas/case.yaml", yaml);
    sandbox.generate();
    assert_eq!(
        sandbox.names(ELEMENT),
        [
            "2d.p.s.html",
            "2d.q.s.html",
            "2d.x.p.r.html",
            "2d.x.q.r.html"
        ]
    );
    assert_eq!(element(&sandbox, "2d.p.s.html"), "s p.s.quiet");
    assert_eq!(element(&sandbox, "2d.x.p.r.html"), "p p.r.quiet");
    assert_eq!(element(&sandbox, "2d.x.q.r.html"), "base q.r.quiet");
}

#[test]
fn grids_have_a_width_and_only_their_canvas_types_cells() {
    let sandbox = project_printing(
        "plain",
        "- name: 2d.auto
  code: x
  variants: [{one: }, {a: , b: {canvas_types: [Worker]}, c: }]
  variants_layout: &both [single_file, single_file]
- {name: 2d.set, code: x, grid_width: 5, variants: [{a: , b: }, {c: }], variants_layout: *both}
- {name: 2d.single, code: x, variants: [{a: }, {b: }], variants_layout: *both}",
    );
    sandbox.generate();
    assert_eq!(
        element(&sandbox, "2d.auto.html"),
        "testharness_element 3: 0=one.a 2=one.c"
    );
    assert_eq!(
        offscreen(&sandbox, "2d.auto.worker.js"),
        "testharness_worker 3: 0=one.a 1=one.b 2=one.c"
    );
    assert_eq!(
        element(&sandbox, "2d.set.html"),
        "testharness_element 5: 0=a.c 1=b.c"
    );
    assert_eq!(element(&sandbox, "2d.single.html"), "plain");
}

#[test]
fn a_grid_unites_resources_in_order_of_appearance() {
    let yaml = "- name: 2d.x
  code: x
  variants: [{a: {images: [z.png, '{{ variant_name }}.png']}, b: , c: {images: [m.png, z.png]}}]
  variants_layout: [single_file]";
    let sandbox = Sandbox::project(yaml).with_templates("", "{{ images }} {{ timeout }}");
    sandbox.generate();
    assert_eq!(
        element(&sandbox, "2d.x.html"),
        "['z.png', 'a.png', 'm.png'] None"
    );
}

#[test]
fn disabled_tests_are_not_written_or_checked() {
    let sandbox = project_printing(
        "x",
        "- {name: 3d.broken, DISABLED: }
- {name: 2d.no, enabled: no, code: '@assert'}
- name: 2d.x
  canvas_types: [HtmlCanvas]
  code: x
  variants: [{a: {enabled: ' TRUE '}, b: {enabled: '{{ 1 > 2 }}'}, c: {enabled: yes}}]",
    );
    sandbox.generate();
    assert_eq!(
        sandbox.names("generated/html/canvas"),
        ["element/t/2d.x.a.html", "element/t/2d.x.c.html"]
    );
}

#[test]
fn the_longest_prefix_picks_the_folder() {
    let sandbox = project_printing(
        "x",
        "- &a {name: 2d.line.cap, code: x, canvas_types: [HtmlCanvas]}\n- {<<: *a, name: 2d.lint}",
    );
    sandbox.write(
        "yaml/canvas/name2dir.yaml",
        "2d.line: lines/all/\n2d: rest\n2d.line.capital: no\n",
    );
    sandbox.generate();
    assert_eq!(
        sandbox.names("generated/html/canvas/element"),
        ["lines/all/2d.line.cap.html", "rest/2d.lint.html"]
    );
}

#[test]
fn one_file_needs_no_workspace() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "my tests.yaml",
        "- {name: anything, desc: '</title><b>', code: f();}",
    );
    sandbox
        .run(&["generate", "my tests.yaml", "--out", "deep/out"])
        .expect(0);
    let page = sandbox.read("deep/out/html/canvas/element/my tests/anything.html");
    assert!(page.contains("f();") && !page.contains("<b>"), "{page}");
    assert!(sandbox.has("deep/out/html/canvas/resources/wptsmith/canvas.js"));
}

#[test]
fn a_checkouts_templates_are_obeyed_and_bring_no_resources() {
    let sandbox = Sandbox::checkout("- {name: 2d.x, canvas_types: [HtmlCanvas], code: f();}");
    sandbox.write(
        "html/canvas/tools/templates/testharness_element.html",
        "<{{ code }}>\n",
    );
    crate::common::Ran::of(
        sandbox
            .command(&["update-built"])
            .current_dir(sandbox.path("html/canvas/tools/yaml")),
    )
    .expect(0);
    assert_eq!(sandbox.read("html/canvas/element/t/2d.x.html"), "<f();>\n");
    assert_eq!(
        sandbox
            .names("")
            .into_iter()
            .filter(|name| !name.contains("tools"))
            .collect::<Vec<_>>(),
        // A page without a notice is known only from the list.
        [".wptsmith-files", "html/canvas/element/t/2d.x.html"]
    );
}

#[test]
fn output_depends_on_neither_threads_nor_locale_nor_working_directory() {
    let yaml = "- name: 2d.x
  code: '{{ 1.5 }} {{ \"I\" | lower }}'
  cairo_reference: cr.paint_with_alpha({{ id }} / 4)
  variants: [{a: , b: , c: , d: }, {e: , f: , g: }]
  variants_layout: [single_file, multi_files]";
    let (first, second) = (Sandbox::project(yaml), Sandbox::project(yaml));
    crate::common::Ran::of(
        first
            .command(&["generate"])
            .env("RAYON_NUM_THREADS", "1")
            .env("LC_ALL", "C"),
    )
    .expect(0);
    let mut other = second.command(&["generate"]);
    other
        .env("RAYON_NUM_THREADS", "7")
        .env("LC_ALL", "tr_TR.UTF-8")
        .current_dir(second.path("yaml"));
    crate::common::Ran::of(&mut other).expect(0);
    assert!(first.files("generated") == second.files("generated"));
}

#[test]
fn html_lang_is_the_language_of_each_page_and_changes_nothing_else() {
    let pages = |language: &str| {
        let grid = "variants_layout: [single_file], variants: [{a: , b: }]";
        let kinds = [
            "desc: d",
            "reference: x",
            "html_reference: x",
            "cairo_reference: pass",
        ];
        let mut yaml = String::new();
        for (n, kind) in kinds.iter().enumerate() {
            // `body` and `banner` are also macros of the templates.
            let keys = format!("code: x, body: 1, banner: 2, {language}{kind}");
            yaml += &format!("- {{name: 2d.a{n}, {keys}}}\n- {{name: 2d.b{n}, {keys}, {grid}}}\n");
        }
        let sandbox = Sandbox::project(&yaml);
        sandbox.generate();
        let files = sandbox.files("generated").into_iter();
        files
            .filter(|(path, _)| path.ends_with(".html"))
            .map(|(_, bytes)| String::from_utf8(bytes).unwrap())
            .collect::<Vec<_>>()
    };
    let (plain, marked) = (pages(""), pages("html_lang: 'tr\"', "));
    assert_eq!(plain.len(), 34);
    for (plain, marked) in plain.iter().zip(marked) {
        assert_eq!(marked.matches(r#" lang="tr&#34;">"#).count(), 1, "{marked}");
        assert_eq!(
            *plain,
            marked
                .replace(r#" lang="tr&#34;""#, "")
                .replace("<html>\n", "")
        );
    }
}
