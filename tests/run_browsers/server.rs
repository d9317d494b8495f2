//! What the server gives and refuses.

use std::os::unix::fs::symlink;

use crate::common::Sandbox;
use crate::support::*;

#[test]
fn serves_only_its_root_and_hears_only_its_clients() {
    let sandbox = Sandbox::empty();
    sandbox.write("secret.txt", "secret");
    sandbox.write("root/a.html", "<!-- first --><!DOCTYPE html>\n<p>");
    sandbox.write("root/.env", "secret");
    sandbox.write("root/d/digits.txt", "0123456789");
    sandbox.write("root/d/__dir__.headers", "X-Folder: yes\n");
    symlink("../secret.txt", sandbox.path("root/link.txt")).unwrap();
    sandbox.write(
        "wptsmith.yaml",
        "browsers: {note: {command: [sh, -c, 'echo $0 > url.tmp; mv url.tmp url']}}",
    );
    let mut runner = Background::start(
        &sandbox,
        &mut command(
            &sandbox,
            &["root/a.html", "--root=root", "-bnote", "--idle-timeout=600"],
        ),
    );
    let url = wait_for("the URL", || {
        sandbox.has("url").then(|| sandbox.read("url"))
    });
    let (address, page) = url
        .trim()
        .trim_start_matches("http://")
        .split_once('/')
        .unwrap();
    assert!(address.starts_with("127.0.0.1:"));
    let token = page.rsplit('=').next().unwrap();
    let send = |line: &str, rest: &str| {
        exchange(
            address,
            &format!("{line} HTTP/1.1\r\nHost: {address}\r\n{rest}"),
        )
    };
    let get = |path: &str| send(&format!("GET {path}"), "\r\n");
    let post = |token: &str, body: &str| {
        send(
            &format!("POST /.wptsmith/{token}/results"),
            &format!("Content-Length: {}\r\n\r\n{body}", body.len()),
        )
    };
    let status = |answer: String| answer[9..12].to_owned();

    let _idle: Vec<_> = (0..600)
        .map(|_| std::net::TcpStream::connect(address).unwrap())
        .collect();
    let outside = format!("/{}", sandbox.path("secret.txt").display()).replace(' ', "%20");
    for path in [
        "/../secret.txt",
        "/%2e%2e/secret.txt",
        "/d/..%2f..%2fsecret.txt",
        "/link.txt",
        "/.env",
        "/d/",
        "/%00",
        &outside,
    ] {
        assert_eq!(status(get(path)), "404", "{path}");
    }
    for host in [
        "Host: elsewhere.test\r\n",
        "Host: localhost.elsewhere.test:80\r\n",
        "",
    ] {
        assert_eq!(
            status(exchange(
                address,
                &format!("GET /a.html HTTP/1.1\r\n{host}\r\n")
            )),
            "403"
        );
    }
    assert_eq!(status(exchange(address, "nonsense\r\n\r\n")), "400");
    assert_eq!(
        status(send("POST /a.html", "Content-Length: 999999999999\r\n\r\n")),
        "413"
    );
    assert_eq!(
        status(send(
            "GET /a.html",
            &format!("X: {}\r\n\r\n", "x".repeat(70_000))
        )),
        "431"
    );
    assert_eq!(status(send("PUT /a.html", "\r\n")), "405");
    let part = send("GET /d/digits.txt", "Range: bytes=2-4\r\n\r\n");
    assert!(
        part.contains("bytes 2-4/10")
            && part.contains("X-Folder: yes")
            && part.ends_with("\r\n\r\n234"),
        "{part}"
    );

    assert!(
        !get("/a.html").contains(token) && !get("/resources/testharnessreport.js").contains(token)
    );
    let injected = format!(
        "<!-- first --><!DOCTYPE html><script src=\"/.wptsmith/{token}/client.js\"></script>\n<p>"
    );
    assert!(get(&format!("/{page}")).ends_with(&injected));
    assert_eq!(
        status(post(&"0".repeat(32), r#"["log", "not ok\n1..1"]"#)),
        "403"
    );
    assert_eq!(status(post(token, "[1, 2")), "400");
    drop(post(token, r#"["log", "ok\n1..1"]"#));
    assert_eq!(runner.exit_code(), Some(0));
}
