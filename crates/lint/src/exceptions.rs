//! A DOM exception's name, used as if it were a class.

use oxc_ast::AstKind;
use oxc_ast::ast::Argument;

use crate::Found;
use crate::code_rules::MOST_ERRORS;
use crate::javascript::CellCode;
use crate::rules::EXCEPTION_NAME;

/// Web IDL's error names that have a legacy constant. `SyntaxError` and `QuotaExceededError` are classes too.
const WITH_CONSTANT: [(&str, &str); 20] = [
    ("AbortError", "ABORT_ERR"),
    ("DataCloneError", "DATA_CLONE_ERR"),
    ("HierarchyRequestError", "HIERARCHY_REQUEST_ERR"),
    ("InUseAttributeError", "INUSE_ATTRIBUTE_ERR"),
    ("IndexSizeError", "INDEX_SIZE_ERR"),
    ("InvalidAccessError", "INVALID_ACCESS_ERR"),
    ("InvalidCharacterError", "INVALID_CHARACTER_ERR"),
    ("InvalidModificationError", "INVALID_MODIFICATION_ERR"),
    ("InvalidNodeTypeError", "INVALID_NODE_TYPE_ERR"),
    ("InvalidStateError", "INVALID_STATE_ERR"),
    ("NamespaceError", "NAMESPACE_ERR"),
    ("NetworkError", "NETWORK_ERR"),
    ("NoModificationAllowedError", "NO_MODIFICATION_ALLOWED_ERR"),
    ("NotFoundError", "NOT_FOUND_ERR"),
    ("NotSupportedError", "NOT_SUPPORTED_ERR"),
    ("SecurityError", "SECURITY_ERR"),
    ("TimeoutError", "TIMEOUT_ERR"),
    ("TypeMismatchError", "TYPE_MISMATCH_ERR"),
    ("URLMismatchError", "URL_MISMATCH_ERR"),
    ("WrongDocumentError", "WRONG_DOCUMENT_ERR"),
];

const WITHOUT_CONSTANT: [&str; 11] = [
    "ConstraintError",
    "DataError",
    "EncodingError",
    "NotAllowedError",
    "NotReadableError",
    "OperationError",
    "OptOutError",
    "ReadOnlyError",
    "TransactionInactiveError",
    "UnknownError",
    "VersionError",
];

pub fn check(code: &CellCode<'_>, found: &mut Found) {
    let misuses = code.nodes.iter().filter_map(|node| {
        let AstKind::CallExpression(call) = node.kind() else {
            return None;
        };
        let (class, instead) = match call.callee.get_identifier_reference()?.name.as_str() {
            "assert_throws_js" => (call.arguments.first()?, "assert_throws_dom("),
            "promise_rejects_js" => (call.arguments.get(1)?, "promise_rejects_dom(t, "),
            _ => return None,
        };
        let Argument::Identifier(class) = class else {
            return None;
        };
        let name = class.name.as_str();
        let is_dom_name = constant_for(name).is_some() || WITHOUT_CONSTANT.contains(&name);
        (is_dom_name && code.semantic.is_reference_to_global_variable(class))
            .then_some((class.span, name, instead))
    });
    for (span, name, instead) in misuses.take(MOST_ERRORS) {
        let place = code.trace(span);
        let help = match constant_for(name) {
            Some(constant) if place.line_text().contains("@assert") => {
                format!("write `@assert throws {constant}`")
            }
            _ => format!("write `{instead}'{name}', …)`"),
        };
        let message = format!("`{name}` names a DOM exception, and there is no such class");
        found.report(code.cell, EXCEPTION_NAME.at(&place, message).help(help));
    }
}

fn constant_for(name: &str) -> Option<&'static str> {
    let (_, constant) = WITH_CONSTANT.iter().find(|(other, _)| *other == name)?;
    Some(constant)
}
