//! The `math` module.

use std::f64::consts::{E, PI, TAU};

use ruff_python_ast::Operator;

use crate::error::{Fault, Result, fail};
use crate::language::arithmetic::{overflow, power, truncate};
use crate::language::{Call, Native, Value, native};
use crate::library::builtins::fold;
use crate::limits::spend;

pub const CONSTANTS: &[(&str, f64)] = &[
    ("pi", PI),
    ("e", E),
    ("tau", TAU),
    ("inf", f64::INFINITY),
    ("nan", f64::NAN),
];

pub static FUNCTIONS: &[Native] = &[
    native("sqrt", "x", |call| unary(call, f64::sqrt)),
    native("sin", "x", |call| unary(call, f64::sin)),
    native("cos", "x", |call| unary(call, f64::cos)),
    native("exp", "x", |call| unary(call, f64::exp)),
    native("floor", "x", |call| to_int(call, f64::floor)),
    native("ceil", "x", |call| to_int(call, f64::ceil)),
    native("trunc", "x", |call| to_int(call, f64::trunc)),
    native("radians", "x", |call| {
        Ok(Value::Float(call.float(0)? * (PI / 180.0)))
    }),
    native("degrees", "x", |call| {
        Ok(Value::Float(call.float(0)? * (180.0 / PI)))
    }),
    native("tan", "x", |call| unary(call, f64::tan)),
    native("asin", "x", |call| unary(call, f64::asin)),
    native("acos", "x", |call| unary(call, f64::acos)),
    native("atan", "x", |call| unary(call, f64::atan)),
    native("atan2", "y x", |call| binary(call, f64::atan2)),
    native("sinh", "x", |call| unary(call, f64::sinh)),
    native("cosh", "x", |call| unary(call, f64::cosh)),
    native("tanh", "x", |call| unary(call, f64::tanh)),
    native("asinh", "x", |call| unary(call, f64::asinh)),
    native("acosh", "x", |call| unary(call, f64::acosh)),
    native("atanh", "x", |call| unary(call, f64::atanh)),
    native("cbrt", "x", |call| unary(call, f64::cbrt)),
    native("exp2", "x", |call| unary(call, f64::exp2)),
    native("expm1", "x", |call| unary(call, f64::exp_m1)),
    native("log", "x base?", |call| {
        if call.has(1) {
            binary(call, |x, base| {
                if base > 0.0 {
                    x.ln() / base.ln()
                } else {
                    f64::NAN
                }
            })
        } else {
            unary(call, f64::ln)
        }
    }),
    native("log2", "x", |call| unary(call, f64::log2)),
    native("log10", "x", |call| unary(call, f64::log10)),
    native("log1p", "x", |call| unary(call, f64::ln_1p)),
    native("pow", "x y", |call| {
        power(call.float(0)?, call.float(1)?).map(Value::Float)
    }),
    native("fabs", "x", |call| unary(call, f64::abs)),
    native("copysign", "x y", |call| binary(call, f64::copysign)),
    native("fmod", "x y", |call| binary(call, |x, y| x % y)),
    native("remainder", "x y", |call| binary(call, remainder)),
    native("nextafter", "x y", |call| {
        binary(call, |x, y| {
            if x < y {
                x.next_up()
            } else if x > y {
                x.next_down()
            } else if x.is_nan() {
                x
            } else {
                y
            }
        })
    }),
    native("modf", "x", |call| {
        let x = call.float(0)?;
        Value::floats(&[
            if x.is_infinite() { 0.0 } else { x.fract() }.copysign(x),
            x.trunc(),
        ])
    }),
    native("frexp", "x", |call| {
        let mut fraction = call.float(0)?;
        let mut exponent = 0;
        while fraction.is_finite() && fraction != 0.0 && !(0.5..1.0).contains(&fraction.abs()) {
            spend(1)?;
            if fraction.abs() < 0.5 {
                fraction *= 2.0;
                exponent -= 1;
            } else {
                fraction /= 2.0;
                exponent += 1;
            }
        }
        Value::tuple(vec![Value::Float(fraction), Value::Int(exponent)])
    }),
    native("ldexp", "x i", |call| {
        // In three parts, because the power of two alone may not fit a float.
        let exponent = call.int(1)?.clamp(-3000, 3000) as i32;
        let (x, third) = (call.float(0)?, 2_f64.powi(exponent / 3));
        checked(
            call,
            &[x],
            x * 2_f64.powi(exponent % 3) * third * third * third,
        )
    }),
    native("erf", "x", |call| {
        unary(call, |x| {
            if x.abs() < 1.5 {
                erf_series(x)
            } else {
                (1.0 - erfc(x.abs())).copysign(x)
            }
        })
    }),
    native("erfc", "x", |call| unary(call, erfc)),
    native("gamma", "x", |call| unary(call, gamma)),
    native("lgamma", "x", |call| unary(call, log_gamma)),
    native("isnan", "x", |call| {
        Ok(Value::Bool(call.float(0)?.is_nan()))
    }),
    native("isinf", "x", |call| {
        Ok(Value::Bool(call.float(0)?.is_infinite()))
    }),
    native("isfinite", "x", |call| {
        Ok(Value::Bool(call.float(0)?.is_finite()))
    }),
    native("isclose", "a b | rel_tol? abs_tol?", |call| {
        let (a, b) = (call.float(0)?, call.float(1)?);
        let tolerance =
            (call.float_or(2, 1e-9)? * a.abs().max(b.abs())).max(call.float_or(3, 0.0)?);
        Ok(Value::Bool(
            a == b || (a.is_finite() && b.is_finite() && (a - b).abs() <= tolerance),
        ))
    }),
    native("hypot", "*coordinates", |call| {
        Ok(Value::Float(
            floats(&call.rest)?.into_iter().fold(0.0, f64::hypot),
        ))
    }),
    native("dist", "p q", |call| {
        let (p, q) = (floats(&call.items(0)?)?, floats(&call.items(1)?)?);
        if p.len() != q.len() {
            fail!("the points of `dist` differ in length");
        }
        Ok(Value::Float(
            p.iter().zip(q).map(|(p, q)| p - q).fold(0.0, f64::hypot),
        ))
    }),
    native("fsum", "iterable", |call| {
        exact_sum(&floats(&call.items(0)?)?).map(Value::Float)
    }),
    native("prod", "iterable | start?", |call| {
        fold(call, Operator::Mult, 1)
    }),
    native("isqrt", "n", |call| {
        Ok(Value::Int(natural(call, 0)?.isqrt()))
    }),
    native("factorial", "n", |call| {
        permutations(natural(call, 0)?, natural(call, 0)?)
    }),
    native("perm", "n k?", |call| {
        permutations(natural(call, 0)?, natural(call, usize::from(call.has(1)))?)
    }),
    native("comb", "n k", |call| {
        let (n, k) = (natural(call, 0)?, natural(call, 1)?);
        let step = |ways: i64, index: i64| {
            i64::try_from(i128::from(ways) * i128::from(n - index) / i128::from(index + 1)).ok()
        };
        (0..k.min(n - k))
            .try_fold(i64::from(k <= n), step)
            .map(Value::Int)
            .ok_or_else(overflow)
    }),
    native("gcd", "*integers", |call| fold_sizes(call, 0, gcd)),
    native("lcm", "*integers", |call| {
        fold_sizes(call, 1, |a, b| a * b / gcd(a, b).max(1))
    }),
];

