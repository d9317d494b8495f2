//! The sizes beyond which an import is refused before any work is done.

pub const FILES: usize = 2_000;
pub const FILE_BYTES: usize = 256 * 1024;
pub const FILE_LINES: usize = 4_000;
pub const TOTAL_BYTES: usize = 16 * 1024 * 1024;
