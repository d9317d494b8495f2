//! The generator's one way to read files.
//!
//! A [`View`] shows the files of the disk, of a git revision or of git's index, all under the paths that they have in the
//! work tree. [`Sources`] reads input from a view and remembers each thing that it was asked, found or not. So a suite need
//! not say what its inputs are: `--watch` and Cargo get them from that record.

mod changes;
mod disk;
mod git;
mod globs;
mod preview;
mod reader;
mod snapshot;
mod sources;
mod sparse;
mod view;

pub use crate::changes::changed_files;
pub use crate::disk::Kind;
pub use crate::git::top_of_repository;
pub use crate::preview::Preview;
pub use crate::reader::Reader;
pub use crate::sources::Sources;
pub use crate::view::View;
