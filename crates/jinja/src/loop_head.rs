//! The head of a Jinja `for` that stands alone: `key, value in table.items() if value`.

use std::ops::Range;
use std::sync::Arc;

use minijinja::Value;
use minijinja::machinery::{Token, tokenize};
use minijinja::syntax::SyntaxConfig;
use minijinja::value::ValueKind;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, counted};
use wptsmith_core::yaml::Node;

use crate::expression::Expression;
use crate::python::describe;
use crate::scope::Scope;

type Tokens<'a> = [(Token<'a>, Range<usize>)];

pub struct LoopHead {
    pub node: Node,
    /// In the order written. There is at least one.
    pub variables: Vec<Arc<str>>,
    pub items: Expression,
    pub condition: Option<Expression>,
    pattern: Pattern,
}

/// How an item is spread over the variables.
enum Pattern {
    Variable,
    Tuple(Vec<Pattern>),
}

impl LoopHead {
    pub fn parse(node: &Node) -> Result<Self> {
        let text = node.written();
        let malformed = |message: &str| {
            let help = "write a loop as `side in sides` or `key, value in table.items() if value`, without `for` or braces";
            Diagnostics::from(Diagnostic::error(node.span(), message).help(help))
        };
        // After a fault the rest stays unread, and evaluating the expression that holds it reports it.
        let tokens: Vec<_> = tokenize(text, true, SyntaxConfig::default())
            .map_while(std::result::Result::ok)
            .map(|(token, span)| (token, span.start_offset as usize..span.end_offset as usize))
            .collect();
        let Some(keyword) = find_outside_brackets(&tokens, "in") else {
            return Err(malformed("a loop needs the word `in`"));
        };
        let mut variables = Vec::new();
        let mut targets = &tokens[..keyword];
        let pattern = read_tuple(&mut targets, &mut variables, 0).filter(|_| targets.is_empty());
        let Some(pattern) = pattern else {
            return Err(malformed("a loop starts with the names of its variables"));
        };

        let rest = &tokens[keyword + 1..];
        let start = tokens[keyword].1.end;
        let (items, condition) = match find_outside_brackets(rest, "if") {
            Some(at) => (start..rest[at].1.start, Some(rest[at].1.end..text.len())),
            None => (start..text.len(), None),
        };
        let expression = |range: Range<usize>, missing: &str| {
            let part = &text[range.clone()];
            if part.trim().is_empty() {
                return Err(malformed(missing));
            }
            let start = range.end - part.trim_start().len();
            Ok(Expression::within(node, start..start + part.trim().len()))
        };
        Ok(Self {
            node: node.clone(),
            variables,
            items: expression(items, "a loop needs a list after `in`")?,
            condition: condition
                .map(|range| expression(range, "a loop's `if` needs a condition"))
                .transpose()?,
            pattern,
        })
    }

    /// What the loop visits before its `if`: the items of a list, or the keys of a map.
    pub fn items(&self, scope: &Arc<dyn Scope>) -> Result<Vec<Value>> {
        let value = self.items.evaluate_defined(scope)?;
        if matches!(
            value.kind(),
            ValueKind::Seq | ValueKind::Iterable | ValueKind::Map
        ) {
            return self.parts_of(&value);
        }
        let message = format!(
            "a loop needs a list or a map, but `{}` is {}",
            self.items.text(),
            describe(&value)
        );
        let error = Diagnostic::error(&self.items.span(), message);
        Err(match value.kind() {
            ValueKind::String => error.help(
                "a parameter that holds Jinja is text, so compute a list in `let`; for characters, add `| list`",
            ),
            ValueKind::Number => error.help("to count, write `range(…)`"),
            _ => error,
        }
        .into())
    }

    /// The value of each variable for one item.
    pub fn unpack(&self, item: Value) -> Result<Vec<Value>> {
        let mut values = Vec::with_capacity(self.variables.len());
        self.spread(&self.pattern, item, &mut values)?;
        Ok(values)
    }

