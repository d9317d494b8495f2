//! `cairo.Matrix`, and a context's transform.

use std::cell::Cell;

use cairo::Matrix;

use crate::error::Result;
use crate::language::{Call, Native, Value, native};
use crate::pycairo::context::{change, context};
use crate::pycairo::{number, number_or, numbers};

pub const MATRIX_FIELDS: &[&str] = &["xx", "yx", "xy", "yy", "x0", "y0"];

pub static CLASSES: &[Native] = &[native("Matrix", "xx? yx? xy? yy? x0? y0?", |call| {
    let part = |index, default| number_or(call, index, default);
    Value::matrix(Matrix::new(
        part(0, 1.0)?,
        part(1, 0.0)?,
        part(2, 0.0)?,
        part(3, 1.0)?,
        part(4, 0.0)?,
        part(5, 0.0)?,
    ))
})];

pub static METHODS: &[Native] = &[
    native("translate", "tx ty", |call| {
        numbers(call, 0).and_then(|[x, y]| edit(call, &|matrix| matrix.translate(x, y)))
    }),
    native("scale", "sx sy?", |call| {
        factors(call).and_then(|[x, y]| edit(call, &|matrix| matrix.scale(x, y)))
    }),
    native("rotate", "radians", |call| {
        number(call, 0).and_then(|angle| edit(call, &|matrix| matrix.rotate(angle)))
    }),
    native("invert", "", |call| {
        this(call).set(this(call).get().try_invert()?);
        Ok(Value::None)
    }),
    native("inverted", "", |call| {
        Value::matrix(this(call).get().try_invert()?)
    }),
    native("multiply", "other", |call| {
        Value::matrix(Matrix::multiply(&this(call).get(), &argument(call, 0)?))
    }),
    native("transform_point", "x y", |call| {
        numbers(call, 0).and_then(|[x, y]| point(this(call).get().transform_point(x, y)))
    }),
    native("transform_distance", "dx dy", |call| {
        numbers(call, 0).and_then(|[x, y]| point(this(call).get().transform_distance(x, y)))
    }),
    native("init_rotate", "radians", |call| {
        let (sine, cosine) = number(call, 0)?.sin_cos();
        Value::matrix(Matrix::new(cosine, sine, -sine, cosine, 0.0, 0.0))
    }),
    native("copy", "", |call| Value::matrix(this(call).get())),
    native("as_tuple", "", |call| {
        Value::floats(&matrix_components(this(call).get()))
    }),
];

pub static CONTEXT: &[Native] = &[
    native("translate", "tx ty", |call| {
        numbers(call, 0).and_then(|[x, y]| change(call, &|cr| cr.translate(x, y)))
    }),
    native("scale", "sx sy?", |call| {
        factors(call).and_then(|[x, y]| change(call, &|cr| cr.scale(x, y)))
    }),
    native("rotate", "radians", |call| {
        number(call, 0).and_then(|angle| change(call, &|cr| cr.rotate(angle)))
    }),
    native("transform", "matrix", |call| {
        argument(call, 0).and_then(|matrix| change(call, &|cr| cr.transform(matrix)))
    }),
    native("set_matrix", "matrix", |call| {
        argument(call, 0).and_then(|matrix| change(call, &|cr| cr.set_matrix(matrix)))
    }),
    native("identity_matrix", "", |call| {
        change(call, &|cr| cr.identity_matrix())
    }),
    native("get_matrix", "", |call| {
        Value::matrix(context(call).matrix())
    }),
    native("user_to_device", "x y", |call| {
        numbers(call, 0).and_then(|[x, y]| point(context(call).user_to_device(x, y)))
    }),
    native("device_to_user", "x y", |call| {
        numbers(call, 0).and_then(|[x, y]| point(context(call).device_to_user(x, y)?))
    }),
    native("user_to_device_distance", "dx dy", |call| {
        numbers(call, 0).and_then(|[x, y]| point(context(call).user_to_device_distance(x, y)?))
    }),
    native("device_to_user_distance", "dx dy", |call| {
        numbers(call, 0).and_then(|[x, y]| point(context(call).device_to_user_distance(x, y)?))
    }),
];

pub fn matrix_components(matrix: Matrix) -> [f64; 6] {
    [
        matrix.xx(),
        matrix.yx(),
        matrix.xy(),
        matrix.yy(),
        matrix.x0(),
        matrix.y0(),
    ]
}

pub fn argument(call: &Call, index: usize) -> Result<Matrix> {
    match call.value(index) {
        Value::Matrix(matrix)
            if matrix_components(matrix.get())
                .iter()
                .all(|part| part.is_finite()) =>
        {
            Ok(matrix.get())
        }
        Value::Matrix(_) => Err(call.invalid(index, "must be finite")),
        _ => Err(call.expected(index, "a `cairo.Matrix`")),
    }
}

pub fn point((x, y): (f64, f64)) -> Result<Value> {
    Value::floats(&[x, y])
}

fn factors(call: &Call) -> Result<[f64; 2]> {
    let x = number(call, 0)?;
    Ok([x, number_or(call, 1, x)?])
}

fn this<'a>(call: &Call<'a>) -> &'a Cell<Matrix> {
    let Value::Matrix(matrix) = call.this else {
        unreachable!("a method of matrices")
    };
    matrix
}

fn edit(call: &Call, change: &dyn Fn(&mut Matrix)) -> Result<Value> {
    let mut matrix = this(call).get();
    change(&mut matrix);
    this(call).set(matrix);
    Ok(Value::None)
}
