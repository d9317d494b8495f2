//! `cairo.Context`: painting, sources, groups and settings.

use std::cell::RefCell;
use std::rc::Rc;

use cairo::{Content, Context, Matrix, Pattern, Surface, SurfacePattern};

use crate::error::Result;
use crate::language::{Call, Native, Value, native};
use crate::limits::spend;
use crate::pycairo::constants::{
    ANTIALIAS, CONTENT, FILL_RULE, LINE_CAP, LINE_JOIN, OPERATOR, enumerated,
};
use crate::pycairo::cost::{self, Shape};
use crate::pycairo::{FontFace, number, number_or, numbers, pattern, recording, surface};

/// A Cairo context, with the state that cannot be read back from it.
pub struct Canvas {
    pub(super) cr: Context,
    /// The width and height of the target.
    pub(super) size: (f64, f64),
    pub(super) state: RefCell<State>,
    saved: RefCell<Vec<State>>,
}

/// Saved and restored along with Cairo's own state.
#[derive(Clone)]
pub(super) struct State {
    /// The steps that the clips add to each drawing.
    pub clip_steps: f64,
    /// The transform under which the source was set.
    pub source_transform: Matrix,
    pub font_face: Rc<FontFace>,
}

pub fn new_context(target: &Surface) -> Result<Value> {
    spend(200)?;
    let size = match surface::wrap(target.clone())? {
        Value::Surface(image) => (image.width().into(), image.height().into()),
        Value::Recording(recording) => recording::size(&recording),
        _ => unreachable!("a surface is one of these"),
    };
    Ok(Value::Context(Rc::new(Canvas {
        cr: Context::new(target)?,
        size,
        state: RefCell::new(State {
            clip_steps: 0.0,
            source_transform: Matrix::identity(),
            font_face: Rc::default(),
        }),
        saved: RefCell::default(),
    })))
}

impl Canvas {
    pub fn save(&self) -> Result<()> {
        self.push_state()?;
        Ok(self.cr.save()?)
    }

    pub fn restore(&self) -> Result<()> {
        self.cr.restore()?;
        self.pop_state();
        Ok(())
    }

    fn push_state(&self) -> Result<()> {
        let state = self.state.borrow().clone();
        cost::pay(40.0 + f64::from(self.cr.dash_count()) + state.clip_steps)?;
        self.saved.borrow_mut().push(state);
        Ok(())
    }

    fn pop_state(&self) {
        if let Some(state) = self.saved.borrow_mut().pop() {
            self.state.replace(state);
        }
    }

    fn push_group(&self, content: Content) -> Result<Value> {
        self.push_state()?;
        cost::copy_path(self)?;
        self.cr.push_group_with_content(content);
        self.cr.status()?;
        match surface::wrap(self.cr.group_target())? {
            Value::Surface(image) => surface::count_memory(&image)?,
            _ => recording::note(&self.cr, &self.cr.source(), 0.0)?,
        }
        Ok(Value::None)
    }

    fn pop_group(&self) -> Result<Pattern> {
        cost::copy_path(self)?;
        let group = self.cr.pop_group()?;
        self.pop_state();
        Ok(group)
    }

    fn set_source(&self, source: &Pattern) -> Result<Value> {
        self.state.borrow_mut().source_transform = self.cr.matrix();
        self.cr.set_source(source)?;
        Ok(Value::None)
    }
}

pub static CLASSES: &[Native] = &[native("Context", "target", |call| {
    new_context(surface::argument(call, 0)?)
})];

pub static DRAWING: &[Native] = &[
    native("set_source_rgb", "red green blue", |call| {
        let [red, green, blue] = numbers(call, 0)?;
        change(call, &|cr| cr.set_source_rgb(red, green, blue))
    }),
    native("set_source_rgba", "red green blue alpha?", |call| {
        let [red, green, blue, alpha] = pattern::color(call, 0)?;
        change(call, &|cr| cr.set_source_rgba(red, green, blue, alpha))
    }),
    native("fill", "", |call| draw(call, Shape::Fill, &Context::fill)),
    native("stroke", "", |call| {
        draw(call, Shape::Stroke, &Context::stroke)
    }),
    native("paint", "", |call| {
        draw(call, Shape::Everything, &Context::paint)
    }),
    native("save", "", |call| {
        canvas(call).save()?;
        Ok(Value::None)
    }),
    native("restore", "", |call| {
        canvas(call).restore()?;
        Ok(Value::None)
    }),
    native("fill_preserve", "", |call| {
        draw(call, Shape::Fill, &Context::fill_preserve)
    }),
    native("stroke_preserve", "", |call| {
        draw(call, Shape::Stroke, &Context::stroke_preserve)
    }),
    native("paint_with_alpha", "alpha", |call| {
        let alpha = number(call, 0)?;
        draw(call, Shape::Everything, &|cr| cr.paint_with_alpha(alpha))
    }),
    native("set_source", "source", |call| {
        canvas(call).set_source(pattern::argument(call, 0)?)
    }),
    native("set_source_surface", "surface x? y?", |call| {
        canvas(call).set_source(&placed_surface(call)?)
    }),
    native("mask", "pattern", |call| {
        mask(call, pattern::argument(call, 0)?)
    }),
    native("mask_surface", "surface surface_x? surface_y?", |call| {
        mask(call, &placed_surface(call)?)
    }),
    native("clip", "", |call| {
        cost::clip(canvas(call)).and_then(|()| change(call, &Context::clip))
    }),
    native("clip_preserve", "", |call| {
        cost::clip(canvas(call)).and_then(|()| change(call, &Context::clip_preserve))
    }),
    native("reset_clip", "", |call| {
        canvas(call).state.borrow_mut().clip_steps = 0.0;
        change(call, &Context::reset_clip)
    }),
    native("push_group", "", |call| {
        canvas(call).push_group(Content::ColorAlpha)
    }),
    native("push_group_with_content", "content", |call| {
        canvas(call).push_group(CONTENT.argument(call, 0)?.into())
    }),
    native("pop_group", "", |call| {
        pattern::wrap(&canvas(call).pop_group()?)
    }),
    native("pop_group_to_source", "", |call| {
        canvas(call).set_source(&canvas(call).pop_group()?)
    }),
];

