//! `@assert`, `@nonfinite` and line continuations.

mod assert;
mod nonfinite;
mod rewriter;

use std::borrow::Cow;
use std::ops::Range;

use wptsmith_core::limits;
use wptsmith_jinja::is_word;

use crate::macros::rewriter::Rewriter;

/// A macro that cannot be expanded.
#[derive(Debug)]
pub struct Fault {
    pub range: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

/// What is wrong with one macro, and how to mend it.
struct Malformed(String, Option<String>);

impl Malformed {
    fn new(message: impl Into<String>, help: &str) -> Self {
        Self(message.into(), Some(help.into()))
    }
}

/// A macro's replacement, and how many bytes after its keyword it consumes.
type Expansion = Result<(String, usize), Malformed>;

const ASSERT: &str = "@assert";
const NONFINITE: &str = "@nonfinite";

pub fn expand(text: &str) -> Result<Cow<'_, str>, Vec<Fault>> {
    if memchr::memchr2(b'@', b'\\', text.as_bytes()).is_none() {
        return Ok(Cow::Borrowed(text));
    }
    let joined = join_lines(text);
    let (expanded, mut faults) = expand_macros(joined.output(), 0);
    if faults.is_empty() {
        return Ok(Cow::Owned(expanded.into_output()));
    }
    for fault in &mut faults {
        fault.range = joined.origin(fault.range.clone());
    }
    Err(faults)
}

/// The stretch of `text` that gives `range` of its expansion.
pub fn origin(text: &str, range: Range<usize>) -> Range<usize> {
    let joined = join_lines(text);
    joined.origin(expand_macros(joined.output(), 0).0.origin(range))
}

/// Applies continuations and drops Mozilla's annotations, which both come before the other macros.
fn join_lines(text: &str) -> Rewriter<'_> {
    let mut rewriter = Rewriter::new(text);
    for at in memchr::memchr2_iter(b'\\', b'@', text.as_bytes()) {
        let rest = &text[at..];
        let after = if let Some(after) = rest.strip_prefix("\\-\n") {
            Some(after.trim_start())
        } else {
            ["\\\n", "@moz-todo", "@moz-UniversalBrowserRead;"]
                .iter()
                .find_map(|gone| rest.strip_prefix(gone))
        };
        if let Some(after) = after {
            let has_own_space =
                rest.starts_with("@moz-todo") && text[rewriter.consumed()..at].ends_with(' ');
            rewriter.replace(
                at - usize::from(has_own_space)..text.len() - after.len(),
                "",
            );
        }
    }
    rewriter.finish()
}

fn expand_macros(text: &str, depth: usize) -> (Rewriter<'_>, Vec<Fault>) {
    // An enclosing macro reports only one.
    let most_faults = if depth == 0 { 100 } else { 1 };
    let mut rewriter = Rewriter::new(text);
    let mut faults = Vec::new();
    let (mut line_end, mut faulty_until) = (0, 0);
    for at in memchr::memchr_iter(b'@', text.as_bytes()) {
        if at < rewriter.consumed().max(faulty_until) {
            continue;
        }
        if at >= line_end {
            line_end = memchr::memchr(b'\n', &text.as_bytes()[at..])
                .map_or(text.len(), |length| at + length);
        }
        let word_end = text[at + 1..]
            .find(|c| !is_word(c))
            .map_or(text.len(), |length| at + 1 + length);
        let (word, rest, line) = (
            &text[at..word_end],
            &text[word_end..],
            &text[word_end..line_end],
        );
        let expansion = match word {
            ASSERT if rest.starts_with([' ', '\t']) => assert::expand(line, rest, depth),
            NONFINITE if rest.starts_with([' ', '\t']) => nonfinite::expand(line, depth),
            _ => match near_miss(&text[..at], word, rest) {
                Some(malformed) => Err(malformed),
                None => continue,
            },
        };
        let is_too_large = match expansion {
            Ok((replacement, length)) => {
                rewriter.replace(at..word_end + length, &replacement);
                rewriter.output().len() > limits::PARAMETER_BYTES
            }
            // A comment may speak of a macro.
            Err(_) if depth == 0 && is_in_comment(&text[..at]) => {
                faulty_until = line_end;
                false
            }
            Err(Malformed(message, help)) => {
                faults.push(Fault {
                    range: at..word_end + line.trim_end().len(),
                    message,
                    help,
                });
                faulty_until = line_end;
                false
            }
        };
        if is_too_large {
            faults.push(Fault {
                range: at..word_end,
                message: too_large().0,
                help: None,
            });
        }
        if is_too_large || faults.len() >= most_faults {
            break;
        }
    }
    (rewriter.finish(), faults)
}

/// Expands the macros inside another's code.
fn expand_nested(text: &str, depth: usize) -> Result<String, Malformed> {
    const DEEPEST: usize = 10;
    if depth >= DEEPEST {
        return Err(Malformed(
            format!("macros nest beyond the limit of {DEEPEST} levels"),
            None,
        ));
    }
    let (expanded, faults) = expand_macros(text, depth + 1);
    match faults.into_iter().next() {
        Some(fault) => Err(Malformed(fault.message, fault.help)),
        None => Ok(expanded.into_output()),
    }
}

/// Any other `@` is text, as in `@font-face` or `icon@2x.png`, unless it starts a statement and nearly names a macro.
fn near_miss(before: &str, word: &str, rest: &str) -> Option<Malformed> {
    let previous = before.trim_end_matches([' ', '\t']).chars().next_back();
    if !matches!(previous, None | Some('\n' | ';' | '{' | '}' | ')'))
        || rest.starts_with(['/', '.', '-'])
    {
        return None;
    }
    let lower = word.to_lowercase();
    let is_near = |name: &&str| lower.starts_with(name) || strsim::osa_distance(&lower, name) <= 2;
    Some(match [ASSERT, NONFINITE].into_iter().find(is_near)? {
        meant if meant == word => Malformed::new(
            format!("`{word}` needs a space and its operands after it"),
            "write them on the same line",
        ),
        meant => Malformed::new(
            format!("unknown macro `{word}`"),
            &format!("did you mean `{meant}`?"),
        ),
    })
}

/// Whether the last line of `before` has a `//` that can hardly be part of a URL.
fn is_in_comment(before: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or_default();
    line.trim_start().starts_with("//") || line.contains(" // ")
}

fn too_large() -> Malformed {
    Malformed(
        format!(
            "the macros expand to more than the limit of {}",
            limits::mib(limits::PARAMETER_BYTES)
        ),
        None,
    )
}
