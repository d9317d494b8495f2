//! The forms of `@assert`.

use wptsmith_core::diagnostic::nearest;

use crate::macros::{
    ASSERT, Assertions, Context, Expansion, Malformed, expand_nested, is_word, testharness,
};

const PIXEL_FORMS: &str =
    "write `@assert pixel x,y == r,g,b,a;`, or `==~` with an optional `+/- tolerance`";

/// `rest` follows the keyword and starts with a space, and `line` is its first line.
pub fn expand(line: &str, rest: &str, context: Context) -> Expansion {
    let (text, (replacement, left)) =
        match (after_keyword(line, "pixel"), after_keyword(rest, "throws")) {
            (Some(operands), _) if is_pixel_form(operands) => {
                if context.assertions == Assertions::Testharness {
                    return Err(Malformed::new(
                        "`@assert pixel` works only in canvas definitions",
                        "to compare pictures, give `html` and a `reference`",
                    ));
                }
                (line, pixel(operands)?)
            }
            (_, Some(operands)) if starts_with_name(operands) => (rest, throws(operands, context)?),
            _ if let Some((word, meant)) = misspelt_form(line) => {
                return Err(Malformed::new(
                    format!("`@assert` has no form `{word}`"),
                    &format!("did you mean `{meant}`?"),
                ));
            }
            _ => (line, comparison(&line[1..], context.assertions)?),
        };
    Ok((replacement, text.len() - left.len()))
}

fn after_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let rest = text.trim_start_matches([' ', '\t']).strip_prefix(keyword)?;
    rest.starts_with([' ', '\t'])
        .then(|| rest.trim_start_matches([' ', '\t']))
}

/// A word before another operand starts no JavaScript expression, unless it is an operator.
fn misspelt_form(line: &str) -> Option<(&str, &'static str)> {
    let (word, rest) = line.trim_start().split_once([' ', '\t'])?;
    if !word.chars().all(is_word) || !starts_with_name(rest.trim_start()) {
        return None;
    }
    Some((word, nearest(word, ["pixel", "throws"])?))
}

/// A variable may be called `pixel` or `throws`. An operator then follows it.
fn starts_with_name(text: &str) -> bool {
    text.starts_with(is_word)
        && !matches!(
            text.split(|c| !is_word(c)).next(),
            Some("in" | "instanceof")
        )
}

fn is_pixel_form(line: &str) -> bool {
    let statement = line.split(';').next().unwrap_or_default();
    starts_with_name(line)
        || statement
            .split_once("==")
            .is_some_and(|(position, _)| split_operands(position).len() == 2)
}

fn missing_semicolon() -> Malformed {
    Malformed::new(
        "`@assert` must end with `;` on the same line",
        "add the `;`, or end the line with `\\` to continue it",
    )
}

fn pixel(text: &str) -> Result<(String, &str), Malformed> {
    let end = text.find(';').ok_or_else(missing_semicolon)?;
    let malformed = |message| Malformed::new(message, PIXEL_FORMS);
    let comparison = text[..end]
        .split_once("==")
        .filter(|(_, color)| !color.starts_with('='));
    let (position, color) =
        comparison.ok_or_else(|| malformed("a pixel is compared with `==` or `==~`"))?;
    let (color, tolerance) = match color
        .strip_prefix('~')
        .map(|color| color.split_once("+/-").unwrap_or((color, "2")))
    {
        Some((color, tolerance)) => (color, Some(tolerance.trim())),
        None if color.contains("+/-") => return Err(malformed("a tolerance needs `==~`")),
        None => (color, None),
    };
    let operands = |text, count, message| match split_operands(text) {
        parts if parts.len() == count && !parts.contains(&"") => Ok(parts.join(",")),
        _ => Err(malformed(message)),
    };
    let position = operands(position, 2, "a pixel has two coordinates")?;
    let color = operands(color, 4, "a pixel's colour has four channels")?;
    let call = match tolerance {
        None => format!("_assertPixel(canvas, {position}, {color});"),
        Some("") => return Err(malformed("`+/-` needs a tolerance after it")),
        Some(tolerance) => format!("_assertPixelApprox(canvas, {position}, {color}, {tolerance});"),
    };
    Ok((call, &text[end + 1..]))
}

