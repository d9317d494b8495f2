//! Answering a request: the clients' own addresses, their pages, and otherwise the root's files.

use wptsmith_browser::http::{Request, Response};
use wptsmith_core::threads::lock;

use crate::page;
use crate::select::Kind;
use crate::server::ports::Visit;
use crate::server::{CLIENT, Message, REPORT, Registration, inject};

const JAVASCRIPT: &str = "text/javascript; charset=utf-8";

fn endpoint(token: &str) -> String {
    format!("/.wptsmith/{token}/results")
}

impl Visit {
    fn client(&self, token: &str) -> Option<Registration> {
        lock(&self.site.clients).get(token).cloned()
    }

    pub(super) fn respond(&self, request: &Request) -> Response {
        if let Some((token, action)) = request
            .path()
            .strip_prefix("/.wptsmith/")
            .and_then(|rest| rest.split_once('/'))
        {
            return self.respond_to_client(token, action, request);
        }
        if let Some(token) = request.parameter(CLIENT)
            && let Some(Registration { test, sender, .. }) = self.client(&token)
            && let Kind::Tap(proxied) = &test.kind
            && request
                .header("sec-fetch-dest")
                .is_none_or(|destination| destination == "document")
        {
            drop(sender.send(Message::Arrived));
            let page = match proxied {
                Some(url) => inject::fetch(url, self.site.options.proxy_timeout),
                None => Ok((self.file(request), None)),
            };
            return match page {
                Ok((page, base)) if page.status == 200 || proxied.is_some() => {
                    drop(sender.send(Message::Started));
                    inject::into(
                        page,
                        &format!("/.wptsmith/{token}/client.js"),
                        base.as_ref(),
                    )
                }
                failure => {
                    let reason = failure.map_or_else(
                        |error| format!("{error:#}"),
                        |(page, _)| format!("status {}", page.status),
                    );
                    drop(sender.send(Message::Unloadable(format!(
                        "cannot load {}: {reason}",
                        test.id
                    ))));
                    Response::text(502, &reason)
                }
            };
        }
        if request.path() == REPORT {
            let token = request
                .cookie(CLIENT)
                .filter(|token| self.client(token).is_some());
            let script = page::report(&self.site.options.harness_settings, token.map(endpoint));
            return Response::new(200, JAVASCRIPT, script);
        }
        self.file(request)
    }

    fn respond_to_client(&self, token: &str, action: &str, request: &Request) -> Response {
        let Some(Registration {
            test,
            sender,
            is_controlled,
        }) = self.client(token)
        else {
            return Response::text(403, "There is no such client.");
        };
        match (request.method.as_str(), action) {
            ("GET", "client.js") => {
                let script = page::tap_client(endpoint(token), !is_controlled);
                Response::new(200, JAVASCRIPT, script)
            }
            // A WPT test reads its own query, so its token travels in a cookie that the page cannot see.
            ("GET", "enter") => {
                drop(sender.send(Message::Started));
                let cookie = format!("{CLIENT}={token}; Path={REPORT}; HttpOnly; SameSite=Lax");
                Response::text(302, "")
                    .with("Location", &test.url)
                    .with("Set-Cookie", &cookie)
            }
            ("POST", "results") => match serde_json::Deserializer::from_slice(&request.body)
                .into_iter()
                .collect()
            {
                Ok(entries) => {
                    drop(sender.send(Message::Posted(entries)));
                    Response::text(200, "")
                }
                Err(error) => Response::text(400, &format!("These are not results: {error}")),
            },
            _ => Response::text(404, "Not found."),
        }
    }
}
