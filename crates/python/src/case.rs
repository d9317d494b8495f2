//! The methods of `str` that concern upper and lower case.

use crate::text::offset_of;

pub fn is_cased(character: char) -> bool {
    character.is_lowercase() || character.is_uppercase()
}

pub fn is_lower(text: &str) -> bool {
    text.contains(char::is_lowercase) && !text.contains(char::is_uppercase)
}

pub fn is_upper(text: &str) -> bool {
    text.contains(char::is_uppercase) && !text.contains(char::is_lowercase)
}

pub fn capitalize(text: &str) -> String {
    let (first, rest) = text.split_at(offset_of(text, 1));
    first.to_uppercase() + &rest.to_lowercase()
}

pub fn title(text: &str) -> String {
    recase(text, |previous, _| !is_cased(previous))
}

pub fn swap(text: &str) -> String {
    recase(text, |_, character| character.is_lowercase())
}

/// `str.casefold`
pub fn fold(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars().flat_map(char::to_lowercase) {
        // The way through upper case turns `ß` into `ss` and `ς` into `σ`, but would put a dot on `ı`.
        if character == 'ı' {
            out.push(character);
        } else {
            out.extend(character.to_uppercase().flat_map(char::to_lowercase));
        }
    }
    out
}

/// `is_raised` is given the previous character and the present one.
fn recase(text: &str, is_raised: fn(char, char) -> bool) -> String {
    let mut out = String::with_capacity(text.len());
    let mut previous = ' ';
    for character in text.chars() {
        if is_raised(previous, character) {
            out.extend(character.to_uppercase());
        } else {
            out.extend(character.to_lowercase());
        }
        previous = character;
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cases_change_as_in_python() {
        assert_eq!(capitalize("éCOLE x"), "École x");
        assert_eq!(title("it's 2d-ART"), "It'S 2D-Art");
        assert_eq!(swap("aÉ1ß"), "Aé1SS");
        assert_eq!(fold("Straße ΟΣ ﬁı"), "strasse οσ fiı");
        assert_eq!(["a1", "1", "aB"].map(is_lower), [true, false, false]);
        assert_eq!(["A1", "", "aB"].map(is_upper), [true, false, false]);
    }
}
