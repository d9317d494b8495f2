//! Users' text made fit to show: on one line, of bounded length, with nothing invisible.

use crate::hunks::Line;

/// The most characters of a line or name in the terminal and in Markdown.
const WIDTH: usize = 200;
/// How much stands before the first changed word of a line that is cut.
const LEAD: usize = 60;

/// Escapes control characters, and those that reorder or hide text.
pub fn visible(text: &str) -> String {
    let is_hidden = |c: char| {
        (c.is_control() && c != '\t')
            || matches!(c, '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
    };
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_hidden(c) {
            shown.extend(c.escape_default())
        } else {
            shown.push(c)
        }
    }
    shown
}

/// [`visible`], and cut at the end if it is long.
pub fn short(text: &str) -> String {
    let mut shown = visible(&text[..text.floor_char_boundary(char::MAX.len_utf8() * (WIDTH + 1))]);
    if let Some((end, _)) = shown.char_indices().nth(WIDTH) {
        shown.replace_range(end.., "…");
    }
    shown
}

/// A line with its sign. A long one is cut so that its first changed word stays.
pub fn signed(line: &Line) -> String {
    let first = line.marks.first().map_or(0, |mark| mark.start);
    if line.text.len() <= WIDTH || first <= 2 * LEAD {
        return format!("{}{}", line.kind.sign(), short(&line.text));
    }
    format!(
        "{}…{}",
        line.kind.sign(),
        short(&line.text[line.text.floor_char_boundary(first - LEAD)..])
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_characters_are_escaped_and_long_text_is_cut() {
        assert_eq!(visible("a\u{202E}\n\tb"), "a\\u{202e}\\n\tb");
        assert_eq!(short(&"😀".repeat(WIDTH)), "😀".repeat(WIDTH));
        assert_eq!(short(&"😀".repeat(WIDTH + 1)), "😀".repeat(WIDTH) + "…");
    }
}