/// Splits at the commas that no bracket encloses.
fn split_operands(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |character| {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0
    };
    text.split(is_separator).map(str::trim).collect()
}

fn throws(text: &str, context: Context) -> Result<(String, &str), Malformed> {
    let (name, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    let call = if name.ends_with("_ERR") {
        format!("assert_throws_dom(\"{name}\"")
    } else if name.ends_with("Error") {
        format!("assert_throws_js({name}")
    } else {
        let help = "name a DOM exception such as `INDEX_SIZE_ERR` or a class such as `TypeError`, then the code";
        return Err(Malformed::new(
            format!("`{name}` is no exception that `@assert throws` knows"),
            help,
        ));
    };
    let ends_line = |&at: &usize| {
        matches!(
            rest[at + 1..]
                .trim_start_matches([' ', '\t'])
                .bytes()
                .next(),
            None | Some(b'\n')
        )
    };
    let end = memchr::memchr_iter(b';', rest.as_bytes())
        .find(ends_line)
        .ok_or_else(|| {
            Malformed::new(
                "`@assert throws` must end with a `;` that ends its line",
                "put nothing after the `;`, not even a comment",
            )
        })?;
    let code = expand_nested(&rest[..=end], context)?;
    Ok((
        format!("{call}, function() {{ {code} }});"),
        &rest[end + 1..],
    ))
}

fn comparison(line: &str, assertions: Assertions) -> Result<(String, &str), Malformed> {
    let mut later_macros =
        memchr::memchr_iter(b'@', line.as_bytes()).filter(|&at| line[at..].starts_with(ASSERT));
    let end = later_macros
        .next()
        .and_then(|at| line[..at].rfind(';'))
        .or_else(|| line.rfind(';'))
        .ok_or_else(missing_semicolon)?;
    let body = &line[..end];
    let operands = [" === ", " !== ", " =~ "]
        .into_iter()
        .find_map(|operator| Some((operator, body.rsplit_once(operator)?)));
    let (left, right) = operands.map_or((body, body), |(_, sides)| sides);
    if left.trim().is_empty() || right.trim().is_empty() {
        return Err(Malformed::new(
            "`@assert` lacks an operand",
            "write `@assert actual === expected;` or `@assert condition;`",
        ));
    }
    let call = match operands {
        Some((" =~ ", _)) => format!("assert_regexp_match({left}, {right});"),
        _ if assertions == Assertions::Testharness => testharness::assertion(body),
        Some((" === ", _)) => format!(
            "_assertSame({left}, {right}, \"{}\", \"{}\");",
            quoted(left),
            quoted(right)
        ),
        Some(_) => {
            format!(
                "_assertDifferent({left}, {right}, \"{}\", \"{}\");",
                quoted(left),
                quoted(right)
            )
        }

        None => format!("_assert({body}, \"{}\");", quoted(body)),
    };
    Ok((call, &line[end + 1..]))
}

/// An operand inside a string literal. A one-word index is spliced in, so that a failure shows its value.
fn quoted(operand: &str) -> String {
    let mut out = String::with_capacity(operand.len());
    let mut rest = operand;
    while let Some(at) = rest.find(['\\', '"', '[']) {
        out.push_str(&rest[..at]);
        let (special, after) = rest[at..].split_at(1);
        rest = after;
        if special != "[" {
            out.extend(["\\", special]);
            continue;
        }
        let (index, beyond) = after.split_at(after.find(|c| !is_word(c)).unwrap_or(after.len()));
        match beyond.strip_prefix(']') {
            Some(beyond) if !index.is_empty() => {
                out.extend([r#"[\""+("#, index, r#")+"\"]"#]);
                rest = beyond;
            }
            _ => out.push('['),
        }
    }
    out + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operands_split_only_outside_brackets() {
        assert_eq!(
            split_operands("f(1, 2), a[3, 4] , 5"),
            ["f(1, 2)", "a[3, 4]", "5"]
        );
    }

    #[test]
    fn a_quoted_operand_shows_the_value_of_a_plain_index() {
        assert_eq!(quoted(r#"a["b"]"#), r#"a[\"b\"]"#);
        assert_eq!(quoted("a[i]"), r#"a[\""+(i)+"\"]"#);
        assert_eq!(quoted("a[i + 1]"), "a[i + 1]");
    }
}
