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

pub use crate::language::calls::Arguments;
pub use crate::language::iterators::{Iter, iterate};
pub use crate::language::machine::Machine;
pub use crate::language::native::{Call, Native, native};
pub use crate::language::program::Program;
pub use crate::language::syntax::parse;
pub use crate::language::table::Table;
pub use crate::language::value::{Method, Range, Shared, Value};
