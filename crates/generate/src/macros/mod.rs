//! `@assert`, `@nonfinite` and line continuations.
//!
//! They are expanded after Jinja, in a text that may also hold printed values. A caller that wants those left as they
//! are picks them from the text's [`marks`], and hands them to [`expand_around`].

mod assert;
mod nonfinite;
mod rewriter;
mod testharness;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use wptsmith_core::diagnostic::{Diagnostic, Kind};
use wptsmith_core::limits;
use wptsmith_jinja::is_word;

use crate::macros::rewriter::Rewriter;

/// The functions that `@assert` expands to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assertions {
    /// `_assertSame`, `_assertPixel` and the like, which the suite's pages load.
    Helpers,
    /// Only those of testharness.js.
    Testharness,
}

/// Where a macro stands.
#[derive(Clone, Copy)]
struct Context {
    assertions: Assertions,
    /// How many macros enclose it.
    depth: usize,
}

/// A macro that cannot be expanded.
#[derive(Debug)]
pub struct Fault {
    pub range: Range<usize>,
    /// It has no span yet.
    pub error: Box<Diagnostic>,
}

/// What is wrong with one macro, and how to mend it.
struct Malformed(Box<Diagnostic>);

impl Malformed {
    fn new(message: impl Into<String>, help: &str) -> Self {
        Self(Diagnostic::unlocated(message).help(help).into())
    }

    fn limit(message: String) -> Self {
        Self(Diagnostic::unlocated(message).of_kind(Kind::Limit).into())
    }
}

/// A macro's replacement, and how many bytes after its keyword it consumes.
type Expansion = Result<(String, usize), Malformed>;

const ASSERT: &str = "@assert";
const NONFINITE: &str = "@nonfinite";

/// What is dropped before the macros are expanded. The first takes the whitespace after it along.
const DROPPED: [&str; 4] = ["\\-\n", "\\\n", "@moz-todo", "@moz-UniversalBrowserRead;"];

pub fn expand(text: &str, assertions: Assertions) -> Result<Cow<'_, str>, Vec<Fault>> {
    expand_around(text, &[], assertions)
}

/// Leaves alone the marks that start at the sorted offsets `kept`.
pub fn expand_around<'a>(
    text: &'a str,
    kept: &[usize],
    assertions: Assertions,
) -> Result<Cow<'a, str>, Vec<Fault>> {
    if memchr::memchr2(b'@', b'\\', text.as_bytes()).is_none() {
        return Ok(Cow::Borrowed(text));
    }
    let mask = mask_for(text, kept);
    let joined = join_lines(text, kept, mask);
    let (expanded, mut faults) = expand_macros(
        joined.output(),
        Context {
            assertions,
            depth: 0,
        },
    );
    if faults.is_empty() {
        return Ok(Cow::Owned(match mask {
            Some(mask) => expanded.output().replace(mask, "@"),
            None => expanded.into_output(),
        }));
    }
    for fault in &mut faults {
        fault.range = joined.origin(fault.range.clone());
    }
    Err(faults)
}

/// The stretch of `text` that gives `range` of its expansion.
pub fn origin(
    text: &str,
    kept: &[usize],
    range: Range<usize>,
    assertions: Assertions,
) -> Range<usize> {
    let mask = mask_for(text, kept);
    let joined = join_lines(text, kept, mask);
    let (expanded, _) = expand_macros(
        joined.output(),
        Context {
            assertions,
            depth: 0,
        },
    );
    let mut unmasked = Rewriter::new(expanded.output());
    if let Some(mask) = mask {
        for (at, found) in expanded.output().match_indices(mask) {
            unmasked.replace(at..at + found.len(), "@");
        }
    }
    joined.origin(expanded.origin(unmasked.origin(range)))
}

/// The continuations and Mozilla's annotations in `text`, and if asked, what is or resembles a macro's keyword.
pub fn marks(text: &str, with_macros: bool) -> Vec<Range<usize>> {
    let mark_at = |at: usize| {
        let rest = &text[at..];
        if let Some(dropped) = DROPPED.iter().find(|dropped| rest.starts_with(**dropped)) {
            return Some(at..at + dropped.len());
        }
        let name = rest.strip_prefix('@').filter(|_| with_macros)?;
        let end = at + 1 + name.find(|c| !is_word(c)).unwrap_or(name.len());
        nearest_macro(&text[at..end]).map(|_| at..end)
    };
    let starts = memchr::memchr2_iter(b'\\', b'@', text.as_bytes());
    starts.filter_map(mark_at).collect()
}

/// A character for private use that `text` lacks. It stands for each kept `@` while the macros are expanded.
fn mask_for(text: &str, kept: &[usize]) -> Option<char> {
    const PRIVATE: RangeInclusive<char> = '\u{F0000}'..='\u{10FFFD}';
    if kept.is_empty() {
        return None;
    }
    let taken: BTreeSet<char> = text.chars().filter(|c| PRIVATE.contains(c)).collect();
    PRIVATE.into_iter().find(|c| !taken.contains(c))
}

