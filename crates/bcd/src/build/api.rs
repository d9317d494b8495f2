//! Interfaces to probes, named as BCD's data guidelines name them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use wptsmith_core::diagnostic::Diagnostics;

use crate::build::custom::{Api, Custom};
use crate::build::exposure::Exposure;
use crate::build::interfaces::{Interface, Placed};
use crate::build::script::{Compiler, Script};
use crate::build::snippet::Snippet;
use crate::build::{Probe, Probes};
use crate::idl::{Kind, Role};

/// BCD lists the members of this mixin directly under `api`.
const GLOBALS: &str = "WindowOrWorkerGlobalScope";

pub fn add_probes(
    interfaces: &BTreeMap<&str, Interface<'_>>,
    custom: &Custom,
    probes: &mut Probes,
    found: &mut Diagnostics,
) {
    let mut compiler = Compiler::new(custom, found);
    for (&name, interface) in interfaces {
        let own = custom.api.get(name);
        let subject = Subject::new(interface, own);
        subject.add_probes(probes, &mut compiler);
        if let Some(own) = own {
            let needs_secure_context = interface.main.attributes.has("SecureContext");
            for (key, test) in own
                .additional
                .iter()
                .chain(own.members.iter().filter(|(key, _)| !subject.has(key)))
            {
                // A subfeature runs where the member above it does.
                let above = probes.get(&format!(
                    "{}.{}",
                    subject.path,
                    key.split('.').next().unwrap_or(key)
                ));
                let exposure = above.map_or(interface.exposure, |above| above.exposure);
                let probe = Probe {
                    script: compiler.custom(Some(own), test),
                    exposure,
                    needs_secure_context,
                };
                probes.insert(format!("{}.{key}", subject.path), probe);
            }
        }
    }
    for (name, own) in custom
        .api
        .iter()
        .filter(|(name, own)| !own.is_built_in && !interfaces.contains_key(&***name))
    {
        let mut add = |path, script| {
            probes.insert(
                path,
                Probe {
                    script,
                    exposure: Exposure::WINDOW,
                    needs_secure_context: false,
                },
            )
        };
        if let Some(script) = custom_presence(own, &mut compiler) {
            add(format!("api.{name}"), script);
        }
        for (key, test) in own.members.iter().chain(&own.additional) {
            add(
                format!("api.{name}.{key}"),
                compiler.custom(Some(own), test),
            );
        }
    }
}

fn custom_presence(own: &Api, compiler: &mut Compiler<'_>) -> Option<Script> {
    match &own.test {
        Some(test) => Some(compiler.custom(Some(own), test)),
        None => compiler.on_instance(own, "!!instance"),
    }
}

struct Subject<'a> {
    interface: &'a Interface<'a>,
    own: Option<&'a Api>,
    path: String,
    /// An expression for the interface object.
    object: String,
    /// A condition under which that expression can be evaluated, unless there is no such object.
    presence: Option<String>,
}

