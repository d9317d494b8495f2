//! Probes beyond Web IDL, the collector's layouts, and `bcd coverage`.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::common::Sandbox;
use crate::json_in;

const IDL: &str = r#"
  [Exposed=Window] interface HTMLElement { [Reflect] attribute any title; attribute any dir; };
  [Exposed=Window] interface HTMLLabelElement : HTMLElement { [Reflect="for"] attribute any htmlFor; [Reflect] attribute any absent; };
  [Exposed=Window] interface HTMLInputElement : HTMLElement { attribute any maxLength; };
  [Exposed=Window] interface SVGCircleElement : SVGElement { readonly attribute SVGAnimatedLength cx; };
  [Exposed=Window] interface Later { attribute any yes; attribute any no; any go(); const short ONE = 1; };
  [Exposed=Window] interface Element { attribute EventHandler onclick; attribute EventHandler onabsent; };
  [Exposed=Window] interface URL { attribute any href; attribute any absent; attribute any host; };
  [Exposed=Window] interface Blob { attribute any size; attribute any absent; };"#;

const TESTS: &str = "
__resources:
  part: {type: instance, src: 'return {yes: 1};'}
  later:
    type: instance
    callback: true
    dependencies: [part]
    src: setTimeout(function () {callback(reusableInstances.part);});
api:
  Later:
    __resources: [later]
    __base: var instance = reusableInstances.later;
    go:
      __resources:
      __base: function go(options) {return options.fast;}
      __additional:
        fast_parameter: return bcd.testOptionParam(go, null, 'fast', instance.yes);
        slow_parameter: return bcd.testOptionParam(go, null, 'slow', 1);
        unsure: return null;
  Element:
    __base: var instance = document.createElementNS('', 'plain');
  URL:
    __base: throw new Error('no device');
    host:
      __test: return true;
  Blob:
    __base: var instance = [][0];
  Called:
    __base: setTimeout(function () {callback(7);});
  Chained:
    __base: |
      <%api.Called:next%>
      function next(number) {callback(number === 7);}
";

