//! Interfaces to probes, named as BCD's data guidelines name them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use crate::build::exposure::Exposure;
use crate::build::interfaces::{Interface, Placed};
use crate::build::script::Script;
use crate::build::{Probe, Probes};
use crate::idl::{Kind, Role};

/// BCD lists the members of this mixin directly under `api`.
const GLOBALS: &str = "WindowOrWorkerGlobalScope";
/// For what no prototype shows.
const NEEDS_INSTANCE: &str =
    "bcd.unknown(\"only an instance shows this; a custom test with `__base` can make one\")";

pub fn add_probes(interfaces: &BTreeMap<&str, Interface<'_>>, probes: &mut Probes) {
    for interface in interfaces.values() {
        Subject::new(interface).add_probes(probes);
    }
}

struct Subject<'a> {
    interface: &'a Interface<'a>,
    path: String,
    /// An expression for the interface object.
    object: String,
    /// A condition under which that expression can be evaluated, unless there is no such object.
    presence: Option<String>,
}

impl<'a> Subject<'a> {
    fn new(interface: &'a Interface<'a>) -> Self {
        let name = interface.main.name;
        let attributes = &interface.main.attributes;
        let (path, object, presence) = match attributes.values("LegacyNamespace").first() {
            Some(space) => (
                format!("{}.{name}", path_of(space)),
                format!("{space}.{name}"),
                format!("\"{space}\" in self && \"{name}\" in {space}"),
            ),
            None => (path_of(name), name.into(), format!("\"{name}\" in self")),
        };
        let has_object =
            !attributes.has("LegacyNoInterfaceObject") && !attributes.has("NoInterfaceObject");
        Self {
            interface,
            path,
            object,
            presence: has_object.then_some(presence),
        }
    }

    fn add_probes(&self, probes: &mut Probes) {
        let Interface {
            main,
            exposure,
            members,
        } = self.interface;
        let probe = |code: &str, alias: String| Probe {
            exposure: *exposure,
            needs_secure_context: main.attributes.has("SecureContext"),
            aliases: vec![alias],
            ..Probe::window(Script::plain(code.into()))
        };
        let mut own = probe(
            self.presence.as_deref().unwrap_or(NEEDS_INSTANCE),
            format!("api.{}", main.name),
        );
        own.on_instance = Some("!!instance".into());
        if self.presence.is_some() && exposure.overlaps(Exposure::WINDOW) {
            add_worker_support(probes, &self.path, &own);
        }
        add(probes, self.path.clone(), own);

        for name in main.attributes.values("LegacyFactoryFunction") {
            let code = format!("\"{name}\" in self && bcd.testConstructor({name})");
            add(
                probes,
                format!("{}.{name}", self.path),
                probe(&code, format!("api.{}.{name}", main.name)),
            );
        }
        for placed in members {
            let is_html_constructor = placed.member.attributes.has("HTMLConstructor");
            if placed.exposure != Exposure::NONE && !is_html_constructor {
                self.add_member(placed, probes);
            }
        }
    }

    fn add_member(&self, placed: &Placed<'_>, probes: &mut Probes) {
        let member = placed.member;
        let key = self.key(placed);
        let is_global = placed.declarer == GLOBALS;
        let code = if is_global {
            has_property("self", member.name)
        } else {
            self.member_code(placed)
        };
        let names = [&key, member.name]
            .into_iter()
            .filter(|name| !name.is_empty());
        let mut probe = Probe {
            exposure: placed.exposure,
            needs_secure_context: placed.needs_secure_context,
            aliases: names
                .map(|name| format!("api.{}.{name}", self.interface.main.name))
                .collect(),
            is_constant: member.role == Role::Constant,
            ..Probe::window(Script::plain(code))
        };
        if is_global {
            let path = format!("api.{key}");
            add_worker_support(probes, &path, &probe);
            return add(probes, path, probe);
        }
        if self.interface.main.name == "Element" && member.role == Role::EventHandler {
            // BCD lists an event under `Element` even if only HTML and SVG elements have its handler.
            probe.script.code = has_property("document.createElement(\"div\")", member.name);
        } else if member.role != Role::Constructor && !self.is_static(placed) {
            probe.on_instance = Some(on_instance(member.name));
        }
        add(probes, format!("{}.{key}", self.path), probe);
    }

    fn is_static(&self, placed: &Placed<'_>) -> bool {
        let role = placed.member.role;
        role == Role::Static
            || (self.interface.main.kind == Kind::Namespace && role != Role::Constant)
    }

    fn key(&self, placed: &Placed<'_>) -> String {
        let name = placed.member.name;
        match placed.member.role {
            _ if self.is_static(placed) => format!("{name}_static"),
            Role::Constructor => self.interface.main.name.into(),
            Role::EventHandler => format!("{}_event", &name["on".len()..]),
            _ => name.into(),
        }
    }

    fn member_code(&self, placed: &Placed<'_>) -> String {
        let member = placed.member;
        let object = &self.object;
        let test = if member.role == Role::Constructor {
            format!("bcd.testConstructor({object})")
        } else if self.is_static(placed) {
            has_property(object, member.name)
        } else if self.interface.main.attributes.has("Global") {
            return has_property("self", member.name);
        } else if member.attributes.has("LegacyUnforgeable") {
            return NEEDS_INSTANCE.into();
        } else if member.role == Role::Constant {
            has_property(object, member.name)
        } else {
            has_property(&format!("{object}.prototype"), member.name)
        };
        match &self.presence {
            Some(presence) => format!("{presence} && {test}"),
            None => NEEDS_INSTANCE.into(),
        }
    }
}

fn path_of(name: &str) -> String {
    if name == "WebAssembly" {
        "webassembly.api".into()
    } else {
        format!("api.{name}")
    }
}

pub fn on_instance(member: &str) -> String {
    format!("!!instance && {}", has_property("instance", member))
}

pub fn has_property(object: &str, name: &str) -> String {
    match name.strip_prefix("@@") {
        Some(symbol) => {
            format!("\"Symbol\" in self && \"{symbol}\" in Symbol && Symbol.{symbol} in {object}")
        }
        // Every object inherits one.
        None if name == "toString" => format!("{object}.toString !== Object.prototype.toString"),
        None => format!("\"{name}\" in {object}"),
    }
}

fn add_worker_support(probes: &mut Probes, path: &str, feature: &Probe) {
    if feature.exposure.overlaps(Exposure::WORKERS) {
        let mut probe = Probe::below(Some(feature), Script::plain(feature.script.code.clone()));
        probe.exposure = feature.exposure.and(Exposure::WORKERS);
        add(probes, format!("{path}.worker_support"), probe);
    }
}

/// Overloads, and globals that several scopes include, share a probe.
fn add(probes: &mut Probes, path: String, probe: Probe) {
    match probes.entry(path) {
        Entry::Vacant(slot) => drop(slot.insert(probe)),
        Entry::Occupied(mut slot) => {
            let first = slot.get_mut();
            first.exposure = first.exposure.or(probe.exposure);
            first.needs_secure_context &= probe.needs_secure_context;
            first.aliases.extend(probe.aliases);
        }
    }
}
