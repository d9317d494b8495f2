//! Solid colours, surface patterns, gradients and meshes.

use cairo::{
    Gradient, LinearGradient, Mesh, MeshCorner, Pattern, PatternType, RadialGradient, SolidPattern,
    SurfacePattern,
};

use crate::error::{Result, fail};
use crate::language::{Call, Native, Value, native};
use crate::limits::spend;
use crate::pycairo::constants::{EXTEND, FILTER, enumerated};
use crate::pycairo::{matrix, number_or, numbers, paths, surface};

pub static CLASSES: &[Native] = &[
    native("SolidPattern", "red green blue alpha?", |call| {
        let [red, green, blue, alpha] = color(call, 0)?;
        wrap(&SolidPattern::from_rgba(red, green, blue, alpha))
    }),
    native("SurfacePattern", "surface", |call| {
        wrap(&SurfacePattern::create(surface::argument(call, 0)?))
    }),
    native("LinearGradient", "x0 y0 x1 y1", |call| {
        let [x0, y0, x1, y1] = numbers(call, 0)?;
        wrap(&LinearGradient::new(x0, y0, x1, y1))
    }),
    native(
        "RadialGradient",
        "cx0 cy0 radius0 cx1 cy1 radius1",
        |call| {
            let [x0, y0, radius0, x1, y1, radius1] = numbers(call, 0)?;
            wrap(&RadialGradient::new(x0, y0, radius0, x1, y1, radius1))
        },
    ),
    native("MeshPattern", "", |_| wrap(&Mesh::new())),
    native("Pattern", "", |_| {
        fail!("`Pattern` is abstract: make a `SolidPattern` or a `SurfacePattern`")
    }),
    native("Gradient", "", |_| {
        fail!("`Gradient` is abstract: make a `LinearGradient` or a `RadialGradient`")
    }),
];

pub static COMMON: &[Native] = &[
    native("set_extend", "extend", |call| {
        EXTEND
            .argument(call, 0)
            .and_then(|extend| change(call, &|| this(call).set_extend(extend.into())))
    }),
    native("set_filter", "filter", |call| {
        FILTER
            .argument(call, 0)
            .and_then(|filter| change(call, &|| this(call).set_filter(filter.into())))
    }),
    native("set_matrix", "matrix", |call| {
        matrix::argument(call, 0).and_then(|matrix| change(call, &|| this(call).set_matrix(matrix)))
    }),
    native("get_extend", "", |call| enumerated(this(call).extend())),
    native("get_filter", "", |call| enumerated(this(call).filter())),
    native("get_matrix", "", |call| Value::matrix(this(call).matrix())),
];

pub static SOLID: &[Native] = &[native("get_rgba", "", |call| {
    Value::floats(&<[f64; 4]>::from(this_as::<SolidPattern>(call).rgba()?))
})];

pub static SURFACE: &[Native] = &[native("get_surface", "", |call| {
    surface::wrap(this_as::<SurfacePattern>(call).surface()?)
})];

pub static GRADIENT: &[Native] = &[
    native("add_color_stop_rgb", "offset red green blue", |call| {
        let [red, green, blue] = numbers(call, 1)?;
        add_stop(call, [red, green, blue, 1.0])
    }),
    native(
        "add_color_stop_rgba",
        "offset red green blue alpha?",
        |call| add_stop(call, color(call, 1)?),
    ),
    native("get_color_stops", "", stops),
    native("get_color_stops_rgba", "", stops),
];

pub static LINEAR: &[Native] = &[native("get_linear_points", "", |call| {
    Value::floats(&<[f64; 4]>::from(
        this_as::<LinearGradient>(call).linear_points()?,
    ))
})];

pub static RADIAL: &[Native] = &[native("get_radial_circles", "", |call| {
    Value::floats(&<[f64; 6]>::from(
        this_as::<RadialGradient>(call).radial_circles()?,
    ))
})];

