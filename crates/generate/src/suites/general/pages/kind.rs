//! Which of the usual kinds of test a definition asks for, and what that kind cannot have.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Result, nearest};
use wptsmith_core::yaml::Map;
use wptsmith_pages::script::GLOBALS;

use crate::definition::Cell;
use crate::suites::general::pages::additions;
use crate::suites::general::settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Testharness,
    AnyScript,
    WindowScript,
    WorkerScript,
    Reftest,
    Crash,
}

impl Kind {
    pub fn has_harness(self) -> bool {
        !matches!(self, Self::Reftest | Self::Crash)
    }

    /// How a message names it, and the built-in parameters that it has no place for.
    fn subject_and_unfit_keys(self) -> (&'static str, &'static [&'static str]) {
        const FOR_PAGES: [&str; 8] = [
            "html",
            "style",
            "test_style",
            "head",
            "stylesheets",
            "module",
            "quirks",
            "svg",
        ];
        match self {
            Self::Testharness => ("a testharness page", &[]),
            Self::AnyScript => ("an `.any.js` test", &FOR_PAGES),
            Self::WindowScript => ("a `.window.js` test", &FOR_PAGES),
            Self::WorkerScript => ("a `.worker.js` test", &FOR_PAGES),
            Self::Reftest => ("a reftest", &["globals", "script"]),
            Self::Crash => ("a crash test", &["globals", "script"]),
        }
    }
}

pub fn globals(cell: &Arc<Cell>) -> Result<Vec<&'static str>> {
    let items = settings::list(cell, "globals")?;
    let words = items.iter().flat_map(|item| item.split(','));
    words
        .map(|word| settings::known_word(cell, "globals", word.trim(), &GLOBALS))
        .collect()
}

pub fn test_type(cell: &Arc<Cell>) -> Result<&'static str> {
    Ok(settings::word(cell, "test_type", cell.vocabulary().test_types())?.unwrap_or("sync"))
}

pub fn kind(cell: &Arc<Cell>) -> Result<Kind> {
    let variant = &cell.variant;
    let has =
        |key: &str| cell.vocabulary().kind_of(key).is_some() && variant.filled_entry(key).is_some();
    let refuse =
        |key: &str, message: String| Err(Diagnostic::error(variant.span_of(key), message).into());
    let is_crash = cell.flag(variant.entry("crash"))? == Some(true);
    let script = if has("script") {
        settings::word(cell, "script", &["window", "worker"])?
    } else {
        None
    };
    let kind = match script {
        _ if variant.reference_key.is_some() => Kind::Reftest,
        _ if is_crash => Kind::Crash,
        // With `none`, the subtests may all come from helpers.
        _ if variant.entry("code").is_none() && test_type(cell)? != "none" => {
            return Err(no_kind(cell).into());
        }
        None if globals(cell)?.is_empty() => Kind::Testharness,
        None => Kind::AnyScript,
        Some(_) if !globals(cell)?.is_empty() => {
            return refuse(
                "script",
                "a test has `globals` or `script`, not both".into(),
            );
        }
        Some("window") => Kind::WindowScript,
        Some(_) => Kind::WorkerScript,
    };

    let (subject, unfit) = kind.subject_and_unfit_keys();
    if let Some(key) = unfit.iter().find(|key| has(key)) {
        return refuse(key, format!("{subject} cannot have `{key}`"));
    }
    if kind == Kind::Reftest && is_crash {
        return refuse(
            "crash",
            "a test with a reference cannot be a crash test".into(),
        );
    }
    if additions::svg(cell)?.is_some() {
        if has("quirks") {
            return refuse("quirks", "an SVG document cannot have `quirks`".into());
        }
        if variant.definition.has_queries() {
            return refuse(
                "variants_layout",
                "an SVG document cannot have the layout `query`".into(),
            );
        }
    }
    let test_type = test_type(cell)?;
    if !kind.has_harness() {
        if !has("code") {
            variant.required("html")?;
        }
        if test_type == "async" {
            return refuse(
                "test_type",
                format!("{subject} has no `t.done()`, so its `test_type` is `sync` or `promise`"),
            );
        }
        if variant.definition.has_queries() {
            return refuse(
                "variants_layout",
                format!("{subject} cannot have the layout `query`"),
            );
        }
    }
    Ok(kind)
}

fn no_kind(cell: &Cell) -> Diagnostic {
    let error = Diagnostic::error(
        &cell.variant.definition.span,
        "the definition does not say what to write",
    )
    .help("give it `code`; or `html` with `reference`, `mismatch` or `crash: true`; or `files`");
    for entry in cell.variant.layers().flat_map(Map::iter) {
        if let Some(meant) = nearest(
            entry.key.written(),
            ["code", "reference", "mismatch", "crash", "files"],
        ) {
            return error.related(entry.key.span(), format!("did you mean `{meant}` here?"));
        }
    }
    error
}
