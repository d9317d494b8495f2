//! Probes, `bcd collect` and the page, in real browsers.

use std::collections::BTreeMap;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::common::Sandbox;
use crate::loopback::{self, Served};
use crate::{built, json_in};

const IDL: &str = "
  [Exposed=(Window,Worker)] interface URL {
    constructor(); static any canParse(); static any absent(); stringifier attribute any href; attribute any absent;
  };
  [Exposed=Window] interface Node { constructor(); stringifier; };
  [Exposed=Window] interface NodeList { iterable<Node>; };
  [Exposed=(Window,Worker)] interface Absent { constructor(); any member(); };
  [Exposed=Window] interface Location { [LegacyUnforgeable] any reload(); };
  [Global=Window, Exposed=Window] interface Window { attribute EventHandler onload; };
  [Global=(Worker,DedicatedWorker), Exposed=DedicatedWorker] interface DedicatedWorkerGlobalScope {};
  [Global=(Worker,SharedWorker), Exposed=SharedWorker] interface SharedWorkerGlobalScope {};
  [Global=(Worker,ServiceWorker), Exposed=ServiceWorker] interface ServiceWorkerGlobalScope { any skipWaiting(); };
  [Exposed=Window] interface CanvasRenderingContext2D { any fill(); };
  [Exposed=(Window,Worker)] interface Plain { attribute any yes; attribute any no; };
  interface Promised { attribute any yes; attribute any no; };
  interface Called { attribute any yes; attribute any no; };
  interface Chained { attribute any yes; attribute any no; };
  [Exposed=(Window,DedicatedWorker)] interface Spinning {};";

fn probes() -> Sandbox {
    let sandbox = built(IDL, include_str!("probes.yaml"));
    sandbox.write(
        "css.json",
        r#"{"properties": [{"name": "color"}, {"name": "colour"}]}"#,
    );
    sandbox
        .run(&[
            "bcd",
            "build",
            "--idl",
            "idl",
            "--css",
            "css.json",
            "--custom",
            "custom.yaml",
        ])
        .expect(0);
    sandbox.write(
        "media/green.png",
        include_bytes!("../../templates/canvas/resources/green.png"),
    );
    sandbox
}

/// For each probe, its results in the order of the scopes, with each message in place of a null.
fn collect(browser: &str, ignore: &str) -> BTreeMap<String, String> {
    let sandbox = probes();
    let arguments = [
        "--resources",
        "media",
        "--timeout",
        "2",
        "--out",
        "out/report.json",
        "--ignore",
        ignore,
    ];
    sandbox
        .run(&[&["bcd", "collect", "-b", browser][..], &arguments].concat())
        .expect(0);
    let report = json_in(&sandbox, "out/report.json");
    let mut found: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for result in report["results"]
        .as_object()
        .unwrap()
        .values()
        .flat_map(|list| list.as_array().unwrap())
    {
        let text = if result["result"].is_null() {
            result["message"].as_str().unwrap().into()
        } else {
            result["result"].to_string()
        };
        found
            .entry(result["name"].as_str().unwrap().into())
            .or_default()
            .push(text);
    }
    let found: BTreeMap<_, _> = found
        .into_iter()
        .map(|(name, texts)| (name, texts.join(", ")))
        .collect();
    let check = |paths: &str, expected: &str| {
        for path in paths.split_whitespace() {
            assert_eq!(found[&format!("api.{path}")], expected, "{path}");
        }
    };
    check(
        "URL URL.URL URL.canParse_static URL.href URL.toString Plain Plain.yes Plain.yes.once",
        "true, true, true, true",
    );
    check(
        "URL.absent URL.absent_static Absent Absent.Absent Absent.member Plain.no",
        "false, false, false, false",
    );
    check(
        "NodeList.@@iterator Location.reload Window.load_event CanvasRenderingContext2D.fill.path_parameter",
        "true",
    );
    check(
        "DedicatedWorkerGlobalScope SharedWorkerGlobalScope ServiceWorkerGlobalScope.skipWaiting",
        "true",
    );
    check("Promised.yes Called.yes Chained.yes Pictured", "true");
    check(
        "Node.Node Node.toString Promised.no Called.no Chained.no",
        "false",
    );
    check("Lost", "the resource lost did not load");
    check("Faulty.throws", "threw Error: <b>bad</b> \u{FFFD}");
    check("Faulty.rejects", "threw no");
    check("Faulty.waits", "timed out");
    check(
        "Faulty.imports",
        "threw Error: cannot import `api.Nothing`: there is no such `__base`",
    );
    assert_eq!(
        [
            &found["css.properties.color"],
            &found["css.properties.colour"]
        ],
        ["true", "false"]
    );
    found
}

#[test]
fn chromium_gives_every_result_even_when_a_probe_spins() {
    let found = collect("chromium", "");
    assert_eq!(found["api.Spinning"], "froze the page, froze the worker");
    assert_eq!(found["api.Spinning.after"], "true, true");
}

