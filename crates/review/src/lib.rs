//! Views of a plan for authors and reviewers.

pub mod audit;
pub mod diff;
pub mod explain;
pub mod init;
pub mod lint;
pub mod schema;
pub mod watch;
