//! Makes functions, and calls them.

use ruff_python_ast as ast;
use ruff_text_size::TextRange;

use crate::error::{Fault, Result, fail};
use crate::heap::{self, Tracked};
use crate::language::machine::Env;
use crate::language::program::Code;
use crate::language::statements::Flow;
use crate::language::{Machine, Method, Table, Value};
use crate::library;
use crate::limits::{CALL_DEPTH, descend, spend, spend_on_text};

/// A `def` or a `lambda`.
pub struct Function {
    scope: usize,
    /// One for each parameter but `*args` and `**kwargs`.
    defaults: Vec<Option<Value>>,
    closure: Env,
}

impl Tracked for Function {
    fn bytes(&self) -> usize {
        self.defaults.capacity() * size_of::<Value>()
    }
}

pub struct Arguments {
    pub positional: Vec<Value>,
    pub keywords: Vec<(String, Value)>,
}

impl Arguments {
    pub fn of(positional: Vec<Value>) -> Self {
        Self {
            positional,
            keywords: Vec::new(),
        }
    }
}

impl Machine<'_> {
    /// Makes the function that is defined at `range`.
    pub(super) fn function(&self, range: TextRange, env: &Env) -> Result<Value> {
        spend(4)?;
        let scope = self.program.scope_at[&range];
        let mut defaults = Vec::new();
        if let Some(parameters) = self.program.scopes[scope].parameters() {
            spend(parameters.len())?;
            for parameter in parameters.iter_non_variadic_params() {
                defaults.push(
                    parameter
                        .default()
                        .map(|default| self.evaluate(default, env))
                        .transpose()?,
                );
            }
        }
        Ok(Value::Function(heap::allocate(Function {
            scope,
            defaults,
            closure: env.clone(),
        })?))
    }

    pub(super) fn call_expression(&self, call: &ast::ExprCall, env: &Env) -> Result<Value> {
        let callee = match &*call.func {
            ast::Expr::Attribute(field) => {
                let object = self.evaluate(&field.value, env)?;
                // Most calls are of Cairo's methods, and need no bound method on the heap.
                if let Some(method) = library::method(&object, &field.attr)? {
                    return method.call(self, &object, self.arguments(&call.arguments, env)?);
                }
                library::attribute(&object, &field.attr)
                    .map_err(|fault| fault.at(field.attr.range))?
            }
            other => self.evaluate(other, env)?,
        };
        self.call(&callee, self.arguments(&call.arguments, env)?)
    }

    fn arguments(&self, written: &ast::Arguments, env: &Env) -> Result<Arguments> {
        let mut arguments = Arguments::of(self.items(&written.args, env)?);
        if !written.keywords.is_empty() {
            arguments.keywords = self.keywords(&written.keywords, env)?;
        }
        Ok(arguments)
    }

    fn keywords(&self, keywords: &[ast::Keyword], env: &Env) -> Result<Vec<(String, Value)>> {
        let mut named = Vec::new();
        let mut seen = std::collections::HashSet::new();
        let mut add = |name: &str, value: Value| {
            spend(12)?;
            spend_on_text(2 * name.len())?;
            if !seen.insert(name.to_owned()) {
                fail!("the argument `{name}` is given twice");
            }
            named.push((name.to_owned(), value));
            Result::<()>::Ok(())
        };
        for keyword in keywords {
            if let Some(name) = &keyword.arg {
                add(name, self.evaluate(&keyword.value, env)?)?;
                continue;
            }
            for (key, value) in self.spread_dict(&keyword.value, env)? {
                let Value::Str(name) = key else {
                    fail!("keywords must be strings")
                };
                add(&name, value)?;
            }
        }
        Ok(named)
    }

    pub fn call(&self, callee: &Value, arguments: Arguments) -> Result<Value> {
        match callee {
            Value::Function(function) => self.call_function(function, arguments),
            Value::Native(native) => native.call(self, &Value::None, arguments),
            Value::Method(method) => self.call_method(method, arguments),
            other => fail!("`{}` is not a function", other.type_name()),
        }
    }

    fn call_method(&self, method: &Method, mut arguments: Arguments) -> Result<Value> {
        match &method.receiver {
            // As in `str.upper(word)`.
            Value::Native(class) if !library::is_class_method(method.native) => {
                if arguments
                    .positional
                    .first()
                    .is_none_or(|first| first.type_name() != class.name)
                {
                    fail!(
                        "`{0}.{1}` takes a `{0}` as its first argument",
                        class.name,
                        method.native.name
                    );
                }
                let receiver = arguments.positional.remove(0);
                method.native.call(self, &receiver, arguments)
            }
            receiver => method.native.call(self, receiver, arguments),
        }
    }

    fn call_function(&self, function: &Function, arguments: Arguments) -> Result<Value> {
        let _level = descend()?;
        let depth = self.call_depth.get();
        if depth >= CALL_DEPTH {
            fail!("recursion passes the limit of {CALL_DEPTH} calls");
        }
        let env = self.new_frame(function.scope, &function.closure)?;
        self.bind(function, arguments, &env)?;
        self.call_depth.set(depth + 1);
        let result = match self.program.scopes[function.scope].code {
            Code::Function(definition) => {
                self.block(&definition.body, &env).map(|flow| match flow {
                    Flow::Return(value) => value,
                    _ => Value::None,
                })
            }
            Code::Lambda(lambda) => self.evaluate(&lambda.body, &env),
            Code::Module | Code::Comprehension { .. } => unreachable!("only functions are called"),
        };
        self.call_depth.set(depth);
        result
    }

    /// Gives each parameter in `env` its argument or its default.
    fn bind(&self, function: &Function, arguments: Arguments, env: &Env) -> Result<()> {
        let scope = &self.program.scopes[function.scope];
        let name = match scope.code {
            Code::Function(definition) => definition.name.as_str(),
            _ => "lambda",
        };
        let Arguments {
            mut positional,
            keywords,
        } = arguments;
        let Some(parameters) = scope.parameters() else {
            if positional.is_empty() && keywords.is_empty() {
                return Ok(());
            }
            fail!("`{name}` takes no arguments");
        };
        let named: Vec<&ast::Identifier> = parameters
            .iter_non_variadic_params()
            .map(|each| each.name())
            .collect();
        spend(4 + named.len() * (1 + keywords.len()))?;

        let most = parameters.posonlyargs.len() + parameters.args.len();
        if let Some(rest) = &parameters.vararg {
            let extra = positional.split_off(most.min(positional.len()));
            self.store(rest.name.range, env, Some(Value::tuple(extra)?));
        } else if positional.len() > most {
            return Err(too_many_arguments(name, most, positional.len()));
        }
        let mut values: Vec<Option<Value>> = positional.into_iter().map(Some).collect();
        values.resize(named.len(), None);

        let mut extra = Table::default();
        for (keyword, value) in keywords {
            let found = named.iter().position(|name| name.as_str() == keyword);
            match found.filter(|&index| index >= parameters.posonlyargs.len()) {
                Some(index) if values[index].is_some() => {
                    fail!("the argument `{keyword}` is given twice")
                }
                Some(index) => values[index] = Some(value),
                None if parameters.kwarg.is_some() => {
                    extra.insert(Value::string(keyword)?, value)?
                }
                None => {
                    let known: Vec<&str> = named.iter().map(|name| name.as_str()).collect();
                    let message = format!("`{name}` has no keyword argument `{keyword}`");
                    return Err(Fault::new(message).suggest(&keyword, &known));
                }
            }
        }
        if let Some(rest) = &parameters.kwarg {
            self.store(rest.name.range, env, Some(Value::dict(extra)?));
        }
        for (index, value) in values.into_iter().enumerate() {
            let Some(value) = value.or_else(|| function.defaults[index].clone()) else {
                fail!("`{name}` is missing the argument `{}`", named[index]);
            };
            self.store(named[index].range, env, Some(value));
        }
        Ok(())
    }
}

pub fn too_many_arguments(name: &str, most: usize, given: usize) -> Fault {
    Fault::new(match most {
        0 => format!("`{name}` takes no positional arguments"),
        1 => format!("`{name}` takes at most 1 argument, not {given}"),
        _ => format!("`{name}` takes at most {most} arguments, not {given}"),
    })
}
