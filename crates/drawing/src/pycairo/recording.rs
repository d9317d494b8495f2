//! `cairo.RecordingSurface`.
//!
//! Cairo draws a recording again each time that it is used, so each one keeps the price of what it holds.

use std::cell::Cell;
use std::rc::Rc;

use cairo::{
    Context, Extend, Pattern, RecordingSurface, Rectangle, Surface, SurfacePattern, SurfaceType,
    UserDataKey,
};

use crate::error::Result;
use crate::image::check_size;
use crate::language::{Call, Native, Value, native};
use crate::pycairo::constants::CONTENT;
use crate::pycairo::cost::{check_reach, pay};
use crate::pycairo::numbers;
use crate::pycairo::paths::RECTANGLE;

/// Drawing on a recording without bounds is priced as if it had this width and height.
const NOMINAL_SIDE: f64 = 256.0;
/// Cairo keeps each call in memory, which this price bounds.
const STEPS_TO_KEEP: f64 = 200.0;
/// The same for an image that Cairo may copy.
const STEPS_PER_COPIED_PIXEL: f64 = 0.25;

static PRICE: UserDataKey<Cell<f64>> = UserDataKey::new();

pub static CLASSES: &[Native] = &[
    native("RecordingSurface", "content extents", create),
    native("Rectangle", "x y width height", |call| {
        Value::record(&numbers::<4>(call, 0)?, &RECTANGLE)
    }),
];

pub static METHODS: &[Native] = &[
    native("ink_extents", "", |call| {
        pay(price(this(call)))?;
        Value::floats(&<[f64; 4]>::from(this(call).ink_extents()))
    }),
    native("get_extents", "", |call| match this(call).extents() {
        Some(own) => Value::record(&[own.x(), own.y(), own.width(), own.height()], &RECTANGLE),
        None => Ok(Value::None),
    }),
];

fn this<'a>(call: &Call<'a>) -> &'a RecordingSurface {
    let Value::Recording(recording) = call.this else {
        unreachable!("a method of recordings")
    };
    recording
}

fn create(call: &Call) -> Result<Value> {
    pay(STEPS_TO_KEEP)?;
    let content = CONTENT.argument(call, 0)?.into();
    let extents = match call.value(1) {
        Value::None => None,
        _ => Some(extents_argument(call, 1)?),
    };
    Ok(Value::Recording(RecordingSurface::create(
        content, extents,
    )?))
}

fn extents_argument(call: &Call, index: usize) -> Result<Rectangle> {
    let numbers: Result<Vec<f64>> = call.items(index)?.iter().map(Value::float).collect();
    let [x, y, width, height] = numbers?[..] else {
        return Err(call.invalid(index, "must be `None` or four numbers"));
    };
    for number in [x, y, width, height] {
        check_reach("a recording", number)?;
    }
    if width < 0.0 || height < 0.0 {
        return Err(call.invalid(index, "must not have a negative size"));
    }
    check_size(width.max(1.0) as u64, height.max(1.0) as u64)?;
    Ok(Rectangle::new(x, y, width, height))
}

/// The width and height by which drawing on `recording` is priced.
pub fn size(recording: &RecordingSurface) -> (f64, f64) {
    let extents = recording.extents();
    extents.map_or((NOMINAL_SIDE, NOMINAL_SIDE), |own| {
        (own.width(), own.height())
    })
}

fn price(recording: &Surface) -> f64 {
    recording.user_data(&PRICE).map_or(0.0, |price| price.get())
}

fn surface_of(pattern: &Pattern) -> Option<Surface> {
    SurfacePattern::try_from(pattern.clone())
        .ok()?
        .surface()
        .ok()
}

/// Adds the `steps` of a call that uses `pattern` to the recording that `cr` draws on, if it is one.
pub fn note(cr: &Context, pattern: &Pattern, steps: f64) -> Result<()> {
    let target = cr.group_target();
    if target.type_() != SurfaceType::Recording {
        return Ok(());
    }
    let image = surface_of(pattern).and_then(|surface| cairo::ImageSurface::try_from(surface).ok());
    let pixels = image.map_or(0.0, |image| {
        f64::from(image.width()) * f64::from(image.height())
    });
    pay(STEPS_TO_KEEP + pixels * STEPS_PER_COPIED_PIXEL)?;
    let total = price(&target) + steps + STEPS_TO_KEEP;
    match target.user_data(&PRICE) {
        Some(price) => price.set(total),
        None => target.set_user_data(&PRICE, Rc::new(Cell::new(total)))?,
    }
    Ok(())
}

/// Drawing the recording in `pattern`, if it holds one, into `area` pixels. `zoom` is how much its areas grow.
pub fn replay_steps(pattern: &Pattern, zoom: f64, area: f64) -> f64 {
    let recording =
        surface_of(pattern).and_then(|surface| RecordingSurface::try_from(surface).ok());
    let Some(recording) = recording else {
        return 0.0;
    };
    let (width, height) = size(&recording);
    let own_area = (width * height).max(1.0);
    // To repeat a recording, Cairo first draws all of it into an image.
    let tile = if pattern.extend() == Extend::None {
        0.0
    } else {
        own_area * zoom
    };
    let growth = if recording.extents().is_some() {
        zoom
    } else {
        zoom.max(area / own_area)
    };
    price(&recording) * growth.max(1.0) + tile * STEPS_PER_COPIED_PIXEL
}
