//! What the crates that parse JavaScript share. Lint, the audit and the collector all parse users' scripts with oxc,
//! and each must first ask [`nesting`] whether that is safe.

pub mod nesting;
