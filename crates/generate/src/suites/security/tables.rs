//! The tables of a spec that say which contexts there are, and what each supports.

use foldhash::HashMap;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::yaml::{Entry, Node};

use crate::suites::security::axes::{ANY, Axes, Values};
use crate::suites::security::axis::Axis;
use crate::suites::security::fields;
use crate::suites::security::names::{self, Names};

pub const PLACEHOLDERS: [&str; 3] = ["policy", "nonNullPolicy", "anotherPolicy"];
pub const DELIVERY_FIELDS: [&str; 3] = ["deliveryType", "key", "value"];

/// An item of `policyDeliveries` or `subresourcePolicyDeliveries`.
pub enum Slot {
    Policy,
    NonNullPolicy,
    AnotherPolicy,
    Fixed {
        kind: String,
        key: String,
        value: Option<String>,
    },
}

/// An item of `source_context_list_schema`.
pub struct ContextList {
    /// Each context's type and deliveries. The first is `top`.
    pub contexts: Vec<(String, Vec<Slot>)>,
    pub request: Vec<Slot>,
}

/// For each context type or subresource, the names that it supports.
type Support = HashMap<String, Vec<String>>;

/// Each table has an entry for every name that a selection can lead to.
pub struct Tables {
    pub delivery_key: String,
    pub context_lists: HashMap<String, ContextList>,
    pub context_deliveries: Support,
    pub context_subresources: Support,
    pub request_deliveries: Support,
}

impl Tables {
    pub fn read(
        [key, lists, contexts, subresources]: [&Node; 4],
        axes: &Axes,
        names: &Names,
        warnings: &mut Diagnostics,
    ) -> Result<Self> {
        const DELIVERIES: &str = "supported_delivery_type";
        const SUBRESOURCES: &str = "supported_subresource";
        let delivery_key = read_delivery_key(key)?;
        let ([context_deliveries, context_subresources], [request_deliveries]) = fields::both(
            fields::exactly(
                contexts,
                "`source_context_schema`",
                [DELIVERIES, SUBRESOURCES],
            ),
            fields::exactly(subresources, "`subresource_schema`", [DELIVERIES]),
        )?;
        let mut reader = ListReader {
            axes,
            names,
            warnings,
        };
        let context_lists = reader.all(lists)?;

        let used_contexts = context_lists.values().flat_map(|list| &list.contexts);
        let used_contexts = used_contexts
            .map(|(kind, _)| kind.as_str())
            .sorted()
            .dedup()
            .collect_vec();
        let is_context = |key: &Node| names.check(key, "context type", names::CONTEXT_TYPES);
        let subresources = axes.values(Axis::Subresource);
        let is_subresource = |key: &Node| subresources.number_of(key).map(drop);
        let delivery_types = |node: &Node| listed(node, axes.values(Axis::DeliveryType));
        let subresource_names = |node: &Node| {
            if node.as_str() == Some(ANY) {
                return Ok(subresources.names().into_iter().map(String::from).collect());
            }
            listed(node, subresources)
        };
        let ((context_deliveries, context_subresources), request_deliveries) = fields::both(
            fields::both(
                support(
                    context_deliveries,
                    DELIVERIES,
                    &used_contexts,
                    is_context,
                    delivery_types,
                ),
                support(
                    context_subresources,
                    SUBRESOURCES,
                    &used_contexts,
                    is_context,
                    subresource_names,
                ),
            ),
            support(
                request_deliveries,
                DELIVERIES,
                &subresources.names(),
                is_subresource,
                delivery_types,
            ),
        )?;
        Ok(Self {
            delivery_key,
            context_lists,
            context_deliveries,
            context_subresources,
            request_deliveries,
        })
    }
}

fn read_delivery_key(node: &Node) -> Result<String> {
    let key = fields::string(node, "a delivery key")?;
    if !names::DELIVERY_KEYS.contains(&key) {
        return Err(fields::unknown(node, "delivery key", names::DELIVERY_KEYS).into());
    }
    Ok(key.to_owned())
}

/// Reads a `supported_…` table, which must have an entry for each of `needed`.
fn support(
    table: &Node,
    name: &str,
    needed: &[&str],
    check_key: impl Fn(&Node) -> Result<()>,
    read_value: impl Fn(&Node) -> Result<Vec<String>>,
) -> Result<Support> {
    let map = fields::object(table, &format!("`{name}`"))?;
    let entries = fields::each(map.iter(), |Entry { key, value }| {
        let ((), supported) = fields::both(check_key(key), read_value(value))?;
        Ok((key.written().to_owned(), supported))
    })?;
    let missing = needed.iter().filter(|key| map.get(key).is_none());
    let faults: Diagnostics = missing
        .map(|key| Diagnostic::error(table.span(), format!("`{name}` lacks `{key}`")))
        .collect();
    faults.or(entries.into_iter().collect())
}

