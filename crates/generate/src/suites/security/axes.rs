//! The values that `test_expansion_schema` gives each axis, and patterns of those values.

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::yaml::Node;

use crate::suites::security::axis::{Axis, PATTERN_KEYS};
use crate::suites::security::names::Names;
use crate::suites::security::region::{MOST_VALUES, Region, Selection};
use crate::suites::security::{fields, json};

pub const ANY: &str = "*";
pub const EXPANSIONS: [&str; 2] = ["default", "override"];

/// One value of an axis: a string or null.
pub struct Value {
    pub node: Node,
    pub json: String,
}

impl Value {
    /// As Python prints it.
    pub fn text(&self) -> &str {
        self.node.as_str().unwrap_or("None")
    }
}

/// The values of one axis. A value's number is its place here.
pub struct Values {
    axis: Axis,
    pub distinct: Vec<Value>,
    /// What `"*"` stands for. It has a value twice if the schema does.
    listed: Vec<u8>,
}

impl Values {
    fn read(axis: Axis, list: &Node, names: &Names) -> Result<Self> {
        let mut values = Self {
            axis,
            distinct: Vec::new(),
            listed: Vec::new(),
        };
        let items = list.expect_list(&format!("`{}`", axis.name()))?;
        if let Some(extra) = items.get(MOST_VALUES) {
            let message = format!(
                "`{}` exceeds the limit of {MOST_VALUES} values",
                axis.name()
            );
            return Err(Diagnostic::error(extra.span(), message).into());
        }
        fields::each(items, |item| values.add(item, names))?;
        Ok(values)
    }

    fn add(&mut self, node: &Node, names: &Names) -> Result<()> {
        let subject = format!("a value of `{}`", self.axis.name());
        let text = match self.axis {
            Axis::DeliveryValue | Axis::Expectation => fields::string_or_null(node, &subject)?,
            _ => Some(fields::string(node, &subject)?),
        };
        if let Some(known) = self.axis.known_values() {
            names.check(node, &self.axis.name().replace('_', " "), known)?;
        }
        let number = self.find(node).unwrap_or_else(|| {
            self.distinct.push(Value {
                node: node.clone(),
                json: json::scalar(text),
            });
            (self.distinct.len() - 1) as u8
        });
        self.listed.push(number);
        Ok(())
    }

    fn find(&self, node: &Node) -> Option<u8> {
        let is_same = |value: &Value| {
            value.node.as_str() == node.as_str() && value.node.is_null() == node.is_null()
        };
        let place = self.distinct.iter().position(is_same)?;
        Some(place as u8)
    }

    /// Each value as the spec spells it, without quotes.
    pub fn names(&self) -> Vec<&str> {
        self.distinct
            .iter()
            .map(|value| value.node.written())
            .collect()
    }

    pub fn number_of(&self, node: &Node) -> Result<u8> {
        let name = self.axis.name();
        if let Some(number) = self.find(node) {
            return Ok(number);
        }
        let error = fields::unknown(node, &format!("value of `{name}`"), &self.names());
        let help = match fields::string_or_null(node, &format!("a value of `{name}`"))? {
            Some(ANY) => "`\"*\"` stands in place of a list, not in one",
            Some("null") if self.names().contains(&"null") => "write `null` without quotes",
            _ if error.help.is_none() => "`test_expansion_schema` lists the values",
            _ => return Err(error.into()),
        };
        Err(error.help(help).into())
    }

    /// The numbers that `"*"`, one value or a list stands for, in the order written.
    pub fn choose(&self, node: &Node) -> Result<Vec<u8>> {
        if node.as_str() == Some(ANY) {
            return Ok(self.listed.clone());
        }
        fields::each(one_or_many(node), |item| self.number_of(item))
    }
}

fn one_or_many(node: &Node) -> &[Node] {
    node.as_list().unwrap_or(std::slice::from_ref(node))
}

pub struct Axes(Vec<Values>);

impl Axes {
    pub fn read(schema: &Node, names: &Names) -> Result<Self> {
        let [lists @ .., expansions] =
            fields::exactly(schema, "`test_expansion_schema`", PATTERN_KEYS)?;
        check_expansion(expansions)?;
        let read = |(axis, list)| Values::read(axis, list, names);
        fields::each(Axis::ALL.into_iter().zip(lists), read).map(Self)
    }

    pub fn values(&self, axis: Axis) -> &Values {
        &self.0[axis as usize]
    }

    pub fn value(&self, axis: Axis, selection: Selection) -> &Value {
        &self.values(axis).distinct[usize::from(selection[axis])]
    }

    pub fn pattern(&self, node: &Node) -> Result<Pattern> {
        let [choices @ .., expansion] = fields::exactly(node, "a pattern", PATTERN_KEYS)?;
        let read = |(values, node): (&Values, &Node)| {
            Ok(Choice {
                node: node.clone(),
                numbers: values.choose(node)?,
            })
        };
        let choices = fields::each(self.0.iter().zip(choices), read);
        let (choices, ()) = fields::both(choices, check_expansion(expansion))?;
        let mut region = Region::default();
        for (axis, choice) in Axis::ALL.into_iter().zip(&choices) {
            region.set(axis, &choice.numbers);
        }
        Ok(Pattern {
            node: node.clone(),
            expansion: expansion.clone(),
            choices,
            region,
        })
    }
}

fn check_expansion(node: &Node) -> Result<()> {
    if node.as_str() == Some(ANY) {
        return Ok(());
    }
    let check = |item: &Node| {
        if EXPANSIONS.contains(&fields::string(item, "`expansion`")?) {
            return Ok(());
        }
        Err(fields::unknown(item, "value of `expansion`", &EXPANSIONS).into())
    };
    fields::each(one_or_many(node), check)?;
    Ok(())
}

/// An item of `test_expansion` or `excluded_tests`.
pub struct Pattern {
    pub node: Node,
    pub expansion: Node,
    choices: Vec<Choice>,
    pub region: Region,
}

/// What a pattern says of one axis.
pub struct Choice {
    pub node: Node,
    pub numbers: Vec<u8>,
}

impl Pattern {
    pub fn overrides(&self) -> bool {
        self.expansion.as_str() == Some("override")
    }

    pub fn choice(&self, axis: Axis) -> &Choice {
        &self.choices[axis as usize]
    }
}
