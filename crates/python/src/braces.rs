//! The templates of `str.format`.

use crate::scan::closing_bracket;

/// What a template needs of the language whose values fill it.
pub trait Arguments {
    type Value;
    type Error;

    /// The argument that a field starts with. `written` is how the field names it, which may be empty.
    fn argument(&self, key: Key, written: &str) -> Result<Self::Value, Self::Error>;
    /// Follows one `step` of the field's `path`.
    fn follow(
        &self,
        value: &Self::Value,
        step: Step,
        path: &str,
    ) -> Result<Self::Value, Self::Error>;
    /// Applies the conversion `s`, `r` or `a`.
    fn convert(&self, value: &Self::Value, conversion: char) -> Result<Self::Value, Self::Error>;
    /// Python's `format`.
    fn format(&self, value: &Self::Value, spec: &str) -> Result<String, Self::Error>;
    /// Appends to the result, within the language's limits.
    fn append(&self, out: &mut String, text: &str) -> Result<(), Self::Error>;
    /// Pays for a field or a doubled brace.
    fn charge(&self) -> Result<(), Self::Error>;
    /// Words an error in the template itself.
    fn malformed(&self, problem: Malformed) -> Self::Error;
}

#[derive(Clone, Copy, Debug)]
pub enum Key<'t> {
    Index(usize),
    Name(&'t str),
}

#[derive(Clone, Copy, Debug)]
pub enum Step<'t> {
    /// `.name`
    Attribute(&'t str),
    /// `[key]`
    Item(Key<'t>),
}

#[derive(Debug)]
pub enum Malformed<'t> {
    LoneBrace(&'t str),
    /// A field, without its braces, whose path cannot be read or that nests too deeply.
    Field(&'t str),
    Conversion(&'t str),
    /// Both `{}` and `{0}`.
    MixedNumbering,
}

/// `template.format(…)`
pub fn fill<A: Arguments>(template: &str, arguments: &A) -> Result<String, A::Error> {
    let mut filler = Filler {
        arguments,
        automatic_fields: 0,
        has_numbered_field: false,
    };
    filler.fill(template, false)
}

struct Filler<'a, A> {
    arguments: &'a A,
    automatic_fields: usize,
    has_numbered_field: bool,
}

impl<A: Arguments> Filler<'_, A> {
    fn fill(&mut self, mut rest: &str, is_spec: bool) -> Result<String, A::Error> {
        let arguments = self.arguments;
        let mut out = String::new();
        while let Some(start) = rest.find(['{', '}']) {
            arguments.charge()?;
            arguments.append(&mut out, &rest[..start])?;
            rest = &rest[start..];
            let brace = &rest[..1];
            if let Some(after) = rest[1..].strip_prefix(brace) {
                out.push_str(brace);
                rest = after;
                continue;
            }
            let Some(end) = closing_bracket(rest, b'{', b'}') else {
                return Err(arguments.malformed(Malformed::LoneBrace(brace)));
            };
            let field = &rest[1..end];
            if is_spec && field.contains('{') {
                return Err(arguments.malformed(Malformed::Field(field)));
            }
            arguments.append(&mut out, &self.field(field)?)?;
            rest = &rest[end + 1..];
        }
        arguments.append(&mut out, rest)?;
        Ok(out)
    }

    /// Fills `name.attribute[index]!conversion:spec`.
    fn field(&mut self, field: &str) -> Result<String, A::Error> {
        let arguments = self.arguments;
        let (head, spec) = field.split_once(':').unwrap_or((field, ""));
        let (path, conversion) = match head.split_once('!') {
            Some((path, conversion)) => (path, Some(conversion)),
            None => (head, None),
        };
        let (name, mut steps) = split_name(path);
        let mut value = arguments.argument(self.key(name)?, name)?;
        while !steps.is_empty() {
            let Some((step, after)) = split_step(steps) else {
                return Err(arguments.malformed(Malformed::Field(field)));
            };
            value = arguments.follow(&value, step, path)?;
            steps = after;
        }
        if let Some(conversion) = conversion {
            let Ok(letter @ ('s' | 'r' | 'a')) = conversion.parse() else {
                return Err(arguments.malformed(Malformed::Conversion(conversion)));
            };
            value = arguments.convert(&value, letter)?;
        }
        arguments.format(&value, &self.fill(spec, true)?)
    }

    fn key<'t>(&mut self, name: &'t str) -> Result<Key<'t>, A::Error> {
        let mut key = read_key(name);
        if name.is_empty() {
            key = Key::Index(self.automatic_fields);
            self.automatic_fields += 1;
        } else if let Key::Index(_) = key {
            self.has_numbered_field = true;
        }
        if self.has_numbered_field && self.automatic_fields > 0 {
            return Err(self.arguments.malformed(Malformed::MixedNumbering));
        }
        Ok(key)
    }
}

fn read_key(text: &str) -> Key<'_> {
    match text.parse() {
        Ok(index) if !text.starts_with('+') => Key::Index(index),
        _ => Key::Name(text),
    }
}

fn split_name(path: &str) -> (&str, &str) {
    path.split_at(path.find(['.', '[']).unwrap_or(path.len()))
}

/// The first step of a path, and the others.
fn split_step(steps: &str) -> Option<(Step<'_>, &str)> {
    if let Some(after_dot) = steps.strip_prefix('.') {
        let (name, rest) = split_name(after_dot);
        return Some((Step::Attribute(name), rest));
    }
    let (key, rest) = steps.strip_prefix('[')?.split_once(']')?;
    Some((Step::Item(read_key(key)), rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Spells out what it is asked for.
    struct Echo;

    impl Arguments for Echo {
        type Value = String;
        type Error = String;

        fn argument(&self, key: Key, _: &str) -> Result<String, String> {
            Ok(format!("{key:?}"))
        }
        fn follow(&self, value: &String, step: Step, _: &str) -> Result<String, String> {
            Ok(format!("{value} {step:?}"))
        }
        fn convert(&self, value: &String, conversion: char) -> Result<String, String> {
            Ok(format!("{value}!{conversion}"))
        }
        fn format(&self, value: &String, spec: &str) -> Result<String, String> {
            Ok(format!("<{value}:{spec}>"))
        }
        fn append(&self, out: &mut String, text: &str) -> Result<(), String> {
            out.push_str(text);
            Ok(())
        }
        fn charge(&self) -> Result<(), String> {
            Ok(())
        }
        fn malformed(&self, problem: Malformed) -> String {
            format!("{problem:?}")
        }
    }

    #[test]
    fn fields_are_read_in_pythons_order() {
        assert_eq!(
            fill("{{{:{}}}}", &Echo).unwrap(),
            "{<Index(0):<Index(1):>>}"
        );
        assert_eq!(
            fill("{a.b[0]!r:>3}", &Echo).unwrap(),
            r#"<Name("a") Attribute("b") Item(Index(0))!r:>3>"#
        );
    }

    #[test]
    fn what_python_refuses_is_refused() {
        for (template, problem) in [
            ("a}", r#"LoneBrace("}")"#),
            ("{a", r#"LoneBrace("{")"#),
            ("{} {0}", "MixedNumbering"),
            ("{!x}", r#"Conversion("x")"#),
            ("{a[0]b}", r#"Field("a[0]b")"#),
            ("{:{:{}}}", r#"Field(":{}")"#),
        ] {
            assert_eq!(fill(template, &Echo).unwrap_err(), problem);
        }
    }
}
