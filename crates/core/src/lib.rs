//! What every part of wptsmith needs: input text with positions, messages that point into it,
//! YAML and JSON5, the settings, and writing a file whole.

pub mod diagnostic;
pub mod files;
pub mod fuzzy;
pub mod json5;
pub mod limits;
pub mod settings;
pub mod source;
pub mod staging;
pub mod threads;
mod wording;
pub mod yaml;
