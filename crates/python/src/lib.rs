//! What Jinja and the Cairo scripts both need of Python: `repr`, `%`, `format` and string methods.
//!
//! Everything here works on plain text and numbers. Each language keeps its own values, messages and limits,
//! so a caller must bound a width before it asks for text of that width.

pub mod braces;
pub mod case;
pub mod numbers;
pub mod percent;
pub mod repr;
mod scan;
pub mod spec;
pub mod text;
