//! What holds for a whole page: its kind, its name, and the settings on which all its variants must agree.

use std::fmt::Debug;
use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, nearest};
use wptsmith_core::files;
use wptsmith_core::yaml::Map;
use wptsmith_pages::name::{TestType, test_type};
use wptsmith_pages::script::GLOBALS;

use crate::definition::{Cell, TEST_TYPES, agreed};
use crate::suites::general::parameters::REFERENCES;
use crate::suites::general::settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Testharness,
    AnyScript,
    Reftest,
    Crash,
}

pub struct Outline {
    pub kind: Kind,
    pub name: String,
    pub flags: Vec<String>,
    pub globals: Vec<&'static str>,
    pub is_long: bool,
    pub fuzzy: Option<String>,
    pub style: Option<String>,
    pub test_style: Option<String>,
    /// Those of all variants, each once.
    pub help: Vec<String>,
    pub scripts: Vec<String>,
}

impl Outline {
    pub fn read(cells: &[Arc<Cell>]) -> Result<Self> {
        let mut faults = Diagnostics::default();
        let mut text = |key| {
            faults
                .keep(same(cells, key, |cell| settings::trimmed(cell, key)))
                .flatten()
        };
        let (fuzzy, style, test_style) = (text("fuzzy"), text("style"), text("test_style"));
        let kind = faults.keep(agreed(cells, "kind of test", kind, |kind| {
            format!("{kind:?}")
        }));
        let timeout = same(cells, "timeout", |cell| {
            settings::word(cell, "timeout", &["long", "normal"])
        });
        let outline = Self {
            kind: kind.unwrap_or(Kind::Testharness),
            name: faults.keep(name(cells)).unwrap_or_default(),
            flags: faults.keep(same(cells, "flags", flags)).unwrap_or_default(),
            globals: faults
                .keep(same(cells, "globals", globals))
                .unwrap_or_default(),
            is_long: faults.keep(timeout).flatten() == Some("long"),
            fuzzy,
            style,
            test_style,
            help: faults.keep(union(cells, "help")).unwrap_or_default(),
            scripts: faults.keep(union(cells, "scripts")).unwrap_or_default(),
        };
        for key in REFERENCES {
            faults.keep(agreed(
                cells,
                key,
                |cell| Ok(cell.variant.entry(key).is_some()),
                bool::to_string,
            ));
        }
        faults.keep(outline.check_last_word(&cells[0]));
        faults.or(outline)
    }

    /// WPT tells some kinds of test by the word after the last hyphen, which a variant's name can supply by chance.
    fn check_last_word(&self, cell: &Cell) -> Result<()> {
        let span = cell.variant.span_of("name");
        let taken_for = match test_type(&format!("{}.html", self.name)) {
            _ if self.kind == Kind::Crash => return Ok(()),
            Some(TestType::Crashtest) => "a crash test, and ignore its result",
            Some(other) if other.is_for_people() && !span.text().contains(other.name()) => {
                "a manual test, and never run it"
            }
            _ => return Ok(()),
        };
        let error = Diagnostic::error(
            span,
            format!("WPT would take `{}` for {taken_for}", self.name),
        );
        Err(cell.blame(error.help("end the name with another word").into()))
    }

    /// Whether wptserve fills in the page's placeholders.
    pub fn has_substitutions(&self) -> bool {
        self.flags.iter().any(|flag| flag == "sub")
    }
}

fn same<T: PartialEq + Debug>(
    cells: &[Arc<Cell>],
    key: &str,
    read: impl Fn(&Arc<Cell>) -> Result<T>,
) -> Result<T> {
    agreed(cells, key, read, |value| {
        let shown = format!("{value:?}");
        shown
            .strip_prefix("Some(")
            .and_then(|inner| inner.strip_suffix(')'))
            .unwrap_or(&shown)
            .to_owned()
    })
}

fn union(cells: &[Arc<Cell>], key: &str) -> Result<Vec<String>> {
    let mut items = indexmap::IndexSet::new();
    for cell in cells {
        items.extend(settings::list(cell, key).map_err(|faults| cell.blame(faults))?);
    }
    Ok(items.into_iter().collect())
}

fn name(cells: &[Arc<Cell>]) -> Result<String> {
    let first = &cells[0];
    let span = first.variant.span_of("name");
    let name = agreed(cells, "name", Cell::name, String::clone).map_err(|faults| {
        if cells.len() == 1 || !span.text().contains("serial") {
            return faults;
        }
        let help = "`serial` counts variants; to count files, use `file_serial`";
        faults
            .iter()
            .map(|fault| fault.clone().help(help))
            .collect()
    })?;
    let Some(fault) = files::name_fault(&name) else {
        return Ok(name);
    };
    let message = format!(
        "the name `{}` cannot be a file name: {fault}",
        name.escape_debug()
    );
    Err(first.blame(Diagnostic::error(span, message).into()))
}

fn flags(cell: &Arc<Cell>) -> Result<Vec<String>> {
    let flags = settings::list(cell, "flags")?;
    // WPT looks for flags only after the last hyphen of a name.
    let is_plain = |flag: &&String| flag.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match flags.iter().find(|flag| !is_plain(flag)) {
        None => Ok(flags),
        Some(flag) => {
            let error = Diagnostic::error(
                cell.variant.span_of("flags"),
                format!("the flag `{flag}` is not one word"),
            );
            Err(error.help("write `flags: [https, tentative]`").into())
        }
    }
}

fn globals(cell: &Arc<Cell>) -> Result<Vec<&'static str>> {
    let items = settings::list(cell, "globals")?;
    let words = items.iter().flat_map(|item| item.split(','));
    words
        .map(|word| settings::known_word(cell, "globals", word.trim(), &GLOBALS))
        .collect()
}

fn kind(cell: &Arc<Cell>) -> Result<Kind> {
    let variant = &cell.variant;
    let has = |key: &str| variant.filled_entry(key).is_some();
    let kind = if variant.reference_key.is_some() {
        Kind::Reftest
    } else if cell.flag(variant.entry("crash"))? == Some(true) {
        Kind::Crash
    } else if variant.entry("code").is_none() {
        return Err(no_kind(cell).into());
    } else if !globals(cell)?.is_empty() {
        Kind::AnyScript
    } else {
        Kind::Testharness
    };

    let (subject, unfit): (&str, &[&str]) = match kind {
        Kind::Testharness => ("a testharness page", &[]),
        Kind::AnyScript => ("an `.any.js` test", &["html", "style", "test_style"]),
        Kind::Reftest => ("a reftest", &["globals"]),
        Kind::Crash => ("a crash test", &["globals"]),
    };
    let refuse =
        |key: &str, message: String| Err(Diagnostic::error(variant.span_of(key), message).into());
    if let Some(key) = unfit.iter().find(|key| has(key)) {
        return refuse(key, format!("{subject} cannot have `{key}`"));
    }
    if kind == Kind::Reftest && cell.flag(variant.entry("crash"))? == Some(true) {
        return refuse(
            "crash",
            "a test with a reference cannot be a crash test".into(),
        );
    }
    let test_type = settings::word(cell, "test_type", &TEST_TYPES)?;
    if matches!(kind, Kind::Reftest | Kind::Crash) {
        if !has("code") {
            variant.required("html")?;
        }
        if test_type == Some("async") {
            return refuse(
                "test_type",
                format!("{subject} has no `t.done()`, so its `test_type` is `sync` or `promise`"),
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
