//! Valid values from a grammar. A keyword is often invalid alone, as `left` is in `text-emphasis-position`.

use std::collections::{BTreeMap, HashMap};

use crate::build::css::grammar::{self, Term};

/// A value of each type that has no grammar, or whose grammar is not worth following.
const PLAIN_VALUES: [(&str, &str); 23] = [
    ("angle", "10deg"),
    ("angle-percentage", "10deg"),
    ("box-shadow-offset", "2px 2px"),
    ("color", "red"),
    ("custom-ident", "a"),
    ("dashed-ident", "--a"),
    ("declaration-value", "a"),
    ("family-name", "a"),
    ("flex", "1fr"),
    ("font-family-name", "a"),
    ("ident", "a"),
    ("image", "url(\"data:,\")"),
    ("integer", "1"),
    ("length", "2px"),
    ("length-percentage", "2px"),
    ("number", "1"),
    ("opentype-tag", "\"liga\""),
    ("percentage", "50%"),
    ("resolution", "1dppx"),
    ("string", "\"a\""),
    ("time", "1s"),
    ("unicode-range-token", "U+26"),
    ("url", "url(\"data:,\")"),
];
/// Arguments for functions whose grammar allows more than is valid, or starts with a recent addition.
const ARGUMENTS: [(&str, &str); 3] = [
    ("circle", "2px"),
    ("ellipse", "2px 2px"),
    ("path", "\"M0 0\""),
];
/// Limits that no specification comes near, against grammars that never end or that double at each step.
const DEEPEST: usize = 24;
const LONGEST_VALUE: usize = 500;

/// For each keyword, and each function as `name()`, a short value that holds it.
pub type Choices = BTreeMap<String, String>;

#[derive(Clone, Default)]
pub struct Samples {
    /// A value with no optional part. It may be empty.
    pub least: Option<String>,
    /// A value that is not empty.
    pub some: Option<String>,
    pub choices: Choices,
}

#[derive(Default)]
pub struct Sampler {
    /// By the name in a reference: `line-style`, `'width'` or `rgb()`.
    pub syntaxes: HashMap<String, String>,
    known: HashMap<String, Samples>,
    depth: usize,
}

impl Sampler {
    pub fn of_property(&mut self, name: &str) -> Samples {
        self.of_reference(&format!("'{name}'"))
    }

    pub fn of_syntax(&mut self, syntax: &str) -> Samples {
        grammar::parse(syntax)
            .map(|term| self.of_term(&term))
            .unwrap_or_default()
    }

    fn of_reference(&mut self, name: &str) -> Samples {
        if let Some((_, value)) = PLAIN_VALUES.iter().find(|(own, _)| *own == name) {
            let mut samples = Samples::only(value);
            if name == "color" {
                samples.choices = ["currentColor", "transparent"]
                    .map(|word| (word.into(), word.into()))
                    .into();
            }
            return samples;
        }
        if let Some(samples) = self.known.get(name) {
            return samples.clone();
        }
        let Some(syntax) = self
            .syntaxes
            .get(name)
            .filter(|_| self.depth < DEEPEST)
            .cloned()
        else {
            return Samples::default();
        };
        // A type that refers to itself finds no value that way.
        self.known.insert(name.into(), Samples::default());
        self.depth += 1;
        let samples = self.of_syntax(&syntax);
        self.depth -= 1;
        self.known.insert(name.into(), samples.clone());
        samples
    }

