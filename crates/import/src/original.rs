//! A hand-written file, and the reasons for which one cannot be imported.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::{Source, display_path, read_up_to};
use wptsmith_generate::suite::Suite;
use wptsmith_generate::tree;

use crate::limits;

pub struct Original {
    /// From the root.
    pub path: String,
    /// Exactly as the file has it.
    pub text: String,
}

/// Files by their paths from the root.
pub type Originals = BTreeMap<String, Arc<Original>>;

impl Original {
    pub fn read(root: &Path, path: &str) -> Result<Self> {
        let file = root.join(path);
        let bytes = read_up_to(&file, limits::FILE_BYTES + 1)
            .map_err(|error| Diagnostic::io("read", &file, &error))?;
        if let Some((at, reason)) = obstacle(path, &bytes) {
            let source = Source::new(display_path(&file), String::from_utf8_lossy(&bytes[..at]));
            let line = source.span(at..at).line();
            let message = format!("{}:{line} cannot be imported: {reason}", source.name());
            return Err(Diagnostic::unlocated(message).into());
        }
        Ok(Self {
            path: path.into(),
            text: String::from_utf8_lossy(&bytes).into_owned(),
        })
    }

    /// `\r\n` if every line ends so.
    pub fn line_end(&self) -> &'static str {
        let count = self.text.matches("\r\n").count();
        if count > 0 && count == self.text.matches('\n').count() {
            "\r\n"
        } else {
            "\n"
        }
    }

    pub fn with_plain_line_ends(&self) -> String {
        self.text.replace(self.line_end(), "\n")
    }
}

/// Why a file cannot be imported, and the offset at which that shows.
pub fn obstacle(path: &str, bytes: &[u8]) -> Option<(usize, String)> {
    if bytes.len() > limits::FILE_BYTES {
        return Some((
            0,
            format!("it exceeds the limit of {} KiB", limits::FILE_BYTES / 1024),
        ));
    }
    if let Err(error) = str::from_utf8(bytes) {
        return Some((
            error.valid_up_to(),
            "it is not UTF-8, and the generator writes no other encoding".into(),
        ));
    }
    if let Some(at) = memchr::memchr(0, bytes) {
        return Some((
            at,
            "it holds a zero byte, as UTF-16 does, and the generator writes only UTF-8 text".into(),
        ));
    }
    if memchr::memchr_iter(b'\n', bytes).count() > limits::FILE_LINES {
        return Some((
            0,
            format!("it exceeds the limit of {} lines", limits::FILE_LINES),
        ));
    }
    let generator = Suite::ALL
        .iter()
        .find(|suite| tree::notice(**suite, path, bytes).is_some())?;
    Some((
        0,
        format!(
            "its notice says that the suite `{}` generates it",
            generator.name()
        ),
    ))
}
