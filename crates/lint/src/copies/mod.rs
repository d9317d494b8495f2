//! Tests that were copied and not edited, or not enough.
//!
//! `body` says what of a page matters to its result. `duplicates` finds tests with equal bodies, `misnamed` those whose
//! body has a sibling's word in the place of their own, and `references` reftests that are compared with their own copy.

pub mod body;
pub mod duplicates;
pub mod misnamed;
pub mod references;
pub mod unused_reference;
mod words;

use crate::copies::body::Body;
use crate::page::Page;

/// A test of the folder that is being linted.
pub struct Member {
    pub page: Page,
    pub body: Body,
    /// Otherwise it is only there to be compared with.
    pub is_wanted: bool,
}