fn listed(list: &Node, values: &Values) -> Result<Vec<String>> {
    fields::each(list.expect_list("what is supported")?, |item| {
        values.number_of(item)?;
        Ok(item.written().to_owned())
    })
}

/// Reads `source_context_list_schema`. WPT's script ignores unknown keys in it, so they are only warned of.
struct ListReader<'a> {
    axes: &'a Axes,
    names: &'a Names,
    warnings: &'a mut Diagnostics,
}

impl ListReader<'_> {
    /// The lists that `test_expansion_schema` names.
    fn all(&mut self, table: &Node) -> Result<HashMap<String, ContextList>> {
        let table = fields::object(table, "`source_context_list_schema`")?;
        let lists = fields::each(&self.axes.values(Axis::ContextList).distinct, |name| {
            let Some(list) = table.get(name.text()) else {
                let known = table.iter().map(|entry| entry.key.written()).collect_vec();
                return Err(fields::unknown(
                    &name.node,
                    "key of `source_context_list_schema`",
                    &known,
                )
                .into());
            };
            Ok((name.text().to_owned(), self.list(list)?))
        })?;
        Ok(lists.into_iter().collect())
    }

    fn list(&mut self, node: &Node) -> Result<ContextList> {
        const SUBJECT: &str = "a context list";
        const CONTEXTS: &str = "sourceContextList";
        const REQUEST: &str = "subresourcePolicyDeliveries";
        self.warn_of_unknown_keys(node, SUBJECT, &[CONTEXTS, REQUEST, "description"])?;
        let [contexts, request] = fields::required(node, SUBJECT, [CONTEXTS, REQUEST])?;
        let items = fields::filled_list(contexts, "`sourceContextList`")?;
        let (contexts, request) = fields::both(
            fields::each(items, |item| self.context(item)),
            self.slots(request),
        )?;
        if contexts[0].0 != "top" {
            let error = Diagnostic::error(items[0].span(), "the first context must be `top`");
            return Err(error.help("it stands for the generated page").into());
        }
        Ok(ContextList { contexts, request })
    }

    fn context(&mut self, node: &Node) -> Result<(String, Vec<Slot>)> {
        const SUBJECT: &str = "a context";
        const TYPE: &str = "sourceContextType";
        const DELIVERIES: &str = "policyDeliveries";
        self.warn_of_unknown_keys(node, SUBJECT, &[TYPE, DELIVERIES])?;
        let [kind] = fields::required(node, SUBJECT, [TYPE])?;
        self.names
            .check(kind, "context type", names::CONTEXT_TYPES)?;
        let slots = match fields::object(node, SUBJECT)?.get(DELIVERIES) {
            Some(list) => self.slots(list)?,
            None => Vec::new(),
        };
        Ok((kind.written().to_owned(), slots))
    }

    fn slots(&mut self, list: &Node) -> Result<Vec<Slot>> {
        if list.is_null() {
            return Ok(Vec::new());
        }
        fields::each(list.expect_list("the deliveries")?, |node| {
            match node.as_str() {
                Some("policy") => Ok(Slot::Policy),
                Some("nonNullPolicy") => Ok(Slot::NonNullPolicy),
                Some("anotherPolicy") => Ok(Slot::AnotherPolicy),
                Some(_) => Err(fields::unknown(node, "placeholder", &PLACEHOLDERS).into()),
                None => self.fixed_slot(node),
            }
        })
    }

    fn fixed_slot(&mut self, node: &Node) -> Result<Slot> {
        const SUBJECT: &str = "a delivery";
        self.warn_of_unknown_keys(node, SUBJECT, &DELIVERY_FIELDS)?;
        let [kind, key, value] = fields::required(node, SUBJECT, DELIVERY_FIELDS)?;
        // No table could support another type, so all selections with this list would be dropped.
        self.axes.values(Axis::DeliveryType).number_of(kind)?;
        Ok(Slot::Fixed {
            kind: fields::string(kind, "`deliveryType`")?.to_owned(),
            key: read_delivery_key(key)?,
            value: fields::string_or_null(value, "`value`")?.map(String::from),
        })
    }

    fn warn_of_unknown_keys(&mut self, node: &Node, subject: &str, keys: &[&str]) -> Result<()> {
        for unknown in fields::unknown_keys(fields::object(node, subject)?, subject, keys) {
            self.warnings.push(unknown.into_warning());
        }
        Ok(())
    }
}
