//! The list of suites. No other file names one.

mod canvas;
mod fetch;
mod general;

use crate::description::list_suites;

// The first also takes a named file that no suite recognises.
list_suites! {
    /// `html/canvas`
    Canvas => canvas::Canvas,
    /// `fetch/metadata`
    Fetch => fetch::Fetch,
    /// Any other part of WPT
    General => general::General,
}
