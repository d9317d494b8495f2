//! Sending WebDriver's commands over HTTP, and reading its errors.

use std::time::Instant;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use percent_encoding::percent_decode_str;
use serde_json::Value;
use ureq::http::{Method, Request, StatusCode};

use crate::launch::{Fault, text_of};

const LONGEST_ANSWER: u64 = 256 << 20;
const MOST_REDIRECTS: usize = 10;

#[derive(Clone)]
pub struct Endpoint {
    agent: ureq::Agent,
    /// Without user name and password. Its query goes with every command.
    base: url::Url,
    authorization: Option<String>,
}

impl Endpoint {
    pub fn new(address: &str, is_local: bool) -> anyhow::Result<Self> {
        let mut base = url::Url::parse(address)?;
        let mut authorization = None;
        if !base.username().is_empty() || base.password().is_some() {
            let pair = format!(
                "{}:{}",
                base.username(),
                base.password().unwrap_or_default()
            );
            let pair: Vec<u8> = percent_decode_str(&pair).collect();
            authorization = Some(format!("Basic {}", BASE64_STANDARD.encode(pair)));
        }
        // These fail only for a URL without a host.
        let _ = (base.set_username(""), base.set_password(None));
        base.set_fragment(None);
        Ok(Self {
            agent: crate::url::client(is_local),
            base,
            authorization,
        })
    }

    /// The endpoint at an encoded path below this one.
    pub fn below(&self, path: &str) -> Self {
        let mut below = self.clone();
        let parent = self.base.path().trim_end_matches('/');
        below.base.set_path(&format!("{parent}{path}"));
        below
    }

    pub fn get(&self, path: &str, deadline: Instant) -> Result<Value, Fault> {
        self.call(Method::GET, path, String::new(), deadline)
    }

    pub fn post(&self, path: &str, body: Value, deadline: Instant) -> Result<Value, Fault> {
        self.call(Method::POST, path, body.to_string(), deadline)
    }

    pub fn delete(&self, path: &str, deadline: Instant) -> Result<Value, Fault> {
        self.call(Method::DELETE, path, String::new(), deadline)
    }

    /// Follows redirects itself, because an HTTP client would turn a command into a GET.
    fn call(
        &self,
        mut method: Method,
        path: &str,
        body: String,
        deadline: Instant,
    ) -> Result<Value, Fault> {
        let unreachable = |error| match error {
            ureq::Error::Timeout(_) => Fault::Timeout,
            error => Fault::Crash(format!("cannot reach the WebDriver server: {error}")),
        };
        let mut url = self.below(path).base;
        for _ in 0..MOST_REDIRECTS {
            let mut response = self
                .send(&method, &url, &body, deadline)
                .map_err(unreachable)?;
            let status = response.status();
            let location = response.headers().get("location");
            let next = location.and_then(|location| url.join(location.to_str().ok()?).ok());
            let Some(next) = next.filter(|_| status.is_redirection()) else {
                let reader = response.body_mut().with_config().limit(LONGEST_ANSWER);
                return read_answer(status, &reader.read_to_vec().map_err(unreachable)?);
            };
            if status == StatusCode::SEE_OTHER {
                method = Method::GET;
            }
            url = next;
        }
        Err(Fault::Refusal(
            "the WebDriver server redirects without end".into(),
        ))
    }

    fn send(
        &self,
        method: &Method,
        url: &url::Url,
        body: &str,
        deadline: Instant,
    ) -> Result<ureq::http::Response<ureq::Body>, ureq::Error> {
        let mut request = Request::builder().method(method).uri(url.as_str());
        if let Some(authorization) = &self.authorization
            && url.origin() == self.base.origin()
        {
            request = request.header("Authorization", authorization);
        }
        if method == Method::POST {
            let request = request.header("Content-Type", "application/json; charset=utf-8");
            self.run(request.body(body)?, deadline)
        } else {
            self.run(request.body(())?, deadline)
        }
    }

    fn run(
        &self,
        request: Request<impl ureq::AsSendBody>,
        deadline: Instant,
    ) -> Result<ureq::http::Response<ureq::Body>, ureq::Error> {
        let left = deadline.checked_duration_since(Instant::now());
        let left = left.ok_or(ureq::Error::Timeout(ureq::Timeout::Global))?;
        let request = self.agent.configure_request(request);
        self.agent
            .run(request.timeout_global(Some(left)).max_redirects(0).build())
    }
}

fn read_answer(status: StatusCode, bytes: &[u8]) -> Result<Value, Fault> {
    let mut answer = serde_json::from_slice::<Value>(bytes).unwrap_or_default();
    let Some(value) = answer.get_mut("value").map(Value::take) else {
        let message = format!("the server's answer ({status}) is not WebDriver's");
        return Err(Fault::Refusal(message));
    };
    if status.is_success() {
        return Ok(value);
    }
    let message = text_of(&value["message"]);
    Err(match value["error"].as_str().unwrap_or_default() {
        "script timeout" | "timeout" => Fault::Timeout,
        "invalid session id" | "no such window" | "tab crashed" => Fault::Crash(message),
        "unknown error" if message.contains("crash") => Fault::Crash(message),
        "unknown command" | "unknown method" | "unsupported operation" => {
            Fault::Unsupported(format!("the WebDriver server lacks a command: {message}"))
        }
        error => Fault::Refusal(format!("{error}: {message}")),
    })
}
