//! What `enabled` says, in a definition, a variant or an entry of `files`. A flag such as `crash` is read alike.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Data, Entry, Node};
use wptsmith_jinja::{self as jinja, Engine, Scope};

pub const KEY: &str = "enabled";

/// Whether the entry renders to `true`. If `is_strict`, what is neither true nor false is an error.
pub fn read(scope: &Arc<dyn Scope>, Entry { key, value }: &Entry, is_strict: bool) -> Result<bool> {
    match value.data() {
        Data::Bool(is_true) => return Ok(*is_true),
        Data::Null | Data::List(_) | Data::Map(_) if is_strict => {
            return Err(value.mismatch(&format!("`{}`", key.written()), "text"));
        }
        _ => {}
    }
    let rendered;
    let text = if value.has_jinja() {
        rendered = jinja::value_of(scope, key, value)?;
        &*jinja::to_text(&rendered).map_err(|error| jinja::failure_behind(&error, value.span()))?
    } else {
        value.written()
    };
    let is_true = is_among(text, &["true"]);
    // `a and b` gives `a` itself when that is empty or none, and `{% if … %}true{% endif %}` gives nothing.
    if is_true || !is_strict || is_among(text, &["false", "", "none", "0"]) {
        return Ok(is_true);
    }
    const SHOWN_BYTES: usize = 60;
    let shown = text[..text.floor_char_boundary(SHOWN_BYTES)].trim();
    let message = format!(
        "`{}` must be `true` or `false`, but is `{}`",
        key.written(),
        shown.escape_debug()
    );
    Err(Diagnostic::error(value.span(), message)
        .help("write a condition as `'{{ true if … else false }}'`")
        .into())
}

/// The warning for a value that can never be true, and does not say `false` either.
pub fn slip(value: &Node) -> Option<Diagnostic> {
    const WORDS: [&str; 2] = ["true", "false"];
    let is_boolean = matches!(value.data(), Data::Bool(_)) || is_among(value.written(), &WORDS);
    if is_boolean || value.has_jinja() {
        return None;
    }
    let message = "`enabled` is neither `true` nor `false`, so no test is written";
    Some(Diagnostic::warning(value.span(), message).suggest(value.written(), WORDS))
}

/// The names that a value reads without asking whether they are defined, each with its first place.
pub fn required_names(engine: &Engine, value: &Node) -> Vec<(String, Span)> {
    let Some(template) = value.as_str().filter(|_| value.has_jinja()) else {
        return Vec::new();
    };
    let names = jinja::required_variables(engine, template).into_iter();
    names
        .map(|(name, range)| (name, value.locate(range)))
        .collect()
}

fn is_among(text: &str, words: &[&str]) -> bool {
    let text = text.trim();
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}
