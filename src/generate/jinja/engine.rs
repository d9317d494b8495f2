//! The configured environment, and the templates compiled in it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, Value};

use super::super::diagnostic::Result;
use super::super::limits::{self, Budget};
use super::super::source::Span;
use super::super::yaml::Node;
use super::templates::Templates;
use super::{error, filters, python, scope};

#[derive(Clone, Copy)]
pub enum Dialect {
    /// Block tags take their line with them, and the last newline stays.
    Canvas,
    /// Jinja's defaults, but variables are written `[% … %]`.
    Fetch,
}

impl Dialect {
    fn syntax(self) -> SyntaxConfig {
        let mut syntax = SyntaxConfig::builder();
        match self {
            Self::Canvas => syntax.trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true),
            Self::Fetch => syntax.variable_delimiters("[%", "%]"),
        };
        syntax.build().expect("the delimiters are distinct")
    }
}

/// Page templates are compiled once, in the first engine. Each definition then takes a
/// [`fork`](Self::fork), so that its compiled parameters are freed with it.
pub struct Engine {
    pub(super) environment: Environment<'static>,
    pub(super) library: Arc<Library>,
    pub(super) budget: Arc<Budget>,
}

/// What template names stand for: a file, or a string parameter.
pub(super) struct Library {
    pub templates: Arc<Templates>,
    parameters: Mutex<HashMap<usize, Node>>,
}

/// Starts the name of a parameter's template. No file name holds it.
const PARAMETER_MARK: char = '\0';

impl Library {
    /// The name under which `node` is compiled, once however many variants share it.
    pub fn name_of(&self, node: &Node) -> String {
        scope::lock(&self.parameters).entry(node.id()).or_insert_with(|| node.clone());
        format!("{PARAMETER_MARK}{}", node.id())
    }

    pub fn parameter(&self, name: &str) -> Option<Node> {
        let id = name.strip_prefix(PARAMETER_MARK)?.parse().ok()?;
        scope::lock(&self.parameters).get(&id).cloned()
    }

    /// The text that is compiled for `name`.
    pub fn text(&self, name: &str) -> Option<Result<String>> {
        match self.parameter(name) {
            // Jinja reads every kind of line end as `\n`.
            Some(node) => Some(Ok(node.written().replace("\r\n", "\n").replace('\r', "\n"))),
            None => Some(self.templates.get(name)?.clone().map(|source| source.text().to_owned())),
        }
    }

    /// Where a stretch of that text stands in the user's files.
    pub fn locate(&self, name: &str, range: Range<usize>) -> Option<Span> {
        match self.parameter(name) {
            Some(node) => Some(node.locate(range)),
            None => Some(self.templates.get(name)?.as_ref().ok()?.span(range)),
        }
    }
}

impl Engine {
    pub fn new(dialect: Dialect, templates: Arc<Templates>, budget: Arc<Budget>) -> Self {
        let mut environment = Environment::new();
        environment.set_syntax(dialect.syntax());
        environment.set_debug(false);
        environment.set_auto_escape_callback(|_| AutoEscape::None);
        environment.set_formatter(|out, _, value| Ok(out.write_str(&python::to_text(value)?)?));
        filters::install(&mut environment);
        let engine = Self::with_library(environment, templates, budget);
        for name in engine.library.templates.names() {
            // A fault comes up again when a page uses the template.
            drop(engine.environment.get_template(name));
        }
        engine
    }

    /// An engine for one definition, whose pages each hold up to `items` cells or subtests.
    pub fn fork(&self, items: usize) -> Self {
        let templates = Arc::clone(&self.library.templates);
        let mut fork = Self::with_library(self.environment.clone(), templates, Arc::clone(&self.budget));
        fork.environment.set_fuel(Some(limits::JINJA_STEPS + limits::JINJA_STEPS_PER_ITEM * items as u64));
        fork
    }

    fn with_library(mut environment: Environment<'static>, templates: Arc<Templates>, budget: Arc<Budget>) -> Self {
        let library = Arc::new(Library { templates, parameters: Mutex::default() });
        let for_loader = Arc::clone(&library);
        environment.set_loader(move |name| {
            for_loader.text(name).transpose().map_err(|failure| Error::from(ErrorKind::BadInclude).with_source(failure))
        });
        let for_imports = Arc::clone(&library);
        environment.set_path_join_callback(move |name, _| {
            if for_imports.templates.get(name).is_none()
                && let Some(node) = scope::importable(name)
            {
                return Cow::Owned(for_imports.name_of(&node));
            }
            Cow::Borrowed(name)
        });
        Self { environment, library, budget }
    }

    pub fn add_filter<F, Rv, Args>(&mut self, name: &'static str, filter: F)
    where
        F: minijinja::functions::Function<Rv, Args>,
        Rv: minijinja::value::FunctionResult,
        Args: for<'a> minijinja::value::FunctionArgs<'a>,
    {
        self.environment.add_filter(name, filter);
    }

    /// Renders a page. It can import the parameters of `scope`. A fault that has no better place is put at `origin`.
    pub fn render_page(
        &self,
        name: &str,
        context: Value,
        scope: Option<Arc<dyn scope::Scope>>,
        origin: &Span,
    ) -> Result<String> {
        scope::for_page(scope, || self.render(name, context, origin))
    }

    pub(super) fn render(&self, name: &str, context: Value, origin: &Span) -> Result<String> {
        let rendered = self.environment.get_template(name).and_then(|template| template.render(context.clone()));
        rendered.map_err(|_| {
            // Only the slower debug mode can say which name was undefined.
            let mut environment = self.environment.clone();
            environment.set_debug(true);
            let again = environment.get_template(name).and_then(|template| template.render(context.clone()));
            let error = again.err().unwrap_or_else(|| ErrorKind::InvalidOperation.into());
            error::explain(self, &error, &context, origin)
        })
    }
}
