//! The keys of a US keyboard, by the characters with which WebDriver names them.

pub const ALT: u8 = 1;
pub const CONTROL: u8 = 2;
pub const META: u8 = 4;
pub const SHIFT: u8 = 8;

/// WebDriver's character, then `key`, `code` and `keyCode` of a keyboard event.
const SPECIAL: &[(char, &str, &str, u32)] = &[
    ('\u{E000}', "Unidentified", "", 0),
    ('\u{E001}', "Cancel", "", 3),
    ('\u{E002}', "Help", "Help", 47),
    ('\u{E003}', "Backspace", "Backspace", 8),
    ('\u{E004}', "Tab", "Tab", 9),
    ('\t', "Tab", "Tab", 9),
    ('\u{E005}', "Clear", "", 12),
    ('\u{E006}', "Enter", "Enter", 13),
    ('\n', "Enter", "Enter", 13),
    ('\u{E007}', "Enter", "NumpadEnter", 13),
    ('\u{E008}', "Shift", "ShiftLeft", 16),
    ('\u{E009}', "Control", "ControlLeft", 17),
    ('\u{E00A}', "Alt", "AltLeft", 18),
    ('\u{E00B}', "Pause", "Pause", 19),
    ('\u{E00C}', "Escape", "Escape", 27),
    ('\u{E00D}', " ", "Space", 32),
    (' ', " ", "Space", 32),
    ('\u{E00E}', "PageUp", "PageUp", 33),
    ('\u{E00F}', "PageDown", "PageDown", 34),
    ('\u{E010}', "End", "End", 35),
    ('\u{E011}', "Home", "Home", 36),
    ('\u{E012}', "ArrowLeft", "ArrowLeft", 37),
    ('\u{E013}', "ArrowUp", "ArrowUp", 38),
    ('\u{E014}', "ArrowRight", "ArrowRight", 39),
    ('\u{E015}', "ArrowDown", "ArrowDown", 40),
    ('\u{E016}', "Insert", "Insert", 45),
    ('\u{E017}', "Delete", "Delete", 46),
    ('\u{E018}', ";", "", 186),
    ('\u{E019}', "=", "NumpadEqual", 187),
    ('\u{E024}', "*", "NumpadMultiply", 106),
    ('\u{E025}', "+", "NumpadAdd", 107),
    ('\u{E026}', ",", "NumpadComma", 108),
    ('\u{E027}', "-", "NumpadSubtract", 109),
    ('\u{E028}', ".", "NumpadDecimal", 110),
    ('\u{E029}', "/", "NumpadDivide", 111),
    ('\u{E03D}', "Meta", "MetaLeft", 91),
    ('\u{E040}', "ZenkakuHankaku", "", 244),
    ('\u{E050}', "Shift", "ShiftRight", 16),
    ('\u{E051}', "Control", "ControlRight", 17),
    ('\u{E052}', "Alt", "AltRight", 18),
    ('\u{E053}', "Meta", "MetaRight", 92),
    ('\u{E054}', "PageUp", "Numpad9", 33),
    ('\u{E055}', "PageDown", "Numpad3", 34),
    ('\u{E056}', "End", "Numpad1", 35),
    ('\u{E057}', "Home", "Numpad7", 36),
    ('\u{E058}', "ArrowLeft", "Numpad4", 37),
    ('\u{E059}', "ArrowUp", "Numpad8", 38),
    ('\u{E05A}', "ArrowRight", "Numpad6", 39),
    ('\u{E05B}', "ArrowDown", "Numpad2", 40),
    ('\u{E05C}', "Insert", "Numpad0", 45),
    ('\u{E05D}', "Delete", "NumpadDecimal", 46),
];
const NUMPAD_0: char = '\u{E01A}';
const NUMPAD_0_KEY_CODE: u32 = 96;
const F1: char = '\u{E031}';
const F1_KEY_CODE: u32 = 112;

