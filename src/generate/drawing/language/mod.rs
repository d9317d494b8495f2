//! Python's syntax and values: source → syntax tree → resolved names → evaluation.

pub mod arithmetic;
mod calls;
pub mod compare;
mod expressions;
pub mod format;
mod iterators;
mod machine;
mod native;
pub mod operators;
mod program;
pub mod spec;
mod statements;
pub mod subscript;
mod syntax;
mod table;
pub mod templates;
mod value;

pub use calls::Arguments;
pub use iterators::{Iter, iterate};
pub use machine::Machine;
pub use native::{Call, Native, native};
pub use program::Program;
pub use syntax::parse;
pub use table::Table;
pub use value::{Method, Range, Shared, Value};
