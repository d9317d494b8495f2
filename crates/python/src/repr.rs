//! Python's `repr` of strings and floats.

/// The shortest digits that read back as `number`, with an exponent outside 1e-4 to 1e16.
pub fn float(number: f64) -> String {
    if number.is_nan() {
        return "nan".into();
    }
    // Rust's debug format switches to an exponent at the same bounds.
    let text = format!("{number:?}");
    if let Some((digits, exponent)) = text.split_once('e')
        && let Ok(exponent) = exponent.parse::<i32>()
    {
        return format!("{digits}e{exponent:+03}");
    }
    text
}

/// Appends `text` as a string literal.
pub fn write_quoted(out: &mut String, text: &str) {
    let quote = if text.contains('\'') && !text.contains('"') {
        '"'
    } else {
        '\''
    };
    out.push(quote);
    for character in text.chars() {
        match character {
            '\\' | '\n' | '\r' | '\t' => out.extend(character.escape_default()),
            _ if character == quote => out.extend(['\\', quote]),
            _ if is_printable(character) => out.push(character),
            _ => out.push_str(&escape(character)),
        }
    }
    out.push(quote);
}

/// Turns the result of `repr` into that of `ascii`.
pub fn to_ascii(repr: &str) -> String {
    let mut out = String::with_capacity(repr.len());
    for character in repr.chars() {
        if character.is_ascii() {
            out.push(character);
        } else {
            out.push_str(&escape(character));
        }
    }
    out
}

fn escape(character: char) -> String {
    match u32::from(character) {
        code @ ..0x100 => format!("\\x{code:02x}"),
        code @ ..0x10000 => format!("\\u{code:04x}"),
        code => format!("\\U{code:08x}"),
    }
}

fn is_printable(character: char) -> bool {
    if character.is_ascii() {
        return !character.is_ascii_control();
    }
    // Rust's debug format escapes what Python does, and also a combining mark that starts a string.
    // So the character is tested after a letter.
    let mut buffer = [b'a'; 5];
    let length = 1 + character.encode_utf8(&mut buffer[1..]).len();
    str::from_utf8(&buffer[..length]).is_ok_and(|pair| pair.escape_debug().count() == 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_take_an_exponent_at_pythons_bounds() {
        let numbers = [1e15, 1e16, 1e-4, 1e-5, -0.0, f64::NAN, f64::NEG_INFINITY];
        let expected = [
            "1000000000000000.0",
            "1e+16",
            "0.0001",
            "1e-05",
            "-0.0",
            "nan",
            "-inf",
        ];
        assert_eq!(numbers.map(float), expected);
    }

    #[test]
    fn strings_escape_what_is_not_printable() {
        for (text, expected) in [
            ("it's", r#""it's""#),
            ("'\"\\\n", r#"'\'"\\\n'"#),
            ("é\x7f\u{a0}\u{200b}", r"'é\x7f\xa0\u200b'"),
            ("\u{301}", "'\u{301}'"),
        ] {
            let mut out = String::new();
            write_quoted(&mut out, text);
            assert_eq!(out, expected);
        }
        assert_eq!(to_ascii("'é€😀'"), r"'\xe9\u20ac\U0001f600'");
    }
}
