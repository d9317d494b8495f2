//! What the runner and the collector share: a loopback HTTP server, and launchers that start and steer browsers.
#![cfg(unix)]

pub mod cleanup;
pub mod config;
pub mod http;
pub mod launch;
pub mod media_types;
pub mod url;
pub mod verbose;
