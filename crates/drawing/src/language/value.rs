//! The values that a script handles.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::error::{Result, fail};
use crate::heap::{self, Tracked};
use crate::language::arithmetic::overflow;
use crate::language::calls::Function;
use crate::language::{Iter, Native, Table};
use crate::limits::{check_items, check_string, spend, spend_on_text};
use crate::pycairo::{Canvas, FontFace, pattern_class};

pub type Shared<T> = Rc<RefCell<T>>;

// With a tag of one byte, values are copied in odd pieces, which stalls the processor.
#[derive(Clone)]
#[repr(u64)]
pub enum Value {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Rc<String>),
    List(Shared<Vec<Value>>),
    /// With the names of its fields, if it has any. It is never changed, but shares a list's form.
    Tuple(Shared<Vec<Value>>, Option<&'static &'static [&'static str]>),
    Dict(Shared<Table>),
    Set(Shared<Table>),
    Range(Rc<Range>),
    Iterator(Shared<Iter>),
    Function(Rc<Function>),
    Native(&'static Native),
    Method(Rc<Method>),
    /// `math`, `cairo`, or one of Cairo's enumerations.
    Module(&'static str),
    Context(Rc<Canvas>),
    Surface(cairo::ImageSurface),
    Recording(cairo::RecordingSurface),
    Pattern(cairo::Pattern),
    Matrix(Rc<Cell<cairo::Matrix>>),
    FontFace(Rc<FontFace>),
    FontOptions(Shared<cairo::FontOptions>),
}

/// A built-in method, with the value or the class that it was taken from.
pub struct Method {
    pub receiver: Value,
    pub native: &'static Native,
}

#[derive(Clone, Copy)]
pub struct Range {
    pub start: i64,
    pub stop: i64,
    pub step: i64,
}

impl Range {
    pub fn count(&self) -> Result<i64> {
        let span =
            (i128::from(self.stop) - i128::from(self.start)) * i128::from(self.step.signum());
        let count = (span.max(0) as u128).div_ceil(self.step.unsigned_abs().into());
        i64::try_from(count).map_err(|_| overflow())
    }

    pub fn nth(&self, index: i64) -> Result<i64> {
        let item = i128::from(self.start) + i128::from(index) * i128::from(self.step);
        i64::try_from(item).map_err(|_| overflow())
    }
}

impl Value {
    pub fn string(text: String) -> Result<Self> {
        check_string(text.len())?;
        spend_on_text(text.len())?;
        Ok(Self::Str(heap::allocate(text)?))
    }

    pub fn text(text: &str) -> Result<Self> {
        Self::string(text.to_owned())
    }

    pub fn list(items: Vec<Value>) -> Result<Self> {
        Ok(Self::List(share(items)?))
    }

    pub fn tuple(items: Vec<Value>) -> Result<Self> {
        Ok(Self::Tuple(share(items)?, None))
    }

    pub fn floats(numbers: &[f64]) -> Result<Self> {
        Self::tuple(numbers.iter().copied().map(Self::Float).collect())
    }

    /// A tuple of numbers whose items also have names.
    pub fn record(numbers: &[f64], fields: &'static &'static [&'static str]) -> Result<Self> {
        Ok(Self::Tuple(
            share(numbers.iter().copied().map(Self::Float).collect())?,
            Some(fields),
        ))
    }

    pub fn dict(table: Table) -> Result<Self> {
        Ok(Self::Dict(heap::allocate(RefCell::new(table))?))
    }

    pub fn set(table: Table) -> Result<Self> {
        Ok(Self::Set(heap::allocate(RefCell::new(table))?))
    }

    pub fn range(range: Range) -> Result<Self> {
        Ok(Self::Range(heap::allocate(range)?))
    }

    pub fn matrix(matrix: cairo::Matrix) -> Result<Self> {
        Ok(Self::Matrix(heap::allocate(Cell::new(matrix))?))
    }

    pub fn count(count: usize) -> Self {
        Self::Int(count as i64)
    }

    pub fn type_name(&self) -> &'static str {
        match self {
            Self::None => "NoneType",
            Self::Bool(_) => "bool",
            Self::Int(_) => "int",
            Self::Float(_) => "float",
            Self::Str(_) => "str",
            Self::List(_) => "list",
            Self::Tuple(..) => "tuple",
            Self::Dict(_) => "dict",
            Self::Set(_) => "set",
            Self::Range(_) => "range",
            Self::Iterator(_) => "iterator",
            Self::Function(_) | Self::Native(_) => "function",
            Self::Method(_) => "method",
            Self::Module(_) => "module",
            Self::Context(_) => "Context",
            Self::Surface(_) => "ImageSurface",
            Self::Recording(_) => "RecordingSurface",
            Self::Pattern(pattern) => pattern_class(pattern),
            Self::Matrix(_) => "Matrix",
            Self::FontFace(_) => "ToyFontFace",
            Self::FontOptions(_) => "FontOptions",
        }
    }

    pub fn is_true(&self) -> bool {
        match self {
            Self::None => false,
            Self::Bool(flag) => *flag,
            Self::Int(number) => *number != 0,
            Self::Float(number) => *number != 0.0,
            Self::Str(text) => !text.is_empty(),
            Self::List(items) | Self::Tuple(items, _) => !items.borrow().is_empty(),
            Self::Dict(table) | Self::Set(table) => table.borrow().count() > 0,
            Self::Range(range) => !matches!(range.count(), Ok(0)),
            _ => true,
        }
    }

    pub fn as_int(&self) -> Option<i64> {
        match self {
            Self::Int(number) => Some(*number),
            Self::Bool(flag) => Some(i64::from(*flag)),
            _ => None,
        }
    }

    pub fn as_float(&self) -> Option<f64> {
        match self {
            Self::Float(number) => Some(*number),
            _ => Some(self.as_int()? as f64),
        }
    }

    pub fn int(&self) -> Result<i64> {
        self.as_int()
            .ok_or_else(|| format!("expected an int, not `{}`", self.type_name()).into())
    }

    pub fn float(&self) -> Result<f64> {
        self.as_float()
            .ok_or_else(|| format!("expected a number, not `{}`", self.type_name()).into())
    }

    pub fn length(&self) -> Result<i64> {
        Ok(match self {
            Self::Str(text) => {
                spend_on_text(text.len())?;
                text.chars().count() as i64
            }
            Self::List(items) | Self::Tuple(items, _) => items.borrow().len() as i64,
            Self::Dict(table) | Self::Set(table) => table.borrow().count() as i64,
            Self::Range(range) => range.count()?,
            _ => fail!("`{}` has no length", self.type_name()),
        })
    }

    /// What tells this object from all others. Numbers and `None` have no address.
    pub fn address(&self) -> Option<usize> {
        Some(match self {
            Self::None | Self::Bool(_) | Self::Int(_) | Self::Float(_) | Self::Module(_) => {
                return None;
            }
            Self::Str(text) => Rc::as_ptr(text).addr(),
            Self::List(items) | Self::Tuple(items, _) => Rc::as_ptr(items).addr(),
            Self::Dict(table) | Self::Set(table) => Rc::as_ptr(table).addr(),
            Self::Range(range) => Rc::as_ptr(range).addr(),
            Self::Iterator(iterator) => Rc::as_ptr(iterator).addr(),
            Self::Function(function) => Rc::as_ptr(function).addr(),
            Self::Native(native) => std::ptr::from_ref(*native).addr(),
            Self::Method(method) => Rc::as_ptr(method).addr(),
            Self::Context(canvas) => Rc::as_ptr(canvas).addr(),
            Self::Surface(surface) => surface.to_raw_none().addr(),
            Self::Recording(recording) => recording.to_raw_none().addr(),
            Self::Pattern(pattern) => pattern.to_raw_none().addr(),
            Self::Matrix(matrix) => Rc::as_ptr(matrix).addr(),
            Self::FontFace(face) => Rc::as_ptr(face).addr(),
            Self::FontOptions(options) => Rc::as_ptr(options).addr(),
        })
    }
}

pub fn share(items: Vec<Value>) -> Result<Shared<Vec<Value>>> {
    check_items(items.len())?;
    spend(items.len())?;
    heap::allocate(RefCell::new(items))
}

impl Tracked for String {
    fn bytes(&self) -> usize {
        self.capacity()
    }
}

impl Tracked for RefCell<Vec<Value>> {
    fn bytes(&self) -> usize {
        self.try_borrow()
            .map_or(0, |items| items.capacity() * size_of::<Value>())
    }

    fn clear(&self) {
        self.take();
    }
}

impl Tracked for Range {}
impl Tracked for Method {}
impl Tracked for Cell<cairo::Matrix> {}