/// A sandbox with a little of every input, and the probes for it.
fn built() -> Sandbox {
    let sandbox = Sandbox::empty();
    let css = json!({
        "properties": [
            {"name": "text-emphasis-position", "syntax": "[ over | nowhere ] && [ left | right ]"},
            {"name": "animation-name", "syntax": "none | novel | <custom-ident>"},
            {"name": "stroke-linecap", "syntax": "butt | round"},
        ],
        "types": [{"name": "length"}],
        "selectors": [{"name": ":hover"}, {"name": ":absent"}, {"name": ">"}, {"name": ":not()"}],
        "atrules": [
            {"name": "@font-face", "descriptors": [{"name": "font-display", "syntax": "swap"}, {"name": "absent", "syntax": "swap"}]},
            {"name": "@media", "descriptors": [{"name": "hover", "syntax": "none | absent"}, {"name": "absent"}]},
        ],
    });
    let elements = [
        ("label", "HTMLLabelElement"),
        ("input", "HTMLInputElement"),
        ("absent", "HTMLElement"),
        ("circle", "SVGCircleElement"),
        ("mfrac", "MathMLElement"),
        ("mnovel", "MathMLElement"),
    ];
    let elements = elements.map(|(name, interface)| json!({"name": name, "interface": interface}));
    let mut bcd = json!({});
    for path in "css.properties.display.flex css.properties.display.absent css.properties.display.some_behavior
        css.properties.display.linearGradient
        html.elements.input.maxlength html.elements.input.type_date html.elements.input.type_absent
        html.elements.input.unreflected html.global_attributes.dir svg.global_attributes.stroke-linecap
        javascript.builtins.Array.absent javascript.builtins.Intl.Collator.absent mathml.elements.mnovel"
        .split_whitespace()
    {
        let feature = path.split('.').fold(&mut bcd, |parent, key| &mut parent[key]);
        feature["__compat"] = json!({"support": {}});
    }
    sandbox.write("css.json", css.to_string());
    sandbox.write(
        "elements/all.json",
        json!({ "elements": elements }).to_string(),
    );
    sandbox.write("bcd/data.json", bcd.to_string());
    sandbox.write("custom/idl/all.idl", IDL);
    sandbox.write("custom/tests.yaml", TESTS);
    sandbox.write("custom/css.json", r#"{"properties": {"float": {"__values": ["left"], "__additional_values": {"both": ["left", "absent"]}}}}"#);
    sandbox.write("custom/js.json", r#"{"builtins": {"Map": {"members": {"static": ["get"]}}}, "operators": {"novel": "1 <=> 2"}}"#);
    sandbox.write(
        "custom/elements.json",
        r#"{"html": {"a": {"attributes": [{"class": "className"}, "absent"]}}, "__svg": 1}"#,
    );
    sandbox
        .run(&[
            "bcd",
            "build",
            "--css",
            "css.json",
            "--elements",
            "elements",
            "--custom",
            "custom",
            "--bcd",
            "bcd",
        ])
        .expect(0);
    sandbox
}

fn collect(sandbox: &Sandbox, browser: &str) -> BTreeMap<String, Value> {
    sandbox
        .run(&[
            "bcd",
            "collect",
            "-b",
            browser,
            "--timeout",
            "60",
            "--out",
            "report.json",
        ])
        .expect(0);
    let report = json_in(sandbox, "report.json");
    assert!(!report["userAgent"].as_str().unwrap().contains("Headless"));
    let results = report["results"]["/tests/"].as_array().unwrap().iter();
    results
        .map(|one| (one["name"].as_str().unwrap().into(), one["result"].clone()))
        .collect()
}

fn each_category_tells_present_from_absent(browser: &str) {
    let results = collect(&built(), browser);
    let check = |expected: Value, paths: &str| {
        for path in paths.split_whitespace() {
            assert_eq!(results.get(path), Some(&expected), "{path}");
        }
    };
    check(
        json!(true),
        "api.Later api.Later.yes api.Later.go.fast_parameter api.Called api.Chained
        api.Element.click_event api.URL.href api.URL.host
        css.properties.text-emphasis-position.left css.properties.animation-name.none css.properties.display.flex
        css.properties.float.left css.selectors.hover css.selectors.child css.selectors.not css.types.calc
        css.at-rules.font-face css.at-rules.font-face.font-display css.at-rules.media.hover.none
        html.elements.label html.elements.label.for html.elements.input.maxlength html.elements.input.type_date
        html.elements.a.class html.global_attributes.title html.global_attributes.dir
        svg.elements.circle svg.elements.circle.cx svg.global_attributes.stroke-linecap
        mathml.elements.mfrac mathml.elements.mfrac.linethickness
        javascript.builtins.Array.@@iterator javascript.builtins.Generator.next javascript.builtins.Proxy.handler.get
        javascript.operators.optional_chaining webassembly.fixed-width-SIMD webassembly.BigInt-to-i64-integration
        webassembly.instructions.memory_init",
    );
    check(
        json!(false),
        "api.Element.absent_event api.Blob.absent
        api.Later.no api.Later.go.slow_parameter css.properties.text-emphasis-position.nowhere
        css.properties.display.absent css.properties.float.both css.selectors.absent css.at-rules.font-face.absent
        css.at-rules.media.absent css.at-rules.media.hover.absent html.elements.absent html.elements.label.absent
        html.elements.a.absent html.elements.input.type_absent javascript.builtins.Array.absent
        javascript.builtins.Intl.Collator.absent javascript.builtins.Map.get javascript.operators.novel",
    );
    check(
        Value::Null,
        "api.URL.absent api.Blob.size api.Later.go.unsure css.properties.animation-name.novel mathml.elements.mnovel",
    );
    assert!(!results.contains_key("api.Later.ONE"));
    assert!(!results.contains_key("css.properties.display.linearGradient"));
}

#[test]
fn chromium_tells_present_from_absent() {
    each_category_tells_present_from_absent("chromium");
}

#[test]
fn firefox_tells_present_from_absent() {
    each_category_tells_present_from_absent("firefox");
}

#[test]
fn the_collectors_probes_run_as_they_are() {
    let sandbox = Sandbox::empty();
    let mut tests = json!({
        "__version": "10.0.0",
        "__resources": {"seven": {"type": "instance", "callback": true, "src": "callback(7);"}},
        "api.A": {"code": "reusableInstances.seven === 7", "exposure": ["Window"], "resources": ["seven"]},
        "api.B": {"code": "null", "exposure": ["Window"]},
        "webassembly.multi-value": {"code": "bcd.testWasmFeature('multiValue')", "exposure": ["WebAssembly"]},
    });
    sandbox.write("tests.json", tests.to_string());
    assert_eq!(
        json!(collect(&sandbox, "chromium")),
        json!({"api.A": true, "api.B": null, "webassembly.multi-value": true})
    );
    tests["api.B"]["resources"] = json!(["eight"]);
    sandbox.write("tests.json", tests.to_string());
    sandbox
        .run(&["bcd", "collect"])
        .expect(2)
        .says("there is no resource `eight`");
}

#[test]
fn a_machine_without_webgl_gives_no_result_for_it() {
    let sandbox = Sandbox::empty();
    let probe =
        |code, resource| json!({"code": code, "exposure": ["Window"], "resources": [resource]});
    let tests = json!({
        "__resources": {
            "webGL1": {"type": "instance", "src": "return null;"},
            "webGL2": {"type": "instance", "src": "return {};"},
        },
        "api.A": probe("!!reusableInstances.webGL1", "webGL1"),
        "api.B": probe("({result: !!reusableInstances.webGL1})", "webGL1"),
        "api.C": probe("'absent' in reusableInstances.webGL2", "webGL2"),
    });
    sandbox.write("tests.json", tests.to_string());
    assert_eq!(
        json!(collect(&sandbox, "chromium")),
        json!({"api.A": null, "api.B": null, "api.C": false})
    );
}

#[test]
fn coverage_lists_both_gaps() {
    let sandbox = built();
    let coverage = |path| sandbox.run(&["bcd", "coverage", "--bcd", "bcd", path]);
    coverage("html.elements.input")
        .expect(0)
        .says("no probe: html.elements.input.unreflected\nno key: html.elements.input\n")
        .says("html: 3 of 4 keys have a probe; probes without a key: 1");
    coverage("css")
        .expect(0)
        .says("no probe: css.properties.display.some_behavior");
    coverage("mathml")
        .expect(0)
        .says("no probe: mathml.elements.mnovel");
    coverage("cs").expect(2).says("no key or probe under `cs`");
}

#[test]
fn faults_in_a_custom_folder_are_located() {
    let sandbox = Sandbox::empty();
    let build = || {
        sandbox
            .run(&["bcd", "build", "--custom", "custom"])
            .expect(2)
    };
    sandbox.write("custom/notes.txt", "");
    build().says("holds no custom tests");
    sandbox.write(
        "custom/css.json",
        "{\"properties\": {\n  \"a\": {\"__values\": [{}]}}}",
    );
    build().says("css.json:2:22");
    assert!(!sandbox.has("tests.json"));
}
