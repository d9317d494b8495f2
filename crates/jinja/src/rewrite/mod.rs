//! Turns a template into one that minijinja runs as Jinja2 would run the original.
//!
//! The engine's operators cannot be replaced, so those that differ from Python's, or that could run away,
//! become filters: `a % b` is compiled as `((a)|_percent(b))`. Most templates need no edit, and `screen`
//! tells so without the lexer.

mod expressions;
mod imports;
mod macros;
mod screen;
mod statements;
mod strings;

use std::ops::Range;

use minijinja::machinery::{Token, tokenize};
use minijinja::syntax::SyntaxConfig;

use crate::engine::Dialect;

/// Starts the name of a template that is imported without context. No file name holds it.
pub const ISOLATION_MARK: char = '\u{1}';

struct Edit {
    range: Range<usize>,
    text: String,
}

/// The edits to one text, in order.
#[derive(Default)]
pub struct Edits(Vec<Edit>);

/// Why a text must not reach the engine.
pub struct Refusal {
    pub range: Range<usize>,
    pub message: String,
}

impl Edits {
    pub fn of(
        text: &str,
        syntax: &SyntaxConfig,
        is_isolated: bool,
        dialect: Dialect,
    ) -> Result<Self, Refusal> {
        let is_strict = dialect.is_strict();
        if !is_isolated && !is_strict && !screen::may_need_edits(text, syntax.variable_delimiters())
        {
            return Ok(Self::default());
        }
        // The engine stops at the same fault in the text, and reports it.
        let tokens = tokenize(text, false, syntax.clone()).map_while(Result::ok);
        let tokens = tokens
            .map(|(token, span)| (token, span.start_offset as usize..span.end_offset as usize));
        let mut reader = Reader {
            text,
            tokens: tokens.collect(),
            is_strict,
            ..Reader::default()
        };
        if dialect == Dialect::Stricter {
            reader.refuse_leading_zeros()?;
        }
        reader.template()?;
        if is_isolated {
            reader.hide_variables(syntax);
        }
        Ok(Self::sorted(reader.edits))
    }

    /// Insertions at one place keep their order, and precede a replacement that starts there.
    fn sorted(mut edits: Vec<Edit>) -> Self {
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        Self(edits)
    }

    pub fn apply(&self, text: String) -> String {
        if self.0.is_empty() {
            return text;
        }
        let mut out = String::with_capacity(text.len() + 16 * self.0.len());
        let mut copied = 0;
        for edit in &self.0 {
            out.push_str(&text[copied..edit.range.start]);
            out.push_str(&edit.text);
            copied = edit.range.end;
        }
        out + &text[copied..]
    }

    /// The stretch of the original that became `range`.
    pub fn original(&self, range: Range<usize>) -> Range<usize> {
        let start = self.around(range.start).start;
        let end = if range.is_empty() {
            start
        } else {
            self.around(range.end - 1).end
        };
        start..end
    }

    /// What the byte at `offset` stands for.
    fn around(&self, offset: usize) -> Range<usize> {
        let mut old = 0;
        let mut new = 0;
        for edit in &self.0 {
            let start = new + edit.range.start - old;
            if offset < start {
                break;
            }
            old = edit.range.end;
            new = start + edit.text.len();
            if offset < new {
                return edit.range.clone();
            }
        }
        old + offset - new..old + offset - new + 1
    }
}

/// Walks the tokens just closely enough to find where operands start and end. Faults are left to the engine.
#[derive(Default)]
struct Reader<'s> {
    text: &'s str,
    tokens: Vec<(Token<'s>, Range<usize>)>,
    next: usize,
    edits: Vec<Edit>,
    /// How many expressions are open.
    depth: usize,
    /// Whether the template calls a method that changes a list or map.
    has_changes: bool,
    /// Whether it asks how long a loop is, which the engine cannot tell of a loop over text.
    counts_loops: bool,
    /// Whether a loop over an undefined value is an error.
    is_strict: bool,
    /// Every name read as a variable so far.
    variables: Vec<&'s str>,
}

impl<'s> Reader<'s> {
    fn ahead(&self, count: usize) -> &Token<'s> {
        self.tokens
            .get(self.next + count)
            .map_or(&Token::BlockEnd, |(token, _)| token)
    }

    fn peek(&self) -> &Token<'s> {
        self.ahead(0)
    }

    fn is_word(&self, word: &str) -> bool {
        matches!(self.peek(), Token::Ident(found) if *found == word)
    }

    fn is_at_tag_end(&self) -> bool {
        matches!(self.peek(), Token::BlockEnd | Token::VariableEnd)
    }

    fn range(&self, index: usize) -> Range<usize> {
        self.tokens
            .get(index)
            .map_or(self.text.len()..self.text.len(), |(_, range)| range.clone())
    }

    /// Where the next token starts.
    fn start(&self) -> usize {
        self.range(self.next).start
    }

    /// Where the last token ended.
    fn end(&self) -> usize {
        self.range(self.next.saturating_sub(1)).end
    }

    fn advance(&mut self) -> Range<usize> {
        self.next += 1;
        self.range(self.next - 1)
    }

    fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.edits.push(Edit {
            range,
            text: text.into(),
        });
    }

    fn insert(&mut self, at: usize, text: impl Into<String>) {
        self.replace(at..at, text);
    }

    /// Puts `open` at `start`, and `close` after the last token.
    fn surround(&mut self, start: usize, open: &str, close: &str) {
        if start < self.end() {
            self.insert(start, open);
            self.insert(self.end(), close);
        }
    }

    /// The engine would drop the zeros of `007` without a word. Jinja2 takes only `00` and the like.
    fn refuse_leading_zeros(&self) -> Result<(), Refusal> {
        for (token, range) in &self.tokens {
            let typed = self.text.get(range.clone()).unwrap_or_default();
            let rest = typed.trim_start_matches(['0', '_']);
            if matches!(token, Token::Int(_) | Token::Int128(_))
                && rest != typed
                && rest.starts_with(|c: char| c.is_ascii_digit())
            {
                return Err(Refusal {
                    range: range.clone(),
                    message: format!(
                        "invalid Jinja: a number cannot start with a zero; write `{rest}`, or `'{typed}'` for text"
                    ),
                });
            }
        }
        Ok(())
    }

    fn refuse<T>(&self, message: String) -> Result<T, Refusal> {
        Err(Refusal {
            range: self.range(self.next),
            message,
        })
    }
}