/// Python raises an error where C returns NaN or an infinity.
fn checked(call: &Call, inputs: &[f64], result: f64) -> Result<Value> {
    spend(4)?;
    let undefined = result.is_nan() && !inputs.iter().any(|input| input.is_nan());
    if undefined || (result.is_infinite() && inputs.iter().all(|input| input.is_finite())) {
        let inputs: Vec<String> = inputs.iter().map(|input| format!("{input:?}")).collect();
        let problem = if undefined {
            "is undefined"
        } else {
            "has no finite value"
        };
        return Err(Fault::new(format!(
            "`math.{}({})` {problem}",
            call.native.name,
            inputs.join(", ")
        )));
    }
    Ok(Value::Float(result))
}

fn unary(call: &Call, function: fn(f64) -> f64) -> Result<Value> {
    let x = call.float(0)?;
    checked(call, &[x], function(x))
}

fn binary(call: &Call, function: fn(f64, f64) -> f64) -> Result<Value> {
    let (x, y) = (call.float(0)?, call.float(1)?);
    checked(call, &[x, y], function(x, y))
}

fn to_int(call: &Call, round: fn(f64) -> f64) -> Result<Value> {
    call.value(0)
        .as_int()
        .map_or_else(|| truncate(round(call.float(0)?)), Ok)
        .map(Value::Int)
}