pub static STATE: &[Native] = &[
    native("set_operator", "operator", |call| {
        OPERATOR
            .argument(call, 0)
            .and_then(|value| change(call, &|cr| cr.set_operator(value.into())))
    }),
    native("set_antialias", "antialias", |call| {
        ANTIALIAS
            .argument(call, 0)
            .and_then(|value| change(call, &|cr| cr.set_antialias(value.into())))
    }),
    native("set_fill_rule", "fill_rule", |call| {
        FILL_RULE
            .argument(call, 0)
            .and_then(|value| change(call, &|cr| cr.set_fill_rule(value.into())))
    }),
    native("set_line_cap", "line_cap", |call| {
        LINE_CAP
            .argument(call, 0)
            .and_then(|value| change(call, &|cr| cr.set_line_cap(value.into())))
    }),
    native("set_line_join", "line_join", |call| {
        LINE_JOIN
            .argument(call, 0)
            .and_then(|value| change(call, &|cr| cr.set_line_join(value.into())))
    }),
    native("set_line_width", "width", |call| {
        set_number(call, Context::set_line_width)
    }),
    native("set_miter_limit", "limit", |call| {
        set_number(call, Context::set_miter_limit)
    }),
    native("set_tolerance", "tolerance", |call| {
        set_number(call, Context::set_tolerance)
    }),
    native("set_dash", "dashes offset?", set_dash),
    native("get_operator", "", |call| {
        enumerated(context(call).operator())
    }),
    native("get_antialias", "", |call| {
        enumerated(context(call).antialias())
    }),
    native("get_fill_rule", "", |call| {
        enumerated(context(call).fill_rule())
    }),
    native("get_line_cap", "", |call| {
        enumerated(context(call).line_cap())
    }),
    native("get_line_join", "", |call| {
        enumerated(context(call).line_join())
    }),
    native("get_line_width", "", |call| {
        Ok(Value::Float(context(call).line_width()))
    }),
    native("get_miter_limit", "", |call| {
        Ok(Value::Float(context(call).miter_limit()))
    }),
    native("get_tolerance", "", |call| {
        Ok(Value::Float(context(call).tolerance()))
    }),
    native("get_dash_count", "", |call| {
        Ok(Value::Int(context(call).dash_count().into()))
    }),
    native("get_dash", "", |call| {
        let (dashes, offset) = context(call).dash();
        Value::tuple(vec![
            Value::list(dashes.into_iter().map(Value::Float).collect())?,
            Value::Float(offset),
        ])
    }),
    native("get_source", "", |call| {
        pattern::wrap(&context(call).source())
    }),
    native("get_target", "", |call| {
        surface::wrap(context(call).target())
    }),
    native("get_group_target", "", |call| {
        surface::wrap(context(call).group_target())
    }),
    // An image has one page.
    native("show_page", "", |_| Ok(Value::None)),
    native("copy_page", "", |_| Ok(Value::None)),
];

pub fn canvas<'a>(call: &Call<'a>) -> &'a Canvas {
    let Value::Context(canvas) = call.this else {
        unreachable!("a method of contexts")
    };
    canvas
}

pub fn context<'a>(call: &Call<'a>) -> &'a Context {
    &canvas(call).cr
}

/// Makes a call that returns nothing, and reports the error that it leaves in the context.
pub fn change(call: &Call, edit: &dyn Fn(&Context)) -> Result<Value> {
    edit(context(call));
    context(call).status()?;
    Ok(Value::None)
}

fn set_number(call: &Call, set: fn(&Context, f64)) -> Result<Value> {
    let value = number(call, 0)?;
    change(call, &|cr| set(cr, value))
}

fn draw(call: &Call, shape: Shape, paint: &dyn Fn(&Context) -> cairo::Result<()>) -> Result<Value> {
    cost::draw(canvas(call), shape)?;
    paint(context(call))?;
    Ok(Value::None)
}

fn mask(call: &Call, mask: &Pattern) -> Result<Value> {
    cost::mask(canvas(call), mask)?;
    draw(call, Shape::Everything, &|cr| cr.mask(mask))
}

/// The pattern for the arguments `surface, x, y`.
fn placed_surface(call: &Call) -> Result<Pattern> {
    spend(20)?;
    let pattern = SurfacePattern::create(surface::argument(call, 0)?);
    pattern.set_matrix(Matrix::new(
        1.0,
        0.0,
        0.0,
        1.0,
        -number_or(call, 1, 0.0)?,
        -number_or(call, 2, 0.0)?,
    ));
    Ok(Pattern::clone(&pattern))
}

fn set_dash(call: &Call) -> Result<Value> {
    let dashes: Vec<f64> = call
        .items(0)?
        .iter()
        .map(Value::float)
        .collect::<Result<_>>()?;
    if !(2.0 * dashes.iter().sum::<f64>()).is_finite() {
        return Err(call.invalid(0, "must be finite"));
    }
    let offset = number_or(call, 1, 0.0)?;
    change(call, &|cr| cr.set_dash(&dashes, offset))
}
