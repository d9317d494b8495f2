//! A running `bcd serve`, a client for it, and a server that stands in for others.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use serde_json::Value;

use crate::common::Sandbox;

pub const FIREFOX: &str = "Mozilla/5.0 (X11; rv:140.0) Gecko/20100101 Firefox/140.0";

pub struct Served {
    child: Child,
    pub port: u16,
}

/// A request or a response.
#[derive(Debug)]
pub struct Message {
    pub head: String,
    pub body: String,
}

impl Served {
    pub fn start(sandbox: &Sandbox, more: &[&str]) -> Self {
        let mut command =
            sandbox.command(&[&["bcd", "serve", "--port", "0", "--state", "state"], more].concat());
        let mut child = command
            .env("GITHUB_TOKEN", "secret")
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let port = line
            .strip_prefix("Serving at http://127.0.0.1:")
            .and_then(|rest| rest.trim_end_matches(['/', '\n']).parse().ok());
        let served = Self {
            child,
            port: port.unwrap_or_default(),
        };
        assert!(port.is_some(), "{line:?}");
        served
    }

    /// `start` is a method and a target. The body is JSON unless `headers` say otherwise.
    pub fn send(&self, start: &str, headers: &[&str], body: &str) -> Message {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        let own: String = headers
            .iter()
            .map(|header| format!("{header}\r\n"))
            .collect();
        let usual =
            format!("Host: localhost\r\nUser-Agent: {FIREFOX}\r\nContent-Type: application/json");
        write!(
            stream,
            "{start} HTTP/1.1\r\n{own}{usual}\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
        Message::read(&stream).unwrap()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        drop(self.child.kill());
        drop(self.child.wait());
    }
}

impl Message {
    fn read(stream: &TcpStream) -> Option<Self> {
        let mut reader = BufReader::new(stream);
        let mut message = Self {
            head: String::new(),
            body: String::new(),
        };
        while !message.head.ends_with("\r\n\r\n") {
            reader
                .read_line(&mut message.head)
                .ok()
                .filter(|length| *length > 0)?;
        }
        let length = message
            .header("content-length")
            .map_or(0, |length| length.parse().unwrap());
        reader.take(length).read_to_string(&mut message.body).ok()?;
        Some(message)
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        let mut pairs = self.head.lines().filter_map(|line| line.split_once(": "));
        pairs
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| value)
    }

    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert!(
            self.head.starts_with(&format!("HTTP/1.1 {status} ")),
            "{self:?}"
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }

    /// The header with which a client answers this response's cookie.
    pub fn cookie(&self) -> String {
        format!(
            "Cookie: {}",
            self.header("set-cookie")
                .unwrap()
                .split(';')
                .next()
                .unwrap()
        )
    }
}

/// Answers by a request's method and target, and hands each request on.
pub fn mock(
    mut answer: impl FnMut(&str) -> (u16, Value) + Send + 'static,
) -> (String, Receiver<Message>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let (sender, requests) = mpsc::channel();
    let (arrive, arrivals) = mpsc::channel();
    thread::spawn(move || {
        // A browser may open a connection and never use it.
        for stream in listener.incoming().flatten() {
            let arrive = arrive.clone();
            thread::spawn(move || {
                Message::read(&stream).map(|request| drop(arrive.send((request, stream))))
            });
        }
    });
    thread::spawn(move || {
        for (request, mut stream) in arrivals {
            let (status, body) = answer(request.head.split(" HTTP/").next().unwrap());
            let body = body.to_string();
            drop(sender.send(request));
            drop(write!(
                stream,
                "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                body.len()
            ));
        }
    });
    (url, requests)
}

/// The five calls of GitHub's API that make a pull request.
pub fn github(start: &str) -> (u16, Value) {
    use serde_json::json;
    match start {
        "GET /repos/me/results" => (200, json!({"default_branch": "trunk"})),
        "GET /repos/me/results/git/ref/heads/trunk" => (200, json!({"object": {"sha": "abc"}})),
        "POST /repos/me/results/git/refs" => (201, json!({})),
        "POST /repos/me/results/pulls" => (201, json!({"html_url": "http://localhost/pull/1"})),
        _ if start.starts_with("PUT /repos/me/results/contents/") => (201, json!({})),
        _ => (404, json!({"message": "Not Found"})),
    }
}
