//! From Web IDL to paths and exposure sets.

use std::collections::BTreeSet;

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::common::{Sandbox, seeded};
use crate::{built, json_in, package};

fn probes(idl: &str) -> Value {
    json_in(&built(idl, ""), "tests.json")
}

fn keys_under(probes: &Value, prefix: &str) -> String {
    let keys = probes
        .as_object()
        .unwrap()
        .keys()
        .filter_map(|key| key.strip_prefix(prefix));
    keys.collect::<Vec<_>>().join(" ")
}

#[test]
fn every_file_of_webref_is_used() {
    let sandbox = Sandbox::empty();
    let (idl, css) = (package("@webref/idl"), package("@webref/css"));
    let ran = sandbox
        .run(&["bcd", "build", "--idl", &idl, "--css", &css])
        .expect(0)
        .says("from 334 IDL files");
    assert_eq!(ran.stderr, "");
    let probes = json_in(&sandbox, "tests.json");
    assert_eq!(
        probes["api.fetch"]["exposure"],
        json!(["Window", "Worker", "SharedWorker", "ServiceWorker"])
    );
    for path in [
        "api.HTMLCanvasElement.getContext",
        "css.properties.color",
        "webassembly.api.Module.exports_static",
    ] {
        assert!(probes[path]["code"].is_string(), "{path}");
    }
    assert!(probes["api.OES_texture_float"]["resources"]["webGLExtension"].is_object());
}

#[test]
fn members_are_named_as_bcd_names_them() {
    let probes = probes(
        "[Exposed=Window, LegacyFactoryFunction=Make(optional long size = -1)] interface A : B {
           constructor(); constructor(long x); const long LIMIT = 0x1F; static A json(); any json();
           attribute EventHandler onping; attribute boolean online; stringifier attribute DOMString text;
           getter any (long index); getter any item(long index); undefined _any(any... rest);
         };
         interface E { [HTMLConstructor] constructor(); iterable<long>; };
         interface F { readonly maplike<long, long>; }; interface G { setlike<long>; };
         interface H { async_iterable<long>(optional D options = {}); }; interface I { async iterable<long, long>; };
         namespace n { undefined log(); readonly attribute long size; };
         dictionary D { required long x; sequence<long> y = []; }; enum Q { \"a\", }; callback C = any ();
         callback interface L { any handle(); }; typedef (long or record<DOMString, any>)? T;",
    );
    assert_eq!(
        keys_under(&probes, "api.A."),
        "A Make any item json json_static online ping_event text toString"
    );
    assert_eq!(
        keys_under(&probes, "api.E."),
        "@@iterator entries forEach keys values"
    );
    assert_eq!(
        keys_under(&probes, "api.F."),
        "@@iterator entries forEach get has keys size values"
    );
    assert_eq!(
        keys_under(&probes, "api.G."),
        "@@iterator add clear delete entries forEach has keys size values"
    );
    assert_eq!(keys_under(&probes, "api.H."), "@@asyncIterator values");
    assert_eq!(
        keys_under(&probes, "api.I."),
        "@@asyncIterator entries keys values"
    );
    assert_eq!(keys_under(&probes, "api.n."), "log_static size_static");
    assert!(
        ["api.D", "api.Q", "api.C", "api.L", "api.T"]
            .iter()
            .all(|path| probes.get(path).is_none())
    );
}

#[test]
fn partials_and_mixins_narrow_the_exposure() {
    let probes = probes(
        "[Exposed=Window, SecureContext] partial interface A { any late(); };
         [Exposed=(Window,Worker)] interface A { any all(); [Exposed=DedicatedWorker] any one(); };
         interface mixin M { any mixed(); }; partial interface mixin M { [Exposed=Window] any shown(); };
         [Exposed=ServiceWorker] interface B {}; A includes M; B includes M;",
    );
    let exposure = |path: &str| &probes[path]["exposure"];
    assert_eq!(
        *exposure("api.A.all"),
        json!(["Window", "Worker", "SharedWorker", "ServiceWorker"])
    );
    assert_eq!(
        *exposure("api.A.worker_support"),
        json!(["Worker", "SharedWorker", "ServiceWorker"])
    );
    assert_eq!(*exposure("api.A.one"), json!(["Worker"]));
    assert_eq!(*exposure("api.A.late"), json!(["Window"]));
    assert_eq!(*exposure("api.A.shown"), json!(["Window"]));
    assert_eq!(*exposure("api.B.mixed"), json!(["ServiceWorker"]));
    assert_eq!(keys_under(&probes, "api.B."), "mixed");
    assert_eq!(
        (
            &probes["api.A.late"]["secureContext"],
            probes["api.A.all"].get("secureContext")
        ),
        (&json!(true), None)
    );
    assert!(probes.get("api.M").is_none());
}

