//! Finding what to watch in a page's scripts, and writing the calls that watch it.
//!
//! The runner's `audit/probes.js` defines what is called. Each call does nothing where that is absent, so a function still
//! works after a test has turned it into a string for a worker or another window. No call holds a quote, `<` or `&`, which
//! markup would have to escape. None starts a statement with a bracket, which could continue a line that lacks its `;`.

mod assertions;
mod flow;
mod operands;
mod waits;

use std::ops::Range;
use std::sync::Arc;

use oxc_ast::AstKind;
use oxc_ast::ast::Statement;
use oxc_span::{GetSpan, Span};
use wptsmith_lint::page::{Code, Page};
use wptsmith_lint::scripts::Region;

use crate::page::{self, CODE, Insertion};
pub use crate::probes::assertions::{Assertion, Block};
pub use crate::probes::flow::{Gate, Role};
pub use crate::probes::operands::Comparison;
pub use crate::probes::waits::Wait;

const PROBES: &str = "globalThis.wptsmithProbes";
/// A test may load another in a frame, so the probes of each page have numbers of their own.
const NUMBERS_PER_PAGE: usize = 1 << 24;

#[derive(Default)]
pub struct Probes {
    pub assertions: Vec<Assertion>,
    pub blocks: Vec<Block>,
    /// One for each cell of a generated page.
    pub cells: Vec<CellProbe>,
    /// Only in a reftest.
    pub waits: Vec<Wait>,
    pub insertions: Vec<Insertion>,
    /// Why some of the code is not watched, worded for several tests.
    pub obstacle: Option<&'static str>,
    last_number: usize,
}

#[derive(Clone)]
pub struct CellProbe {
    /// The probe before its first statement.
    pub start: usize,
    /// Whether it has an assertion that a passing test does not reach, such as `assert_unreached`.
    pub has_trap: bool,
}

/// One script, and which parts of it the test's author wrote.
struct Authored<'a, 'b> {
    code: &'b Code<'a>,
    page: &'b Page,
    regions: &'b [Region<'b>],
}

impl Probes {
    pub fn find(page: &Page, page_number: usize) -> Self {
        let mut probes = Self {
            last_number: page_number * NUMBERS_PER_PAGE,
            ..Self::default()
        };
        let regions = page::code_regions(page);
        if let Some(origin) = &page.origin {
            let mut cells = origin.cells.iter();
            let has_code = cells.any(|cell| cell.variant.entry(CODE).is_some());
            if !has_code || !page::has_all(&origin.cells, &regions, CODE) {
                let reason = "the page does not hold its definition's `code`";
                probes.obstacle = (!page.is_reftest()).then_some(reason);
                return probes;
            }
            for _ in &origin.cells {
                let start = probes.next_number();
                probes.cells.push(CellProbe {
                    start,
                    has_trap: false,
                });
            }
        }
        for script in &page.scripts {
            let holds = |region: &Region<'_>| script.range.contains(&region.range.start);
            if page.origin.is_some() && !regions.iter().any(holds) {
                continue;
            }
            // A script with a syntax error does not run, so its assertions say nothing.
            let parse = script.parse(false, |_| {});
            if parse.has_stopped || !parse.errors.is_empty() {
                probes.obstacle = Some("their JavaScript does not parse");
                continue;
            }
            script.parse(false, |code| {
                probes.add(&Authored {
                    code: &code,
                    page,
                    regions: &regions,
                });
            });
        }
        probes
    }

    fn add(&mut self, script: &Authored<'_, '_>) {
        if !script.page.is_reftest() {
            self.add_cell_starts(script);
            return self.add_assertions(script);
        }
        self.add_waits(script);
        let mut calls = script.code.calls();
        if script.page.origin.is_some()
            && calls.any(|(_, call)| script.holds(call.span) && assertions::is_check(call))
        {
            self.obstacle = Some("they make assertions without testharness.js");
        }
    }

    fn add_cell_starts(&mut self, script: &Authored<'_, '_>) {
        let mut firsts = vec![None; self.cells.len()];
        let nodes = script.code.nodes.iter();
        for statement in nodes.flat_map(|node| statements_of(node.kind())) {
            if let Some(cell) = script.cell_at(statement.span()) {
                let start = script.code.range(statement.span()).start;
                firsts[cell] = Some(firsts[cell].map_or(start, |first: usize| first.min(start)));
            }
        }
        for (cell, first) in self.cells.iter().zip(firsts) {
            let call = format!("{PROBES}?.start({}); ", cell.start);
            self.insertions.extend(first.map(|first| (first, call)));
        }
    }

    fn next_number(&mut self) -> usize {
        self.last_number += 1;
        self.last_number
    }

    /// Has `call` made first whenever the function or script runs.
    fn insert_on_entry(&mut self, code: &Code<'_>, block: AstKind<'_>, call: &str) {
        let statements = match block {
            AstKind::Function(function) => function.body.as_ref().map(|body| &body.statements[..]),
            AstKind::ArrowFunctionExpression(arrow) => match arrow.get_function_body() {
                Some(body) => Some(&body.statements[..]),
                None => return self.insert_before_value(code, arrow.body.span(), call),
            },
            other => Some(statements_of(other)),
        };
        if let Some([first, ..]) = statements {
            self.insert_before_statement(code, first.span(), call);
        }
    }

    fn insert_before_statement(&mut self, code: &Code<'_>, statement: Span, call: &str) {
        let start = code.range(statement).start;
        self.insertions.push((start, format!("{PROBES}?.{call}; ")));
    }

    fn insert_before_value(&mut self, code: &Code<'_>, expression: Span, call: &str) {
        let Range { start, end } = code.range(expression);
        self.insertions
            .push((start, format!("({PROBES}?.{call}, ")));
        self.insertions.push((end, ")".into()));
    }
}

impl Authored<'_, '_> {
    fn region_at(&self, span: Span) -> Option<&Region<'_>> {
        let start = self.code.range(span).start;
        self.regions.iter().find(|one| one.range.contains(&start))
    }

    /// Whether the author wrote this, rather than a template.
    fn holds(&self, span: Span) -> bool {
        self.page.origin.is_none() || self.region_at(span).is_some()
    }

    /// The position of the cell whose `code` gave this.
    fn cell_at(&self, span: Span) -> Option<usize> {
        let region = self.region_at(span).filter(|region| region.key == CODE)?;
        let mut cells = self.page.origin.as_ref()?.cells.iter();
        cells.position(|cell| Arc::ptr_eq(cell, region.cell))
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
