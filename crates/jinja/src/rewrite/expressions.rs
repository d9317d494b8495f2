//! Edits to operators and literals. Each function reads one level of Jinja's precedence.

use std::ops::Range;

use minijinja::machinery::Token;

use crate::rewrite::{Reader, Refusal, strings};

/// An edit adds brackets, of which the engine takes about 70 levels.
const DEEPEST: usize = 30;
/// The engine hashes, compares or counts up to a constant of this many bytes or digits in about the time of a step.
const SMALL_TEXT: usize = 256;
pub const SMALL_DIGITS: usize = 3;

/// The items between brackets that the engine would hash or compare whole for the price of one step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keys {
    None,
    BeforeColons,
    All,
}

type Step = Result<(), Refusal>;

impl Reader<'_> {
    /// Reads at least one token.
    pub(super) fn expression_or_token(&mut self) -> Step {
        let before = self.next;
        self.expression()?;
        self.next = self.next.max(before + 1);
        Ok(())
    }

    pub(super) fn expression(&mut self) -> Step {
        self.alternatives()?;
        while self.is_word("if") || self.is_word("else") {
            self.advance();
            self.alternatives()?;
        }
        Ok(())
    }

    /// Operands joined by `and`, `or` and `not`.
    pub(super) fn alternatives(&mut self) -> Step {
        loop {
            while self.is_word("not") {
                self.advance();
            }
            self.comparison()?;
            if !self.is_word("and") && !self.is_word("or") {
                return Ok(());
            }
            self.advance();
        }
    }

    fn comparison(&mut self) -> Step {
        let start = self.start();
        let mut operators = Vec::new();
        let mut constants = Vec::new();
        loop {
            let first = self.next;
            self.sum()?;
            if !operators.is_empty() {
                self.check_operand(first)?;
            }
            constants.push(self.is_small_constant(first..self.next));
            let (operator, tokens) = match (self.peek(), self.ahead(1)) {
                (Token::Eq, _) => ("==", 1),
                (Token::Ne, _) => ("!=", 1),
                (Token::Lt, _) => ("<", 1),
                (Token::Lte, _) => ("<=", 1),
                (Token::Gt, _) => (">", 1),
                (Token::Gte, _) => (">=", 1),
                (Token::Ident("in"), _) => ("in", 1),
                (Token::Ident("not"), Token::Ident("in")) => ("not in", 2),
                _ => break,
            };
            let from = self.start();
            self.next += tokens;
            operators.push((from..self.end(), format!("'{operator}',")));
        }
        // The engine's own answer is right and cheap where one side is a constant.
        let is_plain = match (&operators[..], &constants[..]) {
            ([(_, operator)], [left, right]) if operator == "'=='," || operator == "'!='," => {
                *left || *right
            }
            ([(_, operator)], [left, _]) => operator.ends_with("in',") && *left,
            _ => false,
        };
        if !is_plain {
            self.gather(start, "_compare", operators);
        }
        Ok(())
    }

    /// Once an operator is a call, the engine would not miss its operand. The lexer's own faults are left to it.
    fn check_operand(&self, first: usize) -> Step {
        if self.next == first && first < self.tokens.len() {
            let operator = self.range(first - 1);
            return self.refuse(format!(
                "invalid Jinja: a value must follow `{}`",
                &self.text[operator]
            ));
        }
        Ok(())
    }

    /// Turns the operands from `start` on into one call of `filter`. Each operator gives way to its text.
    fn gather(&mut self, start: usize, filter: &str, operators: Vec<(Range<usize>, String)>) {
        if operators.is_empty() {
            return;
        }
        for (index, (range, text)) in operators.into_iter().enumerate() {
            self.replace(
                range,
                if index == 0 {
                    format!(")|{filter}({text}")
                } else {
                    format!(",{text}")
                },
            );
        }
        self.surround(start, " (", ") ");
    }

    fn sum(&mut self) -> Step {
        self.chain(Self::concatenation, |token| match token {
            Token::Plus => Some(Some("_add")),
            Token::Minus => Some(None),
            _ => None,
        })
    }

    fn concatenation(&mut self) -> Step {
        let start = self.start();
        let mut operators = Vec::new();
        self.product()?;
        while matches!(self.peek(), Token::Tilde) {
            operators.push((self.advance(), String::new()));
            let first = self.next;
            self.product()?;
            self.check_operand(first)?;
        }
        self.gather(start, "_concat", operators);
        Ok(())
    }

    fn product(&mut self) -> Step {
        self.chain(Self::power, |token| match token {
            Token::Mod => Some(Some("_percent")),
            Token::Mul => Some(Some("_multiply")),
            Token::Div | Token::FloorDiv => Some(None),
            _ => None,
        })
    }

    /// Reads operators of one precedence. `filter_for` knows them, and names the filter for those that get one.
    fn chain(
        &mut self,
        operand: fn(&mut Self) -> Step,
        filter_for: fn(&Token) -> Option<Option<&'static str>>,
    ) -> Step {
        let start = self.start();
        let mut ends_in_filter = false;
        operand(self)?;
        while let Some(filter) = filter_for(self.peek()) {
            let (operator, first) = (self.advance(), self.next);
            operand(self)?;
            self.check_operand(first)?;
            if let Some(filter) = filter {
                self.replace(
                    operator,
                    format!("{}|{filter}(", if ends_in_filter { "" } else { ")" }),
                );
                self.surround(start, if ends_in_filter { "" } else { " (" }, ") ");
            }
            ends_in_filter = filter.is_some();
        }
        Ok(())
    }

    fn power(&mut self) -> Step {
        self.filtered()?;
        while matches!(self.peek(), Token::Pow) {
            self.advance();
            self.filtered()?;
        }
        Ok(())
    }

    fn filtered(&mut self) -> Step {
        while matches!(self.peek(), Token::Minus | Token::Plus) {
            let is_plus = matches!(self.peek(), Token::Plus);
            let sign = self.advance();
            if is_plus {
                self.replace(sign, " - -");
            }
        }
        self.operand()?;
        while matches!(self.peek(), Token::Pipe | Token::Ident("is")) {
            let is_test = self.is_word("is");
            self.advance();
            self.next += usize::from(is_test && self.is_word("not"));
            self.next += usize::from(matches!(self.peek(), Token::Ident(_)));
            match self.peek() {
                Token::ParenOpen => drop(self.brackets(Keys::None)?),
                Token::Ident("and" | "or" | "else" | "is") => {}
                _ if is_test => self.operand()?,
                _ => {}
            }
        }
        Ok(())
    }

    /// A name or literal, with its attributes, indices and calls.
    fn operand(&mut self) -> Step {
        let start = self.start();
        match *self.peek() {
            Token::Ident("if" | "else" | "and" | "or" | "not" | "in" | "is") => return Ok(()),
            Token::Ident(name) => {
                self.variables.push(name);
                self.advance();
            }
            Token::Int(_) | Token::Int128(_) | Token::Float(_) => drop(self.advance()),
            Token::Str(_) | Token::String(_) => {
                while matches!(self.peek(), Token::Str(_) | Token::String(_)) {
                    let range = self.range(self.next);
                    match strings::respell(&self.text[range.clone()]) {
                        Ok(Some(text)) => self.replace(range, text),
                        Ok(None) => {}
                        Err(message) => return self.refuse(message),
                    }
                    self.advance();
                }
            }
            Token::ParenOpen | Token::BracketOpen | Token::BraceOpen => {
                let (is_round, variables) = (
                    matches!(self.peek(), Token::ParenOpen),
                    self.variables.len(),
                );
                let keys = if matches!(self.peek(), Token::BraceOpen) {
                    Keys::BeforeColons
                } else {
                    Keys::None
                };
                let (has_comma, _) = self.brackets(keys)?;
                let is_collection =
                    (has_comma || !is_round) && !matches!(self.peek(), Token::Assign);
                if is_collection && (self.has_changes || self.variables.len() > variables) {
                    self.surround(start, " (", "|_literal)");
                }
            }
            _ => return Ok(()),
        }
        self.postfix(start)
    }

    fn postfix(&mut self, start: usize) -> Step {
        loop {
            match (self.peek(), self.ahead(1), self.ahead(2)) {
                (Token::Dot, Token::Ident("cycle"), Token::ParenOpen) => {
                    let from = self.advance().start;
                    let name = self.advance();
                    self.replace(from..name.end, "|_cycle");
                    self.brackets(Keys::None)?;
                    self.surround(start, " (", ")");
                }
                (Token::Dot, Token::Ident("changed"), Token::ParenOpen) => {
                    self.next += 2;
                    self.brackets(Keys::All)?;
                }
                (Token::Dot, Token::Int(_), _)
                    if !self.is_small_constant(self.next + 1..self.next + 2) =>
                {
                    self.surround(start, " (", "|_keep)");
                    self.next += 2;
                }
                (Token::Dot, Token::Ident(_) | Token::Int(_), _) => self.next += 2,
                (Token::ParenOpen, ..) => drop(self.brackets(Keys::None)?),
                (Token::BracketOpen, _, Token::BracketClose)
                    if self.is_small_constant(self.next + 1..self.next + 2) =>
                {
                    self.next += 3;
                }
                (Token::BracketOpen, ..) => {
                    // An index counts characters from the start, which the engine charges only a filter for.
                    self.surround(start, " (", "|_keep)");
                    let (_, has_colon) = self.brackets(Keys::All)?;
                    if has_colon && self.has_changes {
                        self.surround(start, " (", "|_literal)");
                    }
                }
                _ => return Ok(()),
            }
        }
    }

    /// Reads a pair of brackets of any kind, and says whether it holds a comma, and a colon.
    pub(super) fn brackets(&mut self, keys: Keys) -> Result<(bool, bool), Refusal> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return self.refuse(format!(
                "brackets nest beyond the limit of {DEEPEST} levels"
            ));
        }
        self.advance();
        let mut has_comma = false;
        let mut has_colon = false;
        while !self.is_at_tag_end() {
            match self.peek() {
                Token::ParenClose | Token::BracketClose | Token::BraceClose => {
                    self.advance();
                    break;
                }
                Token::Comma | Token::Colon | Token::Assign | Token::Mul => {
                    has_comma |= matches!(self.peek(), Token::Comma);
                    has_colon |= matches!(self.peek(), Token::Colon);
                    self.advance();
                }
                Token::Pow => {
                    let (start, first) = (self.advance().end, self.next);
                    self.expression()?;
                    self.charge_whole(start, first);
                }
                _ => {
                    let (start, first) = (self.start(), self.next);
                    self.expression_or_token()?;
                    let is_key = match self.peek() {
                        Token::Colon => keys != Keys::None,
                        Token::Assign => false,
                        _ => keys == Keys::All,
                    };
                    if is_key {
                        self.charge_whole(start, first);
                    }
                }
            }
        }
        self.depth -= 1;
        Ok((has_comma, has_colon))
    }

    /// Makes the value that was read from `start`, or the token `first`, cost by its size.
    pub(super) fn charge_whole(&mut self, start: usize, first: usize) {
        if !self.is_small_constant(first..self.next) {
            self.surround(start, " (", ")|_whole ");
        }
    }

    fn is_small_constant(&self, tokens: Range<usize>) -> bool {
        match self.tokens.get(tokens) {
            Some([(Token::Str(_) | Token::String(_), written)]) => written.len() <= SMALL_TEXT,
            Some([(Token::Int(_) | Token::Float(_), written)]) => written.len() <= SMALL_DIGITS,
            _ => false,
        }
    }
}
