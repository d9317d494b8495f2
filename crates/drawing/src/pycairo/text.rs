//! Text, by Cairo's "toy" font interface.

use std::cell::RefCell;
use std::rc::Rc;

use cairo::FontOptions;

use crate::error::{Result, fail};
use crate::fonts::FontUse;
use crate::language::{Call, Native, Value, native};
use crate::limits::spend;
use crate::pycairo::constants::{
    ANTIALIAS, FONT_SLANT, FONT_WEIGHT, HINT_METRICS, HINT_STYLE, SUBPIXEL_ORDER, enumerated,
};
use crate::pycairo::context::{canvas, change, context};
use crate::pycairo::cost::{self, Shape};
use crate::pycairo::{matrix, number};

/// The price of asking the system for a font.
const FONT_MATCH_STEPS: usize = 8_000;

/// A `cairo.ToyFontFace`. cairo-rs's `FontFace` will not do: without GLib, cloning one or getting
/// one from a context takes no reference, and so frees it twice.
#[derive(Default)]
pub struct FontFace {
    family: String,
    slant: i32,
    weight: i32,
}

pub static CLASSES: &[Native] = &[
    native("ToyFontFace", "family? slant? weight?", |call| {
        new_face(call).map(Value::FontFace)
    }),
    native(
        "FontOptions",
        "| antialias? subpixel_order? hint_style? hint_metrics?",
        |call| {
            let mut options = FontOptions::new()?;
            options.set_antialias(ANTIALIAS.argument(call, 0)?.into());
            options.set_subpixel_order(SUBPIXEL_ORDER.argument(call, 1)?.into());
            options.set_hint_style(HINT_STYLE.argument(call, 2)?.into());
            options.set_hint_metrics(HINT_METRICS.argument(call, 3)?.into());
            wrap_options(options)
        },
    ),
];

pub static CONTEXT: &[Native] = &[
    native("select_font_face", "family? slant? weight?", |call| {
        select(call, new_face(call)?)
    }),
    native("set_font_face", "font_face", |call| match call.value(0) {
        Value::FontFace(face) => select(call, face.clone()),
        Value::None => select(call, Rc::default()),
        _ => Err(call.expected(0, "a `cairo.ToyFontFace`")),
    }),
    native("get_font_face", "", |call| {
        Ok(Value::FontFace(
            canvas(call).state.borrow().font_face.clone(),
        ))
    }),
    native("set_font_size", "size", |call| {
        number(call, 0).and_then(|size| change(call, &|cr| cr.set_font_size(size)))
    }),
    native("set_font_matrix", "matrix", |call| {
        matrix::argument(call, 0).and_then(|matrix| change(call, &|cr| cr.set_font_matrix(matrix)))
    }),
    native("get_font_matrix", "", |call| {
        Value::matrix(context(call).font_matrix())
    }),
    native("set_font_options", "font_options", |call| {
        match call.value(0) {
            Value::FontOptions(options) => {
                change(call, &|cr| cr.set_font_options(&options.borrow()))
            }
            _ => Err(call.expected(0, "a `cairo.FontOptions`")),
        }
    }),
    native("get_font_options", "", |call| {
        wrap_options(context(call).font_options()?)
    }),
    native("show_text", "text", |call| {
        let text = typeset(call, text(call)?)?;
        cost::draw(canvas(call), Shape::Everything)?;
        context(call).show_text(text)?;
        Ok(Value::None)
    }),
    native("text_path", "text", |call| {
        typeset(call, text(call)?).and_then(|text| change(call, &|cr| cr.text_path(text)))
    }),
    native("text_extents", "text", |call| {
        let ink = context(call).text_extents(typeset(call, text(call)?)?)?;
        Value::record(
            &[
                ink.x_bearing(),
                ink.y_bearing(),
                ink.width(),
                ink.height(),
                ink.x_advance(),
                ink.y_advance(),
            ],
            &TEXT_EXTENTS,
        )
    }),
    native("font_extents", "", |call| {
        typeset(call, "")?;
        let font = context(call).font_extents()?;
        Value::record(
            &[
                font.ascent(),
                font.descent(),
                font.height(),
                font.max_x_advance(),
                font.max_y_advance(),
            ],
            &FONT_EXTENTS,
        )
    }),
];

