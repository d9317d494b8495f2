//! What WPT makes of a path and its content: the type of test, its flags, its scopes and its URLs.
//!
//! The generator, lint, the runner and the check of expectations must agree on that, so they all ask here.
//! [`SourceFile`] gives the whole answer, and the modules give the parts that need only a name or only content.

pub mod markup;
pub mod name;
pub mod script;
pub mod server;
mod source_file;

pub use crate::source_file::{Rules, SourceFile};
