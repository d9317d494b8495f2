//! Which names a file's Jinja prints as they are, as opposed to testing them or computing with them.
//!
//! It goes by the text alone, so that it holds for every variant. What it cannot follow counts as not printed.

use foldhash::HashSet;
use wptsmith_core::yaml::{Data, Node};
use wptsmith_jinja::is_word;

/// These keep a value's spelling. After any other, such as `tojson` or `round`, its type was meant.
const TEXT_FILTERS: [&str; 10] = [
    "e",
    "escape",
    "join",
    "replace",
    "safe",
    "slug",
    "string",
    "trim",
    "upper",
    "urlencode",
];

/// How much of a value is printed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Whole,
    /// The items of a list, or the keys of a map.
    Items,
    /// The items of a list, or the values of a map.
    Values,
    /// This position in each row of a list. A map's rows are a key and a value.
    Column(usize),
}

/// A name is a variable, or the last attribute of a path such as `row.size`.
#[derive(Default)]
pub struct Printed<'a>(HashSet<(&'a str, Part)>);

impl<'a> Printed<'a> {
    pub fn by(definitions: impl IntoIterator<Item = &'a Node>) -> Self {
        let mut texts = Vec::new();
        for definition in definitions {
            add_strings(definition, &mut texts);
        }
        let tags = |open, close| {
            let opened = texts.iter().flat_map(move |text| text.split(open).skip(1));
            opened.filter_map(move |rest| Some(rest.split_once(close)?.0.trim_matches(['-', ' '])))
        };
        let operands = tags("{{", "}}").flat_map(|tag| tag.split('~'));
        let mut printed = Self(operands.filter_map(printed_part).collect());

        // A dimension's loop is a whole string. An inner loop comes later, and tells what the outer one prints.
        let statements = tags("{%", "%}").filter_map(|tag| tag.strip_prefix("for "));
        let loops: Vec<_> = texts.iter().copied().chain(statements).collect();
        for head in loops.into_iter().rev() {
            printed.follow_loop(head);
        }
        printed
    }

    pub fn has(&self, name: &str, part: Part) -> bool {
        self.0.contains(&(name, part))
    }

    fn follow_loop(&mut self, head: &'a str) -> Option<()> {
        let (variables, items) = head.split_once(" in ")?;
        let variables: Vec<_> = variables.split(',').map(str::trim).collect();
        let items = items.split(" if ").next()?.trim();
        let (items, single) = match items.strip_suffix(".values()") {
            Some(map) => (map, Part::Values),
            None => (items, Part::Items),
        };
        let name = last_name(
            items
                .trim_end_matches(".items()")
                .trim_end_matches(".keys()"),
        )?;
        for (position, variable) in variables.iter().enumerate() {
            if self.has(variable, Part::Whole) || self.has(variable, Part::Items) {
                let part = match variables.len() {
                    1 => single,
                    _ => Part::Column(position),
                };
                self.0.insert((name, part));
            }
        }
        Some(())
    }
}

fn add_strings<'a>(node: &'a Node, texts: &mut Vec<&'a str>) {
    match node.data() {
        Data::Str(text, _) => texts.push(text),
        Data::List(items) => items.iter().for_each(|item| add_strings(item, texts)),
        Data::Map(map) => {
            // It prints a flag in order to test it.
            for entry in map.iter().filter(|entry| entry.key.written() != "enabled") {
                add_strings(&entry.value, texts);
            }
        }
        _ => {}
    }
}

fn printed_part(expression: &str) -> Option<(&str, Part)> {
    let mut parts = expression.split(" if ").next()?.split('|').map(str::trim);
    let path = parts.next()?;
    let keeps_spelling =
        |filter: &str| TEXT_FILTERS.contains(&filter.split('(').next().unwrap_or(filter));
    let (path, part) = match path
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('['))
    {
        // A constant index picks one value, and says nothing of the others.
        Some((path, index)) if index.starts_with(char::is_alphabetic) => (path, Part::Values),
        _ => (path, Part::Whole),
    };
    Some((last_name(path)?, part)).filter(|_| parts.all(keeps_spelling))
}

/// `size` for `rows[0].size`, and nothing for what is no such path.
fn last_name(path: &str) -> Option<&str> {
    let is_path = path.chars().all(|c| is_word(c) || ".[]".contains(c));
    let name = path.rsplit('.').next()?;
    (is_path && !name.is_empty() && name.chars().all(is_word)).then_some(name)
}
