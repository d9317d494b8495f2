//! From a selection to its setting: the nested contexts, and the policies that they and the request deliver.

use serde_json::{Value, json};

use crate::suites::security::axes::Axes;
use crate::suites::security::axis::Axis;
use crate::suites::security::names::{
    CONTENT_SECURITY_POLICY, MIXED_CONTENT, REFERRER_POLICY, UPGRADE_INSECURE_REQUESTS,
};
use crate::suites::security::region::Selection;
use crate::suites::security::tables::{Slot, Tables};

/// The axes that a setting depends on.
pub const SETTING_AXES: [Axis; 4] = [
    Axis::ContextList,
    Axis::DeliveryType,
    Axis::DeliveryValue,
    Axis::Subresource,
];

/// A policy, and the way in which it reaches the browser.
#[derive(Clone, Copy, PartialEq)]
pub struct Delivery<'a> {
    pub kind: &'a str,
    pub key: &'a str,
    pub value: &'a str,
}

#[derive(PartialEq)]
pub struct Context<'a> {
    kind: &'a str,
    pub deliveries: Vec<Delivery<'a>>,
}

pub struct Setting<'a> {
    /// The first is the page itself.
    pub contexts: Vec<Context<'a>>,
    request_deliveries: Vec<Delivery<'a>>,
}

impl Setting<'_> {
    /// A scenario's `source_context_list`.
    pub fn inner_contexts_json(&self) -> Value {
        let one = |context: &Context<'_>| json!({"policyDeliveries": deliveries_json(&context.deliveries), "sourceContextType": context.kind});
        self.contexts[1..].iter().map(one).collect()
    }

    /// A scenario's `subresource_policy_deliveries`.
    pub fn request_json(&self) -> Value {
        deliveries_json(&self.request_deliveries)
    }
}

fn deliveries_json(deliveries: &[Delivery<'_>]) -> Value {
    let one = |delivery: &Delivery<'_>| json!({"deliveryType": delivery.kind, "key": delivery.key, "value": delivery.value});
    deliveries.iter().map(one).collect()
}

impl<'a> Setting<'a> {
    /// There is none if the selection asks for something that its contexts or its subresource do not support.
    pub fn of(selection: Selection, axes: &'a Axes, tables: &'a Tables) -> Option<Self> {
        let text = |axis| axes.value(axis, selection).text();
        let target = Target {
            kind: text(Axis::DeliveryType),
            key: &tables.delivery_key,
            value: axes.value(Axis::DeliveryValue, selection).node.as_str(),
        };
        let subresource = text(Axis::Subresource);
        let list = &tables.context_lists[text(Axis::ContextList)];

        let (innermost, _) = list.contexts.last()?;
        if !tables.context_subresources[innermost]
            .iter()
            .any(|name| name == subresource)
        {
            return None;
        }
        let mut contexts = Vec::new();
        for (kind, slots) in &list.contexts {
            let deliveries = target.fill(slots, &tables.context_deliveries[kind])?;
            contexts.push(Context { kind, deliveries });
        }
        Some(Self {
            contexts,
            request_deliveries: target
                .fill(&list.request, &tables.request_deliveries[subresource])?,
        })
    }
}

/// The policy under test. Without a value, the test is of having no policy.
struct Target<'a> {
    kind: &'a str,
    key: &'a str,
    value: Option<&'a str>,
}

impl<'a> Target<'a> {
    fn fill(&self, slots: &'a [Slot], supported: &'a [String]) -> Option<Vec<Delivery<'a>>> {
        let mut deliveries = Vec::new();
        for slot in slots {
            let (kind, key, value) = match slot {
                Slot::Policy => (self.kind, self.key, self.value),
                Slot::NonNullPolicy => (self.kind, self.key, Some(self.value?)),
                Slot::AnotherPolicy => {
                    (supported.first()?.as_str(), self.key, self.another_value())
                }
                Slot::Fixed { kind, key, value } => (kind.as_str(), key.as_str(), value.as_deref()),
            };
            // This goes even for a delivery without a value.
            if !supported.iter().any(|name| name == kind) {
                return None;
            }
            deliveries.extend(value.map(|value| Delivery { kind, key, value }));
        }
        Some(deliveries)
    }

    /// A policy whose effect differs from the target's.
    fn another_value(&self) -> Option<&'static str> {
        match (self.key, self.value) {
            (REFERRER_POLICY, Some("unsafe-url")) => Some("no-referrer"),
            (REFERRER_POLICY, _) => Some("unsafe-url"),
            (MIXED_CONTENT, value) if value != Some("opt-in") => Some("opt-in"),
            (CONTENT_SECURITY_POLICY, None) => Some("worker-src-none"),
            (UPGRADE_INSECURE_REQUESTS, value) if value != Some("upgrade") => Some("upgrade"),
            _ => None,
        }
    }
}
