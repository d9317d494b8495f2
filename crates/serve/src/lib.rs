//! `wptsmith serve`: a local site on which an author finds a generated test, and sees it live beside its definition.
//!
//! The caller generates, and gives each outcome to [`Preview::show`]. `routes` answers from that `state`, with the `index`,
//! a `test_page` or lint's `findings`, and `reload` tells an open page when it is out of date. The tests themselves come from
//! the runner's servers, on other ports, so that they cannot touch the site's pages.
#![cfg(unix)]

mod findings;
mod index;
mod reload;
mod routes;
mod state;
mod templates;
mod test_page;

use std::sync::Arc;

use wptsmith_browser::http::{self, Server};
use wptsmith_core::diagnostic::Result;
use wptsmith_generate::plan::Plan;
use wptsmith_run::Host;

use crate::state::Site;

/// Serves until it is dropped.
pub struct Preview {
    site: Arc<Site>,
    server: Server,
}

impl Preview {
    /// Listens on loopback. Port 0 takes a free one.
    pub fn start(host: Host, port: u16) -> anyhow::Result<Self> {
        let site = Arc::new(Site::new(host));
        let shared = Arc::clone(&site);
        let handler = Arc::new(move |request: &http::Request| routes::respond(&shared, request));
        let server = Server::start(http::Options::loopback(port), handler)?;
        Ok(Self { site, server })
    }

    pub fn url(&self) -> String {
        format!("http://{}/", self.server.address())
    }

    /// Reloads the open pages with a plan that has been written, or with the faults that prevented that.
    pub fn show(&self, outcome: Result<Plan>) {
        self.site.update(outcome);
    }
}
