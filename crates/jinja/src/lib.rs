//! A Jinja2-compatible environment, with parameters rendered on demand.

mod authorship;
mod blocks;
mod builtins;
mod engine;
mod error;
mod expression;
mod library;
mod loop_head;
mod python;
mod replay;
mod rewrite;
mod scope;
mod search;
mod templates;
mod trace;
mod undefined;

pub use crate::authorship::printed_marks;
pub use crate::engine::{Dialect, Engine};
pub use crate::error::{failure_behind, nearest_attribute};
pub use crate::expression::{Expression, required_variables};
pub use crate::loop_head::LoopHead;
pub use crate::python::{is_word, to_text};
pub use crate::replay::Replay;
pub use crate::scope::{Memo, Scope, Slot, depend_on_own, memoized, or_invalid, value_of};
pub use crate::templates::{DefaultFile, Resource, Templates};
pub use crate::trace::trace;
