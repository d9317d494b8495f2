//! `wptsmith run`, through the real binary and in real browsers. Needs Chromium, chromedriver, Firefox and `npm ci`.
#![cfg(all(unix, feature = "run"))]

mod audit;
#[path = "../common/mod.rs"]
mod common;
mod edit_loop;
mod gecko;
mod isolation;
mod lifecycle;
mod metadata;
mod print;
mod render;
mod reports;
mod rounds;
mod selection;
mod serve;
mod server;
mod support;
mod tap;
mod testdriver;
mod webdriver;
mod wpt;
mod wptserve;
