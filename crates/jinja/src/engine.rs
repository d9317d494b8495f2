//! The configured environment, and the templates compiled in it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, Value};
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::limits::{self, Budget};
use wptsmith_core::source::{Source, Span};
use wptsmith_core::threads::lock;
use wptsmith_core::yaml::Node;

use crate::rewrite::{Edits, ISOLATION_MARK};
use crate::templates::Templates;
use crate::{builtins, error, scope};

#[derive(Clone, Copy)]
pub enum Dialect {
    /// Block tags take their line with them, and the last newline stays.
    Trimming,
    /// Jinja's defaults, but variables are written `[% … %]`.
    SquareBrackets,
}

impl Dialect {
    /// What stands before and after an expression that is printed.
    pub fn variable_delimiters(self) -> (&'static str, &'static str) {
        match self {
            Self::Trimming => ("{{", "}}"),
            Self::SquareBrackets => ("[%", "%]"),
        }
    }

    fn syntax(self) -> SyntaxConfig {
        let mut syntax = SyntaxConfig::builder();
        match self {
            Self::Trimming => syntax
                .trim_blocks(true)
                .lstrip_blocks(true)
                .keep_trailing_newline(true),
            Self::SquareBrackets => {
                let (start, end) = self.variable_delimiters();
                syntax.variable_delimiters(start, end)
            }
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
    syntax: SyntaxConfig,
    parameters: Mutex<HashMap<usize, Node>>,
}

/// Starts the name of a parameter's template. No file name holds it.
const PARAMETER_MARK: char = '\0';

impl Library {
    /// The name under which `node` is compiled, once however many variants share it.
    pub fn name_of(&self, node: &Node) -> String {
        lock(&self.parameters)
            .entry(node.id())
            .or_insert_with(|| node.clone());
        format!("{PARAMETER_MARK}{}", node.id())
    }

    pub fn parameter(&self, name: &str) -> Option<Node> {
        let id = name
            .trim_start_matches(ISOLATION_MARK)
            .strip_prefix(PARAMETER_MARK)?
            .parse()
            .ok()?;
        lock(&self.parameters).get(&id).cloned()
    }

    /// The text of `name` as Jinja reads it, which takes every kind of line end for `\n`.
    pub fn written(&self, name: &str) -> Option<Result<String>> {
        match self.parameter(name) {
            Some(node) if node.written().contains('\r') => {
                Some(Ok(node.written().replace("\r\n", "\n").replace('\r', "\n")))
            }
            Some(node) => Some(Ok(node.written().to_owned())),
            None => Some(
                self.file(name)?
                    .clone()
                    .map(|source| source.text().to_owned()),
            ),
        }
    }

    pub fn file(&self, name: &str) -> Option<&Result<Arc<Source>>> {
        self.templates.get(name.trim_start_matches(ISOLATION_MARK))
    }

    /// The text that is compiled for `name`.
    pub fn text(&self, name: &str) -> Option<Result<String>> {
        match self.written(name)? {
            Ok(text) => self.edited(name, text),
            failure => Some(failure),
        }
    }

    /// Makes the edits that let the engine run `text` as Jinja2 would.
    pub fn edited(&self, name: &str, text: String) -> Option<Result<String>> {
        Some(
            match Edits::of(&text, &self.syntax, name.starts_with(ISOLATION_MARK)) {
                Ok(edits) => Ok(edits.apply(text)),
                Err(refusal) => Err(Diagnostic::error(
                    &self.locate_written(name, refusal.range)?,
                    refusal.message,
                )
                .into()),
            },
        )
    }

    /// Where a stretch of that text stands in the user's files.
    pub fn locate(&self, name: &str, range: Range<usize>) -> Option<Span> {
        let edits = Edits::of(
            &self.written(name)?.ok()?,
            &self.syntax,
            name.starts_with(ISOLATION_MARK),
        )
        .ok()?;
        self.locate_written(name, edits.original(range))
    }

    /// The same for a stretch of the text as written.
    pub fn locate_written(&self, name: &str, range: Range<usize>) -> Option<Span> {
        let Some(node) = self.parameter(name) else {
            return Some(self.file(name)?.as_ref().ok()?.span(range));
        };
        let with_returns = |offset| {
            node.written()
                .match_indices("\r\n")
                .fold(offset, |offset, (at, _)| offset + usize::from(at < offset))
        };
        Some(node.locate(with_returns(range.start)..with_returns(range.end)))
    }
}

impl Engine {
    pub fn new(dialect: Dialect, templates: Arc<Templates>, budget: Arc<Budget>) -> Self {
        let mut environment = Environment::new();
        environment.set_syntax(dialect.syntax());
        environment.set_debug(false);
        environment.set_auto_escape_callback(|_| AutoEscape::None);
        builtins::install(&mut environment);
        let engine = Self::with_library(environment, templates, budget);
        engine
            .library
            .templates
            .names()
            .collect::<Vec<_>>()
            .into_par_iter()
            .for_each(|name| {
                // A fault comes up again when a page uses the template.
                drop(engine.environment.get_template(name));
                if engine.library.templates.mention(name) {
                    drop(
                        engine
                            .environment
                            .get_template(&format!("{ISOLATION_MARK}{name}")),
                    );
                }
            });
        engine
    }

    /// An engine for one definition, whose pages each hold up to `items` cells or subtests.
    pub fn fork(&self, items: usize) -> Self {
        let templates = Arc::clone(&self.library.templates);
        let mut fork = Self::with_library(
            self.environment.clone(),
            templates,
            Arc::clone(&self.budget),
        );
        fork.environment.set_fuel(Some(
            limits::JINJA_STEPS + limits::JINJA_STEPS_PER_ITEM * items as u64,
        ));
        fork
    }

    fn with_library(
        mut environment: Environment<'static>,
        templates: Arc<Templates>,
        budget: Arc<Budget>,
    ) -> Self {
        let library = Arc::new(Library {
            templates,
            syntax: environment.syntax().clone(),
            parameters: Mutex::default(),
        });
        let for_loader = Arc::clone(&library);
        environment.set_loader(move |name| {
            for_loader
                .text(name)
                .transpose()
                .map_err(|failure| Error::from(ErrorKind::BadInclude).with_source(failure))
        });
        let for_imports = Arc::clone(&library);
        environment.set_path_join_callback(move |name, _| {
            let bare = name.trim_start_matches(ISOLATION_MARK);
            if for_imports.templates.get(bare).is_none()
                && let Some(node) = scope::importable(bare)
            {
                return Cow::Owned(
                    name[..name.len() - bare.len()].to_owned() + &for_imports.name_of(&node),
                );
            }
            Cow::Borrowed(name)
        });
        Self {
            environment,
            library,
            budget,
        }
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
        let rendered = self
            .environment
            .get_template(name)
            .and_then(|template| template.render(context.clone()));
        rendered.map_err(|_| {
            // Only the slower debug mode can say which name was undefined.
            let mut environment = self.environment.clone();
            environment.set_debug(true);
            let again = environment
                .get_template(name)
                .and_then(|template| template.render(context.clone()));
            let error = again
                .err()
                .unwrap_or_else(|| ErrorKind::InvalidOperation.into());
            error::explain(self, &error, &context, origin)
        })
    }
}
