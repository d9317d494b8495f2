//! The filters that only fetch templates have.

use minijinja::value::ValueKind;
use minijinja::{Error, ErrorKind, Value};
use wptsmith_jinja::to_text;

/// Describes a map: `title: a=1, b`, or `no title`.
pub fn collection(map: &Value, title: &str) -> Result<String, Error> {
    if !map.is_true() {
        return Ok(format!("no {title}"));
    }
    if map.kind() != ValueKind::Map {
        return Err(Error::new(
            ErrorKind::InvalidOperation,
            format!("`collection` takes a map, not a {}", map.kind()),
        ));
    }
    let mut items = Vec::new();
    for key in map.try_iter()? {
        items.push(match &*to_text(&map.get_item(&key)?)? {
            "" => to_text(&key)?.into_owned(),
            value => format!("{}={value}", to_text(&key)?),
        });
    }
    Ok(format!("{title}: {}", items.join(", ")))
}

/// Puts `padding` at the `start`, or else at the end, of a text that is not empty.
pub fn pad(value: &Value, side: &str, padding: &str) -> Result<String, Error> {
    Ok(match side {
        _ if !value.is_true() => String::new(),
        "start" => format!("{padding}{}", to_text(value)?),
        _ => format!("{}{padding}", to_text(value)?),
    })
}
