//! Custom tests and CSS as `bcd build` reads them. What the code then does is tested in a browser.

use serde_json::json;

use crate::common::{Ran, Sandbox};
use crate::{built, json_in};

fn build(sandbox: &Sandbox, name: &str, custom: &str) -> Ran {
    sandbox.write(name, custom);
    sandbox.run(&["bcd", "build", "--custom", name])
}

#[test]
fn an_import_renames_the_variable_and_nothing_else() {
    let custom = "api:
  __resources: {sound: {type: audio, src: [/a.ogg]}}
  A:
    __resources: [sound]
    __base: |
      var instance = make('instance', x.instance, {instance: 1}, /instance/); // instance
      use({instance}, `${instance}`, instances);
  B: {__base: '<%api.A:instance%>'}
  C: {__base: '<%api.B:b%> var instance = b.c;'}";
    let probe = &json_in(&built("", custom), "tests.json")["api.C"];
    let code = probe["code"].as_str().unwrap();
    assert!(
        code.contains(
            "var b = make('instance', x.instance, {instance: 1}, /instance/); // instance\n"
        ),
        "{code}"
    );
    assert!(
        code.contains("use({instance: b}, `${b}`, instances);"),
        "{code}"
    );
    assert!(code.contains("var instance = b.c;"), "{code}");
    assert_eq!(
        probe["resources"],
        json!({"sound": {"type": "audio", "src": ["/a.ogg"]}})
    );
}

#[test]
fn bad_imports_throw_and_warn_at_their_place() {
    let sandbox = Sandbox::empty();
    let custom = "api:\n  Alpha:\n    __base: var x; <%api.Alpah:a%>\n  B:\n    __base: <%api.C:c%>\n  C:\n    __base: <%api.B:b%>";
    let ran = build(&sandbox, "c.yaml", custom).expect(0);
    ran.says("c.yaml:3:20")
        .says("did you mean `api.Alpha`?")
        .says("c.yaml:5:13")
        .says("the import is circular");
    let probes = json_in(&sandbox, "tests.json");
    for path in ["api.Alpha", "api.B", "api.C"] {
        assert!(
            probes[path]["code"]
                .as_str()
                .unwrap()
                .contains("throw new Error(\"cannot import"),
            "{path}"
        );
    }
}

#[test]
fn imports_that_double_are_cut_short() {
    let levels = (0..40).map(|n| {
        format!(
            "  A{n}: {{__base: '<%api.A{0}:a%> <%api.A{0}:instance%>'}}\n",
            n + 1
        )
    });
    let custom = format!(
        "api:\n{}  A40: {{__base: var instance;}}",
        levels.collect::<String>()
    );
    build(&Sandbox::empty(), "c.yaml", &custom)
        .expect(0)
        .says("exceeds the limit of 100 imports");
}

#[test]
fn json_and_yaml_give_the_same() {
    let (first, second) = (Sandbox::empty(), Sandbox::empty());
    let json = "{\n\t\"api\": {\"A\": {\"on\": \"return '\\u00e9\\/';\"}},\n\t\"css\": {\"properties\": {\"x\": \"return 1;\"}}\n}";
    build(&first, "c.json", json).expect(0).says("2 probes");
    build(
        &second,
        "c.yaml",
        "api: {A: {on: return 'é/';}}\ncss: {properties: {x: return 1;}}",
    )
    .expect(0);
    assert_eq!(first.read("tests.json"), second.read("tests.json"));
}

#[test]
fn faults_in_custom_tests_are_located() {
    for (custom, code, place, words) in [
        ("api:\n  A:\n    x: [1]", 2, "3:8", "must be text"),
        ("apis: {}", 2, "1:1", "did you mean `api`?"),
        (
            "api:\n  A: {__resources: [none]}",
            2,
            "2:21",
            "there is no resource `none`",
        ),
        (
            "api:\n  __resources:\n    r: {type: film, src: a}",
            2,
            "3:15",
            "unknown type of resource",
        ),
        ("api:\n  A: {__bsae: x}", 0, "2:7", "did you mean `__base`?"),
        (
            "api:\n  A:\n    x: |\n      var a;\n      return a +;",
            0,
            "5:17",
            "invalid JavaScript",
        ),
        (
            "api:\n  A:\n    x: <%api.B%>",
            0,
            "3:",
            "an import has the form",
        ),
    ] {
        let sandbox = Sandbox::empty();
        build(&sandbox, "c.yaml", custom)
            .expect(code)
            .says(&format!("c.yaml:{place}"))
            .says(words);
        assert_eq!(sandbox.has("tests.json"), code == 0);
    }
}

#[test]
fn both_layouts_of_the_css_package_are_read() {
    let sandbox = Sandbox::empty();
    sandbox.write("css/package.json", "{}");
    sandbox
        .run(&["bcd", "build", "--css", "css"])
        .expect(2)
        .says("lists `properties`");
    sandbox.write(
        "css/new.json",
        r#"{"properties": [{"name": "a"}, {"name": "--*"}]}"#,
    );
    sandbox.write("css/old.json", r#"{"properties": {"b": {}}}"#);
    sandbox.run(&["bcd", "build", "--css", "css"]).expect(0);
    let probes = json_in(&sandbox, "tests.json");
    assert!(
        probes
            .as_object()
            .unwrap()
            .keys()
            .eq(["css.properties.a", "css.properties.b"])
    );
    sandbox.write("css/old.json", "{\n  oops");
    sandbox
        .run(&["bcd", "build", "--css", "css"])
        .expect(2)
        .says("old.json:2:3");
    sandbox
        .run(&["bcd", "build", "--idl", "css"])
        .expect(2)
        .says("holds no .idl file");
}
