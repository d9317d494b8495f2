//! What the source file of a test says about it. The runner and the check of expectations must agree on that.

pub mod markup;
pub mod script;
