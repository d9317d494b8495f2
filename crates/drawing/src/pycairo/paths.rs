//! Builds, copies and measures a context's path.

use cairo::{Context, Path, PathSegment};

use crate::error::{Result, fail};
use crate::language::{Call, Native, Value, native};
use crate::pycairo::context::{canvas, change, context};
use crate::pycairo::cost::{self, Shape};
use crate::pycairo::{matrix, numbers};

pub static METHODS: &[Native] = &[
    native("rectangle", "x y width height", |call| {
        let [x, y, width, height] = numbers(call, 0)?;
        cost::points(
            context(call),
            &[x, y, x + width, y, x, y + height, x + width, y + height],
            false,
        )?;
        change(call, &|cr| cr.rectangle(x, y, width, height))
    }),
    native("move_to", "x y", |call| line(call, Context::move_to, false)),
    native("line_to", "x y", |call| line(call, Context::line_to, false)),
    native("curve_to", "x1 y1 x2 y2 x3 y3", |call| {
        curve(call, Context::curve_to, false)
    }),
    native("rel_move_to", "dx dy", |call| {
        line(call, Context::rel_move_to, true)
    }),
    native("rel_line_to", "dx dy", |call| {
        line(call, Context::rel_line_to, true)
    }),
    native("rel_curve_to", "dx1 dy1 dx2 dy2 dx3 dy3", |call| {
        curve(call, Context::rel_curve_to, true)
    }),
    native("arc", "xc yc radius angle1 angle2", |call| {
        arc(call, Context::arc)
    }),
    native("arc_negative", "xc yc radius angle1 angle2", |call| {
        arc(call, Context::arc_negative)
    }),
    native("close_path", "", |call| change(call, &Context::close_path)),
    native("new_path", "", |call| change(call, &Context::new_path)),
    native("new_sub_path", "", |call| {
        change(call, &Context::new_sub_path)
    }),
    native("has_current_point", "", |call| {
        Ok(Value::Bool(context(call).has_current_point()?))
    }),
    native("get_current_point", "", |call| {
        matrix::point(context(call).current_point()?)
    }),
    native("copy_path", "", |call| to_list(&context(call).copy_path()?)),
    native("copy_path_flat", "", |call| {
        cost::measure(canvas(call), Shape::Fill)?;
        to_list(&context(call).copy_path_flat()?)
    }),
    native("append_path", "path", append),
    native("path_extents", "", |call| {
        extents(call, Shape::Fill, Context::path_extents)
    }),
    native("fill_extents", "", |call| {
        extents(call, Shape::Fill, Context::fill_extents)
    }),
    native("stroke_extents", "", |call| {
        extents(call, Shape::Stroke, Context::stroke_extents)
    }),
    native("clip_extents", "", |call| {
        extents(call, Shape::Everything, Context::clip_extents)
    }),
    native("in_fill", "x y", |call| {
        hit(call, Shape::Fill, Context::in_fill)
    }),
    native("in_stroke", "x y", |call| {
        hit(call, Shape::Stroke, Context::in_stroke)
    }),
    native("in_clip", "x y", |call| {
        hit(call, Shape::Everything, Context::in_clip)
    }),
    native("copy_clip_rectangle_list", "", |call| {
        cost::measure(canvas(call), Shape::Everything)?;
        let rectangles = context(call).copy_clip_rectangle_list()?;
        let record = |each: &cairo::Rectangle| {
            Value::record(
                &[each.x(), each.y(), each.width(), each.height()],
                &RECTANGLE,
            )
        };
        Value::list(rectangles.iter().map(record).collect::<Result<_>>()?)
    }),
];

pub static RECTANGLE: &[&str] = &["x", "y", "width", "height"];

fn line(call: &Call, add: fn(&Context, f64, f64), relative: bool) -> Result<Value> {
    let [x, y] = numbers(call, 0)?;
    cost::points(context(call), &[x, y], relative)?;
    change(call, &|cr| add(cr, x, y))
}

fn curve(
    call: &Call,
    add: fn(&Context, f64, f64, f64, f64, f64, f64),
    relative: bool,
) -> Result<Value> {
    let points @ [x1, y1, x2, y2, x3, y3] = numbers(call, 0)?;
    cost::points(context(call), &points, relative)?;
    change(call, &|cr| add(cr, x1, y1, x2, y2, x3, y3))
}

fn arc(call: &Call, add: fn(&Context, f64, f64, f64, f64, f64)) -> Result<Value> {
    let [x, y, radius, start, end] = numbers(call, 0)?;
    cost::arc(context(call), (x, y), radius, start, end)?;
    change(call, &|cr| add(cr, x, y, radius, start, end))
}

type Extents = (f64, f64, f64, f64);

fn extents(
    call: &Call,
    shape: Shape,
    measure: fn(&Context) -> cairo::Result<Extents>,
) -> Result<Value> {
    cost::measure(canvas(call), shape)?;
    Value::floats(&<[f64; 4]>::from(measure(context(call))?))
}

fn hit(
    call: &Call,
    shape: Shape,
    test: fn(&Context, f64, f64) -> cairo::Result<bool>,
) -> Result<Value> {
    let [x, y] = numbers(call, 0)?;
    cost::points(context(call), &[x, y], false)?;
    cost::measure(canvas(call), shape)?;
    Ok(Value::Bool(test(context(call), x, y)?))
}

/// A path as cairocffi gives it: a list of `(cairo.PATH_…, coordinates)`.
pub fn to_list(path: &Path) -> Result<Value> {
    let mut segments = Vec::new();
    for segment in path.iter() {
        let (kind, coordinates) = match segment {
            PathSegment::MoveTo(point) => (0, matrix::point(point)?),
            PathSegment::LineTo(point) => (1, matrix::point(point)?),
            PathSegment::CurveTo(a, b, c) => (2, Value::floats(&[a.0, a.1, b.0, b.1, c.0, c.1])?),
            PathSegment::ClosePath => (3, Value::floats(&[])?),
        };
        segments.push(Value::tuple(vec![Value::Int(kind), coordinates])?);
    }
    Value::list(segments)
}

fn append(call: &Call) -> Result<Value> {
    let cr = context(call);
    for segment in call.items(0)? {
        let parts = call.machine.collect(&segment)?;
        let [kind, coordinates] = parts.as_slice() else {
            fail!("a path is a list of `(kind, coordinates)`")
        };
        let coordinates: Vec<f64> = call
            .machine
            .collect(coordinates)?
            .iter()
            .map(Value::float)
            .collect::<Result<_>>()?;
        cost::points(cr, &coordinates, false)?;
        match (kind.int()?, coordinates.as_slice()) {
            (0, &[x, y]) => cr.move_to(x, y),
            (1, &[x, y]) => cr.line_to(x, y),
            (2, &[x1, y1, x2, y2, x3, y3]) => cr.curve_to(x1, y1, x2, y2, x3, y3),
            (3, []) => cr.close_path(),
            (kind, _) => fail!(
                "no path segment has the kind {kind} and a length of {}",
                coordinates.len()
            ),
        }
    }
    cr.status()?;
    Ok(Value::None)
}
