//! The collector's service: the routes under `/api/`, and the pages for all else.

pub mod github;
pub mod visitors;

use std::collections::HashMap;
use std::path::PathBuf;

use serde_json::{Value, json};
use wptsmith_browser::http::{Request, Response};
use wptsmith_browser::url;
use wptsmith_core::staging;

use crate::pages::{self, Pages};
use crate::report::{self, Report};
use crate::selection::Selection;
use crate::serve::github::GitHub;
use crate::serve::visitors::{Refusal, Visitors};

const COOKIE: &str = "wptsmith-bcd";

pub struct Service {
    pub pages: Pages,
    pub visitors: Visitors,
    /// A checkout of results.
    pub results: Option<PathBuf>,
    pub github: Option<GitHub>,
}

/// The error is a response too.
type Answer = Result<Response, Response>;

impl Service {
    pub fn respond(&self, request: &Request) -> Response {
        pages::isolated(self.route(request).unwrap_or_else(|refusal| refusal))
    }

    fn route(&self, request: &Request) -> Answer {
        let Some(route) = request.path().strip_prefix("/api/") else {
            return Ok(self.pages.respond(request));
        };
        let is_foreign = request.header("origin").is_some_and(|origin| {
            origin.split_once("://").map(|(_, host)| host) != request.header("host")
        });
        let allow = |methods| {
            Err(Response::text(405, "This route takes another method.").with("Allow", methods))
        };
        match (&*request.method, route) {
            ("POST", _) if is_foreign => Err(Response::text(
                403,
                "Only this server's own pages may post to it.",
            )),
            ("POST", "get") => self.redirect(request),
            ("GET" | "HEAD", "tests") => self.list(request),
            ("POST", "results") => self.store(request),
            ("GET" | "HEAD", "results") => Ok(as_json(
                200,
                &self.visitors.results(request.cookie(COOKIE))?.into(),
            )),
            ("GET" | "HEAD", "export") => self.download(request),
            ("POST", "export/save") => self.save(request),
            ("POST", "export/github") => self.propose(request),
            (_, "results") => allow("GET, HEAD, POST"),
            (_, "tests" | "export") => allow("GET, HEAD"),
            (_, "get" | "export/save" | "export/github") => allow("POST"),
            _ => Err(Response::text(404, "There is no such route.")),
        }
    }

    fn redirect(&self, request: &Request) -> Answer {
        let mut fields =
            fields(request).ok_or_else(|| bad("The body must be a form or a JSON object."))?;
        let mut field = |name: &str| fields.remove(name).or_else(|| request.parameter(name));
        let path = field("testSelection").unwrap_or_default();
        let selection = Selection::new(
            &path,
            field("limitExposure"),
            field("ignore"),
            field("selenium"),
        );
        // For a path without probes, the page itself says so.
        if let Err((400, reason)) = self.pages.check(&selection) {
            return Err(bad(&format!("Nothing to run: {reason}")));
        }
        Ok(Response::text(302, "").with("Location", &selection.url()))
    }

    fn list(&self, request: &Request) -> Answer {
        let limit = request.parameter("limit").filter(|text| !text.is_empty());
        let limit = limit
            .map_or(Ok(usize::MAX), |text| text.parse())
            .map_err(|_| bad("`limit` must be a whole number."))?;
        let url_of = |path: &str| {
            Selection {
                path: path.into(),
                ..Selection::default()
            }
            .url()
        };
        let urls: Vec<String> = self.pages.features().into_iter().map(url_of).collect();
        let start = match request.parameter("after").filter(|text| !text.is_empty()) {
            None => 0,
            Some(after) => {
                let path = after.find("/tests/").map(|at| url::split(&after[at..]).0);
                let place = urls.iter().position(|url| Some(&**url) == path);
                place
                    .ok_or_else(|| bad("`after` must be one of the URLs that this route lists."))?
                    + 1
            }
        };
        let scheme = if request.header("x-forwarded-proto") == Some("https") {
            "https"
        } else {
            "http"
        };
        let host = request.header("host").unwrap_or_default();
        Ok(as_json(
            200,
            &urls[start..]
                .iter()
                .take(limit)
                .map(|url| format!("{scheme}://{host}{url}"))
                .collect(),
        ))
    }

