//! The suites, each in a folder of its own.

mod canvas;
mod fetch;
mod general;
mod security;

use crate::description::Description;
use crate::suite::Suite;

#[doc(hidden)]
impl Suite {
    pub fn describe(self) -> &'static dyn Description {
        match self {
            Self::Canvas => &canvas::Canvas,
            Self::Fetch => &fetch::Fetch,
            Self::Security => &security::Security,
            Self::General => &general::General,
        }
    }
}
