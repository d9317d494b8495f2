//! The probes of a testharness.js test: one around each assertion, and one in each function on the way to it.

use std::collections::HashMap;
use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::CallExpression;
use oxc_semantic::{AstNode, NodeId};
use oxc_span::GetSpan;
use wptsmith_lint::harness;
use wptsmith_lint::page::Code;

use crate::probes::flow::{self, Gate, Role};
use crate::probes::{Authored, Comparison, PROBES, Probes};

pub struct Assertion {
    pub number: usize,
    /// The function's name, within the page.
    pub callee: Range<usize>,
    /// The position of the block that it stands in.
    pub block: usize,
    pub gate: Gate,
    pub cell: Option<usize>,
    /// Whether it checks only literals, as a way to say that the test has passed or failed.
    pub is_constant: bool,
    /// Whether its error goes to another assertion, or to a `catch` that has one.
    pub may_fail: bool,
    /// If it may turn out to have nothing to compare.
    pub comparison: Option<Comparison>,
}

/// A script or function that holds an assertion, at any depth.
pub struct Block {
    /// Nothing for a script that is known to run.
    pub number: Option<usize>,
    /// The position of the block around it.
    pub parent: Option<usize>,
    /// What stands before it in that block.
    pub gate: Gate,
    pub role: Role,
    /// As for a cell.
    pub has_trap: bool,
    /// The probe whose subtest it belongs to: its own, or the nearest around it.
    owner: Option<usize>,
}

/// The position of each block of one script.
type Known = HashMap<NodeId, usize>;

impl Probes {
    pub(super) fn add_assertions(&mut self, script: &Authored<'_, '_>) {
        let code = script.code;
        let mut known = Known::new();
        for (node, call) in code.calls().filter(|(_, call)| script.holds(call.span)) {
            let cell = script.cell_at(call.span);
            if let Some(cell) = cell {
                self.cells[cell].has_trap |= is_trap(call);
            }
            if !is_check(call) {
                continue;
            }
            let block = self.block_around(script, node, &mut known);
            let number = self.next_number();
            let callee = code.range(call.callee.span());
            let name = code.text(call.callee.span());
            let owner = as_argument(self.owner(block, cell));
            let opening = format!("Object({PROBES}?.watch({number}, {owner}, {name}) ?? ");
            self.insertions.push((callee.start, opening));
            self.insertions.push((callee.end, ")".into()));
            let first = harness::argument(call, 0);
            self.assertions.push(Assertion {
                number,
                callee,
                block,
                gate: flow::gate_before(code, node),
                cell,
                is_constant: first.is_some_and(|first| first.is_literal())
                    && harness::argument(call, 1).is_none_or(|second| second.is_literal()),
                may_fail: may_fail(code, node),
                comparison: Comparison::of(code, call),
            });
        }
    }

    /// Adds the blocks around `node` that are not known yet, from the outside in.
    fn block_around(
        &mut self,
        script: &Authored<'_, '_>,
        node: &AstNode<'_>,
        known: &mut Known,
    ) -> usize {
        let code = script.code;
        let is_block = |one: &&AstNode<'_>| match one.kind() {
            AstKind::Program(_) => true,
            kind => kind.is_function_like() && script.holds(kind.span()),
        };
        let ancestors = code.semantic.nodes().ancestors(node.id());
        let around: Vec<_> = ancestors.filter(is_block).collect();
        let mut parent = None;
        for block in around.into_iter().rev() {
            let add = || self.add_block(script, block, parent);
            parent = Some(*known.entry(block.id()).or_insert_with(add));
        }
        parent.expect("a script is around every call")
    }

    fn add_block(
        &mut self,
        script: &Authored<'_, '_>,
        node: &AstNode<'_>,
        parent: Option<usize>,
    ) -> usize {
        let code = script.code;
        let (role, gate) = flow::role_of(code, node);
        // A template's script runs, and so does a file that is a script. That may load the harness only later.
        let is_certain = parent.is_none()
            && (script.page.origin.is_some() || script.page.document.elements.is_empty());
        let number = (!is_certain).then(|| self.next_number());
        let mut owner = parent.and_then(|parent| self.owner(parent, script.cell_at(node.span())));
        if let Some(number) = number {
            let call = if role.is_step() {
                owner = Some(number);
                format!("start({number})")
            } else {
                format!("enter({number}, {})", as_argument(owner))
            };
            self.insert_on_entry(code, node.kind(), &call);
        }
        let nodes = code.nodes_in(node.span());
        let mut calls = nodes.filter_map(|node| node.kind().as_call_expression());
        self.blocks.push(Block {
            number,
            parent,
            gate,
            role,
            has_trap: calls.any(is_trap),
            owner,
        });
        self.blocks.len() - 1
    }

    fn owner(&self, block: usize, cell: Option<usize>) -> Option<usize> {
        let of_cell = cell.map(|cell| self.cells[cell].start);
        self.blocks[block].owner.or(of_cell)
    }

    /// The positions of the blocks around an assertion, from the inside out.
    pub fn blocks_around(&self, assertion: &Assertion) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(assertion.block), |&block| self.blocks[block].parent)
    }
}

fn as_argument(owner: Option<usize>) -> String {
    owner.map_or("null".into(), |number| number.to_string())
}

fn may_fail(code: &Code<'_>, assertion: &AstNode<'_>) -> bool {
    let is_checking = |kind: AstKind<'_>| kind.as_call_expression().is_some_and(is_check);
    let mut ancestors = code.semantic.nodes().ancestor_kinds(assertion.id());
    ancestors.any(|ancestor| match ancestor {
        AstKind::TryStatement(attempt) => attempt.handler.as_ref().is_some_and(|handler| {
            attempt.block.span.contains_inclusive(assertion.span())
                && code
                    .nodes_in(handler.span)
                    .any(|node| is_checking(node.kind()))
        }),
        other => is_checking(other),
    })
}

fn is_trap(call: &CallExpression<'_>) -> bool {
    harness::is_trap(call) || harness::method_name(call) == Some("unreached_func")
}

/// Whether it is an assertion that is meant to run. A helper counts if it is named like one.
pub(super) fn is_check(call: &CallExpression<'_>) -> bool {
    let name = harness::function_name(call).unwrap_or_default();
    let is_precondition = name.starts_with("assert_implements");
    (harness::is_assertion(call)
        || name.starts_with("assert")
        || name.starts_with("promise_rejects"))
        && !is_precondition
        && !is_trap(call)
}
