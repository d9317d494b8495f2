//! Edits to the parameters of macros: `varargs`, `kwargs`, and defaults that read other parameters.

use itertools::Itertools;
use minijinja::machinery::Token;

use crate::rewrite::statements::MOST_OPERATORS;
use crate::rewrite::{Edits, Reader, Refusal};

/// A macro whose end has not been read.
pub struct OpenMacro<'s> {
    name: &'s str,
    /// The index of the bracket that ends its parameters.
    closing: usize,
    /// How many variables had been read before its body.
    variables: usize,
    declares: [bool; 2],
}

const EXTRAS: [&str; 2] = ["varargs", "kwargs"];

impl<'s> Reader<'s> {
    pub(super) fn macro_head(&mut self) -> Result<Option<OpenMacro<'s>>, Refusal> {
        let (&Token::Ident(name), Token::ParenOpen) = (self.peek(), self.ahead(1)) else {
            return Ok(None);
        };
        self.next += 2;
        let mut parameters = Vec::new();
        let mut prologue = String::new();
        while let Token::Ident(parameter) = *self.peek() {
            self.advance();
            if matches!(self.peek(), Token::Assign) {
                self.advance();
                let (start, edits, variables) =
                    (self.start(), self.edits.len(), self.variables.len());
                self.expression()?;
                // The engine works out defaults before it binds the parameters that they read.
                if start < self.end()
                    && self.variables[variables..]
                        .iter()
                        .any(|name| parameters.contains(name))
                {
                    let default = self.cut(start, edits, "{}.absent");
                    prologue += &format!(
                        " %}}{{% set {parameter} = {parameter} if {parameter} is defined else ({default}) "
                    );
                }
            }
            parameters.push(parameter);
            if parameters.len() > MOST_OPERATORS {
                return self.refuse(format!(
                    "the macro exceeds the limit of {MOST_OPERATORS} parameters"
                ));
            }
            self.next += usize::from(matches!(self.peek(), Token::Comma));
        }
        if !matches!(self.peek(), Token::ParenClose) {
            return Ok(None);
        }
        let closing = self.advance();
        self.insert(closing.end, prologue);
        let declares = EXTRAS.map(|extra| parameters.contains(&extra));
        Ok(Some(OpenMacro {
            name,
            closing: self.next - 1,
            variables: self.variables.len(),
            declares,
        }))
    }

    /// Puts `stand_in` for the text from `start` on, and returns that with the edits from `first_edit` on.
    fn cut(&mut self, start: usize, first_edit: usize, stand_in: &str) -> String {
        let mut edits = self.edits.split_off(first_edit);
        edits
            .iter_mut()
            .for_each(|edit| edit.range = edit.range.start - start..edit.range.end - start);
        self.replace(start..self.end(), stand_in);
        Edits::sorted(edits).apply(self.text[start..self.end()].to_owned())
    }

    pub(super) fn macro_end(&mut self, open: &OpenMacro<'s>) {
        let uses = [0, 1].map(|which| {
            !open.declares[which] && self.variables[open.variables..].contains(&EXTRAS[which])
        });
        if uses == [false; 2] {
            return;
        }
        let needs_comma = !matches!(
            self.tokens[open.closing - 1].0,
            Token::ParenOpen | Token::Comma
        );
        let added = EXTRAS
            .iter()
            .zip(uses)
            .filter(|(_, is_used)| *is_used)
            .map(|(name, _)| format!("{name}=none"))
            .join(",");
        self.insert(
            self.range(open.closing).start,
            if needs_comma {
                format!(",{added}")
            } else {
                added
            },
        );
        let (name, [varargs, kwargs]) = (open.name, uses);
        self.insert(
            self.end(),
            format!(" %}}{{% set {name} = {name}|_variadic({varargs}, {kwargs}) "),
        );
    }
}
