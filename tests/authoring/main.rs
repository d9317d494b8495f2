//! The commands that help to write definitions.

#[path = "../common/mod.rs"]
mod common;
mod explain;
mod lint;
mod messages;
mod setup;
mod slips;
mod template;
mod values;
mod watch;
