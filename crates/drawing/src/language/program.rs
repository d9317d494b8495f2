//! Resolves each name to its variable, and refuses unsupported syntax before anything runs.

use foldhash::{HashMap, HashMapExt, HashSet};
use ruff_python_ast as ast;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, ExprContext, Stmt};
use ruff_text_size::{Ranged, TextRange};

use crate::error::{Fault, Result};
use crate::language::syntax::too_deep;
use crate::limits::{SOURCE_NESTING, spend};

/// Where a variable lives.
#[derive(Clone, Copy)]
pub enum Place {
    Global(u32),
    /// In the frame `up` levels out from the current one.
    Local {
        up: u16,
        slot: u32,
    },
}

/// What runs in a scope.
#[derive(Clone, Copy)]
pub enum Code<'a> {
    Module,
    Function(&'a ast::StmtFunctionDef),
    Lambda(&'a ast::ExprLambda),
    /// `key` is set for a dict comprehension.
    Comprehension {
        clauses: &'a [ast::Comprehension],
        key: Option<&'a Expr>,
        element: &'a Expr,
    },
}

pub struct Scope<'a> {
    pub code: Code<'a>,
    /// The slot of each variable.
    pub variables: HashMap<&'a str, u32>,
    pub parent: usize,
    globals: HashSet<&'a str>,
    nonlocals: HashSet<&'a str>,
}

/// A script with its names resolved.
pub struct Program<'a> {
    pub source: &'a str,
    /// The module's scope is first.
    pub scopes: Vec<Scope<'a>>,
    /// The scope that each function, lambda and comprehension opens.
    pub scope_at: HashMap<TextRange, usize>,
    /// Indexed by the offset of a name in the source, so that evaluation hashes no names.
    pub places: Vec<Place>,
}

impl<'a> Program<'a> {
    pub fn resolve(source: &'a str, body: &'a [Stmt]) -> Result<Self> {
        let program = Program {
            source,
            scopes: Vec::new(),
            scope_at: HashMap::new(),
            places: vec![Place::Global(0); source.len()],
        };
        let mut walker = Walker {
            program,
            scope: 0,
            depth: 0,
            in_loop: false,
            mentions: Vec::new(),
            fault: None,
        };
        walker.open(Code::Module, TextRange::default());
        walker.visit_body(body);
        let Walker {
            mut program,
            mentions,
            fault,
            ..
        } = walker;
        if let Some(fault) = fault {
            return Err(fault);
        }
        for (name, range, scope) in mentions {
            let place = program.find(name, scope).map_err(|fault| fault.at(range))?;
            program.places[range.start().to_usize()] = place;
        }
        Ok(program)
    }

    fn find(&mut self, name: &'a str, mut index: usize) -> Result<Place> {
        let nonlocal = self.scopes[index].nonlocals.contains(name);
        let mut up = 0;
        while index != 0 && !self.scopes[index].globals.contains(name) {
            spend(4)?;
            let scope = &self.scopes[index];
            match scope.variables.get(name) {
                Some(&slot) if !scope.nonlocals.contains(name) => {
                    return Ok(Place::Local { up, slot });
                }
                _ => (index, up) = (scope.parent, up + 1),
            }
        }
        if nonlocal {
            return Err(format!("no enclosing function has a variable `{name}`").into());
        }
        Ok(Place::Global(self.scopes[0].declare(name)))
    }
}

impl<'a> Scope<'a> {
    fn declare(&mut self, name: &'a str) -> u32 {
        let next = self.variables.len() as u32;
        *self.variables.entry(name).or_insert(next)
    }

    pub fn parameters(&self) -> Option<&'a ast::Parameters> {
        match self.code {
            Code::Function(function) => Some(&function.parameters),
            Code::Lambda(lambda) => lambda.parameters.as_deref(),
            Code::Module | Code::Comprehension { .. } => None,
        }
    }
}

struct Walker<'a> {
    program: Program<'a>,
    scope: usize,
    depth: usize,
    in_loop: bool,
    /// Each name with its scope. They are resolved last, since a later assignment makes one local.
    mentions: Vec<(&'a str, TextRange, usize)>,
    fault: Option<Fault>,
}

