//! Pixel assertions that miss the canvas.

use oxc_ast::AstKind;
use oxc_ast::ast::{
    AssignmentOperator, AssignmentTarget, CallExpression, Expression, UnaryOperator,
};
use oxc_semantic::AstNode;
use oxc_span::{GetSpan, Span};

use crate::Found;
use crate::code_rules::MOST_ERRORS;
use crate::javascript::CellCode;
use crate::rules::PIXEL_OUTSIDE;

const SIDES: [&str; 2] = ["width", "height"];

/// An assignment of a number to a `width` or `height`. Any object may be the canvas under another name.
struct Resize {
    axis: usize,
    length: f64,
    span: Span,
    /// The block whose later statements are sure to find the canvas resized.
    holds_in: Option<Span>,
    is_in_function: bool,
}

pub fn check(code: &CellCode<'_>, found: &mut Found) {
    let (Some(size), Some(resizes)) = (first_size(code), resizes(code)) else {
        return;
    };
    let misses = code.nodes.iter().filter_map(|node| {
        let call = node.kind().as_call_expression()?;
        let [_canvas, x, y, ..] = &call.arguments[..] else {
            return None;
        };
        if !is_pixel_assertion(code, call) {
            return None;
        }
        let [width, height] = [0, 1].map(|axis| longest_at(code, node, axis, size[axis], &resizes));
        let is_outside = |value: Option<&Expression<'_>>, side: f64| {
            value
                .and_then(number)
                .is_some_and(|value| !(0.0..side).contains(&value.trunc()))
        };
        let misses = is_outside(x.as_expression(), width) || is_outside(y.as_expression(), height);
        misses.then(|| (call.span, [x.span(), y.span()], [width, height]))
    });
    for (call, [x, y], [width, height]) in misses.take(MOST_ERRORS) {
        let message = format!(
            "the pixel `{},{}` is outside the canvas",
            code.text(x),
            code.text(y)
        );
        let help = if width.min(height) < 1.0 {
            "it has no pixels here; all reads as 0,0,0,0".to_owned()
        } else {
            let (x, y) = (width - 1.0, height - 1.0);
            format!("its last pixel is {x},{y}; all beyond reads as 0,0,0,0")
        };
        found.report(
            code.cell,
            PIXEL_OUTSIDE.at(&code.trace(call), message).help(help),
        );
    }
}

/// Whether `call` is what `@assert pixel` gives.
pub fn is_pixel_assertion(code: &CellCode<'_>, call: &CallExpression<'_>) -> bool {
    let canvas = call.arguments.first();
    matches!(
        code.text(call.callee.span()),
        "_assertPixel" | "_assertPixelApprox"
    ) && canvas.is_some_and(|canvas| code.text(canvas.span()) == "canvas")
}

/// The value of a literal number.
pub fn number(expression: &Expression<'_>) -> Option<f64> {
    match expression {
        Expression::NumericLiteral(literal) => Some(literal.value),
        Expression::UnaryExpression(unary) if unary.operator == UnaryOperator::UnaryNegation => {
            number(&unary.argument).map(|value| -value)
        }
        Expression::AssignmentExpression(chained) if chained.operator.is_assign() => {
            number(&chained.right)
        }
        _ => None,
    }
}

fn first_size(code: &CellCode<'_>) -> Option<[f64; 2]> {
    let written = code.cell.get("size").ok()??;
    let side = |index| {
        let text = written.get_item_by_index(index).ok()?.to_string();
        text.trim().parse::<f64>().ok()
    };
    Some([side(0)?, side(1)?])
}

