//! `cairo.ImageSurface`, and the methods of every surface.

use std::rc::Rc;

use cairo::{Content, Format, ImageSurface, RecordingSurface, Surface, UserDataKey};

use crate::error::{Fault, Result, fail};
use crate::heap::Lease;
use crate::image::check_size;
use crate::language::{Call, Native, Value, native};
use crate::limits::spend;
use crate::pycairo::constants::{CONTENT, FORMAT, enumerated};
use crate::pycairo::cost::check_reach;
use crate::pycairo::numbers;

pub static CLASSES: &[Native] = &[
    native("ImageSurface", "format width height", |call| {
        create(call, FORMAT.argument(call, 0)?.into())
    }),
    native("Surface", "", |_| {
        fail!("`Surface` is abstract: make an `ImageSurface`")
    }),
];

pub static IMAGE: &[Native] = &[
    native("get_width", "", |call| {
        Ok(Value::Int(this(call).width().into()))
    }),
    native("get_height", "", |call| {
        Ok(Value::Int(this(call).height().into()))
    }),
    native("get_stride", "", |call| {
        Ok(Value::Int(this(call).stride().into()))
    }),
    native("get_format", "", |call| enumerated(this(call).format())),
    native(
        "create_similar",
        "content width height",
        |call| match CONTENT.argument(call, 0)?.into() {
            Content::Color => create(call, Format::Rgb24),
            Content::Alpha => create(call, Format::A8),
            _ => create(call, Format::ARgb32),
        },
    ),
];

pub static COMMON: &[Native] = &[
    native("get_content", "", |call| enumerated(any(call).content())),
    native("create_similar_image", "format width height", |call| {
        create(call, FORMAT.argument(call, 0)?.into())
    }),
    native("set_device_offset", "x_offset y_offset", |call| {
        let [x, y] = numbers(call, 0)?;
        check_reach("a device offset", x.abs().max(y.abs()))?;
        any(call).set_device_offset(x, y);
        Ok(Value::None)
    }),
    native("get_device_offset", "", |call| {
        Value::floats(&<[f64; 2]>::from(any(call).device_offset()))
    }),
    // Scripts never touch pixels behind Cairo's back, and the picture is read after they end.
    native("flush", "", |_| Ok(Value::None)),
    native("mark_dirty", "", |_| Ok(Value::None)),
    native("finish", "", |_| Ok(Value::None)),
];

fn this<'a>(call: &Call<'a>) -> &'a ImageSurface {
    let Value::Surface(surface) = call.this else {
        unreachable!("a method of surfaces")
    };
    surface
}

fn any<'a>(call: &Call<'a>) -> &'a Surface {
    held_by(call.this).expect("a method of surfaces")
}

fn held_by(value: &Value) -> Option<&Surface> {
    match value {
        Value::Surface(image) => Some(image),
        Value::Recording(recording) => Some(recording),
        _ => None,
    }
}

pub fn argument<'a>(call: &'a Call, index: usize) -> Result<&'a Surface> {
    held_by(call.value(index)).ok_or_else(|| call.expected(index, "a surface"))
}

fn create(call: &Call, format: Format) -> Result<Value> {
    new_surface(format, call.int(1)?, call.int(2)?).map(Value::Surface)
}

pub fn new_surface(format: Format, width: i64, height: i64) -> Result<ImageSurface> {
    if width < 0 || height < 0 {
        fail!("the size of a surface must not be negative");
    }
    check_size(width.max(1) as u64, height.max(1) as u64)?;
    let surface = ImageSurface::create(format, width as i32, height as i32)?;
    count_memory(&surface)?;
    Ok(surface)
}

/// Counts a new surface against the limits for as long as Cairo keeps it.
pub fn count_memory(surface: &ImageSurface) -> Result<()> {
    static LEASE: UserDataKey<Lease> = UserDataKey::new();
    let bytes = surface.stride() as usize * surface.height() as usize + 1024;
    spend(40 + bytes / 512)?;
    Ok(surface.set_user_data(&LEASE, Rc::new(Lease::new(bytes)?))?)
}

pub fn wrap(surface: Surface) -> Result<Value> {
    surface.status()?;
    ImageSurface::try_from(surface)
        .map(Value::Surface)
        .or_else(|other| RecordingSurface::try_from(other).map(Value::Recording))
        .map_err(|_| Fault::new("only image and recording surfaces are supported"))
}
