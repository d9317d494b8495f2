//! Definitions from many files to whole interfaces, with partials and mixins folded in.

use std::collections::BTreeMap;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};

use crate::build::exposure::Exposure;
use crate::idl::{Definition, Item, Kind, Member};

/// An interface or a namespace.
pub struct Interface<'a> {
    pub main: &'a Definition<'a>,
    pub exposure: Exposure,
    pub members: Vec<Placed<'a>>,
}

/// A member as one interface has it.
pub struct Placed<'a> {
    pub member: &'a Member<'a>,
    /// The interface or mixin that declares it.
    pub declarer: &'a str,
    pub exposure: Exposure,
    pub needs_secure_context: bool,
}

pub fn merge<'a>(
    items: &'a [Item<'a>],
    found: &mut Diagnostics,
) -> BTreeMap<&'a str, Interface<'a>> {
    let mut parts: BTreeMap<&str, Vec<&Definition<'_>>> = BTreeMap::new();
    for item in items {
        if let Item::Definition(definition) = item {
            parts.entry(definition.name).or_default().push(definition);
        }
    }
    let mut interfaces = BTreeMap::new();
    for (&name, parts) in &mut parts {
        parts.sort_by_key(|part| part.is_partial);
        let main = parts[0];
        if main.is_partial {
            found.push(Diagnostic::warning(
                &main.span,
                format!("`{name}` has only partial definitions"),
            ));
        }
        for again in parts[1..].iter().filter(|part| !part.is_partial) {
            let warning = Diagnostic::warning(
                &again.span,
                format!("`{name}` is defined again; its members are added"),
            );
            found.push(warning.related(&main.span, "this definition gives its exposure"));
        }
        let exposure = Exposure::of(&main.attributes);
        // Without `[Exposed]`, a callback interface is only a type.
        if main.kind != Kind::Mixin && (main.kind != Kind::CallbackInterface || exposure.is_some())
        {
            let mut interface = Interface {
                main,
                exposure: exposure.unwrap_or(Exposure::WINDOW),
                members: Vec::new(),
            };
            if main.kind != Kind::CallbackInterface {
                interface.take_members(parts);
            }
            interfaces.insert(name, interface);
        }
    }
    for item in items {
        let Item::Includes {
            interface,
            mixin,
            span,
        } = item
        else {
            continue;
        };
        match (
            interfaces.get_mut(interface),
            parts
                .get(mixin)
                .filter(|parts| parts[0].kind == Kind::Mixin),
        ) {
            (Some(interface), Some(parts)) => interface.take_members(parts),
            (None, _) => found.push(Diagnostic::warning(
                span,
                format!("there is no interface `{interface}`"),
            )),
            (_, None) => {
                let warning = Diagnostic::warning(span, format!("there is no mixin `{mixin}`"));
                found.push(warning.suggest(mixin, parts.keys().copied()));
            }
        }
    }
    interfaces
}

impl<'a> Interface<'a> {
    fn take_members(&mut self, parts: &[&'a Definition<'a>]) {
        for part in parts {
            for member in &part.members {
                let levels = [
                    &member.attributes,
                    &part.attributes,
                    &parts[0].attributes,
                    &self.main.attributes,
                ];
                let own = levels.iter().find_map(|level| Exposure::of(level));
                self.members.push(Placed {
                    member,
                    declarer: part.name,
                    exposure: own.map_or(self.exposure, |own| own.and(self.exposure)),
                    needs_secure_context: levels
                        .iter()
                        .map(|level| level.has("SecureContext"))
                        .contains(&true),
                });
            }
        }
    }
}