impl<'a> Walker<'a> {
    fn refuse(&mut self, message: &str, range: TextRange) {
        self.fault
            .get_or_insert_with(|| Fault::new(message).at(range));
    }

    fn unsupported(&mut self, what: &str, range: TextRange) {
        self.refuse(&format!("{what} is not supported in Cairo scripts"), range);
    }

    fn mention(&mut self, name: &'a str, range: TextRange) {
        self.mentions.push((name, range, self.scope));
    }

    fn bind(&mut self, name: &'a str, range: TextRange) {
        self.program.scopes[self.scope].declare(name);
        self.mention(name, range);
    }

    fn open(&mut self, code: Code<'a>, range: TextRange) {
        let (variables, globals, nonlocals) = Default::default();
        self.program.scopes.push(Scope {
            code,
            variables,
            parent: self.scope,
            globals,
            nonlocals,
        });
        self.scope = self.program.scopes.len() - 1;
        self.program.scope_at.insert(range, self.scope);
    }

    fn close(&mut self) {
        self.scope = self.program.scopes[self.scope].parent;
    }

    fn open_function(
        &mut self,
        code: Code<'a>,
        parameters: Option<&'a ast::Parameters>,
        range: TextRange,
    ) {
        for parameter in parameters.into_iter().flatten() {
            if let Some(default) = parameter.default() {
                self.visit_expr(default);
            }
        }
        self.open(code, range);
        for parameter in parameters.into_iter().flatten() {
            let name = parameter.name();
            if self.program.scopes[self.scope]
                .variables
                .contains_key(name.as_str())
            {
                self.refuse(&format!("the parameter `{name}` is repeated"), name.range);
            }
            self.bind(name, name.range);
        }
    }

    fn comprehension(
        &mut self,
        clauses: &'a [ast::Comprehension],
        key: Option<&'a Expr>,
        element: &'a Expr,
        range: TextRange,
    ) {
        for (index, clause) in clauses.iter().enumerate() {
            if clause.is_async {
                self.unsupported("`async`", clause.range);
            }
            // The first iterable belongs to the enclosing scope.
            self.visit_expr(&clause.iter);
            if index == 0 {
                self.open(
                    Code::Comprehension {
                        clauses,
                        key,
                        element,
                    },
                    range,
                );
            }
            self.visit_expr(&clause.target);
            clause
                .ifs
                .iter()
                .for_each(|condition| self.visit_expr(condition));
        }
        key.into_iter()
            .chain([element])
            .for_each(|part| self.visit_expr(part));
        self.close();
    }

    fn loop_body(&mut self, body: &'a [Stmt], in_loop: bool) {
        let outer = std::mem::replace(&mut self.in_loop, in_loop);
        self.visit_body(body);
        self.in_loop = outer;
    }

    fn imports(&mut self, aliases: &'a [ast::Alias]) {
        for alias in aliases {
            let name = alias.asname.as_ref().unwrap_or(&alias.name);
            if name.as_str() != "*" {
                self.bind(name, name.range);
            } else if self.scope != 0 {
                self.refuse("`import *` is only allowed outside functions", name.range);
            }
        }
    }

