//! `let`: names for Jinja expressions, whose values keep their types.

use std::sync::Arc;

use minijinja::Value;
use wptsmith_core::diagnostic::Result;
use wptsmith_core::yaml::{Data, Entry, Map, Node};
use wptsmith_jinja::{self as jinja, Expression, Scope, Slot};

/// The `let` of each layer that has one.
pub fn maps<'a>(layers: impl Iterator<Item = &'a Map>) -> impl Iterator<Item = &'a Map> {
    layers.filter_map(|layer| layer.get("let")?.as_map())
}

/// The value of one name, computed once for the scope.
pub fn value(scope: &Arc<dyn Scope>, Entry { key, value }: &Entry) -> Result<Value> {
    jinja::memoized(scope, Slot::Processed(key.id()), key, || {
        evaluate(scope, value, Expression::evaluate)
    })
}

/// YAML reads `[a, b]` as a list before Jinja can, so each string in a list or map is an expression too.
pub fn evaluate(
    scope: &Arc<dyn Scope>,
    node: &Node,
    of_string: fn(&Expression, &Arc<dyn Scope>) -> Result<Value>,
) -> Result<Value> {
    let of_item = |item| evaluate(scope, item, Expression::evaluate_defined);
    match node.data() {
        Data::Str(..) => of_string(&Expression::new(node), scope),
        Data::List(items) => items.iter().map(of_item).collect(),
        Data::Map(map) => {
            let pairs = map
                .iter()
                .map(|entry| Ok((entry.key.constant().clone(), of_item(&entry.value)?)));
            Ok(Value::from_pairs(pairs.collect::<Result<Vec<_>>>()?))
        }
        _ => Ok(node.constant().clone()),
    }
}

/// The strings that [`evaluate`] takes for expressions.
pub fn strings(node: &Node) -> Vec<&Node> {
    match node.data() {
        Data::Str(..) => vec![node],
        Data::List(items) => items.iter().flat_map(strings).collect(),
        Data::Map(map) => map.iter().flat_map(|entry| strings(&entry.value)).collect(),
        _ => Vec::new(),
    }
}