#[test]
fn faults_are_located_and_nothing_is_written() {
    let deep = format!("typedef {}long T;", "sequence<".repeat(100_000));
    for (idl, place, words) in [
        (
            "interface A {\n  attribute long x\n};",
            "3:1",
            "expected `;`, found `}`",
        ),
        ("interface A {\n  any f(long);", "2:13", "expected a name"),
        ("interface A {", "1:14", "found the end of the file"),
        ("interfac A {};", "1:1", "expected a definition"),
        ("enum E { \"é };", "1:10", "string is never closed"),
        ("/* é", "1:1", "comment is never closed"),
        (&deep, "1:594", "nesting exceeds"),
    ] {
        let sandbox = Sandbox::empty();
        sandbox.write("bad.idl", idl);
        sandbox.write("tests.json", "old");
        sandbox
            .run(&["bcd", "build", "--idl", "bad.idl"])
            .expect(2)
            .says(&format!("bad.idl:{place}"))
            .says(words);
        assert_eq!(sandbox.read("tests.json"), "old");
    }
}

fn types() -> impl Strategy<Value = String> {
    let simple = prop::sample::select(
        &[
            "any",
            "unsigned long long",
            "unrestricted float",
            "[Clamp] long",
            "Node?",
        ][..],
    );
    simple
        .prop_map(String::from)
        .prop_recursive(3, 8, 2, |inner| {
            prop_oneof![
                inner
                    .clone()
                    .prop_map(|item| format!("Promise<sequence<{item}>>")),
                (inner.clone(), inner)
                    .prop_map(|(a, b)| format!("({a} or record<DOMString, {b}>)?")),
            ]
        })
}

/// Declarations, each with the key that it must give.
fn members() -> impl Strategy<Value = Vec<(String, String)>> {
    let member =
        ("m[a-zA-Z0-9_-]{0,6}", types(), types(), 0..4).prop_map(|(name, a, b, form)| match form {
            0 => (format!("[SameObject] readonly attribute {a} {name};"), name),
            1 => (
                format!("{a} _{name}({b} interface, optional {a} x = -1.5e+3, {b}... rest);"),
                name,
            ),
            2 => (
                format!("static {a} {name}(optional {b} text = \"}};//\");"),
                format!("{name}_static"),
            ),
            _ => (
                format!("[Reflect=\"a\", Range=(1, 2)] attribute EventHandler on{name};"),
                format!("{name}_event"),
            ),
        });
    prop::collection::vec(member, 1..12)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn each_declared_member_gives_its_key(members in members(), gap in prop::sample::select(&[" ", "\r\n\t", "/* }; */", "// é\n"][..])) {
        let declarations: String = members.iter().map(|(text, _)| &**text).collect();
        let probes = probes(&format!("interface A {{ {declarations} }};").replace(' ', gap));
        let expected: BTreeSet<&str> = members.iter().map(|(_, key)| &**key).collect();
        prop_assert_eq!(keys_under(&probes, "api.A."), Vec::from_iter(expected).join(" "));
    }

    #[test]
    fn damage_gives_a_located_error_or_none(members in members(), cuts in prop::collection::vec((any::<prop::sample::Index>(), "[]\\[<>(){};,=\"/*é.-]?"), 20)) {
        let declarations: String = members.iter().map(|(text, _)| &**text).collect();
        let whole = format!("interface A {{ {declarations} }};");
        let sandbox = Sandbox::empty();
        for (index, (place, insert)) in cuts.iter().enumerate() {
            let at = place.index(whole.len());
            sandbox.write(&format!("idl/{index}.idl"), format!("{}{insert}{}", &whole[..at], &whole[at + 1..]));
        }
        sandbox.write("idl/cut.idl", &whole[..whole.len() - 1]);
        let ran = sandbox.run(&["bcd", "build", "--idl", "idl", "--message-format", "json"]).expect(2);
        for line in ran.stderr.lines() {
            prop_assert!(serde_json::from_str::<Value>(line).unwrap()["column"].is_u64(), "{}", line);
        }
    }
}