    fn statement(&mut self, statement: &'a Stmt) {
        let range = statement.range();
        match statement {
            Stmt::FunctionDef(ast::StmtFunctionDef { is_async: true, .. })
            | Stmt::For(ast::StmtFor { is_async: true, .. })
            | Stmt::With(ast::StmtWith { is_async: true, .. }) => {
                self.unsupported("`async`", range)
            }
            Stmt::ClassDef(_) => self.unsupported("`class`", range),
            Stmt::Try(_) => self.unsupported("`try`", range),
            Stmt::Match(_) => self.unsupported("`match`", range),
            Stmt::TypeAlias(_) => self.unsupported("the `type` statement", range),
            Stmt::Return(_) if self.scope == 0 => {
                self.refuse("`return` is outside a function", range)
            }
            Stmt::Break(_) if !self.in_loop => self.refuse("`break` is outside a loop", range),
            Stmt::Continue(_) if !self.in_loop => {
                self.refuse("`continue` is outside a loop", range)
            }
            Stmt::FunctionDef(function) => {
                function
                    .decorator_list
                    .iter()
                    .for_each(|decorator| self.visit_decorator(decorator));
                self.bind(&function.name, function.name.range);
                self.open_function(Code::Function(function), Some(&function.parameters), range);
                self.loop_body(&function.body, false);
                self.close();
            }
            Stmt::For(each) => {
                self.visit_expr(&each.iter);
                self.visit_expr(&each.target);
                self.loop_body(&each.body, true);
                self.visit_body(&each.orelse);
            }
            Stmt::While(repeat) => {
                self.visit_expr(&repeat.test);
                self.loop_body(&repeat.body, true);
                self.visit_body(&repeat.orelse);
            }
            Stmt::Import(import) => self.imports(&import.names),
            Stmt::ImportFrom(import) => self.imports(&import.names),
            Stmt::Global(global) => {
                let names = global.names.iter().map(ast::Identifier::as_str);
                self.program.scopes[self.scope].globals.extend(names);
            }
            Stmt::Nonlocal(nonlocal) => {
                for name in &nonlocal.names {
                    self.program.scopes[self.scope].nonlocals.insert(name);
                    self.mention(name, name.range);
                }
            }
            _ => visitor::walk_stmt(self, statement),
        }
    }

    fn expression(&mut self, expression: &'a Expr) {
        let range = expression.range();
        match expression {
            Expr::Name(name) if name.ctx == ExprContext::Load => self.mention(&name.id, range),
            Expr::Name(name) => self.bind(&name.id, range),
            Expr::Named(ast::ExprNamed { target, value, .. }) => {
                // `:=` in a comprehension assigns to the function around it.
                let mut owner = self.scope;
                while let Code::Comprehension { .. } = self.program.scopes[owner].code {
                    owner = self.program.scopes[owner].parent;
                }
                if let Expr::Name(name) = &**target {
                    self.program.scopes[owner].declare(&name.id);
                    self.mention(&name.id, name.range);
                }
                self.visit_expr(value);
            }
            Expr::Lambda(lambda) => {
                self.open_function(Code::Lambda(lambda), lambda.parameters.as_deref(), range);
                self.visit_expr(&lambda.body);
                self.close();
            }
            Expr::ListComp(list) => self.comprehension(&list.generators, None, &list.elt, range),
            Expr::SetComp(set) => self.comprehension(&set.generators, None, &set.elt, range),
            Expr::Generator(lazy) => self.comprehension(&lazy.generators, None, &lazy.elt, range),
            Expr::DictComp(ast::ExprDictComp {
                key: Some(key),
                value,
                generators,
                ..
            }) => {
                self.comprehension(generators, Some(key), value, range);
            }
            Expr::DictComp(_) => self.unsupported("`**` in a comprehension", range),
            Expr::Await(_) => self.unsupported("`await`", range),
            Expr::Yield(_) | Expr::YieldFrom(_) => self.unsupported("`yield`", range),
            Expr::BytesLiteral(_) => self.unsupported("`bytes`", range),
            Expr::TString(_) => self.unsupported("a template string", range),
            _ => visitor::walk_expr(self, expression),
        }
    }

    /// Goes one level deeper, and tells whether to walk that level.
    fn descend(&mut self, range: TextRange) -> bool {
        self.depth += 1;
        if self.depth > SOURCE_NESTING {
            self.fault.get_or_insert_with(|| too_deep().at(range));
        }
        self.fault.is_none()
    }
}

impl<'a> Visitor<'a> for Walker<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        if self.descend(statement.range()) {
            self.statement(statement);
        }
        self.depth -= 1;
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        if self.descend(expression.range()) {
            self.expression(expression);
        }
        self.depth -= 1;
    }

    /// Annotations are never evaluated.
    fn visit_annotation(&mut self, _: &'a Expr) {}
}
