//! Where a generated file or test comes from.

mod lookup;
mod values;

use std::collections::BTreeMap;
use std::sync::Mutex;

use itertools::Itertools;
use serde_yaml::Mapping;
use wptsmith_core::diagnostic::{Result, counted};
use wptsmith_core::source::{Span, display_path};
use wptsmith_core::threads::lock;
use wptsmith_generate::draft::Page;
use wptsmith_generate::output::{Origin, Output, Role};
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::Workspace;

use crate::explain::values::Row;

const EXCERPT_LINES: usize = 40;

/// Describes the test that `query` means. If it means several, they are listed and the first is described.
pub fn explain(plan: &Plan, query: &str) -> Result<String> {
    let asked = lookup::find(plan, query)?;
    let origin = &asked[0].origin;
    let mut lines = Vec::new();
    let tests = asked
        .iter()
        .map(|output| &output.origin)
        .unique_by(|one| (&one.test, one.definition.sort_key()));
    let tests = tests.collect_vec();
    if tests.len() > 1 {
        lines.push(format!(
            "`{query}` fits {}. The first is explained below.",
            counted(tests.len(), "test")
        ));
        lines.extend(
            tests
                .iter()
                .map(|test| format!("  {}  ({})", test.test, test.definition)),
        );
        lines.push(String::new());
    }
    if asked[0].role == Role::Resource {
        lines.push(format!("File:         {}", shown(plan, asked[0])));
        lines.push(format!(
            "Copied from:  {}",
            origin.definition.source().name()
        ));
        return Ok(lines.join("\n"));
    }

    let asked = asked
        .iter()
        .copied()
        .filter(|output| is_same_test(&output.origin, origin))
        .collect_vec();
    let Details { extent, rows } = details(&plan.workspace, &asked)?;
    lines.push(format!("Test:         {}", origin.test));
    lines.push(format!("Definition:   {}", origin.definition));
    if !origin.variant.is_empty() {
        lines.push(format!("Variant:      {}", origin.variant));
    }
    let targets = asked
        .iter()
        .filter_map(|output| output.origin.target)
        .sorted()
        .dedup()
        .collect_vec();
    if let Some(first) = targets.first() {
        let (initial, rest) = first.kind.split_at(1);
        let label = format!("{}{rest}:", initial.to_uppercase());
        lines.push(format!(
            "{label:14}{}",
            targets.iter().map(|target| target.name).join(", ")
        ));
    }
    let suite = origin.suite.describe();
    let defaults = plan.workspace.default_templates(origin.suite);
    for template in asked
        .iter()
        .filter_map(|output| output.origin.template.as_ref())
        .unique()
    {
        let folder = (suite.templates_folder)(&plan.workspace);
        let shown = match folder.map(|folder| folder.join(template)) {
            Some(path) if plan.workspace.sources.is_file(&path) => display_path(&path),
            _ if defaults.iter().any(|(name, _)| name == template) => {
                format!("{template} (embedded)")
            }
            _ => template.to_string(),
        };
        lines.push(format!("Template:     {shown}"));
    }

    lines.push(String::new());
    lines.extend(excerpt(extent.as_ref().unwrap_or(&origin.definition)));
    lines.push("\nFiles:".into());
    let files = plan
        .outputs
        .iter()
        .filter(|output| is_same_test(&output.origin, origin));
    lines.extend(files.map(|output| format!("  {}  ({})", shown(plan, output), described(output))));
    let (shared, rows) = values::factor(rows);
    lines.push(section("Parameters", &shared));
    lines.extend(
        rows.iter()
            .map(|row| section(&format!("For {}", row.label), &row.parameters)),
    );
    Ok(lines.join("\n"))
}

/// What one generated file was made from.
pub struct Recipe {
    /// The numbered lines of its definition.
    pub excerpt: String,
    /// As YAML.
    pub parameters: String,
}

