//! An `enabled` that reads an undefined name, and so drops or keeps tests without a word.

use std::sync::Arc;

use minijinja::machinery::{Token, tokenize};
use wptsmith_generate::definition::{Cell, lets};

use crate::Found;
use crate::rules::UNDEFINED_ENABLED;

pub fn check(cell: &Arc<Cell>, found: &mut Found) {
    let Some(node) = cell.variant.entry("enabled").map(|entry| &entry.value) else {
        return;
    };
    let Some(text) = node.as_str().filter(|_| node.has_jinja()) else {
        return;
    };
    let environment = cell.variant.engine.environment();
    let Ok(template) = environment.template_from_str(text) else {
        return;
    };
    let mut undefined = template.undeclared_variables(false);
    undefined.retain(|name| {
        cell.vocabulary().kind_of(name).is_none()
            && matches!(cell.variable(name), Ok(None))
            && !environment.globals().any(|(other, _)| other == name)
    });
    let (tokens, spans): (Vec<_>, Vec<_>) =
        tokenize(text.trim_end(), false, environment.syntax().clone())
            .map_while(Result::ok)
            .unzip();
    for (index, token) in tokens.iter().enumerate() {
        let &Token::Ident(name) = token else { continue };
        // Only the first use counts, since that is where a guard stands.
        if !undefined.remove(name) || is_guard(&tokens[index + 1..]) {
            continue;
        }
        // `{{ not skip }}` is a fair way to read what only some variants set. `{{ keep }}` gives no answer.
        let is_whole = matches!(tokens[..], [Token::VariableStart, _, Token::VariableEnd]);
        let definition = &cell.variant.definition;
        let mut layers = definition.layers().chain(lets::maps(definition.layers()));
        if !is_whole && layers.any(|layer| layer.get(name).is_some()) {
            continue;
        }
        let place =
            node.locate(spans[index].start_offset as usize..spans[index].end_offset as usize);
        let finding = UNDEFINED_ENABLED
            .at(
                &place,
                format!("`enabled` reads `{name}`, which is undefined"),
            )
            .help(format!("if that is meant, write `{name} | default(false)`"))
            .suggest(name, cell.keys());
        found.report(cell, finding);
    }
}

/// Whether the tokens after a name reckon with its absence.
fn is_guard(after: &[Token<'_>]) -> bool {
    let test = match after {
        [Token::Pipe, Token::Ident("default" | "d"), ..] => return true,
        [Token::Ident("is"), Token::Ident("not"), test, ..] | [Token::Ident("is"), test, ..] => {
            test
        }
        _ => return false,
    };
    matches!(test, Token::Ident("defined" | "undefined"))
}
