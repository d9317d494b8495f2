//! A script that has been parsed, for the rules that read JavaScript.

use std::ops::Range;

use oxc_allocator::Allocator;
use oxc_ast::ast::{CallExpression, IdentifierReference};
use oxc_parser::{ParseOptions, Parser};
use oxc_semantic::{AstNode, Semantic, SemanticBuilder};
use oxc_span::{GetSpan, SourceType, Span};
use wptsmith_javascript::nesting;

use crate::page::Script;

pub struct Code<'a> {
    pub semantic: &'a Semantic<'a>,
    /// In the order of their starts.
    pub nodes: Vec<&'a AstNode<'a>>,
    pub script: &'a Script,
}

pub struct SyntaxError {
    pub message: String,
    /// Within the page.
    pub range: Range<usize>,
}

/// What there is to say about a script, besides its [`Code`].
#[derive(Default)]
pub struct Parse {
    pub errors: Vec<SyntaxError>,
    /// Whether the parser gave up, so that there was no code to look at.
    pub has_stopped: bool,
    /// Whether it nests too deeply to be parsed at all.
    pub is_too_deep: bool,
}

/// The parser's own type for errors belongs to a crate that need not be named here.
macro_rules! syntax_errors {
    ($diagnostics:expr, $in_page:expr) => {
        $diagnostics.iter().map(|error| {
            let label = error.labels.iter().max_by_key(|label| label.offset());
            let (start, length) = label.map_or((0, 0), |label| {
                (label.offset() as usize, label.len() as usize)
            });
            SyntaxError {
                message: error.message.to_string(),
                range: $in_page(start)..$in_page(start + length),
            }
        })
    };
}
pub(crate) use syntax_errors;

impl Script {
    /// Calls `look` unless the parser gives up. Only the page that loads a helper knows whether that is a module.
    pub fn parse(&self, is_helper: bool, look: impl FnOnce(Code<'_>) + Send) -> Parse {
        let too_deep = Parse {
            has_stopped: true,
            is_too_deep: true,
            ..Parse::default()
        };
        nesting::with_stack_for(&self.code, || self.parse_here(is_helper, look)).unwrap_or(too_deep)
    }

    fn parse_here(&self, is_helper: bool, look: impl FnOnce(Code<'_>)) -> Parse {
        let source_type = match (self.is_module, is_helper) {
            (true, _) => SourceType::mjs(),
            (false, true) => SourceType::unambiguous(),
            (false, false) => SourceType::script(),
        };
        let options = ParseOptions {
            parse_regular_expression: true,
            preserve_parens: false,
            ..ParseOptions::default()
        };
        let allocator = Allocator::default();
        let parser = Parser::new(&allocator, &self.code, source_type);
        let parsed = parser.with_options(options).parse();
        let in_page = |offset| self.in_page(offset);
        let mut errors: Vec<_> = syntax_errors!(parsed.diagnostics, in_page).collect();
        if !parsed.panicked {
            let built = SemanticBuilder::new()
                .with_check_syntax_error(true)
                .with_build_nodes(true)
                .build(&parsed.program);
            errors.extend(syntax_errors!(built.diagnostics, in_page));
            let mut nodes: Vec<_> = built.semantic.nodes().iter().collect();
            nodes.sort_by_key(|node| node.span().start);
            look(Code {
                semantic: &built.semantic,
                nodes,
                script: self,
            });
        }
        Parse {
            errors,
            has_stopped: parsed.panicked,
            is_too_deep: false,
        }
    }
}

impl<'a> Code<'a> {
    /// The same, with only the nodes that start in this stretch of the page.
    pub fn within(&self, range: &Range<usize>) -> Self {
        let index = |at| {
            self.nodes
                .partition_point(|node| self.range(node.span()).start < at)
        };
        Self {
            nodes: self.nodes[index(range.start)..index(range.end)].to_vec(),
            ..*self
        }
    }

    /// The nodes that lie within `span`.
    pub fn nodes_in(&self, span: Span) -> impl Iterator<Item = &'a AstNode<'a>> {
        let first = self
            .nodes
            .partition_point(|node| node.span().start < span.start);
        let rest = self.nodes[first..].iter().copied();
        rest.take_while(move |node| node.span().start < span.end)
            .filter(move |node| node.span().end <= span.end)
    }

    pub fn calls(&self) -> impl Iterator<Item = (&'a AstNode<'a>, &'a CallExpression<'a>)> {
        let nodes = self.nodes.iter();
        nodes.filter_map(|node| Some((*node, node.kind().as_call_expression()?)))
    }

    pub fn text(&self, span: Span) -> &'a str {
        span.source_text(self.semantic.source_text())
    }

    /// Where `span` lies in the page.
    pub fn range(&self, span: Span) -> Range<usize> {
        self.script.in_page(span.start as usize)..self.script.in_page(span.end as usize)
    }

    /// The innermost function that holds `node`.
    pub fn function_around(&self, node: &AstNode<'_>) -> Option<&'a AstNode<'a>> {
        let mut ancestors = self.semantic.nodes().ancestors(node.id());
        ancestors.find(|ancestor| ancestor.kind().is_function_like())
    }

    /// Nothing if this script does not declare the name.
    pub fn declaration_of(&self, name: &IdentifierReference<'_>) -> Option<&'a AstNode<'a>> {
        let reference = self.semantic.scoping().get_reference(name.reference_id());
        Some(self.semantic.symbol_declaration(reference.symbol_id()?))
    }
}
