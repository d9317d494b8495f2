//! The routes of `bcd serve`, over HTTP.

use std::fs::File;
use std::thread;
use std::time::{Duration, SystemTime};

use base64::Engine;
use serde_json::{Value, json};

use crate::built;
use crate::common::{Ran, Sandbox};
use crate::loopback::{self, FIREFOX, Served};

const FORM: &str = "Content-Type: application/x-www-form-urlencoded";

fn probes() -> Sandbox {
    built(
        "interface A { any x(); }; interface AB {}; interface B {};",
        "css: {properties: {c: return true;}}",
    )
}

/// One result, with a message of some length.
fn results(length: usize) -> String {
    json!([{"name": "api.A", "exposure": "Window", "result": null, "message": "m".repeat(length)}])
        .to_string()
}

#[test]
fn a_selection_leads_to_its_page() {
    let sandbox = probes();
    let server = Served::start(&sandbox, &[]);
    let location = |headers: &[&str], body| {
        server
            .send("POST /api/get", headers, body)
            .expect(302)
            .header("location")
            .unwrap()
            .to_owned()
    };
    assert_eq!(location(&[], ""), "/tests/");
    assert_eq!(
        location(&[], r#"{"testSelection": "api.A", "selenium": false}"#),
        "/tests/api/A"
    );
    let url = location(
        &[FORM],
        "testSelection=api&limitExposure=Window&ignore=api.A%2C+api.B&selenium=true",
    );
    assert_eq!(
        url,
        "/tests/api?exposure=Window&ignore=api.A,api.B&selenium=true"
    );
    let plan = server
        .send(&format!("GET {}", url.replace("tests", "plan")), &[], "")
        .expect(200)
        .json();
    assert_eq!(
        plan["probes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|probe| &probe["name"])
            .collect::<Vec<_>>(),
        ["api.AB"]
    );
    assert_eq!(
        location(&[FORM], "testSelection=a%0D%0Ab%3F"),
        "/tests/a%0D%0Ab%3F"
    );

    server
        .send("POST /api/get", &[FORM], "limitExposure=Frame")
        .expect(400);
    server.send("POST /api/get", &[], "[").expect(400);
    server.send("GET /api/get", &[], "").expect(405);
    assert!(
        server
            .send("GET /tests/api/ABC", &[], "")
            .expect(404)
            .body
            .contains("did you mean `api.AB`?")
    );
}

#[test]
fn tests_are_listed_in_pages() {
    let sandbox = probes();
    let server = Served::start(&sandbox, &[]);
    let list = |query| server.send(&format!("GET /api/tests?{query}"), &[], "");
    let urls = ["api/A", "api/AB", "api/B", "css/properties"]
        .map(|path| format!("http://localhost/tests/{path}"));
    assert_eq!(list("").json(), json!(urls));
    assert_eq!(
        list("limit=2&after=http%3A%2F%2Flocalhost%2Ftests%2Fapi%2FA").json(),
        json!(urls[1..3])
    );
    assert_eq!(list("after=/tests/css/properties").json(), json!([]));
    list("limit=-1").expect(400);
    list("after=nothing").expect(400);
}

#[test]
fn bad_posts_are_refused_and_store_nothing() {
    let sandbox = probes();
    sandbox.write("media/a.png", "");
    let server = Served::start(&sandbox, &["--max-size", "0.001", "--resources", "media"]);
    let deep = "[".repeat(1000);
    for body in [
        "",
        "{}",
        "[1]",
        &deep,
        r#"[{"name": "a", "exposure": "Window"}]"#,
        r#"[{"name": "a", "exposure": "Window", "result": "yes"}]"#,
        r#"[{"name": 1, "exposure": "Window", "result": true}]"#,
        r#"[{"name": "a", "exposure": "Window", "result": true, "message": {}}]"#,
    ] {
        server
            .send("POST /api/results?for=a", &[], body)
            .expect(400);
    }
    server
        .send("POST /api/results", &[], &results(1))
        .expect(400);
    server
        .send("POST /api/results?for=a", &[FORM], &results(1))
        .expect(400);
    server
        .send("POST /api/results?for=a", &[], &results(2000))
        .expect(413);
    server
        .send(
            "POST /api/results?for=a",
            &["Origin: http://localhost:1"],
            &results(1),
        )
        .expect(403);
    assert!(sandbox.names("state").is_empty());
    server.send("GET /custom-tests/a.png", &[], "").expect(200);
    server
        .send("GET /custom-tests/%2e%2e/tests.json", &[], "")
        .expect(404);
}

#[test]
fn visitors_are_kept_apart_and_outlast_a_restart() {
    let sandbox = probes();
    let server = Served::start(&sandbox, &[]);
    assert_eq!(
        server.send("GET /api/results", &[], "").expect(200).json(),
        json!({})
    );
    let chosen = format!("Cookie: wptsmith-bcd={}", "0".repeat(32));
    let first = server
        .send("POST /api/results?for=0", &[&chosen], &results(9))
        .expect(201);
    assert!(first.header("set-cookie").unwrap().contains("HttpOnly") && first.cookie() != chosen);
    let cookies = [
        first.cookie(),
        server
            .send("POST /api/results?for=0", &[], &results(9))
            .cookie(),
    ];
    thread::scope(|scope| {
        for (page, length) in (0..8).flat_map(|page| [(page, 0), (page, 1)]) {
            let (server, cookie) = (&server, &cookies[length]);
            scope.spawn(move || {
                server
                    .send(
                        &format!("POST /api/results?for={page}"),
                        &[cookie],
                        &results(length),
                    )
                    .expect(201)
            });
        }
    });
    drop(server);
    let server = Served::start(&sandbox, &[]);
    for (length, cookie) in cookies.iter().enumerate() {
        let list: Value = serde_json::from_str(&results(length)).unwrap();
        let expected: Value = (0..8)
            .map(|page| (page.to_string(), list.clone()))
            .collect();
        assert_eq!(
            server.send("GET /api/results", &[cookie], "").json(),
            expected
        );
    }
}

#[test]
fn results_are_bounded_in_size_and_age() {
    let sandbox = probes();
    sandbox.write("state/notes.txt", "");
    let server = Served::start(&sandbox, &["--max-size", "0.001", "--max-total", "0.0015"]);
    let cookie = server
        .send("POST /api/results?for=a", &[], &results(800))
        .expect(201)
        .cookie();
    server
        .send("POST /api/results?for=b", &[&cookie], &results(800))
        .expect(413);
    server
        .send("POST /api/results?for=a", &[&cookie], &results(801))
        .expect(201);
    server
        .send("POST /api/results?for=a", &[], &results(800))
        .expect(507);
    for name in sandbox.names("state") {
        let long_ago = SystemTime::now() - Duration::from_secs(8 * 86_400);
        File::open(sandbox.path("state").join(name))
            .unwrap()
            .set_modified(long_ago)
            .unwrap();
    }
    assert_eq!(
        server.send("GET /api/results", &[&cookie], "").json(),
        json!({})
    );
    server
        .send("POST /api/results?for=a", &[], &results(800))
        .expect(201);
    assert!(sandbox.names("state").len() == 2 && sandbox.has("state/notes.txt"));
}

#[test]
fn a_report_is_downloaded_saved_and_proposed() {
    let sandbox = probes();
    sandbox.write("results/README", "");
    let mut calls = 0;
    let (api, requests) = loopback::mock(move |start| {
        calls += 1;
        match start {
            _ if calls == 1 => (401, json!({"message": "Bad credentials"})),
            _ if start.contains("/pulls?") => (200, json!([{"html_url": "earlier"}])),
            _ if calls > 6 && !start.starts_with("GET") => (422, json!({"message": "It exists"})),
            _ => loopback::github(start),
        }
    });
    let server = Served::start(
        &sandbox,
        &[
            "--results",
            "results",
            "--github",
            "me/results",
            "--github-api",
            &api,
        ],
    );
    server.send("GET /api/export", &[], "").expect(404);
    let cookie = server
        .send("POST /api/results?for=a", &[], &results(1))
        .cookie();
    let report = server.send("GET /api/export", &[&cookie], "").expect(200);
    assert_eq!(
        (
            &report.json()["userAgent"],
            report.json()["results"]["a"].to_string()
        ),
        (&json!(FIREFOX), results(1))
    );

    let saved = server
        .send("POST /api/export/save", &[&cookie], "")
        .expect(201)
        .json();
    let name = saved["file"].as_str().unwrap();
    assert!(
        name.contains("-firefox-140.0-")
            && report.header("content-disposition").unwrap().contains(name)
    );
    assert_eq!(sandbox.read(&format!("results/{name}")), report.body);

    let propose = || server.send("POST /api/export/github", &[&cookie], "");
    assert!(propose().expect(502).body.contains("Bad credentials"));
    assert_eq!(
        propose().expect(201).json()["url"],
        "http://localhost/pull/1"
    );
    let sent: Vec<_> = requests.try_iter().collect();
    assert!(
        sent.iter()
            .all(|request| request.header("authorization") == Some("Bearer secret"))
    );
    let [branch, file, pull] = [3, 4, 5].map(|index| sent[index].json());
    assert_eq!(
        branch,
        json!({"ref": format!("refs/heads/{}", pull["head"].as_str().unwrap()), "sha": "abc"})
    );
    assert_eq!(
        (&file["branch"], &pull["base"]),
        (&pull["head"], &json!("trunk"))
    );
    assert_eq!(
        file["content"],
        base64::prelude::BASE64_STANDARD.encode(&report.body)
    );
    assert_eq!(propose().expect(201).json()["url"], "earlier");
}

#[test]
fn bad_settings_stop_the_start() {
    let sandbox = probes();
    let serve = |more: &[&str]| {
        Ran::of(
            sandbox
                .command(&[&["bcd", "serve", "--state", "state"], more].concat())
                .env_remove("GITHUB_TOKEN"),
        )
        .expect(2)
    };
    serve(&["--tests", "none.json"]).says("`wptsmith bcd build` writes");
    serve(&["--github", "me/results"]).says("needs a token");
    serve(&["--results", "none"]).says("is not a folder");
    sandbox.write("tests.json", "{\n\"a\": {}}");
    serve(&[]).says("tests.json:2:6");
}
