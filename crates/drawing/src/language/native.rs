//! Functions written in Rust, and their arguments.

use crate::error::{Fault, Result};
use crate::language::calls::too_many_arguments;
use crate::language::{Arguments, Machine, Value};
use crate::limits::{descend, spend, spend_on_text};

/// A built-in function or method: one row of a library table.
pub struct Native {
    pub name: &'static str,
    parameters: &'static str,
    required: usize,
    positional: usize,
    named: usize,
    takes_rest: bool,
    takes_keywords: bool,
    run: fn(&Call) -> Result<Value>,
}

/// Declares a built-in. `parameters` are names between spaces: `x?` is optional, `*rest` and
/// `**keywords` gather what is left over, and names after `*rest` or `|` are keyword-only.
pub const fn native(
    name: &'static str,
    parameters: &'static str,
    run: fn(&Call) -> Result<Value>,
) -> Native {
    let mut native = Native {
        name,
        parameters,
        required: 0,
        positional: 0,
        named: 0,
        takes_rest: false,
        takes_keywords: false,
        run,
    };
    let bytes = parameters.as_bytes();
    let mut start = 0;
    let mut keyword_only = false;
    while start < bytes.len() {
        let mut end = start;
        while end < bytes.len() && bytes[end] != b' ' {
            end += 1;
        }
        match bytes[start] {
            b'|' => keyword_only = true,
            b'*' if bytes[start + 1] == b'*' => native.takes_keywords = true,
            b'*' => (native.takes_rest, keyword_only) = (true, true),
            _ => {
                native.named += 1;
                native.positional += !keyword_only as usize;
                native.required += (bytes[end - 1] != b'?') as usize;
            }
        }
        start = end + 1;
    }
    native
}

impl Native {
    fn names(&self) -> Vec<&'static str> {
        let named = self
            .parameters
            .split_whitespace()
            .filter(|word| !word.starts_with(['*', '|']));
        named.map(|word| word.trim_end_matches('?')).collect()
    }

    fn with_usage(&self, fault: Fault) -> Fault {
        let show = |word: &str| match word.strip_suffix('?') {
            Some(optional) => format!("[{optional}]"),
            None => word.replace('|', "*"),
        };
        let parameters: Vec<String> = self.parameters.split_whitespace().map(show).collect();
        fault.help(format!(
            "the call is `{}({})`",
            self.name,
            parameters.join(", ")
        ))
    }

    pub(super) fn call(
        &'static self,
        machine: &Machine,
        this: &Value,
        arguments: Arguments,
    ) -> Result<Value> {
        let _level = descend()?;
        (self.run)(&self.bind(machine, this, arguments)?)
    }

    fn bind<'a>(
        &'static self,
        machine: &'a Machine,
        this: &'a Value,
        arguments: Arguments,
    ) -> Result<Call<'a>> {
        spend(3 + 16 * arguments.keywords.len())?;
        let mut positional = arguments.positional;
        let mut rest = Vec::new();
        if positional.len() > self.positional {
            if !self.takes_rest {
                return Err(self.with_usage(too_many_arguments(
                    self.name,
                    self.positional,
                    positional.len(),
                )));
            }
            rest = positional.split_off(self.positional);
        }
        let mut values: Vec<Option<Value>> = positional.into_iter().map(Some).collect();
        values.resize_with(self.named, || None);
        let mut keywords = Vec::new();
        for (keyword, value) in arguments.keywords {
            let names = self.names();
            match names.iter().position(|name| *name == keyword) {
                Some(index) if values[index].is_none() => values[index] = Some(value),
                _ if self.takes_keywords => keywords.push((keyword, value)),
                Some(_) => return Err(format!("the argument `{keyword}` is given twice").into()),
                None => {
                    let message = format!("`{}` has no keyword argument `{keyword}`", self.name);
                    return Err(self.with_usage(message.into()).suggest(&keyword, &names));
                }
            }
        }
        if let Some(index) = values[..self.required].iter().position(Option::is_none) {
            let message = format!(
                "`{}` is missing the argument `{}`",
                self.name,
                self.names()[index]
            );
            return Err(self.with_usage(message.into()));
        }
        Ok(Call {
            machine,
            native: self,
            this,
            values,
            rest,
            keywords,
        })
    }
}

/// A call of a built-in, with its arguments in the order of its parameters.
pub struct Call<'a> {
    pub machine: &'a Machine<'a>,
    pub native: &'static Native,
    /// The receiver of a method. It has the type whose table holds the method.
    pub this: &'a Value,
    values: Vec<Option<Value>>,
    pub rest: Vec<Value>,
    pub keywords: Vec<(String, Value)>,
}

impl Call<'_> {
    /// The argument, if it was passed.
    pub fn passed(&self, index: usize) -> Option<&Value> {
        self.values[index].as_ref()
    }

    /// The argument, or `None` for one that was left out.
    pub fn value(&self, index: usize) -> &Value {
        self.passed(index).unwrap_or(&Value::None)
    }

    /// Whether the argument is anything but `None`.
    pub fn has(&self, index: usize) -> bool {
        !matches!(self.value(index), Value::None)
    }

    /// The fault for an argument that is not what the function needs.
    pub fn expected(&self, index: usize, wanted: &str) -> Fault {
        let found = self.value(index).type_name();
        self.invalid(index, &format!("must be {wanted}, not `{found}`"))
    }

    pub fn invalid(&self, index: usize, complaint: &str) -> Fault {
        Fault::new(format!(
            "`{}` of `{}` {complaint}",
            self.native.names()[index],
            self.native.name
        ))
    }

    pub fn float(&self, index: usize) -> Result<f64> {
        self.value(index)
            .as_float()
            .ok_or_else(|| self.expected(index, "a number"))
    }

    pub fn float_or(&self, index: usize, default: f64) -> Result<f64> {
        if self.has(index) {
            self.float(index)
        } else {
            Ok(default)
        }
    }

    pub fn int(&self, index: usize) -> Result<i64> {
        self.value(index)
            .as_int()
            .ok_or_else(|| self.expected(index, "an int"))
    }

    pub fn int_or(&self, index: usize, default: i64) -> Result<i64> {
        if self.has(index) {
            self.int(index)
        } else {
            Ok(default)
        }
    }

    pub fn text(&self, index: usize) -> Result<&str> {
        match self.value(index) {
            Value::Str(text) => {
                spend_on_text(text.len())?;
                Ok(text.as_str())
            }
            _ => Err(self.expected(index, "a string")),
        }
    }

    pub fn text_or<'t>(&'t self, index: usize, default: &'t str) -> Result<&'t str> {
        if self.has(index) {
            self.text(index)
        } else {
            Ok(default)
        }
    }

    pub fn items(&self, index: usize) -> Result<Vec<Value>> {
        self.machine.collect(self.value(index))
    }
}
