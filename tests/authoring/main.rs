//! The commands that help to write definitions.

mod by_hand;
#[path = "../common/mod.rs"]
mod common;
mod explain;
mod lint;
mod lint_targets;
mod messages;
mod setup;
mod slips;
mod template;
mod values;
mod watch;
