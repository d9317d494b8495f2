//! The escapes in a string literal that Python and the engine read differently.

/// The same literal in the engine's spelling, if that differs.
pub fn respell(literal: &str) -> Result<Option<String>, String> {
    if !literal.contains('\\') {
        return Ok(None);
    }
    let mut out = String::new();
    let mut rest = literal;
    while let Some((before, after)) = rest.split_once('\\') {
        out.push_str(before);
        let mut characters = after.chars();
        let letter = characters.next().unwrap_or('\\');
        rest = characters.as_str();
        match letter {
            '\n' => {}
            '/' => out.push_str(r"\\/"),
            'a' => out.push_str(r"\x07"),
            'v' => out.push_str(r"\x0B"),
            'N' => {
                return Err(
                    r"`\N{…}` is not supported; write the character, or its code after `\u`".into(),
                );
            }
            'U' => {
                let code = rest
                    .get(..8)
                    .and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
                let code =
                    code.ok_or(r"`\U` takes the code of a character in eight hexadecimal digits")?;
                out.extend(
                    code.encode_utf16(&mut [0; 2])
                        .iter()
                        .map(|unit| format!(r"\u{unit:04X}")),
                );
                rest = &rest[8..];
            }
            _ => out.extend(['\\', letter]),
        }
    }
    Ok(Some(out + rest).filter(|out| out != literal))
}