fn floats(values: &[Value]) -> Result<Vec<f64>> {
    values.iter().map(Value::float).collect()
}

fn natural(call: &Call, index: usize) -> Result<i64> {
    spend(16)?;
    match call.int(index)? {
        ..0 => Err(call.invalid(index, "must not be negative")),
        number => Ok(number),
    }
}

fn permutations(n: i64, k: i64) -> Result<Value> {
    if k > n {
        return Ok(Value::Int(0));
    }
    (0..k)
        .try_fold(1_i64, |ways, index| ways.checked_mul(n - index))
        .map(Value::Int)
        .ok_or_else(overflow)
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn fold_sizes(call: &Call, mut result: i64, combine: fn(i128, i128) -> i128) -> Result<Value> {
    for value in &call.rest {
        spend(8)?;
        result = combine(result.into(), i128::from(value.int()?).abs())
            .try_into()
            .map_err(|_| overflow())?;
    }
    Ok(Value::Int(result))
}

/// The distance from the nearest multiple of `y`, and from the even one at a tie.
fn remainder(x: f64, y: f64) -> f64 {
    let (size, unit) = (x.abs(), y.abs());
    let below = size % unit;
    let odd = size % (2.0 * unit) >= unit;
    let nearest = if below > unit - below || (below == unit - below && odd) {
        below - unit
    } else {
        below
    };
    nearest * x.signum()
}

/// Sums with no loss on the way, by keeping each addition's rounding error as a term of its own.
fn exact_sum(numbers: &[f64]) -> Result<f64> {
    let plain = numbers.iter().fold(0.0, |total, number| total + number);
    if !f64::is_finite(plain) {
        return Ok(plain);
    }
    let mut terms: Vec<f64> = Vec::new();
    for &number in numbers {
        spend(1 + terms.len())?;
        let mut total = number;
        terms.retain_mut(|term| {
            let (large, small) = if total.abs() < term.abs() {
                (*term, total)
            } else {
                (total, *term)
            };
            total = large + small;
            *term = small - (total - large);
            *term != 0.0
        });
        terms.push(total);
    }
    Ok(terms.iter().fold(0.0, |total, term| total + term))
}

/// A series of positive terms, good for small `x`.
fn erf_series(x: f64) -> f64 {
    let sum = (1..=30)
        .rev()
        .fold(1.0, |sum, n| 1.0 + sum * x * x / (f64::from(n) + 0.5));
    std::f64::consts::FRAC_2_SQRT_PI * x * (-x * x).exp() * sum
}

fn erfc(x: f64) -> f64 {
    if x.abs() < 1.5 {
        return 1.0 - erf_series(x);
    }
    // Laplace's continued fraction.
    let fraction = (1..=90)
        .rev()
        .fold(x.abs(), |tail, n| x.abs() + f64::from(n) / 2.0 / tail);
    let tail = (-x * x).exp() / (fraction * PI.sqrt());
    if x < 0.0 { 2.0 - tail } else { tail }
}

fn gamma(x: f64) -> f64 {
    match x {
        ..=0.0 if x.fract() == 0.0 => f64::NAN,
        1.0..=171.0 if x.fract() == 0.0 => (1..x as u32).map(f64::from).product(),
        ..0.0 => log_gamma(x).exp().copysign((PI * x).sin()),
        _ => log_gamma(x).exp(),
    }
}

/// Stirling's series, after moving `x` to where it converges well.
fn log_gamma(x: f64) -> f64 {
    match x {
        _ if x.is_infinite() || (x <= 0.0 && x.fract() == 0.0) => return f64::INFINITY,
        ..0.0 => return (PI / (PI * x.fract()).sin().abs()).ln() - log_gamma(1.0 - x),
        1.0 | 2.0 => return 0.0,
        _ => {}
    }
    let mut z = x;
    let mut product = 1.0;
    while z < 15.0 {
        product *= z;
        z += 1.0;
    }
    let coefficients = [
        1.0 / 1188.0,
        -1.0 / 1680.0,
        1.0 / 1260.0,
        -1.0 / 360.0,
        1.0 / 12.0,
    ];
    let series = coefficients
        .iter()
        .fold(0.0, |sum, coefficient| sum / (z * z) + coefficient)
        / z;
    (z - 0.5) * z.ln() - z + TAU.ln() / 2.0 + series - f64::ln(product)
}
