//! The images of `expected` and `cairo_reference`, each distinct script drawn once.

use std::hash::Hash;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashMap;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Kind, Result};
use wptsmith_core::limits::SCRIPT_STEPS_PER_STEP;
use wptsmith_core::threads::{self, lock};
use wptsmith_drawing as drawing;
use wptsmith_drawing::{FontUse, Image, ScriptError};
use wptsmith_jinja as jinja;

use crate::content::Content;
use crate::definition::Cell;
use crate::definition::agreed;

/// Pixels that are kept to save work: cells that another grid may have too, and images not yet encoded.
const KEPT_PIXELS: usize = 16 << 20;

#[derive(Clone)]
pub struct Picture {
    pub png: Content,
    pub font_use: FontUse,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Drawing {
    scripts: Vec<Arc<str>>,
    size: (u32, u32),
    columns: u32,
    /// WPT's generator lays out even a lone reference as a grid, where its device offset counts.
    is_reference: bool,
}

#[derive(Clone)]
enum Failure {
    /// In the script of this cell.
    Script(usize, Arc<ScriptError>),
    Image(String),
    Budget(Diagnostics),
}

type Cache<K, V> = Mutex<HashMap<K, Arc<OnceLock<V>>>>;
/// The outcome of a script, and the steps that it took.
type DrawnCell = (std::result::Result<Arc<Image>, Arc<ScriptError>>, u64);

#[derive(Default)]
pub struct Pictures {
    pictures: Cache<Drawing, std::result::Result<Picture, Failure>>,
    cells: Cache<(Arc<str>, (u32, u32)), DrawnCell>,
    kept_pixels: AtomicUsize,
}

fn cached<K: Hash + Eq, V: Clone>(cache: &Cache<K, V>, key: K, compute: impl FnOnce() -> V) -> V {
    let slot = Arc::clone(lock(cache).entry(key).or_default());
    slot.get_or_init(compute).clone()
}

impl Pictures {
    /// Draws an `expected` script, which names its size in its first line.
    pub fn expected(&self, cell: &Arc<Cell>, text: &str) -> Result<Picture> {
        let is_content = |line: &&str| !line.trim().is_empty() && !line.trim().starts_with('#');
        let start: usize = text
            .split_inclusive('\n')
            .take_while(|line| !is_content(line))
            .map(str::len)
            .sum();
        let line = text[start..].lines().next().unwrap_or_default();
        let end = start + line.len();
        let words: Vec<&str> = line
            .split('#')
            .next()
            .unwrap_or_default()
            .split_whitespace()
            .collect();
        let at_line =
            |message: String| Diagnostic::error(&cell.trace("expected", start..end), message);
        let size = match words[..] {
            ["size", width, height] => side(width).zip(side(height)),
            _ => None,
        };
        let Some((width, height)) = size else {
            let error = at_line("`expected` is `green`, `clear`, or a script that starts with a line `size WIDTH HEIGHT`".into());
            return Err(error.suggest(line.trim(), ["green", "clear"]).into());
        };
        drawing::check_size(width, height).map_err(at_line)?;
        let drawing = Drawing {
            scripts: vec![text[end..].into()],
            size: (width as u32, height as u32),
            columns: 1,
            is_reference: false,
        };
        self.draw(drawing, cell, "expected")
            .map_err(|failure| explain(failure, std::slice::from_ref(cell), "expected", end))
    }

    /// Draws the `cairo_reference` of each cell, and lays them out row by row.
    pub fn reference(&self, cells: &[Arc<Cell>], columns: usize) -> Result<Picture> {
        const KEY: &str = "cairo_reference";
        let (width, height) = agreed(cells, "size", pixel_size, |size| format!("{size:?}"))?;
        let rows = cells.len().div_ceil(columns);
        drawing::check_size(
            width.saturating_mul(columns as u64),
            height.saturating_mul(rows as u64),
        )
        .map_err(|message| Diagnostic::error(cells[0].variant.span_of("size"), message))?;
        let scripts = cells
            .iter()
            .map(|cell| Ok(cell.text(KEY)?.unwrap_or_default()))
            .collect::<Result<_>>()?;
        let drawing = Drawing {
            scripts,
            size: (width as u32, height as u32),
            columns: columns as u32,
            is_reference: true,
        };
        self.draw(drawing, &cells[0], KEY)
            .map_err(|failure| explain(failure, cells, KEY, 0))
    }