pub fn recipe(plan: &Plan, output: &Output) -> Result<Recipe> {
    let definition = &output.origin.definition;
    // Its own file is much quicker to plan than all, but in some suites that gives nothing alone.
    let own_file = plan
        .workspace
        .clone()
        .with_files(vec![definition.source().name().into()]);
    let Details { extent, rows } = match details(&own_file, &[output]) {
        Ok(found) if !found.rows.is_empty() => found,
        _ => details(&plan.workspace, &[output])?,
    };
    let (shared, rows) = values::factor(rows);
    let cells = rows
        .iter()
        .map(|row| section(&format!("For {}", row.label), &row.parameters));
    Ok(Recipe {
        excerpt: excerpt(extent.as_ref().unwrap_or(definition)).join("\n"),
        parameters: as_yaml(&shared) + &cells.format("\n").to_string(),
    })
}

pub fn is_same_test(a: &Origin, b: &Origin) -> bool {
    a.test == b.test && a.variant == b.variant && a.definition.sort_key() == b.definition.sort_key()
}

struct Details {
    /// The whole definition.
    extent: Option<Span>,
    rows: Vec<Row>,
}

/// A plan keeps no parameters, so this plans again and looks at the pages of the wanted files.
fn details(workspace: &Workspace, asked: &[&Output]) -> Result<Details> {
    let (extent, rows) = (Mutex::new(None), Mutex::new(BTreeMap::new()));
    let inspect = |page: &Page<'_>| {
        let own = &page.output.origin;
        let fits = |output: &&Output| {
            is_same_test(own, &output.origin) && own.target == output.origin.target
        };
        if matches!(page.output.role, Role::Test | Role::Support) && asked.iter().any(fits) {
            *lock(&extent) = page
                .cells
                .first()
                .map(|cell| cell.variant.definition.node.span().clone());
            let own_rows = values::rows(page);
            lock(&rows).insert((own.target, page.output.path.clone()), own_rows);
        }
    };
    Plan::inspected(workspace, &inspect)?;
    let rows = std::mem::take(&mut *lock(&rows))
        .into_values()
        .flatten()
        .collect();
    Ok(Details {
        extent: lock(&extent).take(),
        rows,
    })
}

/// The numbered lines from the start of `span` for as long as they belong to it.
fn excerpt(span: &Span) -> Vec<String> {
    let (source, first) = (span.source(), span.line());
    let mut lines = source.text()[source.line_starts()[first - 1]..].lines();
    let head = lines.next().unwrap_or_default();
    let indent = |line: &str| line.len() - line.trim_start().len();
    let belongs = |line: &&str| {
        // A key's list may stand at the key's own indentation.
        let is_own_item =
            !head.trim_start().starts_with('-') && line[indent(line)..].starts_with('-');
        line.trim().is_empty()
            || indent(line) > indent(head)
            || (is_own_item && indent(line) == indent(head))
    };
    let mut lines = std::iter::once(head)
        .chain(lines.take_while(belongs))
        .collect_vec();
    while lines.pop_if(|line| line.trim().is_empty()).is_some() {}
    let numbered = lines
        .iter()
        .zip(first..)
        .map(|(line, number)| format!("{number:5} | {line}").trim_end().to_owned());
    let more = lines.len().saturating_sub(EXCERPT_LINES);
    let more = (more > 0).then(|| format!("      … {}", counted(more, "more line")));
    numbered.take(EXCERPT_LINES).chain(more).collect()
}

fn shown(plan: &Plan, output: &Output) -> String {
    display_path(&plan.workspace.output_root().join(&output.path))
}

fn described(output: &Output) -> String {
    let target = output.origin.target.map(|target| target.name);
    [
        Some(output.role.name()),
        target,
        output.origin.template.as_deref(),
    ]
    .into_iter()
    .flatten()
    .join(", ")
}

fn as_yaml(parameters: &Mapping) -> String {
    serde_yaml::to_string(parameters).unwrap_or_else(|error| format!("# {error}"))
}

fn section(title: &str, parameters: &Mapping) -> String {
    let yaml = as_yaml(parameters);
    format!(
        "\n{title}:\n{}",
        yaml.lines()
            .map(|line| format!("  {line}").trim_end().to_owned())
            .join("\n")
    )
}
