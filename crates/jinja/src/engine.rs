//! The configured environment, and the templates compiled in it.

use std::borrow::Cow;
use std::sync::Arc;

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Captured, Environment, Error, ErrorKind, Value};
use rayon::prelude::*;
use wptsmith_core::diagnostic::Result;
use wptsmith_core::limits::{self, Budget};
use wptsmith_core::source::Span;

use crate::library::Library;
use crate::rewrite::ISOLATION_MARK;
use crate::templates::Templates;
use crate::{builtins, error, scope, undefined};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Block tags take their line with them, and the last newline stays.
    Trimming,
    /// The same, but printing an undefined value or looping over one is an error. It has the filter `slug`.
    Strict,
    /// The same, but a leading zero in a whole number is an error too, as in Jinja2.
    Stricter,
    /// Jinja's defaults, but variables are written `[% … %]`.
    SquareBrackets,
}

impl Dialect {
    /// What stands before and after an expression that is printed.
    pub const fn variable_delimiters(self) -> (&'static str, &'static str) {
        match self {
            Self::Trimming | Self::Strict | Self::Stricter => ("{{", "}}"),
            Self::SquareBrackets => ("[%", "%]"),
        }
    }

    pub(super) fn is_strict(self) -> bool {
        matches!(self, Self::Strict | Self::Stricter)
    }

    fn syntax(self) -> SyntaxConfig {
        let mut syntax = SyntaxConfig::builder();
        match self {
            Self::Trimming | Self::Strict | Self::Stricter => syntax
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
    pub budget: Arc<Budget>,
}

impl Engine {
    pub fn new(dialect: Dialect, templates: Arc<Templates>, budget: Arc<Budget>) -> Self {
        let mut environment = Environment::new();
        environment.set_syntax(dialect.syntax());
        environment.set_debug(false);
        environment.set_auto_escape_callback(|_| AutoEscape::None);
        builtins::install(&mut environment, dialect);
        let engine = Self::with_library(environment, dialect, templates, budget);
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
            self.library.dialect,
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
        dialect: Dialect,
        templates: Arc<Templates>,
        budget: Arc<Budget>,
    ) -> Self {
        let library = Arc::new(Library::new(
            templates,
            dialect,
            environment.syntax().clone(),
        ));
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

    /// Whether an undefined value is an error wherever it would be printed.
    pub fn is_strict(&self) -> bool {
        self.library.dialect.is_strict()
    }

    pub(super) fn render(&self, name: &str, context: Value, origin: &Span) -> Result<String> {
        self.run(name, &context, origin).map(Captured::into_output)
    }

    /// Renders the template `name` at the cost of the run's budget, and explains its failure.
    pub(super) fn run(&self, name: &str, context: &Value, origin: &Span) -> Result<Captured<'_>> {
        self.budget.check()?;
        let error = match self.attempt(&self.environment, name, context) {
            Ok(rendering) => {
                let (steps, _) = rendering.state().fuel_levels().unwrap_or_default();
                return self.budget.add_steps(steps, origin).map(|()| rendering);
            }
            Err(error) => error,
        };
        // A failure does not tell how many steps it took, so try with more and more until they suffice.
        let mut environment = self.environment.clone();
        let most = environment.fuel().unwrap_or(limits::JINJA_STEPS);
        let suffice = |&steps: &u64| {
            environment.set_fuel(Some(steps));
            let again = self.attempt(&environment, name, context);
            !again.is_err_and(|error| error::lacks_fuel(&error))
        };
        let trials = std::iter::successors(Some(500), |steps| Some(4 * steps));
        let steps = trials.take_while(|&steps| steps < most).find(suffice);
        // Only the slower debug mode can say which name was undefined.
        environment.set_debug(true);
        environment.set_fuel(Some(most));
        let error = self
            .attempt(&environment, name, context)
            .err()
            .unwrap_or(error);
        let mut faults = error::explain(self, &error, context, origin);
        faults.keep(self.budget.add_steps(2 * steps.unwrap_or(most), origin));
        Err(faults)
    }

    fn attempt<'a>(
        &self,
        environment: &'a Environment<'static>,
        name: &str,
        context: &Value,
    ) -> std::result::Result<Captured<'a>, Error> {
        let render = || {
            environment
                .get_template(name)?
                .render_captured(context.clone())
        };
        undefined::with_strictness(self.is_strict(), render)
    }
}
