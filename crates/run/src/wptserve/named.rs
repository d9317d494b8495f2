//! A running `wpt serve`, which replaces the runner's own server for WPT tests.

use std::time::Duration;

use anyhow::Context;
use serde_json::Value;
use wptsmith_browser::launch::WPT_DOMAINS;
use wptsmith_browser::url::{self, Url};

use crate::page;
use crate::select::Test;
use crate::wptserve::choose_origin;

const DEFAULT_HTTPS_PORT: u16 = 8443;
const HTTP2_PORT: u16 = 9000;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);

pub struct WptServer {
    http: Url,
    https: Url,
    /// Takes the place of the runner's testharnessreport.js and testdriver.js, which that server lacks.
    pub preload: String,
}

impl WptServer {
    /// The server at `urls`, if there are any. Fails unless it answers.
    pub fn connect(urls: &[Url], harness_settings: &Value) -> anyhow::Result<Option<Self>> {
        let Some(first) = urls.first() else {
            return Ok(None);
        };
        let https = match urls.iter().find(|url| url.is_https) {
            Some(url) => url.clone(),
            None => Url::parse(&format!("https://{}:{DEFAULT_HTTPS_PORT}", first.host))?,
        };
        let http = urls.iter().find(|url| !url.is_https).context(
            "`--server` needs the http URL of `wpt serve`, such as http://web-platform.test:8000",
        )?;
        // One clear error is better than one for each test.
        check_reachable(http)?;
        Ok(Some(Self {
            http: http.clone(),
            https,
            preload: page::report(harness_settings, None) + &page::testdriver(),
        }))
    }

    pub fn origin(&self, test: &Test) -> String {
        let h2 = format!("https://{}:{HTTP2_PORT}", self.https.host);
        choose_origin(
            test,
            [self.http.origin.clone(), self.https.origin.clone(), h2],
        )
    }
}

fn check_reachable(server: &Url) -> anyhow::Result<()> {
    // Only the browsers are told that WPT's domain lies on loopback.
    let address = server.origin.replacen(WPT_DOMAINS[0], "127.0.0.1", 1);
    let is_local = server.is_loopback() || address != server.origin;
    url::client(is_local)
        .get(format!("{address}/resources/testharness.js"))
        .config()
        .timeout_global(Some(CONNECT_TIMEOUT))
        .build()
        .call()
        .with_context(|| format!("cannot reach `wpt serve` at {}", server.origin))?;
    Ok(())
}
