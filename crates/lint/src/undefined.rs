//! Undefined values that are printed.
//!
//! Each template is rendered again with a filter after every variable whose value would be printed.
//! So only the branches that were taken count, and `default` and `is defined` work as ever.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use itertools::Itertools;
use minijinja::Value;
use minijinja::machinery::ast::{BinOpKind, CallArg, Expr, Stmt};
use minijinja::machinery::parse;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::source::Span;
use wptsmith_core::threads::lock;
use wptsmith_core::yaml::Data;
use wptsmith_generate::definition::Cell;
use wptsmith_generate::draft::Page;
use wptsmith_jinja::{Engine, Replay, Scope, Slot, nearest_attribute};

use crate::Found;
use crate::reads::jinja_strings;
use crate::rules::UNDEFINED_VARIABLE;

const FILTER: &str = "wptsmith_printed";

/// A variable, perhaps with attributes, in the text of a template.
#[derive(Clone)]
struct Probe {
    template: String,
    range: Range<usize>,
    expression: String,
}

thread_local! {
    /// The probes that have met an undefined value in this thread's current rendering.
    static HITS: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

#[derive(Default)]
pub struct Observer {
    replay: OnceLock<Replay>,
    probes: Arc<Mutex<Vec<Probe>>>,
}

impl Observer {
    pub fn check(&self, page: &Page<'_>, found: &mut Found) {
        let (Some(first), Some(template)) = (page.cells.first(), &page.output.origin.template)
        else {
            return;
        };
        // There, the generator has refused it already.
        if first.engine().is_strict() {
            return;
        }
        let replay = self
            .replay
            .get_or_init(|| self.instrumented(first.engine()));
        replay.page(
            template,
            page.context.clone(),
            (first.variant.definition.cells == 1).then(|| first.scope()),
        );
        self.report(replay, first, found);
        for cell in page.cells {
            let values = cell
                .keys()
                .filter(|key| *key != "variants")
                .filter_map(|key| cell.variant.entry(key));
            for node in values.flat_map(|entry| jinja_strings(&entry.value)) {
                let slot = Slot::Rendered(node.id());
                if cell.own_memo().has(slot) || cell.shared_memo().has(slot) {
                    replay.parameter(cell.scope(), node);
                }
            }
            self.report(replay, cell, found);
        }
    }

    fn instrumented(&self, engine: &Engine) -> Replay {
        let probes = Arc::clone(&self.probes);
        let syntax = engine.environment().syntax().clone();
        let mut replay = engine.replay(move |name, text| {
            let mut ranges = Vec::new();
            if let Ok(template) = parse(&text, name, syntax.clone()) {
                in_statement(&template, &mut ranges);
            }
            ranges.sort_by_key(|range| range.end);
            let mut probes = lock(&probes);
            let mut rewritten = String::new();
            let mut copied = 0;
            for range in ranges {
                rewritten += &format!("{}|{FILTER}({})", &text[copied..range.end], probes.len());
                copied = range.end;
                probes.push(Probe {
                    template: name.into(),
                    expression: text[range.clone()].into(),
                    range,
                });
            }
            rewritten + &text[copied..]
        });
        replay
            .environment
            .add_filter(FILTER, |value: Value, probe: usize| {
                if value.is_undefined() {
                    HITS.with_borrow_mut(|hits| hits.push(probe));
                }
                value
            });
        replay
    }

    fn report(&self, replay: &Replay, cell: &Arc<Cell>, found: &mut Found) {
        for index in HITS.take().into_iter().unique() {
            let probe = lock(&self.probes)[index].clone();
            if let Some(finding) = judge(replay, cell, probe) {
                found.report(cell, finding);
            }
        }
    }
}

fn judge(replay: &Replay, cell: &Arc<Cell>, probe: Probe) -> Option<Diagnostic> {
    let Probe {
        template,
        range,
        expression,
    } = probe;
    // A page template prints an optional parameter as nothing on purpose.
    let name = expression.rsplit('.').next().unwrap_or_default();
    if replay.is_file(&template) && cell.vocabulary().kind_of(name).is_some() {
        return None;
    }
    let span = replay.locate(&template, range)?;
    let finding = UNDEFINED_VARIABLE.at(
        &span,
        format!("`{expression}` is undefined, so it prints as nothing"),
    );
    let finding = finding.help(format!(
        "if that is meant, write `{expression} | default('')`"
    ));
    match cell
        .variant
        .definition
        .layers()
        .find_map(|layer| layer.entry(&expression))
    {
        // It is usual for only some variants to add a statement or a suffix. A missing operand is a mistake.
        Some(entry) => {
            let is_number = matches!(entry.value.data(), Data::Int(_) | Data::Float(_));
            if !is_operand(&span, is_number) {
                return None;
            }
            Some(finding.related(entry.key.span(), "another variant sets it here"))
        }
        None => Some(
            match nearest_attribute(&cell.scope().context(), &expression) {
                Some(meant) => finding.help(format!("did you mean `{meant}`?")),
                None => finding.suggest(&expression, cell.keys()),
            },
        ),
    }
}

/// Whether the `{{ … }}` around `span` is all of a string, an argument or an assigned value. A number need only start one.
fn is_operand(span: &Span, is_number: bool) -> bool {
    let (before, after) = span.source().text().split_at(span.range().start);
    let before = before
        .rsplit_once("{{")
        .map_or("", |(text, _)| text.trim_end_matches(' '));
    let after = after
        .split_once("}}")
        .map_or("", |(_, text)| text.trim_start_matches(' '));
    // Quotes straight after a key are YAML's own.
    let is_whole_parameter = before.rsplit('\n').next().is_some_and(|line| {
        let key = line
            .strip_suffix(['\'', '"'])
            .and_then(|line| line.strip_suffix(": "));
        key.is_some_and(|key| !key.trim_start_matches([' ', '-']).contains(' '))
    });
    let ends_operand = is_number || after.starts_with(['\'', '"', ')', ',', ';']);
    before.ends_with(['\'', '"', '(', ',', '=']) && ends_operand && !is_whole_parameter
}

fn in_statement(statement: &Stmt<'_>, ranges: &mut Vec<Range<usize>>) {
    let bodies: [&[Stmt<'_>]; 2] = match statement {
        Stmt::EmitExpr(emit) => return printed(&emit.expr, ranges),
        Stmt::Set(set) if matches!(&set.expr, Expr::BinOp(pair) if matches!(pair.op, BinOpKind::Concat)) =>
        {
            return printed(&set.expr, ranges);
        }
        Stmt::Template(block) => [&block.children, &[]],
        Stmt::ForLoop(block) => [&block.body, &block.else_body],
        Stmt::IfCond(block) => [&block.true_body, &block.false_body],
        Stmt::WithBlock(block) => [&block.body, &[]],
        Stmt::SetBlock(block) => [&block.body, &[]],
        Stmt::AutoEscape(block) => [&block.body, &[]],
        Stmt::FilterBlock(block) => [&block.body, &[]],
        Stmt::Block(block) => [&block.body, &[]],
        Stmt::Macro(block) => [&block.body, &[]],
        Stmt::CallBlock(block) => [&block.macro_decl.body, &[]],
        _ => return,
    };
    for inner in bodies.into_iter().flatten() {
        in_statement(inner, ranges);
    }
}

/// Collects the variables whose values end up in the text of `expression`.
fn printed(expression: &Expr<'_>, ranges: &mut Vec<Range<usize>>) {
    let parts: Vec<&Expr<'_>> = match expression {
        Expr::Var(_) | Expr::GetAttr(_) | Expr::GetItem(_) => {
            return ranges.extend(path_range(expression));
        }
        Expr::Filter(filter) => match filter.name {
            "default" | "d" => values(&filter.args).take(1).collect(),
            "format" => filter.expr.iter().chain(values(&filter.args)).collect(),
            "length" | "count" => Vec::new(),
            _ => filter.expr.iter().collect(),
        },
        Expr::BinOp(pair) => match pair.op {
            BinOpKind::Concat => vec![&pair.left, &pair.right],
            BinOpKind::ScOr | BinOpKind::ScAnd | BinOpKind::Rem => vec![&pair.right],
            _ => Vec::new(),
        },
        Expr::IfExpr(choice) => choice
            .false_expr
            .iter()
            .chain([&choice.true_expr])
            .collect(),
        Expr::List(list) => list.items.iter().collect(),
        Expr::Tuple(tuple) => tuple.items.iter().collect(),
        Expr::Call(call) if matches!(&call.expr, Expr::GetAttr(method) if method.name == "format") => {
            values(&call.args).collect()
        }
        _ => Vec::new(),
    };
    for part in parts {
        printed(part, ranges);
    }
}

fn values<'a, 'b>(arguments: &'a [CallArg<'b>]) -> impl Iterator<Item = &'a Expr<'b>> {
    arguments.iter().filter_map(|argument| match argument {
        CallArg::Pos(value) | CallArg::Kwarg(_, value) => Some(value),
        _ => None,
    })
}

/// The text of `name`, `name.attribute` or `name[item]`, to any depth.
fn path_range(expression: &Expr<'_>) -> Option<Range<usize>> {
    let (start, span) = match expression {
        Expr::Var(variable) => (variable.span().start_offset as usize, variable.span()),
        Expr::GetAttr(access) => (path_range(&access.expr)?.start, access.span()),
        Expr::GetItem(access) => (path_range(&access.expr)?.start, access.span()),
        _ => return None,
    };
    Some(start..span.end_offset as usize)
}
