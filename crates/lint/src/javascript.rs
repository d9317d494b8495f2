//! Parses the scripts of a finished page, so that code is judged in the function that it really runs in.

use std::ops::Deref;
use std::sync::Arc;

use itertools::Itertools;
use oxc_allocator::Allocator;
use oxc_ast::Comment;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::SourceType;
use wptsmith_core::diagnostic::{Diagnostic, Kind};
use wptsmith_core::source::{Source, Span};
use wptsmith_generate::definition::Cell;
use wptsmith_generate::draft::Page;
use wptsmith_generate::output::Role;
use wptsmith_javascript::nesting;

use crate::code_rules::MOST_ERRORS;
use crate::page::code::{SyntaxError, syntax_errors};
use crate::page::{Code, Document, Script};
use crate::rules::JS_SYNTAX;
use crate::scripts::{self, Region};
use crate::{
    Found, endings, exceptions, expected, folding, nested_tests, pixels, python_values, resources,
    script_tags, throws, worker, written,
};

/// One cell's part of a script that parses.
pub struct CellCode<'a> {
    /// It has only the nodes of that part.
    code: Code<'a>,
    pub page: &'a Page<'a>,
    pub cell: &'a Arc<Cell>,
    region: &'a Region<'a>,
}

impl<'a> Deref for CellCode<'a> {
    type Target = Code<'a>;

    fn deref(&self) -> &Code<'a> {
        &self.code
    }
}

impl<'a> CellCode<'a> {
    /// The parameter that holds this code.
    pub fn key(&self) -> &'static str {
        self.region.key
    }

    /// Whether `span` starts in this code, as opposed to the template's or another cell's.
    pub fn holds(&self, span: oxc_span::Span) -> bool {
        self.region.range.contains(&self.range(span).start)
    }

    pub fn comments(&self) -> impl Iterator<Item = &'a Comment> {
        let all = self.semantic.comments().iter();
        all.filter(|comment| self.holds(comment.span))
    }

    pub fn trace(&self, span: oxc_span::Span) -> Span {
        self.region.trace(self.range(span))
    }
}

pub fn check(page: &Page<'_>, found: &mut Found) {
    let text = str::from_utf8(&page.output.bytes).unwrap_or_default();
    let key = match (page.output.role, page.cells[0].variant.reference_key) {
        (Role::Test, _) => "code",
        // Any of its files may hold scripts, and its references are markup.
        _ if page.cells[0].vocabulary().has_markup => "code",
        (_, Some(key @ ("reference" | "html_reference"))) => key,
        _ => return,
    };
    let path = &page.output.path;
    let is_html = wptsmith_pages::name::is_html(path);
    if !crate::page::Page::can_be(path) {
        return;
    }
    if is_html && key != "html_reference" {
        let mut is_cut_short = false;
        for cell in page.cells {
            is_cut_short |= script_tags::check(cell, key, found);
        }
        if is_cut_short {
            return;
        }
    }
    let document = Document::of_file(path, text);
    let scripts = Script::all_in(path, text, &document);
    let within = match key {
        "html_reference" => std::iter::once(0..text.len()).collect_vec(),
        _ => scripts.iter().map(|script| script.range.clone()).collect(),
    };
    let mut keys = vec![key, "attributes"];
    keys.extend(page.cells[0].vocabulary().kind_of("setup").map(|_| "setup"));
    let regions = scripts::regions(text, &within, page.cells, &keys);
    for script in scripts.iter().filter(|script| !script.range.is_empty()) {
        // A placeholder of wptserve's may stand for any code.
        if !wptsmith_pages::name::has_substitutions(path)
            || !text[script.range.clone()].contains("{{")
        {
            analyse(page, text, script, key, &regions, found);
        }
    }
}

