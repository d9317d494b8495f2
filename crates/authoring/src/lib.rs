//! Help for people who write definitions. [`init`] starts a project, [`schema`] tells an editor what a definition may hold,
//! and [`explain`] leads from a generated test back to its definition. Each serves the command of its name.

pub mod explain;
pub mod init;
pub mod schema;
