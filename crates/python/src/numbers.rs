//! Python's `int`, `float`, `round` and `chr`.

/// Rounding to more decimals than this changes no float.
pub const MOST_DECIMALS: i64 = 400;

#[derive(Debug, PartialEq, Eq)]
pub enum IntError {
    /// The base is neither 0 nor from 2 to 36.
    Base,
    /// The text is no number in this radix.
    Digits(u32),
    TooLarge,
}

/// `chr(code)`
pub fn character(code: i128) -> Option<char> {
    char::from_u32(code.try_into().ok()?)
}

/// `float(text)`
pub fn parse_float(text: &str) -> Option<f64> {
    without_underscores(text.trim(), 10)?.parse().ok()
}

/// `int(text, base)`. With the base 0, a prefix such as `0x` gives the radix.
pub fn parse_int(text: &str, base: i64) -> Result<i128, IntError> {
    let Ok(base @ (0 | 2..=36)) = u32::try_from(base) else {
        return Err(IntError::Base);
    };
    let text = text.trim().to_ascii_lowercase();
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(&text);
    let (digits, radix) = split_radix(unsigned, base);
    let digits = without_underscores(digits, radix).unwrap_or_default();
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(IntError::Digits(radix));
    }
    let size = i128::from_str_radix(&digits, radix).map_err(|_| IntError::TooLarge)?;
    let looks_octal = base == 0 && radix == 10 && digits.starts_with('0') && size != 0;
    if looks_octal {
        return Err(IntError::Digits(base));
    }
    Ok(if text.starts_with('-') { -size } else { size })
}

/// The digits after any prefix that `base` allows, and their radix.
fn split_radix(text: &str, base: u32) -> (&str, u32) {
    for (prefix, radix) in [("0b", 2), ("0o", 8), ("0x", 16)] {
        if (base == 0 || base == radix)
            && let Some(digits) = text.strip_prefix(prefix)
        {
            return (digits.strip_prefix('_').unwrap_or(digits), radix);
        }
    }
    (text, if base == 0 { 10 } else { base })
}

/// `None` if an underscore is anywhere but between two digits.
fn without_underscores(text: &str, radix: u32) -> Option<String> {
    let is_digit = |character: char| character.is_digit(radix);
    for (at, _) in text.match_indices('_') {
        if !text[..at].ends_with(is_digit) || !text[at + 1..].starts_with(is_digit) {
            return None;
        }
    }
    Some(text.replace('_', ""))
}

/// `round(number, decimals)`, a half to the even side. `None` if the result is too large.
pub fn round_int(number: i128, decimals: i64) -> Option<i128> {
    let places = decimals.clamp(-MOST_DECIMALS, 0).unsigned_abs() as u32;
    let Some(unit) = 10_i128.checked_pow(places) else {
        return Some(0);
    };
    let units = number.div_euclid(unit);
    let way_down = number.rem_euclid(unit);
    let way_up = unit - way_down;
    let goes_up = way_up < way_down || (way_up == way_down && units % 2 != 0);
    (units + i128::from(goes_up)).checked_mul(unit)
}

/// `round(number, decimals)`, a half to the even side.
pub fn round_float(number: f64, decimals: i64) -> f64 {
    let decimals = decimals.clamp(-MOST_DECIMALS, MOST_DECIMALS) as i32;
    // Through decimal text, because scaling would itself round: 2.675 is a little less than that.
    let text = if decimals >= 0 {
        format!("{number:.*}", decimals as usize)
    } else {
        let units = (number / 10_f64.powi(-decimals)).round_ties_even();
        format!("{units}e{}", -decimals)
    };
    text.parse().unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_python_does() {
        assert_eq!(parse_int(" -1_000 ", 10), Ok(-1000));
        assert_eq!(parse_int("0X_1f", 0), Ok(31));
        assert_eq!(parse_int("0b1", 16), Ok(177));
        assert_eq!(parse_int("010", 0), Err(IntError::Digits(0)));
        assert_eq!(parse_int("1", 1), Err(IntError::Base));
        assert_eq!(parse_int(&"9".repeat(40), 10), Err(IntError::TooLarge));
        for text in ["", "+-1", "1__0", "_1", "1.0"] {
            assert_eq!(parse_int(text, 10), Err(IntError::Digits(10)), "{text}");
        }
        assert_eq!([" 1_0.5", "1_.5"].map(parse_float), [Some(10.5), None]);
    }

    #[test]
    fn halves_round_to_the_even_side() {
        assert_eq!(
            [1250, 1350, -1250].map(|number| round_int(number, -2).unwrap()),
            [1200, 1400, -1200]
        );
        assert_eq!(round_int(5, -50), Some(0));
        assert_eq!(
            [2.675, 0.125].map(|number| round_float(number, 2)),
            [2.67, 0.12]
        );
        assert_eq!(round_float(1250.0, -2), 1200.0);
        assert_eq!(round_float(1.7e308, -400), 0.0);
    }
}