pub static MESH: &[Native] = &[
    native("begin_patch", "", |call| {
        spend(60).and_then(|()| change(call, &|| mesh(call).begin_patch()))
    }),
    native("end_patch", "", |call| {
        change(call, &|| mesh(call).end_patch())
    }),
    native("move_to", "x y", |call| {
        numbers(call, 0).and_then(|[x, y]| change(call, &|| mesh(call).move_to(x, y)))
    }),
    native("line_to", "x y", |call| {
        numbers(call, 0).and_then(|[x, y]| change(call, &|| mesh(call).line_to(x, y)))
    }),
    native("curve_to", "x1 y1 x2 y2 x3 y3", |call| {
        let [x1, y1, x2, y2, x3, y3] = numbers(call, 0)?;
        change(call, &|| mesh(call).curve_to(x1, y1, x2, y2, x3, y3))
    }),
    native("set_control_point", "point_num x y", |call| {
        let (corner, [x, y]) = (corner(call, 0)?, numbers(call, 1)?);
        change(call, &|| mesh(call).set_control_point(corner, x, y))
    }),
    native(
        "set_corner_color_rgb",
        "corner_num red green blue",
        |call| {
            let (corner, [red, green, blue]) = (corner(call, 0)?, numbers(call, 1)?);
            change(call, &|| {
                mesh(call).set_corner_color_rgb(corner, red, green, blue)
            })
        },
    ),
    native(
        "set_corner_color_rgba",
        "corner_num red green blue alpha?",
        |call| {
            let (corner, [red, green, blue, alpha]) = (corner(call, 0)?, color(call, 1)?);
            change(call, &|| {
                mesh(call).set_corner_color_rgba(corner, red, green, blue, alpha)
            })
        },
    ),
    native("get_patch_count", "", |call| {
        Ok(Value::count(mesh(call).patch_count()?))
    }),
    native("get_path", "patch_num", |call| {
        paths::to_list(&mesh(call).path(patch(call)?)?)
    }),
    native("get_control_point", "patch_num point_num", |call| {
        matrix::point(mesh(call).control_point(patch(call)?, corner(call, 1)?)?)
    }),
    native("get_corner_color_rgba", "patch_num corner_num", |call| {
        Value::floats(&<[f64; 4]>::from(
            mesh(call).corner_color_rgba(patch(call)?, corner(call, 1)?)?,
        ))
    }),
];

pub fn pattern_class(pattern: &Pattern) -> &'static str {
    match pattern.type_() {
        PatternType::Solid => "SolidPattern",
        PatternType::Surface => "SurfacePattern",
        PatternType::LinearGradient => "LinearGradient",
        PatternType::RadialGradient => "RadialGradient",
        PatternType::Mesh => "MeshPattern",
        _ => "Pattern",
    }
}

pub fn wrap(pattern: &Pattern) -> Result<Value> {
    spend(20)?;
    pattern.status()?;
    Ok(Value::Pattern(pattern.clone()))
}

pub fn argument<'a>(call: &'a Call, index: usize) -> Result<&'a Pattern> {
    match call.value(index) {
        Value::Pattern(pattern) => Ok(pattern),
        _ => Err(call.expected(index, "a pattern")),
    }
}

/// Red, green, blue and an optional alpha, from the argument `first` on.
pub fn color(call: &Call, first: usize) -> Result<[f64; 4]> {
    let [red, green, blue] = numbers(call, first)?;
    Ok([red, green, blue, number_or(call, first + 3, 1.0)?])
}

fn this<'a>(call: &Call<'a>) -> &'a Pattern {
    let Value::Pattern(pattern) = call.this else {
        unreachable!("a method of patterns")
    };
    pattern
}

fn this_as<T: TryFrom<Pattern>>(call: &Call) -> T {
    T::try_from(this(call).clone())
        .unwrap_or_else(|_| unreachable!("a method of another kind of pattern"))
}

fn mesh(call: &Call) -> Mesh {
    this_as(call)
}

fn change(call: &Call, edit: &dyn Fn()) -> Result<Value> {
    edit();
    this(call).status()?;
    Ok(Value::None)
}

fn add_stop(call: &Call, [red, green, blue, alpha]: [f64; 4]) -> Result<Value> {
    let (gradient, [offset]) = (this_as::<Gradient>(call), numbers(call, 0)?);
    spend(10 + gradient.color_stop_count()? as usize / 16)?;
    change(call, &|| {
        gradient.add_color_stop_rgba(offset, red, green, blue, alpha)
    })
}

fn stops(call: &Call) -> Result<Value> {
    let gradient = this_as::<Gradient>(call);
    let stop = |index| Value::floats(&<[f64; 5]>::from(gradient.color_stop_rgba(index)?));
    Value::list(
        (0..gradient.color_stop_count()?)
            .map(stop)
            .collect::<Result<_>>()?,
    )
}

fn corner(call: &Call, index: usize) -> Result<MeshCorner> {
    match call.int(index)? {
        corner @ 0..4 => Ok((corner as u32).into()),
        _ => Err(call.invalid(index, "must be from 0 to 3")),
    }
}

fn patch(call: &Call) -> Result<usize> {
    let count = mesh(call).patch_count()?;
    let index = usize::try_from(call.int(0)?)
        .ok()
        .filter(|index| *index < count);
    index.ok_or_else(|| call.invalid(0, "names no patch"))
}
