//! Imports without context. The engine has none, so the importer asks for a copy that hides the variables itself.

use itertools::Itertools;
use minijinja::Environment;
use minijinja::machinery::Token;
use minijinja::syntax::SyntaxConfig;

use crate::builtins;
use crate::rewrite::{ISOLATION_MARK, Reader, Refusal};

impl Reader<'_> {
    /// Reads what follows `import`, `from` or `include`.
    pub(super) fn import(&mut self, keyword: &str) -> Result<(), Refusal> {
        let (start, first) = (self.start(), self.next);
        self.expression()?;
        if keyword == "import" && self.is_word("as") && !self.is_before_alias() {
            return self
                .refuse("invalid Jinja: `as` takes one name of letters, digits and `_`".into());
        }
        let rest = self.tokens.iter().skip(self.next).map(|(token, _)| token);
        let context = rest
            .take_while(|token| !matches!(token, Token::BlockEnd))
            .tuple_windows()
            .find_map(|pair| {
                if let (Token::Ident(word @ ("with" | "without")), Token::Ident("context")) = pair {
                    Some(*word)
                } else {
                    None
                }
            });
        let is_constant = matches!(&self.tokens[first..self.next], [(Token::Str(_), _)]);
        self.charge_whole(start, first);
        if context.map_or(keyword != "include", |word| word == "without") {
            if is_constant {
                self.insert(start, format!(" '{ISOLATION_MARK}'"));
            } else {
                self.surround(start, " (", ")|_isolate ");
            }
        }
        while !self.is_at_tag_end() {
            self.advance();
        }
        Ok(())
    }

    /// The engine's parser takes any expression after `as`, and its compiler then panics.
    fn is_before_alias(&self) -> bool {
        const LITERALS: &[&str] = &["true", "True", "false", "False", "none", "None", "not"];
        matches!(self.ahead(1), Token::Ident(name) if !LITERALS.contains(name))
            && matches!(
                self.ahead(2),
                Token::BlockEnd | Token::Ident("with" | "without")
            )
    }

    /// Starts the template by making undefined each variable that it would take from outside.
    pub(super) fn hide_variables(&mut self, syntax: &SyntaxConfig) {
        const GIVEN: &[&str] = &[
            "true", "True", "false", "False", "none", "None", "loop", "self", "super", "caller",
        ];
        let mut environment = Environment::empty();
        environment.set_syntax(syntax.clone());
        let free = environment
            .template_from_str(self.text)
            .map(|template| template.undeclared_variables(false))
            .ok();
        let is_free = |name: &str| free.as_ref().is_none_or(|free| free.contains(name));
        let names = self
            .variables
            .iter()
            .filter(|name| is_free(name) && !GIVEN.contains(name) && !builtins::is_global(name));
        let mut tags: String = names
            .unique()
            .map(|name| format!("{{% set {name} = {{}}.{name} %}}"))
            .collect();
        if syntax.trim_blocks() && !tags.is_empty() {
            tags.push('\n');
        }
        self.insert(0, tags);
    }
}
