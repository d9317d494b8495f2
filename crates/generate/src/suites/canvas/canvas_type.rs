//! The three kinds of canvas on which a definition is tested.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};
use wptsmith_core::yaml::Entry;

use crate::definition::{Cell, Target, Variant};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CanvasType {
    Html,
    Offscreen,
    Worker,
}

pub const NAMES: [&str; 3] = ["HtmlCanvas", "OffscreenCanvas", "Worker"];

static TARGETS: [Target; 3] = [
    target(CanvasType::Html),
    target(CanvasType::Offscreen),
    target(CanvasType::Worker),
];

const fn target(canvas_type: CanvasType) -> Target {
    Target {
        position: canvas_type as usize,
        name: NAMES[canvas_type as usize],
        kind: "canvas type",
        is_worker: matches!(canvas_type, CanvasType::Worker),
        draws_references: matches!(canvas_type, CanvasType::Html),
    }
}

impl CanvasType {
    pub const ALL: [Self; 3] = [Self::Html, Self::Offscreen, Self::Worker];

    pub fn of(cell: &Cell) -> Self {
        cell.target
            .map_or(Self::Html, |target| Self::ALL[target.position])
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    pub fn target(self) -> &'static Target {
        &TARGETS[self as usize]
    }
}

/// The canvas types that a variant asks for.
pub fn listed_by(variant: &Variant) -> Result<Vec<CanvasType>> {
    let Some(Entry { key, value }) = variant.entry("canvas_types") else {
        return Ok(CanvasType::ALL.to_vec());
    };
    let words = value.expect_list("`canvas_types`")?;
    let mut faults = Diagnostics::default();
    if words.is_empty() {
        faults.push(
            Diagnostic::error(key.span(), "`canvas_types` is empty")
                .help("to write no test, set `enabled: false`"),
        );
    }
    for word in words.iter().filter(|word| !NAMES.contains(&word.written())) {
        let message = format!(
            "a canvas type is {}, not `{}`",
            alternatives(NAMES),
            word.written()
        );
        faults.push(Diagnostic::error(word.span(), message).suggest(word.written(), NAMES));
    }
    faults.or(CanvasType::ALL
        .into_iter()
        .filter(|kind| words.iter().any(|word| word.written() == kind.name()))
        .collect())
}