impl<'a> Subject<'a> {
    fn new(interface: &'a Interface<'a>, own: Option<&'a Api>) -> Self {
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
            own,
            path,
            object,
            presence: has_object.then_some(presence),
        }
    }

    fn add_probes(&self, probes: &mut Probes, compiler: &mut Compiler<'_>) {
        let Interface {
            main,
            exposure,
            members,
        } = self.interface;
        let exposure = *exposure;
        let needs_secure_context = main.attributes.has("SecureContext");
        let script = self.own.and_then(|own| custom_presence(own, compiler));
        let script = script.unwrap_or_else(|| {
            self.presence
                .clone()
                .map_or_else(needs_instance, Script::plain)
        });
        if let Some(presence) = &self.presence
            && exposure.overlaps(Exposure::WINDOW)
        {
            add_worker_support(probes, &self.path, presence, exposure, needs_secure_context);
        }
        add(
            probes,
            self.path.clone(),
            Probe {
                script,
                exposure,
                needs_secure_context,
            },
        );

        for name in main.attributes.values("LegacyFactoryFunction") {
            let script = match self.own.and_then(|own| own.members.get(name)) {
                Some(test) => compiler.custom(self.own, test),
                None => Script::plain(format!("\"{name}\" in self && bcd.testConstructor({name})")),
            };
            add(
                probes,
                format!("{}.{name}", self.path),
                Probe {
                    script,
                    exposure,
                    needs_secure_context,
                },
            );
        }
        for placed in members.iter().filter(|placed| self.is_recorded(placed)) {
            let &Placed {
                exposure,
                needs_secure_context,
                ..
            } = placed;
            let key = self.key(placed);
            let (path, script) = if placed.declarer == GLOBALS {
                let path = format!("api.{key}");
                let code = has_property("self", placed.member.name);
                add_worker_support(probes, &path, &code, exposure, needs_secure_context);
                (path, Script::plain(code))
            } else {
                (
                    format!("{}.{key}", self.path),
                    self.member_script(placed, compiler),
                )
            };
            let script = self
                .custom_test(placed)
                .map_or(script, |test| compiler.custom(self.own, test));
            add(
                probes,
                path,
                Probe {
                    script,
                    exposure,
                    needs_secure_context,
                },
            );
        }
    }

    /// BCD has no constants, so they are probed only on request: with a `__base`, or a test of their own.
    fn is_recorded(&self, placed: &Placed<'_>) -> bool {
        let is_wanted = match placed.member.role {
            Role::Constant => self
                .own
                .is_some_and(|own| own.base.is_some() && !own.is_built_in),
            Role::Constructor => !placed.member.attributes.has("HTMLConstructor"),
            _ => true,
        };
        (is_wanted || self.custom_test(placed).is_some()) && placed.exposure != Exposure::NONE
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

    /// A custom test goes by a member's name in BCD or, if no other member has that, by its name in the IDL.
    fn custom_test(&self, placed: &Placed<'_>) -> Option<&'a Snippet> {
        let tests = &self.own?.members;
        let name = placed.member.name;
        let is_taken = || {
            self.interface
                .members
                .iter()
                .any(|other| self.key(other) == name)
        };
        tests
            .get(&self.key(placed))
            .or_else(|| tests.get(name).filter(|_| !is_taken()))
    }

    fn has(&self, key: &str) -> bool {
        self.interface
            .members
            .iter()
            .any(|placed| placed.member.name == key || self.key(placed) == key)
            || self
                .interface
                .main
                .attributes
                .values("LegacyFactoryFunction")
                .contains(&key)
    }

    fn member_script(&self, placed: &Placed<'_>, compiler: &mut Compiler<'_>) -> Script {
        let member = placed.member;
        let object = &self.object;
        let guarded = |test: String| match &self.presence {
            Some(presence) => Script::plain(format!("{presence} && {test}")),
            None => needs_instance(),
        };
        if member.role == Role::Constructor {
            return guarded(format!("bcd.testConstructor({object})"));
        }
        if self.is_static(placed) {
            return guarded(has_property(object, member.name));
        }
        let on_instance = |own| {
            compiler.on_instance(
                own,
                &format!("!!instance && {}", has_property("instance", member.name)),
            )
        };
        self.own.and_then(on_instance).unwrap_or_else(|| {
            if self.interface.main.attributes.has("Global") {
                Script::plain(has_property("self", member.name))
            } else if member.attributes.has("LegacyUnforgeable") {
                needs_instance()
            } else if member.role == Role::Constant {
                guarded(has_property(object, member.name))
            } else {
                guarded(has_property(&format!("{object}.prototype"), member.name))
            }
        })
    }
}

fn path_of(name: &str) -> String {
    if name == "WebAssembly" {
        "webassembly.api".into()
    } else {
        format!("api.{name}")
    }
}

fn has_property(object: &str, name: &str) -> String {
    match name.strip_prefix("@@") {
        Some(symbol) => {
            format!("\"Symbol\" in self && \"{symbol}\" in Symbol && Symbol.{symbol} in {object}")
        }
        // Every object inherits one.
        None if name == "toString" => format!("{object}.toString !== Object.prototype.toString"),
        None => format!("\"{name}\" in {object}"),
    }
}

/// For what no prototype shows.
fn needs_instance() -> Script {
    Script::plain(
        "bcd.unknown(\"only an instance shows this; a custom test with `__base` can make one\")"
            .into(),
    )
}

fn add_worker_support(
    probes: &mut Probes,
    path: &str,
    code: &str,
    exposure: Exposure,
    needs_secure_context: bool,
) {
    if exposure.overlaps(Exposure::WORKERS) {
        let script = Script::plain(code.into());
        let exposure = exposure.and(Exposure::WORKERS);
        add(
            probes,
            format!("{path}.worker_support"),
            Probe {
                script,
                exposure,
                needs_secure_context,
            },
        );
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
        }
    }
}
