//! The lines that `--verbose` prints.

use std::fmt::Display;
use std::io::Write;
use std::sync::OnceLock;
use std::time::Instant;

static VERBOSE_SINCE: OnceLock<Instant> = OnceLock::new();

/// Turns on [`trace`] for the rest of the process.
pub fn be_verbose() {
    VERBOSE_SINCE.get_or_init(Instant::now);
}

/// Prints a line for `--verbose`.
pub fn trace(text: impl Display) {
    if let Some(start) = VERBOSE_SINCE.get() {
        let line = format!(
            "[{:7.3}] {}\n",
            start.elapsed().as_secs_f64(),
            printable(&text.to_string())
        );
        drop(std::io::stderr().write_all(line.as_bytes()));
    }
}

/// A page's text without the control characters that would steer a terminal or spoil XML.
pub fn printable(text: &str) -> String {
    let is_unfit = |c: char| {
        (c.is_control() && c != '\n' && c != '\t') || matches!(c, '\u{FFFE}' | '\u{FFFF}')
    };
    let mut result = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unfit(c) {
            result.extend(c.escape_default())
        } else {
            result.push(c)
        }
    }
    result
}
