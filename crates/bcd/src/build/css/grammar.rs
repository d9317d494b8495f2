//! CSS's value definition syntax, as in `[ over | under ] && [ left | right ]?`.

/// Deeper nesting than any specification has. It keeps bad input from overflowing the stack.
const DEEPEST: usize = 32;

#[derive(Clone)]
pub enum Term {
    Keyword(String),
    /// Punctuation or a number.
    Literal(String),
    /// `<length>`, `<'width'>` or `<rgb()>`, without the angle brackets and any range.
    Reference(String),
    Function(String, Box<Term>),
    /// Each of these. The order is free in `&&`, but the written one is always valid.
    All(Vec<Term>),
    /// One of these. `||` allows more, which no probe needs.
    Any(Vec<Term>),
    Repeat {
        term: Box<Term>,
        least: usize,
        has_commas: bool,
    },
}

pub fn parse(syntax: &str) -> Option<Term> {
    let mut parser = Parser {
        rest: syntax,
        depth: 0,
    };
    let term = parser.alternatives()?;
    if parser.rest.trim().is_empty() {
        Some(term)
    } else {
        None
    }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn alternatives(&mut self) -> Option<Term> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return None;
        }
        let mut alternatives = vec![self.sequence()?];
        while self.eat("||") || self.eat("|") {
            alternatives.push(self.sequence()?);
        }
        self.depth -= 1;
        Some(Term::Any(alternatives))
    }

    fn sequence(&mut self) -> Option<Term> {
        let mut terms = Vec::new();
        loop {
            self.eat("&&");
            self.rest = self.rest.trim_start();
            if self.rest.is_empty() || self.rest.starts_with(['|', ']', ')']) {
                return Some(Term::All(terms));
            }
            let term = self.component()?;
            terms.push(self.multiplied(term)?);
        }
    }

    fn component(&mut self) -> Option<Term> {
        if self.eat("[") {
            let group = self.alternatives()?;
            return self.eat("]").then_some(group);
        }
        if self.eat("<") {
            let name = self.until('>')?.split(['[', ' ']).next()?;
            return Some(Term::Reference(name.into()));
        }
        if self.eat("'") {
            return Some(Term::Literal(self.until('\'')?.into()));
        }
        let is_in_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '-';
        let after = self.rest.trim_start_matches(is_in_word);
        let word = &self.rest[..self.rest.len() - after.len()];
        self.rest = after;
        if let Some(inside) = after.strip_prefix('(') {
            self.rest = inside;
            let arguments = self.alternatives()?;
            return self
                .eat(")")
                .then(|| Term::Function(word.into(), arguments.into()));
        }
        match word.chars().next() {
            Some(first) if first.is_ascii_digit() => Some(Term::Literal(word.into())),
            Some(_) => Some(Term::Keyword(word.into())),
            None => {
                let sign = after.chars().next()?;
                self.rest = &after[sign.len_utf8()..];
                Some(Term::Literal(sign.into()))
            }
        }
    }

    fn multiplied(&mut self, term: Term) -> Option<Term> {
        const MOST_REPEATS: usize = 20;
        let mut least = 1;
        let mut has_commas = false;
        while let Some(sign) = self
            .rest
            .chars()
            .next()
            .filter(|sign| "?*+#!{".contains(*sign))
        {
            self.rest = &self.rest[1..];
            match sign {
                '?' | '*' => least = 0,
                '#' => has_commas = true,
                '{' => least = self.until('}')?.split(',').next()?.trim().parse().ok()?,
                _ => {}
            }
        }
        if least == 1 {
            return Some(term);
        }
        (least <= MOST_REPEATS).then(|| Term::Repeat {
            term: term.into(),
            least,
            has_commas,
        })
    }

    fn eat(&mut self, token: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(token) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn until(&mut self, end: char) -> Option<&'a str> {
        let (text, rest) = self.rest.split_once(end)?;
        self.rest = rest;
        Some(text)
    }
}
