//! Custom tests to the code of a probe, with imports written out.

use std::collections::{BTreeSet, HashSet};

use serde_json::json;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::source::Span;

use crate::build::custom::{Api, Custom};
use crate::build::snippet::{Form, Hole, Snippet};

/// For one probe. Tests that each import the next twice would otherwise never finish.
const MOST_IMPORTS: usize = 100;

#[derive(Default)]
pub struct Script {
    /// An expression whose value is the result, or a promise of it.
    pub code: String,
    pub resources: BTreeSet<String>,
}

impl Script {
    pub fn plain(code: String) -> Self {
        Self {
            code,
            resources: BTreeSet::new(),
        }
    }
}

pub struct Compiler<'a> {
    custom: &'a Custom,
    found: &'a mut Diagnostics,
    /// The imports that have had their warning, by snippet and offset.
    reported: HashSet<(usize, usize)>,
    script: Script,
    /// The snippets that are being written out, outermost first.
    open: Vec<usize>,
    imports: usize,
}

impl<'a> Compiler<'a> {
    pub fn new(custom: &'a Custom, found: &'a mut Diagnostics) -> Self {
        Self {
            custom,
            found,
            reported: HashSet::new(),
            script: Script::default(),
            open: Vec::new(),
            imports: 0,
        }
    }

    /// The interface's `__base`, if it has one, and then `test`.
    pub fn custom(&mut self, api: Option<&Api>, test: &Snippet) -> Script {
        self.compile(api, |this| this.write(test, test.form.variable()))
    }

    /// The `__base` and then `condition`, if there is a `__base`.
    pub fn on_instance(&mut self, api: &Api, condition: &str) -> Option<Script> {
        match api.base {
            Some(_) => {
                let test = format!("return {condition};");
                Some(self.compile(Some(api), |this| this.push(&test)))
            }
            None => None,
        }
    }

    fn compile(&mut self, api: Option<&Api>, write_test: impl FnOnce(&mut Self)) -> Script {
        self.imports = 0;
        self.push("(function() {");
        if let Some(api) = api {
            self.use_resources(api);
        }
        let base = api.and_then(|api| api.base.as_ref());
        let (before, after) = match base.map(|base| base.form) {
            None => ("", ""),
            Some(Form::Instance) => ("\n", ""),
            Some(Form::Promise) => (
                "\nif (!promise) {return false;}\nreturn promise.then(function(instance) {",
                "\n});",
            ),
            // Browsers without promises can run this.
            Some(Form::Callback) => (
                "\nfunction callback(instance) {try {success((function() {",
                "\n})());} catch (error) {fail(error);}}\nreturn \"callback\";",
            ),
        };
        if let Some(base) = base {
            self.write(base, base.form.variable());
        }
        self.push(before);
        write_test(self);
        self.push(after);
        self.push("\n})()");
        std::mem::take(&mut self.script)
    }

    fn push(&mut self, code: &str) {
        self.script.code += code;
    }

    fn use_resources(&mut self, api: &Api) {
        self.script
            .resources
            .extend(api.resources.iter().map(|id| id.written().into()));
    }

    /// Writes a snippet with `name` for the variable of its form.
    fn write(&mut self, snippet: &Snippet, name: &str) {
        let text = snippet.text();
        let own_name = snippet.form.variable();
        self.open.push(snippet.node.id());
        let mut done = 0;
        for (range, hole) in &snippet.holes {
            self.push(&text[done..range.start]);
            done = range.end;
            match hole {
                Hole::Shorthand if name != own_name => self.push(&format!("{own_name}: {name}")),
                Hole::Variable | Hole::Shorthand => self.push(name),
                Hole::Import { path, variable } => {
                    if let Err(message) =
                        self.import(path, if variable == own_name { name } else { variable })
                    {
                        self.push(&format!("throw new Error({});", json!(message)));
                        if self.reported.insert((snippet.node.id(), range.start)) {
                            self.warn(&snippet.node.locate(range.clone()), path, message);
                        }
                    }
                }
            }
        }
        self.push(text[done..].trim_end());
        self.open.pop();
    }

    fn import(&mut self, path: &str, name: &str) -> Result<(), String> {
        let api = path
            .strip_prefix("api.")
            .and_then(|name| self.custom.api.get(name));
        let Some((api, base)) = api.and_then(|api| Some((api, api.base.as_ref()?))) else {
            return Err(format!("cannot import `{path}`: there is no such `__base`"));
        };
        if self.open.contains(&base.node.id()) {
            return Err(format!("cannot import `{path}`: the import is circular"));
        }
        self.imports += 1;
        if self.imports > MOST_IMPORTS {
            return Err(format!(
                "cannot import `{path}`: the probe exceeds the limit of {MOST_IMPORTS} imports"
            ));
        }
        self.use_resources(api);
        if base.form == Form::Callback {
            self.push(&format!(
                "var {name} = new Promise(function(callback, fail) {{if ((function() {{"
            ));
            self.write(base, base.form.variable());
            self.push("\n})() === false) {callback(null);}});");
        } else {
            self.write(base, name);
            self.push(&format!("\nif (!{name}) {{return false;}}"));
        }
        Ok(())
    }

    fn warn(&mut self, span: &Span, path: &str, message: String) {
        let warning =
            Diagnostic::warning(span, message).help("the probes that use this code will throw");
        let importable = self.custom.api.iter().filter(|(_, api)| api.base.is_some());
        let paths: Vec<String> = importable.map(|(name, _)| format!("api.{name}")).collect();
        let exists = paths.iter().any(|own| own == path);
        self.found.push(if exists {
            warning
        } else {
            warning.suggest(path, paths.iter().map(String::as_str))
        });
    }
}
