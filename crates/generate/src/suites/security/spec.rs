//! One test folder's spec: its files merged, and everything in them checked.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Data, Entry, Node};

use crate::suites::security::axes::{Axes, Pattern};
use crate::suites::security::axis::Axis;
use crate::suites::security::names::Names;
use crate::suites::security::region::Selection;
use crate::suites::security::tables::Tables;
use crate::suites::security::template::Template;
use crate::suites::security::{fields, key};

pub const KEYS: [&str; 11] = [
    "selection_pattern",
    "test_file_path_pattern",
    "test_description_template",
    "test_page_title_template",
    "specification",
    "excluded_tests",
    "delivery_key",
    "test_expansion_schema",
    "source_context_list_schema",
    "source_context_schema",
    "subresource_schema",
];
pub const SECTION_KEYS: [&str; 4] = [
    "title",
    "description",
    "specification_url",
    "test_expansion",
];

/// The axes that a scenario shows as they are.
const DESCRIBED_AXES: [Axis; 5] = [
    Axis::Expectation,
    Axis::Origin,
    Axis::Redirection,
    Axis::Scheme,
    Axis::Subresource,
];

/// Lays `inner` over `outer`: objects are merged, arrays appended, and anything else replaced.
pub fn merge(outer: &Node, inner: &Node) -> Node {
    let data = match (outer.data(), inner.data()) {
        (Data::List(first), Data::List(second)) => Data::List([&first[..], second].concat()),
        (Data::Map(first), Data::Map(second)) => {
            let mut merged = first.clone();
            for Entry { key, value } in second.iter() {
                let value = match first.get(key.written()) {
                    Some(earlier) => merge(earlier, value),
                    None => value.clone(),
                };
                merged.insert(Entry {
                    key: key.clone(),
                    value,
                });
            }
            Data::Map(merged)
        }
        _ => return inner.clone(),
    };
    Node::new(data, inner.span().clone())
}

pub struct Spec {
    /// The merged files. Its span is in the innermost.
    pub root: Node,
    pub axes: Axes,
    pub sections: Vec<Section>,
    pub exclusions: Vec<Pattern>,
    pub tables: Tables,
    pub key: Template,
    pub path: Template,
    pub description: Template,
}

/// An item of `specification`. A pattern can override only those of its own section.
pub struct Section {
    pub title: String,
    pub span: Span,
    pub patterns: Vec<Pattern>,
}

impl Spec {
    pub fn new(root: Node, names: &Names, warnings: &mut Diagnostics) -> Result<Self> {
        let [
            key,
            path,
            description,
            _,
            sections,
            exclusions,
            delivery_key,
            schema,
            lists,
            contexts,
            subresources,
        ] = fields::exactly(&root, "the spec", KEYS)?;
        let axes = Axes::read(schema, names)?;

        let mut all_names = Axis::ALL.map(Axis::name).to_vec();
        all_names.push("delivery_key");
        let mut faults = Diagnostics::default();
        let key = faults.keep(Template::from_node(key, "selection_pattern", &all_names));
        let path = faults.keep(Template::from_node(
            path,
            "test_file_path_pattern",
            &all_names,
        ));
        let description = faults.keep(Template::from_node(
            description,
            "test_description_template",
            &DESCRIBED_AXES.map(Axis::name),
        ));
        let sections = faults.keep(read_sections(sections, &axes));
        let exclusions = faults.keep(read_patterns(exclusions, "`excluded_tests`", &axes));
        let nodes = [delivery_key, lists, contexts, subresources];
        let tables = faults.keep(Tables::read(nodes, &axes, names, warnings));
        let (
            Some(key),
            Some(path),
            Some(description),
            Some(sections),
            Some(exclusions),
            Some(tables),
        ) = (key, path, description, sections, exclusions, tables)
        else {
            return Err(faults);
        };
        key::require_unambiguous(&key, &axes, &tables.delivery_key)?;
        Ok(Self {
            root,
            axes,
            sections,
            exclusions,
            tables,
            key,
            path,
            description,
        })
    }

    /// What the placeholder `name` stands for in a selection's key or description.
    pub fn text_of(&self, name: &str, selection: Selection) -> &str {
        match Axis::named(name) {
            Some(axis) => self.axes.value(axis, selection).text(),
            None => &self.tables.delivery_key,
        }
    }

    /// The path of a selection's page, from the test folder.
    pub fn path_of(&self, selection: Selection) -> String {
        let has_no_policy = self
            .axes
            .value(Axis::DeliveryValue, selection)
            .node
            .is_null();
        self.path.fill(|name| {
            if has_no_policy && name == Axis::DeliveryValue.name() {
                "unset"
            } else {
                self.text_of(name, selection)
            }
        })
    }
}

fn read_sections(list: &Node, axes: &Axes) -> Result<Vec<Section>> {
    fields::each(fields::filled_list(list, "`specification`")?, |node| {
        let [texts @ .., patterns] =
            fields::exactly(node, "an item of `specification`", SECTION_KEYS)?;
        let filled = |(key, text): (&str, &Node)| {
            if fields::string(text, &format!("`{key}`"))?.is_empty() {
                return Err(
                    Diagnostic::error(text.span(), format!("`{key}` must not be empty")).into(),
                );
            }
            Ok(())
        };
        let (_, patterns) = fields::both(
            fields::each(SECTION_KEYS.into_iter().zip(texts), filled),
            read_patterns(patterns, "`test_expansion`", axes),
        )?;
        let [title, ..] = texts;
        Ok(Section {
            title: title.written().to_owned(),
            span: node.span().clone(),
            patterns,
        })
    })
}

fn read_patterns(list: &Node, subject: &str, axes: &Axes) -> Result<Vec<Pattern>> {
    fields::each(fields::filled_list(list, subject)?, |node| {
        axes.pattern(node)
    })
}
