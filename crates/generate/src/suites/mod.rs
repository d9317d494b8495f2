//! The list of suites. No other file names one.

mod canvas;
mod fetch;
mod general;
mod security;

use crate::description::list_suites;

// The first also takes a named file that no suite recognises.
list_suites! {
    /// `html/canvas`
    Canvas => canvas::Canvas,
    /// `fetch/metadata`
    Fetch => fetch::Fetch,
    /// `common/security-features`: referrer policy, mixed content, CSP and upgrade-insecure-requests
    Security => security::Security,
    /// Any other part of WPT
    General => general::General,
}