fn analyse(
    page: &Page<'_>,
    text: &str,
    script: &Script,
    key: &str,
    regions: &[Region<'_>],
    found: &mut Found,
) {
    let is_helper = page.output.role == Role::Support && script.range.len() == text.len();
    let parsed = script.parse(is_helper, |whole| {
        for region in regions {
            let code = CellCode {
                code: whole.within(&region.range),
                page,
                cell: region.cell,
                region,
            };
            worker::check(&code, found);
            pixels::check(&code, found);
            throws::check(&code, found);
            folding::check(&code, found);
            python_values::check(&code, found);
            exceptions::check(&code, found);
            endings::check(&code, found);
            nested_tests::check(&code, found);
            expected::check(&code, found);
            resources::note_literals(&code, found);
        }
    });
    if parsed.is_too_deep {
        let message = format!(
            "the JavaScript nests beyond the limit of {} levels",
            nesting::LIMIT
        );
        let first = &page.cells[0];
        found.report(first, JS_SYNTAX.at(first.variant.span_of(key), message));
        return;
    }
    if parsed.has_stopped {
        // After an open bracket, the parser fails only in the template's code or in the next cell's.
        let own = regions
            .iter()
            .filter(|region| matches!(region.key, "code" | "setup" | "reference"));
        let mut is_explained = false;
        for region in own {
            if script.range.contains(&region.range.start) {
                is_explained |= fails_alone(region, found);
            }
        }
        if is_explained {
            return;
        }
    }
    for error in parsed.errors.iter().take(MOST_ERRORS) {
        if let Some(region) = regions
            .iter()
            .find(|region| region.range.contains(&error.range.start))
        {
            found.report(
                region.cell,
                finding(region.cell, &region.trace(error.range.clone()), error),
            );
        } else {
            let place = Source::new(&page.output.path, text).span(error.range.clone());
            let (cell, cause) = cause_outside_code(page, script, &place, parsed.has_stopped);
            let note = match &page.output.origin.template {
                Some(template) => {
                    format!("it shows here, in the page from the template `{template}`")
                }
                None => "it shows here, in the generated file".into(),
            };
            found.report(cell, finding(cell, &cause, error).related(&place, note));
        }
    }
}

/// What to blame for an error at `place` of a page: a parameter on that line, the template that has the line, or the definition.
fn cause_outside_code<'a>(
    page: &Page<'a>,
    script: &Script,
    place: &Span,
    stops_parser: bool,
) -> (&'a Arc<Cell>, Span) {
    let text = place.source().text();
    let start = place.line_start();
    let line = place.line_text();
    let parameters = scripts::regions(
        text,
        std::slice::from_ref(&script.range),
        page.cells,
        &["attributes", "desc"],
    );
    let is_on_line =
        |region: &&Region<'_>| region.range.start <= start + line.len() && start < region.range.end;
    if let Some(region) = parameters.iter().find(is_on_line) {
        return (region.cell, region.cell.variant.span_of(region.key).clone());
    }
    let cell = &page.cells[0];
    let in_template = || {
        let source = cell
            .variant
            .engine
            .templates()
            .own(page.output.origin.template.as_ref()?)?;
        let (at, _) = source.text().match_indices(line).exactly_one().ok()?;
        Some(source.span(
            at + place.range().start - start..at + (place.range().end - start).min(line.len()),
        ))
    };
    if stops_parser && let Some(span) = in_template() {
        return (cell, span);
    }
    if page.cells[0].vocabulary().has_markup
        && let Some(span) = written::line_like(page, line)
    {
        return (cell, span);
    }
    (cell, page.output.origin.definition.clone())
}

/// Reports what stops the parser in a parameter's own text, where `await` and `return` are taken on trust.
fn fails_alone(Region { cell, key, .. }: &Region<'_>, found: &mut Found) -> bool {
    let code = cell.text(key).ok().flatten().unwrap_or_default();
    let allocator = Allocator::default();
    let options = ParseOptions {
        allow_return_outside_function: true,
        ..ParseOptions::default()
    };
    let parsed = Parser::new(&allocator, &code, SourceType::mjs())
        .with_options(options)
        .parse();
    if !parsed.panicked {
        return false;
    }
    let Some(error) = syntax_errors!(parsed.diagnostics, std::convert::identity).next() else {
        return false;
    };
    if let Some(cause) = folding::behind_syntax_error(cell, key) {
        found.report(cell, cause);
        return true;
    }
    let last = code.floor_char_boundary(code.trim_end().len().saturating_sub(1));
    found.report(
        cell,
        finding(
            cell,
            &cell.trace(key, error.range.start.min(last)..error.range.end),
            &error,
        ),
    );
    true
}

fn finding(cell: &Arc<Cell>, span: &Span, error: &SyntaxError) -> Diagnostic {
    let message = error
        .message
        .trim_end_matches('.')
        .replace("`EOF`", "the end of the code");
    let finding = JS_SYNTAX.at(span, format!("invalid JavaScript: {message}"));
    let is_promise_test = cell.text("test_type").ok().flatten().as_deref() == Some("promise");
    // The parser's errors have only a wording. The user's names never come first in it.
    let says = |start: &str| message.starts_with(start);
    if (says("`await` is only allowed") || says("`for await` loops are only allowed"))
        && !is_promise_test
    {
        finding
            .of_kind(Kind::MisplacedAwait)
            .help("set `test_type: promise`")
    } else if matches!(span.text(), "canvas" | "ctx" | "t")
        && says(&format!(
            "Identifier `{}` has already been declared",
            span.text()
        ))
    {
        finding.help("the template declares it; choose another name")
    } else {
        finding
    }
}