/// A key's character without and with Shift, then `code` and `keyCode`.
const PUNCTUATION: &[(char, char, &str, u32)] = &[
    (';', ':', "Semicolon", 186),
    ('=', '+', "Equal", 187),
    (',', '<', "Comma", 188),
    ('-', '_', "Minus", 189),
    ('.', '>', "Period", 190),
    ('/', '?', "Slash", 191),
    ('`', '~', "Backquote", 192),
    ('[', '{', "BracketLeft", 219),
    ('\\', '|', "Backslash", 220),
    (']', '}', "BracketRight", 221),
    ('\'', '"', "Quote", 222),
];
const SHIFTED_DIGITS: &str = ")!@#$%^&*(";

#[derive(Debug, PartialEq)]
pub struct Key {
    pub key: String,
    pub code: String,
    pub key_code: u32,
}

impl Key {
    pub fn of(value: &str, has_shift: bool) -> Self {
        let key = |key: &dyn ToString, code: &str, key_code| Self {
            key: key.to_string(),
            code: code.into(),
            key_code,
        };
        let Ok(typed) = value.parse::<char>() else {
            return key(&value, "", 0);
        };
        if let Some((_, name, code, key_code)) = SPECIAL.iter().find(|entry| entry.0 == typed) {
            return key(name, code, *key_code);
        }
        let after = |first: char| u32::from(typed).checked_sub(first.into());
        if let Some(digit @ 0..=9) = after(NUMPAD_0) {
            return key(&digit, &format!("Numpad{digit}"), NUMPAD_0_KEY_CODE + digit);
        }
        if let Some(index @ 0..=11) = after(F1) {
            let name = format!("F{}", index + 1);
            return key(&name, &name, F1_KEY_CODE + index);
        }
        let digits = ('0'..='9')
            .zip(SHIFTED_DIGITS.chars())
            .map(|(digit, shifted)| (digit, shifted, format!("Digit{digit}"), digit.into()));
        let letters = ('a'..='z')
            .zip('A'..='Z')
            .map(|(small, capital)| (small, capital, format!("Key{capital}"), capital.into()));
        let punctuation = PUNCTUATION
            .iter()
            .map(|&(plain, shifted, code, key_code)| (plain, shifted, code.into(), key_code));
        for (plain, shifted, code, key_code) in letters.chain(digits).chain(punctuation) {
            if typed == plain || typed == shifted {
                return key(if has_shift { &shifted } else { &typed }, &code, key_code);
            }
        }
        key(&value, "", 0)
    }

    /// Its bit among the DevTools protocol's modifiers, or zero.
    pub fn modifier(&self) -> u8 {
        match self.key.as_str() {
            "Alt" => ALT,
            "Control" => CONTROL,
            "Meta" => META,
            "Shift" => SHIFT,
            _ => 0,
        }
    }

    /// What pressing it types. A key that types nothing has a name such as `Home`.
    pub fn text(&self) -> &str {
        let is_name = self.key.len() > 1 && self.key.is_ascii();
        match self.key.as_str() {
            "Enter" => "\r",
            _ if is_name => "",
            text => text,
        }
    }

    /// `location` of a keyboard event.
    pub fn location(&self) -> u8 {
        if self.code.starts_with("Numpad") {
            3
        } else if self.modifier() == 0 {
            0
        } else if self.code.ends_with("Left") {
            1
        } else {
            2
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_name_their_keys() {
        for (value, has_shift, expected) in [
            ("a", true, ("A", "KeyA", 65, "A")),
            ("%", false, ("%", "Digit5", 53, "%")),
            ("\u{E01C}", false, ("2", "Numpad2", 98, "2")),
            ("\u{E03C}", false, ("F12", "F12", 123, "")),
            ("\u{E006}", true, ("Enter", "Enter", 13, "\r")),
            ("é", false, ("é", "", 0, "é")),
        ] {
            let key = Key::of(value, has_shift);
            assert_eq!((&*key.key, &*key.code, key.key_code, key.text()), expected);
        }
    }
}
