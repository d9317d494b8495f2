//! Evaluates expressions.

use ruff_python_ast as ast;
use ruff_python_ast::{BoolOp, ConversionFlag, Expr, InterpolatedStringElement};
use ruff_text_size::Ranged;

use crate::error::{Fault, Result, fail};
use crate::language::arithmetic::overflow;
use crate::language::machine::Env;
use crate::language::subscript::{self, Subscript};
use crate::language::{Machine, Table, Value, compare, format, operators, spec};
use crate::library;
use crate::limits::{append, check_items, descend};

impl Machine<'_> {
    // Each arm is a call of its own, to keep this frame small: it is on the stack at every level.
    pub(super) fn evaluate(&self, expression: &Expr, env: &Env) -> Result<Value> {
        let _level = match descend() {
            Ok(level) => level,
            Err(fault) => return Err(fault.at(expression.range())),
        };
        let mut result = match expression {
            Expr::Name(name) => self.load(name.range, env),
            Expr::NumberLiteral(literal) => number(&literal.value),
            Expr::BooleanLiteral(literal) => Ok(Value::Bool(literal.value)),
            Expr::NoneLiteral(_) | Expr::EllipsisLiteral(_) => Ok(Value::None),
            Expr::StringLiteral(literal) => Value::text(literal.value.to_str()),
            Expr::FString(string) => self.f_string(string, env),
            Expr::BinOp(binary) => self.binary(binary, env),
            Expr::UnaryOp(unary) => self
                .evaluate(&unary.operand, env)
                .and_then(|value| operators::unary(unary.op, &value)),
            Expr::BoolOp(chain) => self.and_or(chain, env),
            Expr::Compare(chain) => self.comparison(chain, env),
            Expr::If(choice) => self.choice(choice, env),
            Expr::Named(walrus) => self.walrus(walrus, env),
            Expr::Call(call) => self.call_expression(call, env),
            Expr::Attribute(field) => self.attribute(field, env),
            Expr::Subscript(item) => self.item(item, env),
            Expr::List(list) => self.items(&list.elts, env).and_then(Value::list),
            Expr::Tuple(tuple) => self.items(&tuple.elts, env).and_then(Value::tuple),
            Expr::Set(set) => self
                .items(&set.elts, env)
                .and_then(Table::of_members)
                .and_then(Value::set),
            Expr::Dict(dict) => self.dict(dict, env),
            Expr::Lambda(lambda) => self.function(lambda.range, env),
            Expr::Generator(lazy) => self.generator(lazy.range, env),
            Expr::ListComp(_) | Expr::SetComp(_) | Expr::DictComp(_) => {
                self.comprehension(expression, env)
            }
            _ => Err(Fault::new("this expression is not supported here")),
        };
        if let Err(fault) = &mut result {
            fault.locate(expression.range());
        }
        result
    }

    pub(super) fn optional(&self, expression: Option<&Expr>, env: &Env) -> Result<Value> {
        expression.map_or(Ok(Value::None), |expression| self.evaluate(expression, env))
    }

    fn binary(&self, binary: &ast::ExprBinOp, env: &Env) -> Result<Value> {
        let left = self.evaluate(&binary.left, env)?;
        operators::binary(binary.op, &left, &self.evaluate(&binary.right, env)?)
    }

    fn and_or(&self, chain: &ast::ExprBoolOp, env: &Env) -> Result<Value> {
        let mut value = Value::None;
        for operand in &chain.values {
            value = self.evaluate(operand, env)?;
            if value.is_true() == (chain.op == BoolOp::Or) {
                break;
            }
        }
        Ok(value)
    }

    fn comparison(&self, chain: &ast::ExprCompare, env: &Env) -> Result<Value> {
        let mut left = self.evaluate(&chain.left, env)?;
        for (operator, operand) in chain.ops.iter().zip(&chain.comparators) {
            let right = self.evaluate(operand, env)?;
            if !compare::holds(self, *operator, &left, &right)? {
                return Ok(Value::Bool(false));
            }
            left = right;
        }
        Ok(Value::Bool(true))
    }

    fn choice(&self, choice: &ast::ExprIf, env: &Env) -> Result<Value> {
        let holds = self.evaluate(&choice.test, env)?.is_true();
        self.evaluate(if holds { &choice.body } else { &choice.orelse }, env)
    }

    fn walrus(&self, walrus: &ast::ExprNamed, env: &Env) -> Result<Value> {
        let value = self.evaluate(&walrus.value, env)?;
        self.assign(&walrus.target, value.clone(), env)?;
        Ok(value)
    }

    fn attribute(&self, field: &ast::ExprAttribute, env: &Env) -> Result<Value> {
        let object = self.evaluate(&field.value, env)?;
        library::attribute(&object, &field.attr).map_err(|fault| fault.at(field.attr.range))
    }

    fn item(&self, item: &ast::ExprSubscript, env: &Env) -> Result<Value> {
        let container = self.evaluate(&item.value, env)?;
        subscript::get(&container, &self.subscript(&item.slice, env)?)
    }

    pub(super) fn subscript(&self, expression: &Expr, env: &Env) -> Result<Subscript> {
        let Expr::Slice(slice) = expression else {
            return self.evaluate(expression, env).map(Subscript::Index);
        };
        let bound = |part: &Option<Box<Expr>>| match self.optional(part.as_deref(), env)? {
            Value::None => Ok(None),
            value => value.int().map(Some),
        };
        Ok(Subscript::Slice(
            bound(&slice.lower)?,
            bound(&slice.upper)?,
            bound(&slice.step)?,
        ))
    }

    /// The items of a display or the positional arguments of a call, with `*` spread.
    pub(super) fn items(&self, expressions: &[Expr], env: &Env) -> Result<Vec<Value>> {
        let mut items = Vec::with_capacity(expressions.len().min(8));
        for expression in expressions {
            if let Expr::Starred(spread) = expression {
                let more = self.collect(&self.evaluate(&spread.value, env)?);
                items.extend(more.map_err(|fault| fault.at(spread.range))?);
                check_items(items.len())?;
            } else {
                items.push(self.evaluate(expression, env)?);
            }
        }
        Ok(items)
    }

    fn dict(&self, dict: &ast::ExprDict, env: &Env) -> Result<Value> {
        let mut table = Table::default();
        for item in &dict.items {
            if let Some(key) = &item.key {
                table.insert(self.evaluate(key, env)?, self.evaluate(&item.value, env)?)?;
            } else {
                for (key, value) in self.spread_dict(&item.value, env)? {
                    table.insert(key, value)?;
                }
            }
        }
        Value::dict(table)
    }

    pub(super) fn spread_dict(&self, expression: &Expr, env: &Env) -> Result<Vec<(Value, Value)>> {
        match self.evaluate(expression, env)? {
            Value::Dict(table) => table.borrow().entries(),
            other => fail!("`**` takes a dict, not `{}`", other.type_name()),
        }
    }

    fn comprehension(&self, expression: &Expr, env: &Env) -> Result<Value> {
        let generator = self.generator(expression.range(), env)?;
        match expression {
            Expr::DictComp(_) => library::dict_from(self, &generator),
            Expr::SetComp(_) => Value::set(Table::of_members(self.collect(&generator)?)?),
            _ => Value::list(self.collect(&generator)?),
        }
    }

    fn f_string(&self, string: &ast::ExprFString, env: &Env) -> Result<Value> {
        let mut text = String::new();
        for part in &string.value {
            match part {
                ast::FStringPart::Literal(literal) => append(&mut text, &literal.value)?,
                ast::FStringPart::FString(part) => {
                    append(&mut text, &self.interpolate(&part.elements, env)?)?
                }
            }
        }
        Value::string(text)
    }

    fn interpolate(&self, elements: &[InterpolatedStringElement], env: &Env) -> Result<String> {
        let _level = descend()?;
        let mut text = String::new();
        for element in elements {
            let field = match element {
                InterpolatedStringElement::Literal(literal) => {
                    append(&mut text, &literal.value)?;
                    continue;
                }
                InterpolatedStringElement::Interpolation(field) => field,
            };
            let mut value = self.evaluate(&field.expression, env)?;
            if let Some(label) = &field.debug_text {
                append(&mut text, label.as_str())?;
            }
            let bare_debug = field.debug_text.is_some() && field.format_spec.is_none();
            value = match field.conversion {
                ConversionFlag::None if !bare_debug => value,
                ConversionFlag::None | ConversionFlag::Repr => format::convert(&value, 'r')?,
                ConversionFlag::Str => format::convert(&value, 's')?,
                ConversionFlag::Ascii => format::convert(&value, 'a')?,
            };
            let spec = match &field.format_spec {
                Some(spec) => self.interpolate(&spec.elements, env)?,
                None => String::new(),
            };
            let formatted = spec::format(&value, &spec).map_err(|fault| fault.at(field.range))?;
            append(&mut text, &formatted)?;
        }
        Ok(text)
    }
}

fn number(literal: &ast::Number) -> Result<Value> {
    match literal {
        ast::Number::Int(number) => number.as_i64().map(Value::Int).ok_or_else(overflow),
        ast::Number::Float(number) => Ok(Value::Float(*number)),
        ast::Number::Complex { .. } => fail!("a complex number is not supported in Cairo scripts"),
    }
}
