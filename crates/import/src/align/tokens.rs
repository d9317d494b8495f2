//! The smallest pieces of text that a variable may cover.

/// Splits text into words, character references, runs of spaces and single signs. `-1.5em` and `vertical-rl` are words.
pub fn split(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            ' ' | '\t' => rest.len() - rest.trim_start_matches([' ', '\t']).len(),
            '&' => reference_length(rest).unwrap_or(1),
            _ => word_length(rest).max(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length);
        tokens.push(token);
        rest = after;
    }
    tokens
}

pub fn is_word(token: &str) -> bool {
    token.contains(char::is_alphanumeric)
}

fn reference_length(text: &str) -> Option<usize> {
    let end = text[1..].find(|c: char| !c.is_ascii_alphanumeric() && c != '#')? + 1;
    (end > 1 && text[end..].starts_with(';')).then_some(end + 1)
}

fn word_length(text: &str) -> usize {
    let digit_follows = |at: usize| text.as_bytes().get(at + 1).is_some_and(u8::is_ascii_digit);
    let belongs = |&(at, character): &(usize, char)| match character {
        '-' | '_' | '%' => true,
        '#' => at == 0,
        '.' => digit_follows(at),
        '+' => at == 0 && digit_follows(at),
        _ => character.is_alphanumeric(),
    };
    let end = text.char_indices().find(|place| !belongs(place));
    end.map_or(text.len(), |(at, _)| at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_one_token() {
        assert_eq!(
            split("a-b:  -1.5em #0f0;&#x29;é&\n"),
            [
                "a-b", ":", "  ", "-1.5em", " ", "#0f0", ";", "&#x29;", "é", "&", "\n"
            ]
        );
    }
}
