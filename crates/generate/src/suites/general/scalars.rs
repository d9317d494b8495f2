//! Scalars that print otherwise than they were typed.
//!
//! YAML 1.1 reads `16:9` as 969 and `001100` as 576, which nobody means. It also reads `no` as false and `1.10` as 1.1.
//! That is right for a flag or a factor, so those are doubted only where there is a sign that text was meant.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::yaml::{Data, Entry, Node};
use wptsmith_jinja::to_text;

use crate::definition::{Definition, Kind};
use crate::suites::general::printed::{Part, Printed};

/// Checks `value`, which Jinja knows as `name`.
pub fn in_data(name: &str, value: &Node, printed: &Printed<'_>) -> Diagnostics {
    let mut search = Search::new(printed);
    search.named(name, value, false);
    search.doubts
}

pub fn in_parameters(definition: &Definition) -> Diagnostics {
    let printed = Printed::by([&definition.node]);
    let mut search = Search::new(&printed);
    for Entry { key, value } in definition.layers().flat_map(|layer| layer.iter()) {
        match definition.vocabulary.kind_of(key.written()) {
            None | Some(Kind::Files) => search.named(key.written(), value, false),
            Some(Kind::Text | Kind::Texts | Kind::Authors | Kind::Headers) => {
                search.named(key.written(), value, true);
            }
            Some(_) => {}
        }
    }
    search.doubts
}

struct Search<'a> {
    printed: &'a Printed<'a>,
    doubts: Diagnostics,
}

impl<'a> Search<'a> {
    fn new(printed: &'a Printed<'a>) -> Self {
        Self {
            printed,
            doubts: Diagnostics::default(),
        }
    }

    fn named(&mut self, name: &str, node: &Node, is_printed: bool) {
        let printed = self.printed;
        let prints = |part| is_printed || printed.has(name, Part::Whole) || printed.has(name, part);
        match node.data() {
            Data::List(items) => {
                for item in items {
                    let Some(row) = item.as_list() else {
                        self.named(
                            "",
                            item,
                            prints(Part::Items)
                                || prints(Part::Values)
                                || is_word_among(item, items),
                        );
                        continue;
                    };
                    for (position, cell) in row.iter().enumerate() {
                        self.named(
                            "",
                            cell,
                            prints(Part::Items) || prints(Part::Column(position)),
                        );
                    }
                }
            }
            Data::Map(map) => {
                for Entry { key, value } in map.iter() {
                    self.scalar(key, prints(Part::Items) || prints(Part::Column(0)));
                    self.named(
                        key.written(),
                        value,
                        prints(Part::Values) || prints(Part::Column(1)),
                    );
                }
            }
            _ => self.scalar(node, prints(Part::Whole)),
        }
    }

    fn scalar(&mut self, node: &Node, is_printed: bool) {
        let typed = node.written();
        let digits = typed.trim_start_matches(['-', '+']);
        let (kind, is_doubtful) = match node.data() {
            Data::Bool(_) => {
                let is_word = ["yes", "no", "on", "off"].contains(&&*typed.to_lowercase());
                ("a boolean", is_word && is_printed)
            }
            // `0x20`, `1_000`, `1.0e+3` and `.inf` are ways to write a number on purpose.
            Data::Int(_) | Data::Float(_) if !digits.chars().all(is_plain) => return,
            Data::Int(_) | Data::Float(_) if digits.contains(':') => ("a number in base 60", true),
            Data::Int(8.. | ..=-8) if digits.starts_with('0') => ("an octal number", true),
            Data::Int(_) | Data::Float(_) => ("a number", is_printed),
            _ => return,
        };
        if !is_doubtful {
            return;
        }
        let Some(text) = to_text(node.constant()).ok().filter(|text| text != typed) else {
            return;
        };
        let message = format!("YAML reads `{typed}` as {kind}, so it prints as `{text}`");
        let mut help = format!("to keep it as it is, write `'{typed}'`");
        // YAML would read `1e-05` as text.
        if !text.contains("e-") && !text.contains("e+") {
            help += &format!("; if {kind} is meant, write `{}`", text.to_lowercase());
        }
        self.doubts.push(Diagnostic {
            rule: Some("altered-scalar"),
            ..Diagnostic::warning(node.span(), message).help(help)
        });
    }
}

fn is_plain(character: char) -> bool {
    character.is_ascii_digit() || matches!(character, '.' | ':')
}

/// Whether `item` is a boolean in a list of words, as in `[auto, on, off]`.
fn is_word_among(item: &Node, items: &[Node]) -> bool {
    // Two items may be a name and its flag.
    matches!(item.data(), Data::Bool(_))
        && items.len() > 2
        && items.iter().any(|other| other.as_str().is_some())
}
