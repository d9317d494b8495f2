//! Filters on text. Most pages run `trim`, `indent` and `replace`, which return an unchanged text as it is.

use std::borrow::Cow;

use minijinja::Value;
use wptsmith_python::case;
use wptsmith_python::text::{is_space, lines_with_ends, offset_of};

use crate::builtins::call::{
    ANY, Builtin, Call, Outcome, charge_bytes, charge_items, check_length, invalid, text_of,
};
use crate::builtins::{format, strings, wrap};
use crate::python;

/// On average: `replace` pays for the matches whose offset is a multiple of this.
const REPLACEMENTS_PER_STEP: usize = 8;

/// The other suites must also run under WPT's own generators, which lack this filter.
pub static SLUG: Builtin = ("slug", &[], 0, |call| {
    let text = call.text()?;
    let words = text.split(|c: char| !c.is_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    Ok(Value::from(words.join("-").to_lowercase()))
});

pub const FILTERS: &[Builtin] = &[
    ("capitalize", &[], 0, strings::capitalize),
    ("center", &["width"], 0, |call| {
        strings::justify(call, call.count(0, 80)?)
    }),
    ("double_quote_escape", &[], 0, double_quote_escape),
    ("format", ANY, 0, format::filter),
    ("indent", &["width", "first", "blank"], 0, indent),
    ("lower", &[], 0, strings::lower),
    ("pprint", &[], 0, pprint),
    ("replace", &["old", "new", "count"], 2, replace),
    ("string", &[], 0, |call| Ok(unchanged(call, call.text()?))),
    ("title", &[], 0, title),
    ("trim", &["chars"], 0, strings::strip),
    (
        "truncate",
        &["length", "killwords", "end", "leeway"],
        0,
        truncate,
    ),
    ("upper", &[], 0, strings::upper),
    ("wordcount", &[], 0, wordcount),
    (
        "wordwrap",
        &[
            "width",
            "break_long_words",
            "wrapstring",
            "break_on_hyphens",
        ],
        0,
        wrap::wordwrap,
    ),
];

/// The subject as a string value. `text` is its text, and is copied only if the subject is no string.
pub fn unchanged(call: &Call, text: Cow<'_, str>) -> Value {
    if call.subject.as_str().is_some() {
        call.subject.clone()
    } else {
        Value::from(&*text)
    }
}

/// Like [`unchanged`], but no longer marked as escaped.
fn plain(call: &Call, text: Cow<'_, str>) -> Value {
    if call.subject.is_safe() {
        Value::from(&*text)
    } else {
        unchanged(call, text)
    }
}

fn double_quote_escape(call: &mut Call) -> Outcome {
    let text = call.text()?;
    let mut out = String::new();
    let mut copied = 0;
    for at in memchr::memchr2_iter(b'\\', b'"', text.as_bytes()) {
        out.push_str(&text[copied..at]);
        out.push('\\');
        copied = at;
    }
    Ok(if out.is_empty() {
        plain(call, text)
    } else {
        Value::from(out + &text[copied..])
    })
}

fn indent(call: &mut Call) -> Outcome {
    let padding = call.padding(0)?.unwrap_or(Cow::Borrowed("    "));
    let (first, blank) = (call.flag(1), call.flag(2));
    let text = call.text()?;
    let mut out = String::with_capacity(text.len() + text.len() / 4);
    // Lines of code start with spaces, so testing for a blank line is quicker from the end.
    for (index, line) in lines_with_ends(&text).enumerate() {
        if (index > 0 || first) && (blank || !line.chars().rev().all(is_space)) {
            check_length(out.len())?;
            out.push_str(&padding);
        }
        out.push_str(line);
    }
    Ok(Value::from(out))
}

pub fn replace(call: &mut Call) -> Outcome {
    let (text, old, new) = (call.text()?, call.value(0), call.value(1));
    let (old, new) = (text_of(call.state, &old)?, text_of(call.state, &new)?);
    charge_bytes(call.state, old.len())?;
    let most = usize::try_from(call.integer(2, -1)?).unwrap_or(usize::MAX);
    if !text.contains(&*old) {
        return Ok(plain(call, text));
    }
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    for (at, _) in text.match_indices(&*old).take(most) {
        check_length(out.len())?;
        if at.is_multiple_of(REPLACEMENTS_PER_STEP) {
            call.state.consume_fuel(1)?;
        }
        out.push_str(&text[copied..at]);
        out.push_str(&new);
        copied = at + old.len();
    }
    Ok(Value::from(out + &text[copied..]))
}

/// Unlike the method, this starts a word only after a space, a hyphen or an opening bracket.
fn title(call: &mut Call) -> Outcome {
    let text = call.text()?;
    charge_items(call.state, text.len())?;
    let words = text.split_inclusive(|c| is_space(c) || "-({[<".contains(c));
    Ok(Value::from(words.map(case::capitalize).collect::<String>()))
}

fn truncate(call: &mut Call) -> Outcome {
    let text = call.text()?;
    let (length, end) = (
        call.count(0, 255)?,
        call.string(2)?.unwrap_or(Cow::Borrowed("...")),
    );
    let room = length.checked_sub(end.chars().count());
    let room =
        room.ok_or_else(|| invalid("`length` of `truncate` is less than that of its `end`"))?;
    if text.chars().count() <= length.saturating_add(call.count(3, 5)?) {
        return Ok(unchanged(call, text));
    }
    let mut kept = &text[..offset_of(&text, room)];
    let may_cut_words = call.flag(1);
    if !may_cut_words && let Some((words, _)) = kept.rsplit_once(' ') {
        kept = words;
    }
    Ok(call.changed(format!("{kept}{end}")))
}

fn wordcount(call: &mut Call) -> Outcome {
    Ok(Value::from(python::words(&call.text()?).count()))
}

fn pprint(call: &mut Call) -> Outcome {
    const WIDTH: usize = 80;
    let text = python::sorted_repr(call.subject)?;
    if text.chars().count() > WIDTH {
        return Err(invalid(format!(
            "`pprint` has a limit of {WIDTH} characters; use `tojson(2)`"
        )));
    }
    Ok(Value::from(text))
}
