//! Custom tests to the code of a probe, with imports written out.

use std::collections::{BTreeSet, HashSet};

use serde_json::json;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::source::Span;

use crate::build::custom::{Custom, Feature, Layout};
use crate::build::snippet::{Form, Hole, Snippet};

/// For one probe. Tests that each import the next twice would otherwise never finish.
const MOST_IMPORTS: usize = 100;

#[derive(Default)]
pub struct Script {
    /// An expression whose value is the result, or a promise of it.
    pub code: String,
    pub resources: BTreeSet<String>,
    /// Otherwise `null` is just falsy.
    pub null_is_unknown: bool,
    /// An expression that can still find the feature, should `code` throw or time out.
    pub fallback: Option<String>,
}

impl Script {
    pub fn plain(code: String) -> Self {
        Self {
            code,
            ..Self::default()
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
    layout: Layout,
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
            layout: Layout::Flat,
        }
    }

    /// Each `__base` of a chain of features, and then `test`.
    pub fn custom(&mut self, chain: &[&Feature], test: &Snippet) -> Script {
        let waits_by_itself =
            layout_of(chain) == Layout::Nested || test.declares_function("callback");
        let form = if waits_by_itself {
            None
        } else {
            form_of(chain)
        };
        let mut script = self.compile(chain, form, |this| this.write(test, test.form.variable()));
        script.null_is_unknown = layout_of(chain) == Layout::Nested;
        script
    }

    /// Each `__base` of a chain of features, and then `condition`.
    pub fn on_instance(&mut self, chain: &[&Feature], condition: &str) -> Script {
        self.compile(chain, form_of(chain), |this| {
            this.push(&format!("return {condition};"))
        })
    }

    /// With a `form`, the test waits for the instance.
    fn compile(
        &mut self,
        chain: &[&Feature],
        form: Option<Form>,
        write_test: impl FnOnce(&mut Self),
    ) -> Script {
        self.imports = 0;
        self.layout = layout_of(chain);
        self.push("(function() {");
        let (before, after) = match form {
            None | Some(Form::Instance) => ("", ""),
            Some(Form::Promise) => (
                "if (!promise) {return false;}\nreturn promise.then(function(instance) {",
                "\n});",
            ),
            // Browsers without promises can run this.
            Some(Form::Callback) => (
                "function callback(instance) {try {success((function() {",
                "\n})());} catch (error) {fail(error);}}\nreturn \"callback\";",
            ),
        };
        self.write_bases(chain, None);
        self.push(before);
        write_test(self);
        self.push(after);
        self.push("\n})()");
        std::mem::take(&mut self.script)
    }

    fn push(&mut self, code: &str) {
        self.script.code += code;
    }

    /// `name` replaces the variable of the last `__base`.
    fn write_bases(&mut self, chain: &[&Feature], name: Option<&str>) {
        let last = chain.iter().rposition(|feature| feature.base.is_some());
        for (at, feature) in chain.iter().enumerate() {
            self.script
                .resources
                .extend(feature.resources.iter().cloned());
            if let Some(base) = &feature.base {
                self.write(
                    base,
                    name.filter(|_| Some(at) == last)
                        .unwrap_or(base.form.variable()),
                );
                self.push("\n");
            }
        }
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
                    let is_function = variable == "callback" || snippet.declares_function(variable);
                    let variable = if variable == own_name { name } else { variable };
                    if let Err(message) = self.import(path, variable, is_function) {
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

    /// If `name` is a function, a `__base` that calls back calls that.
    fn import(&mut self, path: &str, name: &str, is_function: bool) -> Result<(), String> {
        let custom = self.custom;
        let Some(base) = custom
            .features
            .get(path)
            .and_then(|feature| feature.base.as_ref())
        else {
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
        let chain = custom.chain(path);
        if base.form == Form::Callback && !is_function {
            self.push(&format!(
                "var {name} = new Promise(function(callback, fail) {{if ((function() {{"
            ));
            self.write_bases(&chain, None);
            self.push("})() === false) {callback(null);}});");
            return Ok(());
        }
        self.write_bases(&chain, Some(name));
        // In the nested layout, an import under such a name need not declare it.
        let is_unchecked = self.layout == Layout::Nested && ["instance", "promise"].contains(&name);
        if !is_function && !is_unchecked {
            self.push(&format!("if (!{name}) {{return false;}}"));
        }
        Ok(())
    }

    fn warn(&mut self, span: &Span, path: &str, message: String) {
        let warning =
            Diagnostic::warning(span, message).help("the probes that use this code will throw");
        let importable = self
            .custom
            .features
            .iter()
            .filter(|(_, own)| own.base.is_some());
        let paths: Vec<String> = importable.map(|(path, _)| path.clone()).collect();
        let exists = paths.iter().any(|own| own == path);
        self.found.push(if exists {
            warning
        } else {
            warning.suggest(path, paths.iter().map(String::as_str))
        });
    }
}

fn layout_of(chain: &[&Feature]) -> Layout {
    chain
        .last()
        .map_or(Layout::Flat, |feature| feature.origin.layout)
}

/// How the last `__base` of a chain hands over its instance.
fn form_of(chain: &[&Feature]) -> Option<Form> {
    chain
        .iter()
        .rev()
        .find_map(|feature| Some(feature.base.as_ref()?.form))
}