    fn spread(&self, pattern: &Pattern, item: Value, values: &mut Vec<Value>) -> Result<()> {
        let Pattern::Tuple(patterns) = pattern else {
            // The engine's own undefined would remember a place in another template.
            values.push(if item.is_undefined() {
                Value::UNDEFINED
            } else {
                item
            });
            return Ok(());
        };
        let cannot_unpack = |what: &str| {
            let message = format!(
                "cannot unpack {what} into {}",
                counted(patterns.len(), "name")
            );
            Diagnostic::error(self.node.span(), message)
        };
        if !matches!(item.kind(), ValueKind::Seq | ValueKind::Iterable) {
            let error = cannot_unpack(describe(&item));
            return Err(error
                .help("for the keys and values of a map, loop over its `.items()`")
                .into());
        }
        let parts = self.parts_of(&item)?;
        if parts.len() != patterns.len() {
            return Err(cannot_unpack(&counted(parts.len(), "value"))
                .help(format!("the item is `{item:.80}`", item = item.to_string()))
                .into());
        }
        for (pattern, part) in patterns.iter().zip(parts) {
            self.spread(pattern, part, values)?;
        }
        Ok(())
    }

    fn parts_of(&self, value: &Value) -> Result<Vec<Value>> {
        let parts = value.try_iter().and_then(|parts| parts.checked().collect());
        parts.map_err(|error| crate::error::failure_behind(&error, &self.items.span()))
    }
}

fn find_outside_brackets(tokens: &Tokens<'_>, word: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (index, (token, _)) in tokens.iter().enumerate() {
        match token {
            Token::ParenOpen | Token::BracketOpen | Token::BraceOpen => depth += 1,
            Token::ParenClose | Token::BracketClose | Token::BraceClose => {
                depth = depth.saturating_sub(1)
            }
            Token::Ident(found) if depth == 0 && *found == word => return Some(index),
            _ => {}
        }
    }
    None
}

/// Reads `a`, `a, b` or `(a, b), c` from the start of `tokens`, and leaves the rest there.
fn read_tuple(
    tokens: &mut &Tokens<'_>,
    variables: &mut Vec<Arc<str>>,
    depth: usize,
) -> Option<Pattern> {
    const DEEPEST: usize = 10;
    let mut patterns = Vec::new();
    loop {
        match tokens.split_off_first()?.0 {
            Token::Ident(name) => {
                variables.push(name.into());
                patterns.push(Pattern::Variable);
            }
            Token::ParenOpen if depth < DEEPEST => {
                patterns.push(read_tuple(tokens, variables, depth + 1)?);
                if !matches!(tokens.split_off_first()?.0, Token::ParenClose) {
                    return None;
                }
            }
            _ => return None,
        }
        if !matches!(tokens.first(), Some((Token::Comma, _))) {
            break;
        }
        tokens.split_off_first();
        if matches!(tokens.first(), None | Some((Token::ParenClose, _))) {
            return Some(Pattern::Tuple(patterns));
        }
    }
    if patterns.len() == 1 {
        patterns.pop()
    } else {
        Some(Pattern::Tuple(patterns))
    }
}

#[cfg(test)]
mod tests {
    use wptsmith_core::source::Source;
    use wptsmith_core::yaml;

    use super::*;

    fn node(text: &str) -> Node {
        yaml::load(&Source::new("case.yaml", text), &mut Diagnostics::default()).unwrap()
    }

    #[test]
    fn only_keywords_outside_brackets_and_strings_divide_the_head() {
        let head = LoopHead::parse(&node("a in (x if 'if' in y else z)  if a in b")).unwrap();
        assert_eq!(head.items.text(), "(x if 'if' in y else z)");
        assert_eq!(head.condition.unwrap().text(), "a in b");
    }

    #[test]
    fn nested_tuples_are_unpacked() {
        let head = LoopHead::parse(&node("a, (b, c) in x")).unwrap();
        assert_eq!(head.variables, ["a".into(), "b".into(), "c".into()]);
        let values = head.unpack(node("[1, [2, 3]]").constant().clone()).unwrap();
        assert_eq!(values, [1, 2, 3].map(Value::from));
        assert!(head.unpack(node("[1, [2]]").constant().clone()).is_err());
        assert!(head.unpack(node("[1, ab]").constant().clone()).is_err());
    }

    #[test]
    fn malformed_heads_are_refused() {
        for text in [
            "sides",
            "for a in b",
            "in b",
            "a in",
            "a in b if",
            "a.b in c",
            "(a in b",
        ] {
            assert!(LoopHead::parse(&node(text)).is_err(), "{text}");
        }
    }
}
