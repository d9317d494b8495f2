//! Pixel assertions that miss the canvas.

use oxc_ast::AstKind;
use oxc_ast::ast::{AssignmentOperator, AssignmentTarget, Expression, UnaryOperator};
use oxc_span::GetSpan;

use crate::lint::Found;
use crate::lint::javascript::{Code, MOST_ERRORS};
use crate::lint::rules::PIXEL_OUTSIDE;

pub fn check(code: &Code<'_>, found: &mut Found) {
    let Some([width, height]) = largest_size(code) else {
        return;
    };
    let misses = code.nodes.iter().filter_map(|node| {
        let AstKind::CallExpression(call) = node.kind() else {
            return None;
        };
        let [canvas, x, y, ..] = &call.arguments[..] else {
            return None;
        };
        let is_assertion = matches!(
            code.text(call.callee.span()),
            "_assertPixel" | "_assertPixelApprox"
        );
        let is_outside = |value: Option<&Expression<'_>>, side: f64| {
            value
                .and_then(number)
                .is_some_and(|value| !(0.0..side).contains(&value.trunc()))
        };
        let misses = is_outside(x.as_expression(), width) || is_outside(y.as_expression(), height);
        (is_assertion && code.text(canvas.span()) == "canvas" && misses)
            .then(|| (call.span, x.span(), y.span()))
    });
    for (call, x, y) in misses.take(MOST_ERRORS) {
        let message = format!(
            "the pixel `{},{}` is outside the canvas",
            code.text(x),
            code.text(y)
        );
        let help = format!(
            "its last pixel is {},{}; all beyond reads as 0,0,0,0",
            width - 1.0,
            height - 1.0
        );
        found.report(
            code.cell,
            PIXEL_OUTSIDE.at(&code.trace(call), message).help(help),
        );
    }
}

fn number(expression: &Expression<'_>) -> Option<f64> {
    match expression {
        Expression::NumericLiteral(literal) => Some(literal.value),
        Expression::UnaryExpression(unary) if unary.operator == UnaryOperator::UnaryNegation => {
            number(&unary.argument).map(|value| -value)
        }
        _ => None,
    }
}

/// The largest size that `canvas` can have while the code runs, if that can be told.
fn largest_size(code: &Code<'_>) -> Option<[f64; 2]> {
    let written = code.cell.get("size").ok()??;
    let side = |index| {
        written
            .get_item_by_index(index)
            .ok()?
            .to_string()
            .trim()
            .parse::<f64>()
            .ok()
    };
    let mut size = [side(0)?, side(1)?];
    for node in &code.nodes {
        match node.kind() {
            AstKind::BindingIdentifier(binding) if binding.name == "canvas" => return None,
            AstKind::IdentifierName(name)
                if name.name.contains("Attribute") && !name.name.starts_with("get") =>
            {
                return None;
            }
            AstKind::CallExpression(call)
                if matches!(
                    code.text(call.callee.span()),
                    "Object.assign" | "Reflect.set"
                ) =>
            {
                return None;
            }
            AstKind::UpdateExpression(update) if code.text(update.span).contains("canvas") => {
                return None;
            }
            AstKind::AssignmentExpression(assignment) => match &assignment.left {
                // Any object may be the canvas under another name.
                AssignmentTarget::StaticMemberExpression(member) => {
                    if let Some(axis) = ["width", "height"]
                        .iter()
                        .position(|name| member.property.name == *name)
                    {
                        if assignment.operator != AssignmentOperator::Assign {
                            return None;
                        }
                        size[axis] = size[axis].max(number(&assignment.right)?);
                    }
                }
                target if code.text(target.span()).split('[').next() == Some("canvas") => {
                    return None;
                }
                _ => {}
            },
            _ => {}
        }
    }
    Some(size)
}
