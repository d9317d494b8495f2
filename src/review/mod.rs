//! Views of a plan for authors and reviewers.

pub mod diff;
