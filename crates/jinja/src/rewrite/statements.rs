//! Edits to whole tags: loops, assignments and `raw`. Also the limits on their length.

use itertools::Itertools;
use minijinja::machinery::Token;

use crate::rewrite::expressions::Keys;
use crate::rewrite::macros::OpenMacro;
use crate::rewrite::screen::CHANGING_METHODS;
use crate::rewrite::{Reader, Refusal};

/// The engine's parser and compiler recurse once for each operator of a chain, and for each `elif`.
pub const MOST_OPERATORS: usize = 2_000;
/// The engine looks a name up by its text, for the price of one step.
const LONGEST_NAME: usize = 10_000;

impl<'s> Reader<'s> {
    pub(super) fn template(&mut self) -> Result<(), Refusal> {
        self.has_changes = self.tokens.windows(3).any(|tokens| {
            matches!(tokens, [(Token::Dot, _), (Token::Ident(name), _), (Token::ParenOpen, _)] if CHANGING_METHODS.contains(name))
        });
        self.counts_loops = self.tokens.windows(2).any(|tokens| match tokens {
            [(Token::Dot, _), (Token::Ident(name), _)] => {
                matches!(*name, "last" | "length" | "revindex" | "revindex0")
            }
            // `loop[name]` and `loop | attr(name)` may read any of those.
            [(Token::Ident("loop"), _), (next, _)] => {
                !matches!(next, Token::Dot | Token::ParenOpen)
            }
            _ => false,
        });
        let mut macros = Vec::new();
        // The number of `elif` so far in each open `if`.
        let mut branches = Vec::new();
        while self.next < self.tokens.len() {
            let is_block = matches!(self.peek(), Token::BlockStart);
            let is_tag = is_block || matches!(self.peek(), Token::VariableStart);
            let range = self.advance();
            if !is_tag {
                self.keep_line_after_raw(range.start);
                continue;
            }
            self.check_length()?;
            match *self.peek() {
                Token::Ident(keyword) if is_block => {
                    match keyword {
                        "if" => branches.push(branches.last().copied().unwrap_or(0)),
                        "elif" => branches
                            .last_mut()
                            .into_iter()
                            .for_each(|count| *count += 1),
                        "endif" => drop(branches.pop()),
                        _ => {}
                    }
                    if branches.last() > Some(&MOST_OPERATORS) {
                        return self.refuse(format!(
                            "the `if` exceeds the limit of {MOST_OPERATORS} branches"
                        ));
                    }
                    self.advance();
                    self.statement(keyword, &mut macros)?;
                }
                _ => self.bare_tuple(true)?,
            }
            while !self.is_at_tag_end() {
                self.expression_or_token()?;
            }
        }
        Ok(())
    }

    /// `trim_blocks` does not apply to `{% raw %}`, which the lexer hides. Its text starts at `start`.
    fn keep_line_after_raw(&mut self, start: usize) {
        let before = &self.text[..start];
        if let Some(tag) = before
            .strip_suffix('\n')
            .unwrap_or(before)
            .strip_suffix("%}")
            && let Some(opening) = tag.trim_end().strip_suffix("raw")
            && opening
                .trim_end()
                .trim_end_matches(['-', '+'])
                .ends_with("{%")
        {
            self.insert(tag.len(), "+");
        }
    }

    /// Counts operators along the deepest path into the tag: a comma starts another path.
    fn check_length(&self) -> Result<(), Refusal> {
        let mut count = 0;
        let mut outer = Vec::new();
        for (token, _) in self.tokens.iter().skip(self.next) {
            match token {
                Token::BlockEnd | Token::VariableEnd => break,
                Token::Ident(name) if name.len() > LONGEST_NAME => {
                    return self
                        .refuse(format!("a name exceeds the limit of {LONGEST_NAME} bytes"));
                }
                Token::ParenOpen | Token::BracketOpen | Token::BraceOpen => {
                    outer.push((count + 1, count + 1))
                }
                Token::ParenClose | Token::BracketClose | Token::BraceClose => {
                    count = outer.pop().map_or(count, |(_, deepest)| deepest.max(count));
                }
                Token::Comma => {
                    if let Some((base, deepest)) = outer.last_mut() {
                        *deepest = count.max(*deepest);
                        count = *base;
                    }
                    continue;
                }
                _ => {}
            }
            count += 1;
            if count > 2 * MOST_OPERATORS {
                return self.refuse(format!(
                    "the expression exceeds the limit of {MOST_OPERATORS} operators in a row"
                ));
            }
        }
        Ok(())
    }

    fn statement(&mut self, keyword: &str, macros: &mut Vec<OpenMacro<'s>>) -> Result<(), Refusal> {
        match keyword {
            "for" => {
                while !self.is_at_tag_end() && !self.is_word("in") {
                    self.advance();
                }
                if !self.is_at_tag_end() {
                    self.advance();
                    let start = self.start();
                    self.bare_tuple(false)?;
                    if self.counts_loops || self.is_strict {
                        self.surround(start, " (", ")|_counted ");
                    }
                }
            }
            "with" => self.bindings()?,
            "set" => self.assignment()?,
            "import" | "from" | "include" => self.import(keyword)?,
            "macro" => macros.extend(self.macro_head()?),
            "endmacro" => macros
                .pop()
                .into_iter()
                .for_each(|open| self.macro_end(&open)),
            "call" if matches!(self.peek(), Token::ParenOpen) => drop(self.brackets(Keys::None)?),
            _ => {}
        }
        Ok(())
    }

    /// `a, b`, which the engine takes only in brackets.
    fn bare_tuple(&mut self, has_conditions: bool) -> Result<(), Refusal> {
        let start = self.start();
        let mut is_tuple = false;
        loop {
            if has_conditions {
                self.expression()?
            } else {
                self.alternatives()?
            }
            if !matches!(self.peek(), Token::Comma) {
                break;
            }
            is_tuple = true;
            self.advance();
        }
        if is_tuple {
            self.surround(start, " (", ")|_literal ");
        }
        Ok(())
    }

    fn assignment(&mut self) -> Result<(), Refusal> {
        let mut namespaces = Vec::new();
        while !self.is_at_tag_end() && !matches!(self.peek(), Token::Assign | Token::Pipe) {
            match (self.peek(), self.ahead(1), self.ahead(3)) {
                (_, Token::Dot, Token::Dot) => {
                    return self.refuse("invalid Jinja: `set` takes one dot at most".into());
                }
                (&Token::Ident(name), Token::Dot, _) => namespaces.push(name),
                _ => {}
            }
            self.advance();
        }
        if matches!(self.peek(), Token::Assign) {
            self.advance();
            let start = self.start();
            self.bare_tuple(true)?;
            if !namespaces.is_empty() || self.has_changes {
                self.surround(start, " (", &format!(")|_keep({}) ", namespaces.join(",")));
            }
        }
        Ok(())
    }

    /// `with a = 1, b = a` reads the outer `a`, so the values are bound together.
    fn bindings(&mut self) -> Result<(), Refusal> {
        let mut targets = Vec::new();
        while let (&Token::Ident(name), Token::Assign) = (self.peek(), self.ahead(1)) {
            targets.push((name, self.advance().start..self.advance().end));
            self.expression()?;
            self.next += usize::from(matches!(self.peek(), Token::Comma));
        }
        if targets.len() > 1 && self.is_at_tag_end() {
            let mut head = format!("({})=(", targets.iter().map(|(name, _)| name).join(","));
            for (_, range) in targets {
                self.replace(range, std::mem::take(&mut head));
            }
            self.insert(self.end(), ")|_literal ");
        }
        Ok(())
    }
}
