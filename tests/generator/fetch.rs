use crate::common::Sandbox;

const OUTPUT: &str = "fetch/metadata/generated";

fn checkout(cases: &str, templates: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::empty();
    let config = format!("templates: templates\noutput_directory: ../generated\ncases:\n{cases}");
    sandbox.write("fetch/metadata/tools/fetch-metadata.conf.yml", config);
    templates.iter().for_each(|(name, text)| {
        sandbox.write(&format!("fetch/metadata/tools/templates/{name}"), text)
    });
    sandbox
}

#[test]
fn the_common_axis_varies_slowest_and_merges_first() {
    let sandbox = checkout(
        "- every_subtest: {m: {list: [all], all: 1}}
  common_axis: [{m: {list: [one]}}, {c: 2}]
  template_axes: {t.html: [{m: {list: [own]}}, {t: 2}]}
- template_axes: {t.html: [{later: }]}",
        &[(
            "t.html",
            "{% for s in subtests %}[% s %]\n{% endfor %}{{host}}\n",
        )],
    );
    sandbox.generate();
    assert_eq!(
        sandbox.read(&format!("{OUTPUT}/t.html")),
        "{'m': {'list': ['one', 'all', 'own'], 'all': 1}}
{'m': {'list': ['one', 'all'], 'all': 1}, 't': 2}
{'c': 2, 'm': {'list': ['all', 'own'], 'all': 1}}
{'c': 2, 'm': {'list': ['all'], 'all': 1}, 't': 2}
{'later': None}
{{host}}
"
    );
}

#[test]
fn flags_are_sorted_and_not_repeated() {
    let sandbox = checkout(
        "- common_axis: [{filename_flags: [www, https]}, {filename_flags: [https, www, sub]}, {}]
  template_axes: {t.sub.https.html: [{}]}",
        &[("t.sub.https.html", "[% subtests | length %]")],
    );
    sandbox.generate();
    assert_eq!(
        sandbox.names(OUTPUT),
        ["t.https.sub.html", "t.https.sub.www.html"]
    );
    assert_eq!(
        sandbox.read(&format!("{OUTPUT}/t.https.sub.www.html")),
        "2\n"
    );
}

#[test]
fn filters() {
    let template = "[% {'z': 0, 'a': ''} | collection('opts') %]|[% {} | collection('opts') %]|\
                    [% 'x' | pad('start', '<') %][% 'y' | pad('end', '>') %][% none | pad('end', '>') %]";
    let sandbox = checkout("- template_axes: {t.html: [{}]}", &[("t.html", template)]);
    sandbox.generate();
    assert_eq!(
        sandbox.read(&format!("{OUTPUT}/t.html")),
        "opts: z=0, a|no opts|<xy>\n"
    );
}

#[test]
fn provenance_names_the_sources_and_marks_an_orphan() {
    let template = "<!--\n[% provenance %]\n-->";
    let sandbox = checkout(
        "- template_axes: {a.html: [{}], b.html: [{}]}",
        &[("a.html", template), ("b.html", template)],
    );
    sandbox.generate();
    let sources = "\nSources:\n- fetch/metadata/tools/fetch-metadata.conf.yml\n- fetch/metadata/tools/templates/b.html\n";
    assert!(sandbox.read(&format!("{OUTPUT}/b.html")).contains(sources));

    sandbox.write(
        "fetch/metadata/tools/fetch-metadata.conf.yml",
        "cases:\n- template_axes: {a.html: [{}]}\n- template_axes: {}",
    );
    let ran = sandbox
        .run(&["generate", "--prune"])
        .expect(0)
        .says("templates left out by 2 cases: `b.html`, `a.html`");
    assert_eq!(ran.stderr.matches("warning").count(), 1);
    assert_eq!(sandbox.names(OUTPUT), ["a.html"]);
}

#[test]
fn the_output_directory_stays_inside_and_off_the_inputs() {
    for folder in [
        "../../../..",
        "/tmp",
        "templates",
        ".",
        "../../..",
        "../../../.git",
    ] {
        let sandbox = checkout("", &[("t.html", "x")]);
        let config =
            format!("output_directory: {folder}\ncases: [{{template_axes: {{t.html: [{{}}]}}}}]");
        sandbox.write("fetch/metadata/tools/fetch-metadata.conf.yml", config);
        sandbox
            .run(&["generate"])
            .expect(2)
            .says("fetch-metadata.conf.yml:1:19");
    }
}