    fn store(&self, request: &Request) -> Answer {
        let page = request.parameter("for").filter(|url| !url.is_empty());
        let page = page.ok_or_else(|| bad("`for` must give the URL of the tests."))?;
        let id = self
            .visitors
            .store(request.cookie(COOKIE), page, posted_results(request)?)?;
        let seconds = self.visitors.limits.age.as_secs().max(1);
        let cookie = format!("{COOKIE}={id}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax");
        Ok(Response::text(201, "").with("Set-Cookie", &cookie))
    }

    fn report(&self, request: &Request) -> Result<Report, Response> {
        let results = self.visitors.results(request.cookie(COOKIE))?;
        if results.is_empty() {
            return Err(Response::text(
                404,
                "There are no results yet. Run some tests first.",
            ));
        }
        Ok(Report::new(
            request.header("user-agent").unwrap_or_default(),
            &results,
        ))
    }

    fn download(&self, request: &Request) -> Answer {
        let Report {
            file_name, text, ..
        } = self.report(request)?;
        let disposition = format!("attachment; filename=\"{file_name}\"");
        Ok(Response::new(200, "application/json", text).with("Content-Disposition", &disposition))
    }

    fn save(&self, request: &Request) -> Answer {
        let folder = self
            .results
            .as_ref()
            .ok_or_else(|| Response::text(404, "The server has no `--results`."))?;
        let Report {
            file_name, text, ..
        } = self.report(request)?;
        staging::write(&folder.join(&file_name), &text)
            .map_err(|error| Response::text(500, &error.to_string()))?;
        Ok(as_json(201, &json!({ "file": file_name })))
    }

    fn propose(&self, request: &Request) -> Answer {
        let github = self
            .github
            .as_ref()
            .ok_or_else(|| Response::text(404, "The server has no `--github`."))?;
        let url = github
            .propose(&self.report(request)?)
            .map_err(|error| Response::text(502, &format!("{error:#}")))?;
        Ok(as_json(201, &json!({ "url": url })))
    }
}

/// The body of a post of results, with only the fields that results have.
pub fn posted_results(request: &Request) -> Result<Value, Response> {
    if !is_json(request) {
        return Err(bad("The Content-Type must be application/json."));
    }
    let mut list = serde_json::from_slice(&request.body)
        .map_err(|error| bad(&format!("Invalid JSON: {error}.")))?;
    report::findings(&list).map_err(|fault| bad(&format!("Invalid results: {fault}.")))?;
    for result in list
        .as_array_mut()
        .into_iter()
        .flatten()
        .filter_map(Value::as_object_mut)
    {
        result.retain(|key, _| ["name", "exposure", "result", "message"].contains(&&**key));
    }
    Ok(list)
}

fn is_json(request: &Request) -> bool {
    let essence = request
        .header("content-type")
        .and_then(|value| value.split(';').next());
    essence.is_some_and(|essence| essence.trim().eq_ignore_ascii_case("application/json"))
}

fn fields(request: &Request) -> Option<HashMap<String, String>> {
    if is_json(request) && !request.body.is_empty() {
        let Value::Object(map) = serde_json::from_slice(&request.body).ok()? else {
            return None;
        };
        let text = |value: Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), String::from)
        };
        return Some(
            map.into_iter()
                .filter(|(_, value)| !value.is_null())
                .map(|(name, value)| (name, text(value)))
                .collect(),
        );
    }
    let is_multipart = request
        .header("content-type")
        .is_some_and(|value| value.starts_with("multipart/"));
    let form = str::from_utf8(&request.body)
        .ok()
        .filter(|_| !is_multipart)?;
    let pairs = form.split('&').filter_map(|pair| pair.split_once('='));
    Some(
        pairs
            .map(|(name, value)| (name.into(), url::decode(&value.replace('+', " "))))
            .collect(),
    )
}

fn as_json(status: u16, value: &Value) -> Response {
    Response::new(status, "application/json", value.to_string())
}

fn bad(reason: &str) -> Response {
    Response::text(400, reason)
}

impl From<Refusal> for Response {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::TooLarge => Self::text(
                413,
                "Your results would exceed this server's limit for one visitor.",
            ),
            Refusal::Full => Self::text(507, "The server has no room for more results."),
            Refusal::Broken(reason) => Self::text(500, &reason),
        }
    }
}