#[test]
fn firefox_gives_every_result() {
    assert!(!collect("firefox", "api.Spinning").contains_key("api.Spinning.after"));
}

#[test]
fn built_in_tests_find_what_no_interface_object_shows() {
    let idl =
        "interface FileSystemDirectoryReader { any readEntries(); }; interface CSSFontFeatureValuesMap { any get(); };
               interface Event { [LegacyUnforgeable] readonly attribute any isTrusted; };";
    let sandbox = built(idl, "");
    let ran = sandbox.run(&[
        "bcd",
        "collect",
        "-b",
        "chromium",
        "--timeout",
        "100",
        "--out",
        "reports/",
    ]);
    ran.expect(0).says("6 supported, 0 missing, 0 unknown");
    assert!(sandbox.names("reports")[0].contains("-chrome-"));
}

#[test]
fn collect_says_what_it_cannot_do() {
    let sandbox = probes();
    sandbox
        .run(&["bcd", "collect", "api.Nod"])
        .expect(2)
        .says("did you mean `api.Node`?");
    sandbox.write(
        "wptsmith.yaml",
        "browsers: {broken: {kind: chromium, binary: /bin/false}}",
    );
    sandbox
        .run(&["bcd", "collect", "-b", "broken", "--out", "report.json"])
        .expect(2)
        .says("stopped before the end");
    assert!(!sandbox.has("report.json"));
}

/// A Chromium with a profile, and so cookies, of its own.
struct Visitor(Child);

impl Visitor {
    fn open(profile: &Sandbox, url: &str) -> Self {
        let chosen = std::env::var("WPTSMITH_CHROMIUM").ok();
        let is_root = Command::new("id").arg("-u").output().unwrap().stdout == b"0\n";
        let spawn = |program: &str| {
            Command::new(program)
                .args([
                    "--headless",
                    "--disable-gpu",
                    "--no-first-run",
                    "--disable-background-networking",
                ])
                .args([
                    "--disable-component-update",
                    "--no-proxy-server",
                    "--password-store=basic",
                ])
                .arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
                .args(is_root.then_some("--no-sandbox"))
                .arg(format!("--user-data-dir={}", profile.root().display()))
                .arg(url)
                .env("TMPDIR", profile.root())
                .stderr(Stdio::null())
                .process_group(0)
                .spawn()
                .ok()
        };
        let mut programs =
            chosen
                .as_deref()
                .into_iter()
                .chain(["chromium", "chromium-browser", "google-chrome"]);
        Self(programs.find_map(spawn).expect("Chromium is not installed"))
    }
}

impl Drop for Visitor {
    fn drop(&mut self) {
        drop(
            Command::new("sh")
                .args(["-c", &format!("kill -KILL -{}", self.0.id())])
                .status(),
        );
        drop(self.0.wait());
    }
}

#[test]
fn two_visitors_use_the_page_at_once() {
    let sandbox = probes();
    sandbox.write("media/visitor.html", include_str!("visitor.html"));
    sandbox.write("results/README", "");
    let (api, _) = loopback::mock(loopback::github);
    let exports = [
        "--results",
        "results",
        "--github",
        "me/results",
        "--github-api",
        &api,
    ];
    let server = Served::start(
        &sandbox,
        &[&["--resources", "media", "--max-size", "1"][..], &exports].concat(),
    );
    let origin = format!("http://127.0.0.1:{}", server.port);
    let profiles = [Sandbox::empty(), Sandbox::empty()];
    let visits = [(0, "Faulty"), (1, "Promised")].map(|(index, name)| {
        let (tell, told) = loopback::mock(|_| (200, Value::Null));
        let url = format!("{origin}/custom-tests/visitor.html?path=api.{name}&tell={tell}");
        (name, told, Visitor::open(&profiles[index], &url))
    });
    let [faulty, promised] = visits.each_ref().map(|(name, told, _)| {
        let seen = told.recv_timeout(Duration::from_secs(240)).unwrap().json();
        assert_eq!(
            seen["pages"],
            json!([format!(
                "{origin}/tests/api/{name}?exposure=Window&ignore=api.Faulty.waits"
            )]),
            "{seen}"
        );
        assert_eq!(
            (&seen["refusals"], &seen["cookie"]),
            (&json!([400, 400, 413]), &json!(""))
        );
        assert_eq!(seen["proposed"], "Opened http://localhost/pull/1");
        let file = seen["saved"]
            .as_str()
            .unwrap()
            .replace("Saved as ", "results/");
        assert_eq!(seen["report"], sandbox.read(&file));
        seen
    });
    assert_eq!(faulty["status"], "0 supported, 0 missing, 3 unknown.");
    assert_eq!(
        faulty["searched"],
        json!(["api.Faulty.throws|Window|unknown|threw Error: <b>bad</b> \u{FFFD}"])
    );
    assert_eq!(promised["status"], "2 supported, 1 missing, 0 unknown.");
    assert_eq!(
        promised["missing"],
        json!(["api.Promised.no|Window|missing|"])
    );
}
