//! Finding the assertions in a page's code, and writing the calls that watch them.
//!
//! The runner's `audit/probes.js` defines what is called.

use std::ops::Range;
use std::sync::Arc;

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::{Argument, CallExpression, Expression, Statement};
use oxc_parser::Parser;
use oxc_semantic::SemanticBuilder;
use oxc_span::{GetSpan, SourceType};

use crate::page::{CODE, Insertion, Rendered};
use wptsmith_javascript::nesting;
use wptsmith_lint::page::Script;
use wptsmith_lint::scripts::Region;

#[derive(Default)]
pub struct Probes {
    pub assertions: Vec<Assertion>,
    /// One for each cell.
    pub cells: Vec<CellProbe>,
}

pub struct Assertion {
    pub cell: usize,
    /// The function's name, within the page.
    pub callee: Range<usize>,
}

#[derive(Clone, Default)]
pub struct CellProbe {
    /// Where its first statement stands in the page.
    pub start: Option<usize>,
    /// Whether it has an assertion that a passing test does not reach, such as `assert_unreached`.
    pub has_trap: bool,
}

pub fn find(page: &Rendered) -> Result<Probes, &'static str> {
    let regions = page.code();
    let has_code = page
        .cells
        .iter()
        .any(|cell| cell.variant.entry(CODE).is_some());
    if !has_code || !page.has_all(&regions, CODE) {
        return Err("the page does not hold its definition's `code`");
    }
    let mut probes = Probes {
        assertions: Vec::new(),
        cells: vec![CellProbe::default(); page.cells.len()],
    };
    for script in page.scripts() {
        let holds = |region: &Region<'_>| script.range.contains(&region.range.start);
        if !regions.iter().any(holds) {
            continue;
        }
        let source = &page.text()[script.range.clone()];
        nesting::with_stack_for(source, || probes.add(page, &script, &regions))
            .flatten()
            .ok_or("their JavaScript does not parse")?;
    }
    Ok(probes)
}

impl Probes {
    /// Gives nothing if the script does not parse.
    fn add(&mut self, page: &Rendered, script: &Script, regions: &[Region<'_>]) -> Option<()> {
        let allocator = Allocator::default();
        let source_type = if script.is_module {
            SourceType::mjs()
        } else {
            SourceType::script()
        };
        let source = &page.text()[script.range.clone()];
        let parsed = Parser::new(&allocator, source, source_type).parse();
        if parsed.panicked {
            return None;
        }
        let built = SemanticBuilder::new()
            .with_build_nodes(true)
            .build(&parsed.program);
        let in_page = |offset: u32| script.range.start + offset as usize;
        let cell_at = |offset: usize| {
            let region = regions.iter().find(|one| one.range.contains(&offset))?;
            page.cells
                .iter()
                .position(|cell| Arc::ptr_eq(cell, region.cell))
        };

        for node in built.semantic.nodes().iter() {
            for statement in statements_of(node.kind()) {
                let start = in_page(statement.span().start);
                if let Some(cell) = cell_at(start) {
                    let first = self.cells[cell].start.get_or_insert(start);
                    *first = start.min(*first);
                }
            }
            if let AstKind::CallExpression(call) = node.kind()
                && let Some(purpose) = purpose_of(call)
                && let Some(cell) = cell_at(in_page(call.span.start))
            {
                let name = call.callee.span();
                match purpose {
                    Purpose::Trap => self.cells[cell].has_trap = true,
                    Purpose::Check => self.assertions.push(Assertion {
                        cell,
                        callee: in_page(name.start)..in_page(name.end),
                    }),
                }
            }
        }
        Some(())
    }

    /// Each starts with a name rather than a bracket, so that it cannot continue a line that lacks its `;`.
    pub fn insertions(&self) -> Vec<Insertion> {
        let mut insertions = Vec::new();
        for (index, cell) in self.cells.iter().enumerate() {
            if let Some(start) = cell.start {
                insertions.push((start, format!("wptsmithProbes.start({index}); ")));
            }
        }
        for (index, Assertion { cell, callee }) in self.assertions.iter().enumerate() {
            let opening = format!("wptsmithProbes.watch({cell}, {index}, ");
            insertions.push((callee.start, opening));
            insertions.push((callee.end, ")".into()));
        }
        insertions
    }
}

/// A directive such as `'use strict'` is not among them, so it stays first.
fn statements_of<'a>(node: AstKind<'a>) -> &'a [Statement<'a>] {
    match node {
        AstKind::Program(program) => &program.body,
        AstKind::FunctionBody(body) => &body.statements,
        AstKind::BlockStatement(block) => &block.body,
        _ => &[],
    }
}

enum Purpose {
    /// It is meant to run.
    Check,
    /// It fails whenever it runs.
    Trap,
}

fn purpose_of(call: &CallExpression<'_>) -> Option<Purpose> {
    let Expression::Identifier(callee) = &call.callee else {
        let is_trap = call.callee_name() == Some("unreached_func");
        return is_trap.then_some(Purpose::Trap);
    };
    let condition = match call.arguments.first() {
        Some(Argument::BooleanLiteral(literal)) => Some(literal.value),
        Some(Argument::NumericLiteral(literal)) => Some(literal.value != 0.0),
        _ => None,
    };
    match (callee.name.trim_start_matches('_'), condition) {
        ("assert_unreached", _)
        | ("assert" | "assert_true", Some(false))
        | ("assert_false", Some(true)) => Some(Purpose::Trap),
        // These state a precondition.
        ("assert_implements" | "assert_implements_optional", _) => None,
        (name, _) if name.starts_with("assert") || name.starts_with("promise_rejects") => {
            Some(Purpose::Check)
        }
        _ => None,
    }
}
