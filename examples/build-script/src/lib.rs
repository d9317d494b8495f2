//! Building this crate turns `yaml/canvas/` into `generated/`.
