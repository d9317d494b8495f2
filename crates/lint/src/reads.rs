//! Which parameters a piece of Jinja can read, whichever branches it takes.

use std::collections::BTreeSet;

use minijinja::Environment;
use minijinja::machinery::{Token, tokenize};
use wptsmith_core::yaml::{Data, Node};

#[derive(Default)]
pub struct Reads {
    /// Names that are looked up in the context.
    pub variables: BTreeSet<String>,
    /// Attributes and strings, which name a parameter in `cell.color` or `{% import 'macros' %}`.
    others: BTreeSet<String>,
    /// Whether a template name is computed, so that any string parameter may be meant.
    pub imports_by_value: bool,
}

impl Reads {
    pub fn contains(&self, key: &str) -> bool {
        self.variables.contains(key) || self.others.contains(key)
    }

    pub fn add_text(&mut self, environment: &Environment<'_>, text: &str) {
        let tokens: Vec<_> = tokenize(text, false, environment.syntax().clone())
            .map_while(Result::ok)
            .map(|(token, _)| token)
            .collect();
        let (mut named, mut bound) = (BTreeSet::new(), BTreeSet::new());
        for tag in tokens.split(|token| {
            matches!(
                token,
                Token::BlockEnd | Token::VariableEnd | Token::TemplateData(_)
            )
        }) {
            let (targets, rest) = tag.split_at(targets_length(tag));
            bound.extend(identifiers(targets));
            // `{% set x = x | trim %}` reads what it then hides.
            let reread =
                identifiers(rest).filter(|name| identifiers(targets).any(|target| target == *name));
            self.variables.extend(reread.map(str::to_owned));
            self.imports_by_value |= imports_by_value(tag);
            for (index, pair) in tag.windows(2).enumerate() {
                let is_called = matches!(tag.get(index + 2), Some(Token::ParenOpen));
                match pair {
                    [Token::Pipe | Token::BlockStart, Token::Ident(_)]
                    | [Token::Eq | Token::Ne, Token::Str(_)] => {}
                    [Token::Dot, Token::Ident(_)] if is_called => {}
                    [Token::Dot, Token::Ident(name)] | [_, Token::Str(name)] => {
                        self.others.insert((*name).to_owned());
                    }
                    [_, Token::Ident(name)] => {
                        named.insert(*name);
                    }
                    _ => {}
                }
            }
        }
        // A name that is bound in one place may be free in another. The engine knows the scopes, but
        // overlooks some expressions, so it is asked only about these names.
        self.others
            .extend(named.difference(&bound).map(|&name| name.to_owned()));
        if let Ok(template) = environment.template_from_str(text) {
            self.variables.extend(template.undeclared_variables(false));
        }
    }
}

fn identifiers<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    tokens.iter().filter_map(|token| {
        if let Token::Ident(name) = token {
            Some(*name)
        } else {
            None
        }
    })
}

/// How many of a tag's first tokens only bind names.
fn targets_length(tag: &[Token<'_>]) -> usize {
    let [Token::BlockStart, Token::Ident("for" | "set" | "macro"), ..] = tag else {
        return 0;
    };
    tag.iter()
        .position(|token| matches!(token, Token::Assign | Token::Ident("in")))
        .unwrap_or(tag.len())
}

fn imports_by_value(tag: &[Token<'_>]) -> bool {
    let [
        Token::BlockStart,
        Token::Ident("import" | "from" | "include" | "extends"),
        name @ ..,
    ] = tag
    else {
        return false;
    };
    !matches!(name, [Token::Str(_)] | [Token::Str(_), Token::Ident(_), ..])
}

/// The strings in `node`, at any depth, that hold Jinja.
pub fn jinja_strings(node: &Node) -> Vec<&Node> {
    match node.data() {
        _ if !node.has_jinja() => Vec::new(),
        Data::List(items) => items.iter().flat_map(jinja_strings).collect(),
        Data::Map(map) => map
            .iter()
            .flat_map(|entry| jinja_strings(&entry.value))
            .collect(),
        _ => vec![node],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reads(text: &str) -> Reads {
        let mut reads = Reads::default();
        reads.add_text(&Environment::new(), text);
        reads
    }

    #[test]
    fn every_branch_is_read_but_not_filters_or_bound_names() {
        let found = reads(
            "{% for item in list %}{% if false %}{{ item.color | upper }}{% endif %}{% endfor %}",
        );
        assert!(found.contains("list") && found.contains("color"));
        assert!(!found.contains("item") && !found.contains("upper"));
    }

    #[test]
    fn a_computed_import_is_noticed() {
        assert!(reads("{% import name as m %}").imports_by_value);
        assert!(!reads("{% import 'macros' as m %}").imports_by_value);
    }
}
