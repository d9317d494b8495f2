//! Sending a report as a pull request.

use std::time::Duration;

use anyhow::{Context, bail, ensure};
use base64::Engine;
use serde_json::{Value, json};
use wptsmith_browser::url::{self, Url};

use crate::report::Report;

/// GitHub's answer when what is to be made is already there.
const EXISTS: u16 = 422;

pub struct GitHub {
    agent: ureq::Agent,
    /// The repository's URL in the API.
    base: String,
    owner: String,
    token: String,
}

impl GitHub {
    pub fn new(api: &Url, repository: &str, token: String) -> anyhow::Result<Self> {
        let is_name = |name: &str| {
            !name.trim_matches('.').is_empty()
                && name
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
        };
        let parts = repository
            .split_once('/')
            .filter(|(owner, name)| is_name(owner) && is_name(name));
        let (owner, _) = parts.context("`--github` takes a repository as OWNER/NAME")?;
        ensure!(
            api.is_https || api.is_loopback(),
            "`--github-api` must be https, or the token would travel in the clear"
        );
        let base = format!(
            "{}{}/repos/{repository}",
            api.origin,
            api.rest.trim_end_matches('/')
        );
        Ok(Self {
            agent: url::client(api.is_loopback()),
            base,
            owner: owner.into(),
            token,
        })
    }

    /// Returns the pull request's URL. A second call with the same report goes on from where the first stopped.
    pub fn propose(&self, report: &Report) -> anyhow::Result<String> {
        let branch = format!("collector/{}", report.file_name.trim_end_matches(".json"));
        let title = format!("Results from {}", report.browser);
        let trunk = text_at(&self.call("GET", "", None, 0)?, "/default_branch")?;
        let head = text_at(
            &self.call(
                "GET",
                &format!("/git/ref/heads/{}", url::encode_path(&trunk)),
                None,
                0,
            )?,
            "/object/sha",
        )?;
        self.call(
            "POST",
            "/git/refs",
            Some(json!({ "ref": format!("refs/heads/{branch}"), "sha": head })),
            EXISTS,
        )?;
        let content = base64::prelude::BASE64_STANDARD.encode(&report.text);
        let file = json!({ "message": title, "content": content, "branch": branch });
        self.call(
            "PUT",
            &format!("/contents/{}", report.file_name),
            Some(file),
            EXISTS,
        )?;
        let body = format!("Collected with wptsmith {}.", env!("CARGO_PKG_VERSION"));
        let pull = json!({ "title": title, "head": branch, "base": trunk, "body": body });
        let answer = self.call("POST", "/pulls", Some(pull), EXISTS)?;
        text_at(&answer, "/html_url").or_else(|_| {
            let earlier = self.call(
                "GET",
                &format!("/pulls?state=all&head={}:{branch}", self.owner),
                None,
                0,
            )?;
            text_at(&earlier, "/0/html_url")
                .ok()
                .with_context(|| format!("GitHub made no pull request: {answer}"))
        })
    }

    fn call(
        &self,
        method: &str,
        path: &str,
        body: Option<Value>,
        tolerated: u16,
    ) -> anyhow::Result<Value> {
        let request = ureq::http::Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.base))
            .header("Authorization", format!("Bearer {}", self.token))
            .header("Accept", "application/vnd.github+json")
            .header("Content-Type", "application/json")
            .header("User-Agent", "wptsmith")
            .body(body.map(|body| body.to_string()).unwrap_or_default())?;
        let request = self
            .agent
            .configure_request(request)
            .timeout_global(Some(Duration::from_secs(120)))
            .build();
        let mut response = self.agent.run(request).context("cannot reach GitHub")?;
        let text = response
            .body_mut()
            .read_to_string()
            .context("cannot read GitHub's answer")?;
        let status = response.status();
        let answer = serde_json::from_str::<Value>(&text).unwrap_or_default();
        if !status.is_success() && status != tolerated {
            bail!(
                "GitHub answered {status}: {}",
                answer["message"].as_str().unwrap_or("no reason given")
            );
        }
        Ok(answer)
    }
}

fn text_at(answer: &Value, pointer: &str) -> anyhow::Result<String> {
    let text = answer.pointer(pointer).and_then(Value::as_str);
    text.map(String::from)
        .with_context(|| format!("GitHub's answer lacks `{pointer}`"))
}