/// The most that one side of the canvas can measure when `assertion` runs.
fn longest_at(
    code: &CellCode<'_>,
    assertion: &AstNode<'_>,
    axis: usize,
    first: f64,
    resizes: &[Resize],
) -> f64 {
    let place = assertion.span();
    let resizes = || resizes.iter().filter(|resize| resize.axis == axis);
    // A declared function can be called from above its declaration.
    let is_hoisted = own_ancestors(code, assertion)
        .any(|kind| matches!(kind, AstKind::Function(function) if function.is_declaration()));
    let may_run_later = own_ancestors(code, assertion)
        .any(|kind| kind.is_function_like() || kind.is_iteration_statement());
    let certain = resizes().rfind(|resize| {
        let is_in_block = |block: Span| block.contains_inclusive(place);
        !is_hoisted && resize.span.end <= place.start && resize.holds_in.is_some_and(is_in_block)
    });
    let (since, length) = certain.map_or((0, first), |resize| (resize.span.start, resize.length));
    let may_count = |resize: &&Resize| {
        let start = resize.span.start;
        resize.is_in_function || (start >= since && (may_run_later || start < place.start))
    };
    resizes()
        .filter(may_count)
        .fold(length, |longest, resize| longest.max(resize.length))
}

/// What encloses `node` in the test's own code, as opposed to the template's.
fn own_ancestors<'a>(code: &CellCode<'a>, node: &AstNode<'_>) -> impl Iterator<Item = AstKind<'a>> {
    let ancestors = code.semantic.nodes().ancestor_kinds(node.id());
    ancestors.take_while(|kind| code.holds(kind.span()))
}

/// Gives nothing if the code may change the size of `canvas` in a way that cannot be followed.
fn resizes(code: &CellCode<'_>) -> Option<Vec<Resize>> {
    let mut resizes = Vec::new();
    for node in &code.nodes {
        if hides_size(code, node) {
            return None;
        }
        let AstKind::AssignmentExpression(assignment) = node.kind() else {
            continue;
        };
        let AssignmentTarget::StaticMemberExpression(member) = &assignment.left else {
            continue;
        };
        let Some(axis) = SIDES.iter().position(|side| member.property.name == *side) else {
            continue;
        };
        if assignment.operator != AssignmentOperator::Assign {
            return None;
        }
        let is_canvas = matches!(code.text(member.object.span()), "canvas" | "ctx.canvas");
        resizes.push(Resize {
            axis,
            // A negative length gives the default, or throws.
            length: number(&assignment.right)
                .filter(|length| *length >= 0.0)?
                .trunc(),
            span: assignment.span,
            holds_in: block_of_statement(code, node).filter(|_| is_canvas),
            is_in_function: own_ancestors(code, node).any(|kind| kind.is_function_like()),
        });
    }
    Some(resizes)
}

/// The block that runs `assignment` as one of its own statements, under no condition.
fn block_of_statement(code: &CellCode<'_>, assignment: &AstNode<'_>) -> Option<Span> {
    let mut ancestors = code.semantic.nodes().ancestor_kinds(assignment.id());
    let holder = ancestors.find(|kind| match kind {
        AstKind::AssignmentExpression(chain) => !chain.operator.is_assign(),
        AstKind::ExpressionStatement(_) => false,
        _ => true,
    })?;
    match holder {
        AstKind::BlockStatement(_) | AstKind::FunctionBody(_) | AstKind::Program(_) => {
            Some(holder.span())
        }
        _ => None,
    }
}

fn hides_size(code: &CellCode<'_>, node: &AstNode<'_>) -> bool {
    match node.kind() {
        AstKind::BindingIdentifier(binding) => binding.name == "canvas",
        AstKind::IdentifierName(name) => {
            name.name.contains("Attribute") && !name.name.starts_with("get")
        }
        AstKind::CallExpression(call) => matches!(
            code.text(call.callee.span()),
            "Object.assign" | "Reflect.set"
        ),
        AstKind::UpdateExpression(update) => code.text(update.span).contains("canvas"),
        AstKind::AssignmentExpression(assignment) => {
            code.text(assignment.left.span()).split('[').next() == Some("canvas")
        }
        _ => false,
    }
}
