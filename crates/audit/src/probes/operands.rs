//! The assertions that may turn out to have nothing to compare. Only the browser can tell whether they do.

use oxc_ast::AstKind;
use oxc_ast::ast::{CallExpression, Expression};
use wptsmith_lint::harness;
use wptsmith_lint::page::Code;

pub enum Comparison {
    /// Two properties must be equal. This is the name of the first.
    Equal(String),
    /// The property of this name must differ from something that is written out.
    Unequal(String),
    Objects,
}

impl Comparison {
    pub(super) fn of(code: &Code<'_>, call: &CallExpression<'_>) -> Option<Self> {
        let (actual, expected) = (harness::argument(call, 0)?, harness::argument(call, 1)?);
        match harness::function_name(call)? {
            "assert_object_equals" => Some(Self::Objects),
            "assert_equals" | "_assertSame" => {
                let (name, _) = (property(code, actual)?, property(code, expected)?);
                // A table of cases may leave out what it expects to be undefined.
                (!is_from_table(code, expected) && !is_from_table(code, actual))
                    .then_some(Self::Equal(name))
            }
            "assert_not_equals" | "_assertDifferent" if expected.is_literal() => {
                Some(Self::Unequal(property(code, actual)?))
            }
            _ => None,
        }
    }
}

/// The name of the property that the expression reads, directly or through a variable that never changes.
fn property(code: &Code<'_>, expression: &Expression<'_>) -> Option<String> {
    let read = |expression: &Expression<'_>| match expression {
        Expression::StaticMemberExpression(member) => Some(member.property.name.to_string()),
        _ => None,
    };
    let Expression::Identifier(name) = expression else {
        return read(expression);
    };
    let AstKind::VariableDeclarator(variable) = code.declaration_of(name)?.kind() else {
        return None;
    };
    let symbol = variable.id.get_binding_identifier()?.symbol_id();
    if code.semantic.scoping().symbol_is_mutated(symbol) {
        return None;
    }
    read(variable.init.as_ref()?)
}

/// Whether it reads a property of a parameter, or of a loop's variable.
fn is_from_table(code: &Code<'_>, expression: &Expression<'_>) -> bool {
    let mut object = expression;
    while let Some(member) = object.as_member_expression() {
        object = member.object();
    }
    let name = object.get_identifier_reference();
    let declaration = name.and_then(|name| code.declaration_of(name));
    declaration.is_some_and(|node| match node.kind() {
        AstKind::VariableDeclarator(variable) => variable.init.is_none(),
        kind => matches!(kind, AstKind::FormalParameter(_)),
    })
}
