//! `@assert` as a call of testharness.js itself.

/// The statement for `@assert CONDITION;`.
pub fn assertion(condition: &str) -> String {
    let message = serde_json::Value::from(condition.trim());
    match comparison(condition) {
        Some((left, "===", right)) => format!("assert_equals({left}, {right}, {message});"),
        Some((left, _, right)) => format!("assert_not_equals({left}, {right}, {message});"),
        None => format!("assert_true(!!({condition}), {message});"),
    }
}

/// The operands and operator of a condition that is surely one `===` or `!==` and nothing more.
/// Any other condition is asserted whole, which is always right but shows no values when it fails.
fn comparison(condition: &str) -> Option<(&str, &str, &str)> {
    let bytes = condition.as_bytes();
    let mut operator = None;
    let mut depth = 0_usize;
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        let is_operator = bytes[at..].starts_with(b" === ") || bytes[at..].starts_with(b" !== ");
        match byte {
            b'\'' | b'"' | b'`' => at = closing_quote(bytes, at)?,
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.checked_sub(1)?,
            // A regular expression or a comment may hide quotes and brackets.
            b'/' if !bytes[..at].ends_with(b" ") || bytes.get(at + 1) != Some(&b' ') => {
                return None;
            }
            _ if depth > 0 => {}
            _ if is_operator && operator.is_none() => {
                operator = Some(at + 1);
                at += " ===".len();
            }
            b'?' if bytes.get(at + 1) == Some(&b'.') => {}
            // These bind more loosely than the comparison.
            b'&' | b'|' | b'^' | b'?' | b',' | b'=' => return None,
            _ => {}
        }
        at += 1;
    }
    let (left, rest) = condition.split_at(operator?);
    let (operator, right) = rest.split_at("===".len());
    Some((left.trim(), operator, right.trim()))
}

fn closing_quote(bytes: &[u8], opening: usize) -> Option<usize> {
    let mut at = opening + 1;
    loop {
        match *bytes.get(at)? {
            b'\\' => at += 2,
            byte if byte == bytes[opening] => return Some(at),
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_comparison_shows_its_values() {
        assert_eq!(
            assertion("f(a, b) === 'x'"),
            r#"assert_equals(f(a, b), 'x', "f(a, b) === 'x'");"#
        );
        assert_eq!(
            comparison("a?.b / 2 !== ' === é/'"),
            Some(("a?.b / 2", "!==", "' === é/'"))
        );
        assert_eq!(
            comparison("q('[a]').some(x => x === 1) === true")
                .unwrap()
                .2,
            "true"
        );
    }

    #[test]
    fn anything_else_keeps_its_meaning() {
        for condition in [
            "a === 1 && b === 2",
            "a ? b : c === d",
            "a === b === c",
            "f(a === b)",
            "a & 1 === 1",
            "/ === /.test(a)",
        ] {
            assert_eq!(comparison(condition), None, "{condition}");
        }
        assert_eq!(
            assertion(r#"a["b"]"#),
            r#"assert_true(!!(a["b"]), "a[\"b\"]");"#
        );
    }
}
