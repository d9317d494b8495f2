//! Writes a model as text: `definition` the YAML file, with the scalars of `yaml`, and `jinja` the templates and expressions.

pub mod definition;
pub mod jinja;
pub mod yaml;

/// Whether a character can stand as it is within one line of YAML.
pub fn is_printable(character: char) -> bool {
    !character.is_control()
        && !matches!(
            character,
            '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}'
        )
}

/// Text in double quotes. YAML and Jinja read these escapes alike.
fn double_quoted(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' | '\n' | '\r' | '\t' => character.escape_default().to_string(),
        _ if is_printable(character) => character.into(),
        _ => format!("\\u{:04x}", u32::from(character)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
