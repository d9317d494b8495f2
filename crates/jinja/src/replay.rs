//! Rendering a second time from rewritten sources, so that a tool can observe what Jinja does.

use std::ops::Range;
use std::sync::Arc;

use minijinja::{Environment, Value};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::Node;

use crate::engine::Engine;
use crate::library::Library;
use crate::scope::{self, Scope};
use crate::templates::Templates;

/// A copy of an engine. It serves every definition that has the same page templates.
pub struct Replay {
    pub environment: Environment<'static>,
    library: Arc<Library>,
}

impl Engine {
    pub fn templates(&self) -> &Arc<Templates> {
        &self.library.templates
    }

    /// The environment, for parsing with its syntax.
    pub fn environment(&self) -> &Environment<'static> {
        &self.environment
    }

    /// `rewrite` takes a template's name and text.
    pub fn replay(
        &self,
        rewrite: impl Fn(&str, String) -> String + Send + Sync + 'static,
    ) -> Replay {
        let mut environment = self.environment.clone();
        environment.clear_templates();
        // Only what has been rendered within the limits is replayed.
        environment.set_fuel(None);
        let library = Arc::clone(&self.library);
        environment.set_loader(move |name| {
            let rewritten = library
                .written(name)
                .and_then(Result::ok)
                .map(|text| rewrite(name, text));
            Ok(rewritten.and_then(|text| library.edited(name, text)?.ok()))
        });
        Replay {
            environment,
            library: Arc::clone(&self.library),
        }
    }
}

impl Replay {
    /// Renders a page for the side effects of the rewriting alone.
    pub fn page(&self, name: &str, context: Value, scope: Option<Arc<dyn Scope>>) {
        let render = || {
            Ok(self
                .environment
                .get_template(name)
                .and_then(|template| template.render(context)))
        };
        drop(scope::for_page(scope, render));
    }

    /// The same for a string parameter.
    pub fn parameter(&self, scope: Arc<dyn Scope>, node: &Node) {
        self.page(
            &self.library.name_of(node),
            Arc::clone(&scope).context(),
            Some(scope),
        );
    }

    /// Whether `name` is a page template, as opposed to a parameter.
    pub fn is_file(&self, name: &str) -> bool {
        self.library.file(name).is_some()
    }

    /// Where a stretch of a template's text, before rewriting, stands in the user's files.
    pub fn locate(&self, name: &str, range: Range<usize>) -> Option<Span> {
        self.library.locate_written(name, range)
    }
}