static TEXT_EXTENTS: &[&str] = &[
    "x_bearing",
    "y_bearing",
    "width",
    "height",
    "x_advance",
    "y_advance",
];
static FONT_EXTENTS: &[&str] = &[
    "ascent",
    "descent",
    "height",
    "max_x_advance",
    "max_y_advance",
];

pub static FACE: &[Native] = &[
    native("get_family", "", |call| Value::text(&face(call).family)),
    native("get_slant", "", |call| enumerated(face(call).slant)),
    native("get_weight", "", |call| enumerated(face(call).weight)),
];

pub static OPTIONS: &[Native] = &[
    native("set_antialias", "antialias", |call| {
        set(call, ANTIALIAS.argument(call, 0)?, |options, value| {
            options.set_antialias(value.into())
        })
    }),
    native("set_subpixel_order", "subpixel_order", |call| {
        set(call, SUBPIXEL_ORDER.argument(call, 0)?, |options, value| {
            options.set_subpixel_order(value.into())
        })
    }),
    native("set_hint_style", "hint_style", |call| {
        set(call, HINT_STYLE.argument(call, 0)?, |options, value| {
            options.set_hint_style(value.into())
        })
    }),
    native("set_hint_metrics", "hint_metrics", |call| {
        set(call, HINT_METRICS.argument(call, 0)?, |options, value| {
            options.set_hint_metrics(value.into())
        })
    }),
    native("get_antialias", "", |call| {
        enumerated(options(call).borrow().antialias())
    }),
    native("get_subpixel_order", "", |call| {
        enumerated(options(call).borrow().subpixel_order())
    }),
    native("get_hint_style", "", |call| {
        enumerated(options(call).borrow().hint_style())
    }),
    native("get_hint_metrics", "", |call| {
        enumerated(options(call).borrow().hint_metrics())
    }),
    native("copy", "", |call| {
        wrap_options(options(call).borrow().clone())
    }),
];

/// The first argument, as text that C can hold.
fn text<'a>(call: &'a Call) -> Result<&'a str> {
    let text = if call.passed(0).is_some() {
        call.text(0)?
    } else {
        ""
    };
    if text.contains('\0') {
        return Err(call.invalid(0, "must not hold a null character"));
    }
    Ok(text)
}

/// Pays for laying out `text`, and notes how the picture now depends on the machine's fonts.
fn typeset<'t>(call: &Call, text: &'t str) -> Result<&'t str> {
    cost::text(context(call), text)?;
    let family = &canvas(call).state.borrow().font_face.family;
    let font_use = FontUse::of(context(call), family, text)?;
    call.machine.font_use.update(|so_far| so_far.max(font_use));
    Ok(text)
}

fn new_face(call: &Call) -> Result<Rc<FontFace>> {
    let family = text(call)?;
    if family.len() > 256 {
        fail!("the name of a font passes the limit of 256 bytes");
    }
    spend(30)?;
    Ok(Rc::new(FontFace {
        family: family.to_owned(),
        slant: FONT_SLANT.argument(call, 1)?,
        weight: FONT_WEIGHT.argument(call, 2)?,
    }))
}

fn select(call: &Call, face: Rc<FontFace>) -> Result<Value> {
    spend(FONT_MATCH_STEPS)?;
    canvas(call).state.borrow_mut().font_face = face.clone();
    change(call, &|cr| {
        cr.select_font_face(&face.family, face.slant.into(), face.weight.into())
    })
}

fn face<'a>(call: &Call<'a>) -> &'a FontFace {
    let Value::FontFace(face) = call.this else {
        unreachable!("a method of font faces")
    };
    face
}

fn wrap_options(options: FontOptions) -> Result<Value> {
    spend(10)?;
    Ok(Value::FontOptions(Rc::new(RefCell::new(options))))
}

fn options<'a>(call: &Call<'a>) -> &'a RefCell<FontOptions> {
    let Value::FontOptions(options) = call.this else {
        unreachable!("a method of font options")
    };
    options
}

fn set(call: &Call, value: i32, setter: fn(&mut FontOptions, i32)) -> Result<Value> {
    setter(&mut options(call).borrow_mut(), value);
    Ok(Value::None)
}
