//! What holds for a whole page: its kind, its name, and the settings on which all its variants must agree.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;

use crate::definition::{Cell, agreed};
use crate::suites::general::pages::additions::Additions;
use crate::suites::general::pages::kind::{Kind, globals, kind};
use crate::suites::general::parameters::REFERENCES;
use crate::suites::general::settings::{self, same, union};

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
    pub additions: Additions,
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
            additions: faults.keep(Additions::read(cells)).unwrap_or_default(),
        };
        for key in REFERENCES {
            faults.keep(agreed(
                cells,
                key,
                |cell| Ok(cell.variant.entry(key).is_some()),
                bool::to_string,
            ));
        }
        faults.or(outline)
    }

    pub fn title(&self) -> &str {
        self.additions.title.as_ref().unwrap_or(&self.name)
    }

    /// The ending of the test and its references, unless it is a script.
    pub fn page_ending(&self) -> &'static str {
        if self.additions.svg.is_some() {
            "svg"
        } else {
            "html"
        }
    }

    /// Whether wptserve fills in the page's placeholders.
    pub fn has_substitutions(&self) -> bool {
        self.flags.iter().any(|flag| flag == "sub")
    }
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
