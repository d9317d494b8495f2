//! Everything that a script can name: built-in functions, modules, methods and attributes.

mod builtins;
mod collections;
mod math;
mod numbers;
mod strings;

use crate::error::{Fault, Result, fail};
use crate::language::{Method, Native, Value};
pub use crate::library::collections::dict_from;
use crate::limits::spend;
use crate::{heap, pycairo};

type Tables = &'static [&'static [Native]];

static BUILTINS: Tables = &[builtins::FUNCTIONS, numbers::FUNCTIONS];

const SANDBOX: &str = "a script cannot reach files, processes or the network";

fn find(tables: Tables, name: &str) -> Option<&'static Native> {
    tables
        .iter()
        .find_map(|table| table.iter().find(|native| native.name == name))
}

fn names(tables: Tables) -> Vec<&'static str> {
    tables
        .iter()
        .copied()
        .flatten()
        .map(|native| native.name)
        .collect()
}

pub fn builtin(name: &str) -> Option<Value> {
    find(BUILTINS, name).map(Value::Native)
}

pub fn builtin_names() -> Vec<&'static str> {
    names(BUILTINS)
}

/// The fault for a name that Python defines and scripts lack.
pub fn explain_missing_name(name: &str) -> Option<Fault> {
    let fault = Fault::new(format!("`{name}` is not supported in Cairo scripts"));
    match name {
        "open" | "eval" | "exec" | "compile" | "input" | "breakpoint" | "exit" | "quit" => {
            Some(fault.help(SANDBOX))
        }
        "bytes" | "bytearray" | "memoryview" | "complex" | "frozenset" | "slice" | "object"
        | "super" | "id" | "hash" | "dir" | "vars" | "globals" | "locals" | "setattr"
        | "delattr" | "issubclass" => Some(fault),
        _ if name.starts_with("__") => Some(fault),
        _ => None,
    }
}

pub fn module(name: &str) -> Result<Value> {
    match name {
        "math" => Ok(Value::Module("math")),
        "cairo" | "cairocffi" => Ok(Value::Module("cairo")),
        _ => Err(
            Fault::new(format!("cannot import `{name}` in a Cairo script"))
                .help("only `math`, `cairo` and `cairocffi` can be imported"),
        ),
    }
}

/// The methods of the class with this name.
fn methods(class: &str) -> Tables {
    static STR: Tables = &[strings::METHODS];
    static LIST: Tables = &[collections::LIST, collections::SEQUENCE];
    static TUPLE: Tables = &[collections::SEQUENCE];
    static DICT: Tables = &[collections::DICT];
    static SET: Tables = &[collections::SET];
    static INT: Tables = &[numbers::INT];
    static FLOAT: Tables = &[numbers::FLOAT];
    match class {
        "str" => STR,
        "list" => LIST,
        "tuple" => TUPLE,
        "dict" => DICT,
        "set" => SET,
        "int" | "bool" => INT,
        "float" => FLOAT,
        _ => pycairo::methods(class),
    }
}

/// The functions that are attributes of `object`.
fn functions(object: &Value) -> Tables {
    static MATH: Tables = &[math::FUNCTIONS];
    match object {
        Value::Context(_) => pycairo::CONTEXT,
        Value::Module("math") => MATH,
        Value::Module("cairo") => pycairo::CLASSES,
        Value::Native(class) => methods(class.name),
        _ => methods(object.type_name()),
    }
}

/// Whether the method needs no receiver.
pub fn is_class_method(method: &Native) -> bool {
    matches!(method.name, "fromkeys" | "init_rotate")
}

/// The method that takes `object` as its receiver, if it has one of this name.
pub fn method(object: &Value, name: &str) -> Result<Option<&'static Native>> {
    if matches!(object, Value::Module(_) | Value::Native(_)) {
        return Ok(None);
    }
    spend(6)?;
    Ok(find(functions(object), name))
}

/// The attribute, if `object` has it.
fn look_up(object: &Value, name: &str) -> Result<Option<Value>> {
    spend(4)?;
    if let Some(native) = find(functions(object), name) {
        return Ok(Some(match object {
            Value::Module(_) => Value::Native(native),
            _ => Value::Method(heap::allocate(Method {
                receiver: object.clone(),
                native,
            })?),
        }));
    }
    spend(12)?;
    let index = |fields: &[&str]| fields.iter().position(|field| *field == name);
    Ok(match object {
        Value::Module("math") => math::CONSTANTS
            .iter()
            .find(|entry| entry.0 == name)
            .map(|entry| Value::Float(entry.1)),
        Value::Module(module) => pycairo::constant(module, name),
        Value::Tuple(items, Some(fields)) => {
            index(fields).map(|index| items.borrow()[index].clone())
        }
        Value::Range(range) => index(RANGE_FIELDS)
            .map(|index| Value::Int([range.start, range.stop, range.step][index])),
        Value::Matrix(matrix) => index(pycairo::MATRIX_FIELDS)
            .map(|index| Value::Float(pycairo::matrix_components(matrix.get())[index])),
        _ => None,
    })
}

const RANGE_FIELDS: &[&str] = &["start", "stop", "step"];

pub fn attribute(object: &Value, name: &str) -> Result<Value> {
    if let Some(value) = look_up(object, name)? {
        return Ok(value);
    }
    let unsupported = Fault::new(format!("`{name}` is not supported in Cairo scripts"));
    if matches!(
        name,
        "write_to_png" | "create_from_png" | "PDFSurface" | "PSSurface" | "SVGSurface"
    ) {
        return Err(unsupported.help(format!(
            "{SANDBOX}; what it draws on `surface` is saved for it"
        )));
    }
    if name.starts_with("__") {
        return Err(unsupported);
    }
    let owner = match object {
        Value::Module(module) => module,
        Value::Native(class) => class.name,
        _ => object.type_name(),
    };
    let known = attribute_names(object);
    let known: Vec<&str> = known.iter().map(String::as_str).collect();
    Err(Fault::new(format!(
        "`{owner}` has no attribute `{name}` that Cairo scripts support"
    ))
    .suggest(name, &known))
}

pub fn attribute_names(object: &Value) -> Vec<String> {
    let mut names = names(functions(object));
    match object {
        Value::Module("math") => names.extend(math::CONSTANTS.iter().map(|entry| entry.0)),
        Value::Tuple(_, Some(fields)) => names.extend(**fields),
        Value::Range(_) => names.extend(RANGE_FIELDS),
        Value::Matrix(_) => names.extend(pycairo::MATRIX_FIELDS),
        _ => {}
    }
    let mut names: Vec<String> = names.into_iter().map(String::from).collect();
    if let Value::Module(module) = object {
        names.extend(pycairo::constant_names(module));
    }
    names
}

pub fn set_attribute(object: &Value, name: &str, value: &Value) -> Result<()> {
    let index = pycairo::MATRIX_FIELDS
        .iter()
        .position(|field| *field == name);
    let (Value::Matrix(matrix), Some(index)) = (object, index) else {
        fail!("cannot set `{name}` on a `{}`", object.type_name());
    };
    let mut components = pycairo::matrix_components(matrix.get());
    components[index] = value.float()?;
    let [xx, yx, xy, yy, x0, y0] = components;
    matrix.set(cairo::Matrix::new(xx, yx, xy, yy, x0, y0));
    Ok(())
}
