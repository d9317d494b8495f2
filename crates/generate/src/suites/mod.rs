//! The suites, each in a folder of its own.

mod canvas;
mod fetch;
mod general;
mod security;

use crate::description::Description;
use crate::suite::Suite;
pub use crate::suites::general::{is_built_in, needs_format_2};

#[doc(hidden)]
impl Suite {
    pub fn describe(self) -> &'static Description {
        match self {
            Self::Canvas => &canvas::DESCRIPTION,
            Self::Fetch => &fetch::DESCRIPTION,
            Self::Security => &security::DESCRIPTION,
            Self::General => &general::DESCRIPTION,
        }
    }
}