    fn draw(
        &self,
        drawing: Drawing,
        Cell { variant, .. }: &Cell,
        key: &str,
    ) -> std::result::Result<Picture, Failure> {
        let pay = |steps| {
            let steps = steps / SCRIPT_STEPS_PER_STEP;
            let paid = variant.engine.budget.add_steps(steps, variant.span_of(key));
            paid.map_err(Failure::Budget)
        };
        // No thread holds a picture while it helps with other work, so none can wait for itself.
        let begun = lock(&self.pictures).get(&drawing).cloned();
        threads::help_while(|| {
            begun
                .as_ref()
                .is_some_and(|picture| picture.get().is_none())
        });
        cached(&self.pictures, drawing.clone(), || {
            let (width, height) = drawing.size;
            let image = match &drawing.scripts[..] {
                [only] if drawing.columns == 1 => {
                    let image = drawing::draw(only, width, height);
                    pay(drawing::steps_taken())?;
                    let image = image.map_err(|error| Failure::Script(0, Arc::new(error)))?;
                    if drawing.is_reference && image.has_device_offset() {
                        Image::grid(&[&image], 1).map_err(Failure::Image)?
                    } else {
                        image
                    }
                }
                scripts => {
                    let mut drawn = HashMap::default();
                    for (index, script) in scripts.iter().enumerate() {
                        if !drawn.contains_key(script) {
                            // Chance decides which cells are kept, so a kept one is paid for too.
                            let (image, steps) = self.draw_cell(script, drawing.size);
                            pay(steps)?;
                            drawn.insert(
                                script,
                                image.map_err(|error| Failure::Script(index, error))?,
                            );
                        }
                    }
                    let cells: Vec<_> = scripts.iter().map(|script| &*drawn[script]).collect();
                    Image::grid(&cells, drawing.columns).map_err(Failure::Image)?
                }
            };
            let font_use = image.font_use();
            let png = if self.can_keep(image.width(), image.height()) {
                Content::of_image(image)
            } else {
                image.to_png().map_err(Failure::Image)?.as_slice().into()
            };
            Ok(Picture { png, font_use })
        })
    }

    fn can_keep(&self, width: u32, height: u32) -> bool {
        let pixels = width as usize * height as usize;
        self.kept_pixels.fetch_add(pixels, Relaxed) + pixels <= KEPT_PIXELS
    }

    fn draw_cell(&self, script: &Arc<str>, size @ (width, height): (u32, u32)) -> DrawnCell {
        let key = (Arc::clone(script), size);
        cached(&self.cells, key.clone(), || {
            if !self.can_keep(width, height) {
                lock(&self.cells).remove(&key);
            }
            let image = drawing::draw(script, width, height);
            (
                image.map(Arc::new).map_err(Arc::new),
                drawing::steps_taken(),
            )
        })
    }
}

/// A width or height: a whole number above 0.
fn side(text: &str) -> Option<u64> {
    let digits = text.trim();
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    // A number that overflows is refused later, as too large.
    let length = digits.parse().unwrap_or(u64::MAX);
    if length == 0 { None } else { Some(length) }
}

fn pixel_size(cell: &Arc<Cell>) -> Result<(u64, u64)> {
    let size = cell.get("size")?.unwrap_or_default();
    let side_at = |index| {
        let value = size.get_item_by_index(index).ok()?;
        side(&jinja::to_text(&value).ok()?)
    };
    side_at(0).zip(side_at(1)).ok_or_else(|| {
        Diagnostic::error(
            cell.variant.span_of("size"),
            "a `cairo_reference` needs a `size` of two whole numbers above 0",
        )
        .into()
    })
}

/// The script starts at `offset` of the parameter `key`.
fn explain(failure: Failure, cells: &[Arc<Cell>], key: &str, offset: usize) -> Diagnostics {
    match failure {
        Failure::Budget(overrun) => overrun,
        Failure::Image(message) => Diagnostic::error(cells[0].variant.span_of(key), message).into(),
        Failure::Script(index, error) => {
            let span =
                cells[index].trace(key, offset + error.range.start..offset + error.range.end);
            cells[index].blame(
                Diagnostic {
                    kind: if error.is_limit {
                        Kind::Limit
                    } else {
                        Kind::Other
                    },
                    help: error.help.clone(),
                    ..Diagnostic::error(&span, &error.message)
                }
                .into(),
            )
        }
    }
}
