//! A Jinja2-compatible environment, with parameters rendered on demand.

mod blocks;
mod builtins;
mod engine;
mod error;
mod python;
mod replay;
mod rewrite;
mod scope;
mod search;
mod templates;
mod trace;

pub use engine::{Dialect, Engine};
pub use error::{failure_behind, nearest_attribute};
pub use python::{is_word, to_text};
pub use replay::Replay;
pub use scope::{Memo, Scope, Slot, depend_on_own, memoized, or_invalid, value_of};
pub use templates::{Resource, Templates};
pub use trace::trace;
