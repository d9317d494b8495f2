//! One piece of hand-written JavaScript: its imports, its form, and where it names its instance.

use std::ops::Range;

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_parser::{ParseOptions, Parser};
use oxc_semantic::SemanticBuilder;
use oxc_span::SourceType;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::yaml::Node;
use wptsmith_javascript::nesting;

pub struct Snippet {
    pub node: Node,
    pub form: Form,
    /// In the order of the text.
    pub holes: Vec<(Range<usize>, Hole)>,
}

/// How a `__base` hands over its instance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Instance,
    Promise,
    Callback,
}

impl Form {
    pub fn variable(self) -> &'static str {
        match self {
            Self::Instance => "instance",
            Self::Promise => "promise",
            Self::Callback => "callback",
        }
    }
}

/// A stretch of text that compiling may replace.
pub enum Hole {
    Import {
        path: String,
        variable: String,
    },
    /// The form's variable.
    Variable,
    /// The same, as in `{instance}`.
    Shorthand,
}

impl Snippet {
    pub fn new(node: &Node, found: &mut Diagnostics) -> Option<Self> {
        let text = found.keep(node.expect_str("a test"))?;
        let mut snippet = Self {
            node: node.clone(),
            form: Form::Instance,
            holes: Vec::new(),
        };
        // The parser sees each import as a declaration of the same length.
        let mut code = text.to_owned();
        for (range, path, variable) in imports(text) {
            let declaration = format!("var {variable};");
            code.replace_range(
                range.clone(),
                &(" ".repeat(range.len() - declaration.len()) + &declaration),
            );
            snippet.holes.push((
                range,
                Hole::Import {
                    path: path.into(),
                    variable: variable.into(),
                },
            ));
        }
        let too_deep = || {
            (
                0..0,
                format!("it nests beyond the limit of {} levels", nesting::LIMIT),
            )
        };
        if let Some((range, reason)) =
            nesting::with_stack_for(&code, || snippet.analyse(&code)).unwrap_or(Some(too_deep()))
        {
            let warning = Diagnostic::warning(
                &node.locate(range.clone()),
                format!("invalid JavaScript: {reason}"),
            );
            let is_import = text
                .match_indices("<%")
                .any(|(at, _)| range.start.abs_diff(at) <= 1);
            found.push(warning.help(if is_import {
                "an import has the form `<%api.Interface:variable%>`"
            } else {
                "the probes that use this code will have no result"
            }));
        }
        Some(snippet)
    }

    pub fn text(&self) -> &str {
        self.node.written()
    }

    pub fn declares_function(&self, name: &str) -> bool {
        let mut rests = self.text().split("function ").skip(1);
        rests.any(|rest| {
            rest.strip_prefix(name)
                .is_some_and(|rest| rest.trim_start().starts_with('('))
        })
    }

    /// Returns the first syntax error.
    fn analyse(&mut self, code: &str) -> Option<(Range<usize>, String)> {
        let allocator = Allocator::default();
        let options = ParseOptions {
            allow_return_outside_function: true,
            ..ParseOptions::default()
        };
        let parsed = Parser::new(&allocator, code, SourceType::script())
            .with_options(options)
            .parse();
        if let Some(error) = parsed.diagnostics.iter().next() {
            let start = error
                .labels
                .iter()
                .map(|label| label.offset() as usize)
                .max()
                .unwrap_or_default();
            return Some((
                start..start + 1,
                error.message.replace("`EOF`", "the end of the code"),
            ));
        }
        let semantic = SemanticBuilder::new()
            .with_build_nodes(true)
            .build(&parsed.program)
            .semantic;
        let scoping = semantic.scoping();
        let declares = |name: &str| {
            scoping
                .get_bindings(scoping.root_scope_id())
                .keys()
                .any(|own| own.as_str() == name)
        };
        let calls_back = scoping
            .root_unresolved_references()
            .keys()
            .any(|name| name.as_str() == "callback");
        let imports_callback = self.holes.iter().any(
            |(_, hole)| matches!(hole, Hole::Import { variable, .. } if variable == "callback"),
        );
        let calls_back = calls_back || imports_callback;
        self.form = match (declares("instance"), declares("promise"), calls_back) {
            (_, _, true) => Form::Callback,
            (false, true, false) => Form::Promise,
            _ => Form::Instance,
        };
        for node in semantic.nodes().iter() {
            let (span, hole) = match node.kind() {
                AstKind::ObjectProperty(property) if property.shorthand => {
                    (property.span, Hole::Shorthand)
                }
                AstKind::BindingProperty(property) if property.shorthand => {
                    (oxc_span::GetSpan::span(&property.key), Hole::Shorthand)
                }
                AstKind::IdentifierReference(name) => (name.span, Hole::Variable),
                AstKind::BindingIdentifier(name) => (name.span, Hole::Variable),
                _ => continue,
            };
            if span.source_text(code) == self.form.variable() {
                self.holes
                    .push((span.start as usize..span.end as usize, hole));
            }
        }
        // An import or a shorthand comes before the name within it, and so wins.
        self.holes.sort_by_key(|(range, _)| range.start);
        self.holes
            .dedup_by(|(later, _), (earlier, _)| later.start < earlier.end);
        None
    }
}

/// Each well-formed `<%path:variable%>`.
fn imports(text: &str) -> impl Iterator<Item = (Range<usize>, &str, &str)> {
    text.match_indices("<%").filter_map(|(start, _)| {
        let rest = &text[start + "<%".len()..];
        let inner = &rest[..rest.find('%')?];
        let (path, variable) = inner
            .split_once(':')
            .map(|(path, variable)| (path.trim(), variable.trim()))?;
        let is_name = variable
            .chars()
            .all(|c| c.is_alphanumeric() || "_$".contains(c));
        let is_whole = rest[inner.len()..].starts_with("%>") && is_name && !variable.is_empty();
        if !is_whole {
            return None;
        }
        let end = start + "<%".len() + inner.len() + "%>".len();
        Some((start..end, path, variable))
    })
}