    fn of_term(&mut self, term: &Term) -> Samples {
        match term {
            Term::Literal(text) => Samples::only(text),
            Term::Keyword(word) => Samples::choice(word, word),
            Term::Reference(name) => self.of_reference(name),
            Term::Function(name, arguments) => {
                let arguments = self.of_term(arguments);
                let least = arguments.least.filter(|text| !text.is_empty());
                let listed = ARGUMENTS
                    .iter()
                    .find(|(own, _)| own == name)
                    .map(|(_, text)| text.to_string());
                match listed.or(least).or(arguments.some) {
                    Some(text) => Samples::choice(&format!("{name}()"), &format!("{name}({text})")),
                    None => Samples::default(),
                }
            }
            Term::Any(terms) => {
                let mut all = Samples::default();
                for term in terms {
                    let one = self.of_term(term);
                    // These two are the least likely to go with other parts of a value.
                    let is_weak = matches!(all.least.as_deref(), None | Some("none" | "normal"));
                    if is_weak && one.least.is_some() {
                        all.least = one.least;
                    }
                    all.some = all.some.or(one.some);
                    all.add_choices(one.choices);
                }
                all
            }
            Term::All(terms) => {
                let parts: Vec<Samples> = terms.iter().map(|term| self.of_term(term)).collect();
                if let [only] = &parts[..] {
                    return only.clone();
                }
                in_sequence(&parts)
            }
            Term::Repeat { term, least: 0, .. } => Samples {
                least: Some(String::new()),
                ..self.of_term(term)
            },
            Term::Repeat {
                term,
                least,
                has_commas,
            } => {
                let mut parts = vec![self.of_term(term)];
                for _ in 1..*least {
                    if *has_commas {
                        parts.push(Samples::only(","));
                    }
                    parts.push(parts[0].clone());
                }
                in_sequence(&parts)
            }
        }
    }
}

impl Samples {
    fn only(value: &str) -> Self {
        Self {
            least: Some(value.into()),
            some: Some(value.into()),
            choices: Choices::new(),
        }
    }

    fn choice(name: &str, value: &str) -> Self {
        Self {
            choices: [(name.into(), value.into())].into(),
            ..Self::only(value)
        }
    }

    /// Of two values for one choice, the shorter depends on fewer other features.
    fn add_choices(&mut self, choices: Choices) {
        for (name, value) in choices {
            if self
                .choices
                .get(&name)
                .is_none_or(|old| value.len() < old.len())
            {
                self.choices.insert(name, value);
            }
        }
    }
}

fn in_sequence(parts: &[Samples]) -> Samples {
    let least: Option<Vec<&str>> = parts.iter().map(|part| part.least.as_deref()).collect();
    let Some(least) = least else {
        return Samples::default();
    };
    let with =
        |at: usize, value: &str| joined(&[&least[..at], &[value], &least[at + 1..]].concat());
    let mut all = Samples {
        least: joined(&least),
        ..Samples::default()
    };
    all.some = all.least.clone().filter(|text| !text.is_empty());
    for (at, part) in parts.iter().enumerate() {
        if all.some.is_none() {
            all.some = part.some.as_ref().and_then(|value| with(at, value));
        }
        let choices = part.choices.iter();
        all.add_choices(
            choices
                .filter_map(|(name, value)| Some((name.clone(), with(at, value)?)))
                .collect(),
        );
    }
    all
}

/// A comma goes away with the optional part beside it.
fn joined(parts: &[&str]) -> Option<String> {
    let mut kept: Vec<&str> = parts
        .iter()
        .copied()
        .filter(|part| !part.is_empty())
        .collect();
    kept.dedup_by(|a, b| *a == "," && *b == ",");
    let mut text = kept.join(" ");
    if parts.first() == Some(&"") {
        text = text.trim_start_matches([',', ' ']).into();
    }
    if parts.last() == Some(&"") {
        text = text.trim_end_matches([',', ' ']).into();
    }
    Some(text).filter(|text| text.len() <= LONGEST_VALUE)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn each_choice_gets_a_valid_value() {
        let mut sampler = Sampler::default();
        sampler
            .syntaxes
            .insert("side".into(), "top | <side> <side>".into());
        for (syntax, expected) in [
            (
                "[ over | under ] && [ left | right ]?",
                "over left; over; over right; under",
            ),
            ("auto | fit( <length [0,∞]> , x? )", "auto; fit(2px)"),
            ("[ <side> , ]* <unknown>? end", "end; top , end"),
            ("[ a | b ]#{2} / <number>", "a , a / 1; b , a / 1"),
            ("<unknown> never | [ unclosed", ""),
        ] {
            assert_eq!(
                sampler.of_syntax(syntax).choices.values().join("; "),
                expected,
                "{syntax}"
            );
        }
    }
}
