//! The `wordwrap` filter, which breaks lines where Python's `textwrap` does.

use std::borrow::Cow;

use minijinja::Value;
use wptsmith_python::text::{self, is_space, is_word};

use crate::builtins::call::{Call, Outcome, charge_items, check_length, invalid};

pub fn wordwrap(call: &mut Call) -> Outcome {
    let text = call.text()?;
    charge_items(call.state, text.len())?;
    let is_on = |index| call.get(index).is_none_or(|flag| flag.is_true());
    let style = Style {
        width: call.count(0, 79)?,
        breaks_words: is_on(1),
        breaks_at_hyphens: is_on(3),
    };
    if style.width == 0 {
        return Err(invalid("`width` of `wordwrap` must be above 0"));
    }
    let separator = call.string(2)?.unwrap_or(Cow::Borrowed("\n"));
    let mut lines = Vec::new();
    for paragraph in text::lines(&text) {
        let wrapped = style.wrap(&paragraph.chars().collect::<Vec<_>>());
        lines.extend(if wrapped.is_empty() {
            vec![String::new()]
        } else {
            wrapped
        });
    }
    check_length(lines.len().saturating_mul(separator.len()))?;
    Ok(Value::from(lines.join(&separator)))
}

struct Style {
    width: usize,
    breaks_words: bool,
    breaks_at_hyphens: bool,
}

impl Style {
    fn wrap(&self, text: &[char]) -> Vec<String> {
        let is_blank = |piece: &&[char]| {
            piece
                .iter()
                .take(self.width.saturating_add(1))
                .all(|&c| is_space(c))
        };
        let mut waiting = self.pieces(text);
        waiting.reverse();
        let mut lines = Vec::new();
        while !waiting.is_empty() {
            if !lines.is_empty() {
                waiting.pop_if(|piece| is_blank(&&**piece));
            }
            let mut line = Vec::new();
            let mut room = self.width;
            while let Some(piece) = waiting.pop_if(|piece| piece.len() <= room) {
                room -= piece.len();
                line.push(piece);
            }
            if let Some(long) = waiting
                .pop_if(|piece| piece.len() > self.width && (self.breaks_words || line.is_empty()))
            {
                let (head, tail) = long.split_at(if self.breaks_words {
                    self.cut(&long[..room])
                } else {
                    long.len()
                });
                line.push(head);
                waiting.extend(Some(tail).filter(|tail| !tail.is_empty()));
            }
            line.pop_if(|piece| is_blank(&&**piece));
            if !line.is_empty() {
                lines.push(line.concat().into_iter().collect());
            }
        }
        lines
    }

    /// How much to take of the part of a long word that fits.
    fn cut(&self, fitting: &[char]) -> usize {
        match fitting.iter().rposition(|&c| c == '-') {
            Some(at) if self.breaks_at_hyphens && fitting[..at].iter().any(|&c| c != '-') => at + 1,
            _ => fitting.len(),
        }
    }

    /// The stretches between which a line may end.
    fn pieces<'t>(&self, text: &'t [char]) -> Vec<&'t [char]> {
        let is_gap = |at: usize| matches!(text[at], ' ' | '\t');
        let holds = |at: usize, test: fn(char) -> bool| text.get(at).is_some_and(|&c| test(c));
        let letter = |at| holds(at, |c| is_word(c) && !c.is_numeric());
        let hyphen = |at| holds(at, |c| c == '-');
        let follows_hyphen = |at: usize| {
            let back = |count| at.wrapping_sub(count);
            hyphen(back(1))
                && letter(back(2))
                && (letter(back(3)) || (hyphen(back(3)) && letter(back(4))))
                && letter(at)
                && (letter(at + 1) || (hyphen(at + 1) && letter(at + 2)))
        };
        // Two or more hyphens between words are a dash, and a piece of their own.
        let dash_end = |at: usize| {
            let follows_word = holds(at - 1, |c| is_word(c) || "!\"'&.,?".contains(c));
            if !follows_word {
                return None;
            }
            let end = at + text[at..].iter().take_while(|&&c| c == '-').count();
            if end >= at + 2 && holds(end, is_word) {
                Some(end)
            } else {
                None
            }
        };
        let mut pieces = Vec::new();
        let mut start = 0;
        let mut after_dash = None;
        for at in 1..text.len() {
            let dash = dash_end(at);
            let is_at_hyphen = dash.is_some() || after_dash == Some(at) || follows_hyphen(at);
            after_dash = dash.or(after_dash);
            if is_gap(at) != is_gap(at - 1) || (self.breaks_at_hyphens && is_at_hyphen) {
                pieces.push(&text[start..at]);
                start = at;
            }
        }
        pieces.extend(Some(&text[start..]).filter(|rest| !rest.is_empty()));
        pieces
    }
}