/// Applies continuations and drops Mozilla's annotations, which both come before the other macros.
fn join_lines<'a>(text: &'a str, kept: &[usize], mask: Option<char>) -> Rewriter<'a> {
    let mut rewriter = Rewriter::new(text);
    for at in memchr::memchr2_iter(b'\\', b'@', text.as_bytes()) {
        let rest = &text[at..];
        if kept.binary_search(&at).is_ok() {
            if let Some(mask) = mask.filter(|_| rest.starts_with('@')) {
                rewriter.replace(at..at + 1, &mask.to_string());
            }
            continue;
        }
        let after = match DROPPED.iter().position(|dropped| rest.starts_with(dropped)) {
            Some(0) => rest[DROPPED[0].len()..].trim_start(),
            Some(index) => &rest[DROPPED[index].len()..],
            None => continue,
        };
        let has_own_space =
            rest.starts_with("@moz-todo") && text[rewriter.consumed()..at].ends_with(' ');
        let start = if has_own_space { at - 1 } else { at };
        rewriter.replace(start..text.len() - after.len(), "");
    }
    rewriter.finish()
}

fn expand_macros(text: &str, context: Context) -> (Rewriter<'_>, Vec<Fault>) {
    // An enclosing macro reports only one.
    let most_faults = if context.depth == 0 { 100 } else { 1 };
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
            ASSERT if rest.starts_with([' ', '\t']) => assert::expand(line, rest, context),
            NONFINITE if rest.starts_with([' ', '\t']) => nonfinite::expand(line, context),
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
            Err(_) if context.depth == 0 && is_in_comment(&text[..at]) => {
                faulty_until = line_end;
                false
            }
            Err(Malformed(error)) => {
                faults.push(Fault {
                    range: at..word_end + line.trim_end().len(),
                    error,
                });
                faulty_until = line_end;
                false
            }
        };
        if is_too_large {
            faults.push(Fault {
                range: at..word_end,
                error: too_large().0,
            });
        }
        let is_limit = |fault: &Fault| fault.error.kind == Kind::Limit;
        if faults.last().is_some_and(is_limit) || faults.len() >= most_faults {
            break;
        }
    }
    (rewriter.finish(), faults)
}

/// Expands the macros inside another's code.
fn expand_nested(text: &str, context: Context) -> Result<String, Malformed> {
    const DEEPEST: usize = 10;
    if context.depth >= DEEPEST {
        let message = format!("macros nest beyond the limit of {DEEPEST} levels");
        return Err(Malformed::limit(message));
    }
    let (expanded, faults) = expand_macros(
        text,
        Context {
            depth: context.depth + 1,
            ..context
        },
    );
    match faults.into_iter().next() {
        Some(fault) => Err(Malformed(fault.error)),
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
    Some(match nearest_macro(word)? {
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

fn nearest_macro(word: &str) -> Option<&'static str> {
    let lower = word.to_lowercase();
    let is_near = |name: &&str| lower.starts_with(name) || strsim::osa_distance(&lower, name) <= 2;
    [ASSERT, NONFINITE].into_iter().find(is_near)
}

/// Whether the last line of `before` has a `//` that can hardly be part of a URL.
fn is_in_comment(before: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or_default();
    line.trim_start().starts_with("//") || line.contains(" // ")
}

fn too_large() -> Malformed {
    let limit = limits::mib(limits::PARAMETER_BYTES);
    Malformed::limit(format!(
        "the macros expand to more than the limit of {limit}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expand(text: &str) -> Result<Cow<'_, str>, Vec<Fault>> {
        super::expand(text, Assertions::Helpers)
    }

    #[test]
    fn text_without_macros_is_not_copied() {
        assert!(matches!(expand("a();"), Ok(Cow::Borrowed("a();"))));
        assert_eq!(
            expand("@font-face { src: url(a@2x.png) }").unwrap(),
            "@font-face { src: url(a@2x.png) }"
        );
    }

    #[test]
    fn continuations_join_lines_before_macros_expand() {
        assert_eq!(
            expand("@assert a \\-\n    === b;").unwrap(),
            r#"_assertSame(a, b, "a", "b");"#
        );
    }

    #[test]
    fn any_part_of_an_expansion_leads_back_to_the_whole_macro() {
        let text = "x;\n@assert a;\ny;";
        let expanded = expand(text).unwrap();
        let of = |part: &str| {
            let start = expanded.find(part).unwrap();
            &text[origin(text, &[], start..start + part.len(), Assertions::Helpers)]
        };
        assert_eq!(of("_assert"), "@assert a;");
        assert_eq!(of("y;"), "y;");
    }

    #[test]
    fn a_kept_mark_stays_and_what_follows_is_still_traced() {
        let text = "@assert f('; @assert b');\ny;";
        let expanded = expand_around(text, &[13], Assertions::Helpers).unwrap();
        assert_eq!(
            expanded,
            "_assert(f('; @assert b'), \"f('; @assert b')\");\ny;"
        );
        let last = expanded.len() - 2..expanded.len();
        assert_eq!(&text[origin(text, &[13], last, Assertions::Helpers)], "y;");
    }

    #[test]
    fn a_near_miss_is_a_fault_except_in_a_comment() {
        let faults = expand("a;\n@asert b;").unwrap_err();
        assert_eq!(faults[0].range, 3..12);
        assert_eq!(
            faults[0].error.help.as_deref(),
            Some("did you mean `@assert`?")
        );
        assert!(expand("// @assert needs a semicolon").is_ok());
    }
}
