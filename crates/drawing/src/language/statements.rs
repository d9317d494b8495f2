//! Runs statements.

use ruff_python_ast as ast;
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::Ranged;

use crate::error::{Fault, Result, fail};
use crate::language::machine::Env;
use crate::language::{Arguments, Machine, Value, format, iterate, operators, subscript};
use crate::library;
use crate::limits::{descend, spend};

/// How a statement ended.
pub enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
}

impl Machine<'_> {
    pub fn run(&self, body: &[Stmt]) -> Result<()> {
        self.block(body, &None).map(drop)
    }

    pub(super) fn block(&self, body: &[Stmt], env: &Env) -> Result<Flow> {
        for statement in body {
            match self.statement(statement, env) {
                Ok(Flow::Next) => {}
                Ok(flow) => return Ok(flow),
                Err(fault) => return Err(fault.at(statement.range())),
            }
        }
        Ok(Flow::Next)
    }

    // Each arm is a call of its own, to keep this frame small: it is on the stack at every level.
    fn statement(&self, statement: &Stmt, env: &Env) -> Result<Flow> {
        let _level = descend()?;
        let done = match statement {
            Stmt::If(branch) => return self.branch(branch, env),
            Stmt::For(each) => return self.for_loop(each, env),
            Stmt::While(repeat) => return self.while_loop(repeat, env),
            Stmt::With(with) => return self.with(with, env),
            Stmt::Return(exit) => {
                return self.optional(exit.value.as_deref(), env).map(Flow::Return);
            }
            Stmt::Break(_) => return Ok(Flow::Break),
            Stmt::Continue(_) => return Ok(Flow::Continue),
            Stmt::Expr(expression) => self.evaluate(&expression.value, env).map(drop),
            Stmt::Assign(assign) => self.assign_all(&assign.targets, &assign.value, env),
            Stmt::AnnAssign(ast::StmtAnnAssign {
                target,
                value: Some(value),
                ..
            }) => self.assign_all(std::slice::from_ref(target), value, env),
            Stmt::AugAssign(update) => self.update(update, env),
            Stmt::Delete(delete) => self.delete(&delete.targets, env),
            Stmt::FunctionDef(function) => self.define(function, env),
            Stmt::Assert(assertion) => self.assert(assertion, env),
            Stmt::Raise(raise) => Err(self.raise(raise)),
            Stmt::Import(import) => self.import(import, env),
            Stmt::ImportFrom(import) => self.import_from(import, env),
            // `pass` and declarations. `Program::resolve` has refused the rest.
            _ => Ok(()),
        };
        done.map(|()| Flow::Next)
    }

    fn branch(&self, branch: &ast::StmtIf, env: &Env) -> Result<Flow> {
        if self.evaluate(&branch.test, env)?.is_true() {
            return self.block(&branch.body, env);
        }
        for clause in &branch.elif_else_clauses {
            match &clause.test {
                Some(test) if !self.evaluate(test, env)?.is_true() => {}
                _ => return self.block(&clause.body, env),
            }
        }
        Ok(Flow::Next)
    }

    fn for_loop(&self, each: &ast::StmtFor, env: &Env) -> Result<Flow> {
        let at_iterable = |fault: Fault| fault.at(each.iter.range());
        let items = iterate(&self.evaluate(&each.iter, env)?).map_err(at_iterable)?;
        while let Some(item) = self.next(&items).map_err(at_iterable)? {
            self.assign(&each.target, item, env)?;
            match self.block(&each.body, env)? {
                Flow::Next | Flow::Continue => {}
                Flow::Break => return Ok(Flow::Next),
                exit @ Flow::Return(_) => return Ok(exit),
            }
        }
        self.block(&each.orelse, env)
    }

    fn while_loop(&self, repeat: &ast::StmtWhile, env: &Env) -> Result<Flow> {
        while self.evaluate(&repeat.test, env)?.is_true() {
            match self.block(&repeat.body, env)? {
                Flow::Next | Flow::Continue => {}
                Flow::Break => return Ok(Flow::Next),
                exit @ Flow::Return(_) => return Ok(exit),
            }
        }
        self.block(&repeat.orelse, env)
    }

    /// cairocffi's `with cr:` saves and restores. pycairo's `with surface:` needs nothing done.
    fn with(&self, with: &ast::StmtWith, env: &Env) -> Result<Flow> {
        let mut saved = Vec::new();
        for item in &with.items {
            let value = self.evaluate(&item.context_expr, env)?;
            match &value {
                Value::Context(canvas) => {
                    canvas.save()?;
                    saved.push(canvas.clone());
                }
                Value::Surface(_) | Value::Recording(_) => {}
                other => {
                    let message = format!(
                        "`with` takes a Context or a surface, not `{}`",
                        other.type_name()
                    );
                    return Err(Fault::new(message).at(item.range));
                }
            }
            if let Some(target) = &item.optional_vars {
                self.assign(target, value, env)?;
            }
        }
        let flow = self.block(&with.body, env)?;
        saved.iter().rev().try_for_each(|canvas| canvas.restore())?;
        Ok(flow)
    }

    fn assign_all(&self, targets: &[Expr], value: &Expr, env: &Env) -> Result<()> {
        let value = self.evaluate(value, env)?;
        for target in targets {
            self.assign(target, value.clone(), env)?;
        }
        Ok(())
    }

    pub(super) fn assign(&self, target: &Expr, value: Value, env: &Env) -> Result<()> {
        let _level = descend()?;
        let done = match target {
            Expr::Name(name) => {
                self.store(name.range, env, Some(value));
                Ok(())
            }
            Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
                self.unpack(elts, &value, env)
            }
            Expr::Subscript(item) => {
                let container = self.evaluate(&item.value, env)?;
                subscript::set(self, &container, &self.subscript(&item.slice, env)?, value)
            }
            Expr::Attribute(field) => {
                library::set_attribute(&self.evaluate(&field.value, env)?, &field.attr, &value)
            }
            _ => Err(Fault::new("cannot assign to this")),
        };
        done.map_err(|fault| fault.at(target.range()))
    }

    fn unpack(&self, targets: &[Expr], value: &Value, env: &Env) -> Result<()> {
        let mut items = self.collect(value)?;
        if let Some(star) = targets.iter().position(Expr::is_starred_expr) {
            let Some(spare) = items.len().checked_sub(targets.len() - 1) else {
                fail!(
                    "expected at least {} values to unpack, found {}",
                    targets.len() - 1,
                    items.len()
                );
            };
            let rest = Value::list(items.drain(star..star + spare).collect())?;
            items.insert(star, rest);
        }
        if items.len() != targets.len() {
            fail!(
                "expected {} values to unpack, found {}",
                targets.len(),
                items.len()
            );
        }
        let mut starred = false;
        for (target, item) in targets.iter().zip(items) {
            match target {
                Expr::Starred(rest) if !std::mem::replace(&mut starred, true) => {
                    self.assign(&rest.value, item, env)?;
                }
                _ => self.assign(target, item, env)?,
            }
        }
        Ok(())
    }

    /// `target += value` and its kin, which evaluate the parts of `target` once.
    fn update(&self, update: &ast::StmtAugAssign, env: &Env) -> Result<()> {
        let updated = |old: Value| {
            operators::in_place(self, update.op, old, &self.evaluate(&update.value, env)?)
        };
        match &*update.target {
            Expr::Subscript(item) => {
                let container = self.evaluate(&item.value, env)?;
                let index = self.subscript(&item.slice, env)?;
                subscript::set(
                    self,
                    &container,
                    &index,
                    updated(subscript::get(&container, &index)?)?,
                )
            }
            Expr::Attribute(field) => {
                let object = self.evaluate(&field.value, env)?;
                let value = updated(library::attribute(&object, &field.attr)?)?;
                library::set_attribute(&object, &field.attr, &value)
            }
            name => self.assign(name, updated(self.evaluate(name, env)?)?, env),
        }
    }

    fn delete(&self, targets: &[Expr], env: &Env) -> Result<()> {
        for target in targets {
            let _level = descend()?;
            match target {
                Expr::Name(name) => {
                    if self.store(name.range, env, None).is_none() {
                        return Err(self.undefined(name.range, env).at(name.range));
                    }
                }
                Expr::Tuple(ast::ExprTuple { elts, .. })
                | Expr::List(ast::ExprList { elts, .. }) => {
                    self.delete(elts, env)?;
                }
                Expr::Subscript(item) => {
                    let container = self.evaluate(&item.value, env)?;
                    subscript::delete(&container, &self.subscript(&item.slice, env)?)?;
                }
                _ => fail!("only variables and items can be deleted"),
            }
        }
        Ok(())
    }

    fn define(&self, definition: &ast::StmtFunctionDef, env: &Env) -> Result<()> {
        let mut decorators = Vec::new();
        for decorator in &definition.decorator_list {
            decorators.push(self.evaluate(&decorator.expression, env)?);
        }
        let mut function = self.function(definition.range, env)?;
        for decorator in decorators.iter().rev() {
            function = self.call(decorator, Arguments::of(vec![function]))?;
        }
        self.store(definition.name.range, env, Some(function));
        Ok(())
    }

    fn assert(&self, assertion: &ast::StmtAssert, env: &Env) -> Result<()> {
        if self.evaluate(&assertion.test, env)?.is_true() {
            return Ok(());
        }
        match &assertion.msg {
            Some(message) => fail!(
                "assertion failed: {}",
                format::str(&self.evaluate(message, env)?)?
            ),
            None => fail!("assertion failed"),
        }
    }

    /// Nothing can catch an exception, so its source text says all that is needed.
    fn raise(&self, raise: &ast::StmtRaise) -> Fault {
        Fault::new(format!(
            "the script stopped at `{}`",
            &self.program.source[raise.range]
        ))
    }

    fn import(&self, import: &ast::StmtImport, env: &Env) -> Result<()> {
        for alias in &import.names {
            spend(1)?;
            let module =
                library::module(&alias.name).map_err(|fault| fault.at(alias.name.range))?;
            self.store(
                alias.asname.as_ref().unwrap_or(&alias.name).range,
                env,
                Some(module),
            );
        }
        Ok(())
    }

    fn import_from(&self, import: &ast::StmtImportFrom, env: &Env) -> Result<()> {
        let (Some(name), 0) = (&import.module, import.level) else {
            fail!("a relative import is not supported in Cairo scripts");
        };
        let module = library::module(name).map_err(|fault| fault.at(name.range))?;
        for alias in &import.names {
            if alias.name.as_str() == "*" {
                for member in library::attribute_names(&module) {
                    self.set_global(&member, library::attribute(&module, &member)?);
                }
            } else {
                let value = library::attribute(&module, &alias.name)
                    .map_err(|fault| fault.at(alias.name.range))?;
                self.store(
                    alias.asname.as_ref().unwrap_or(&alias.name).range,
                    env,
                    Some(value),
                );
            }
        }
        Ok(())
    }
}
