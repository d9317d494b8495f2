//! Finding the line of a template that wrote a line of a page, by the text around its expressions.

use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;
use wptsmith_core::diagnostic::Result;
use wptsmith_core::source::Source;
use wptsmith_generate::output::Output;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::suite::Suite;
use wptsmith_jinja::Templates;

/// Less text than this proves nothing, unless it is the whole line.
const LEAST_TEXT: usize = 6;

/// One line of a template.
pub struct Pattern {
    pub file: Arc<str>,
    pub line: usize,
    pieces: Vec<Piece>,
}

struct Piece {
    text: String,
    /// It is inside an `if` or `for` that starts on this line.
    is_optional: bool,
}

impl Pattern {
    /// How much of `line` this pattern's own text explains, if it can have written it.
    pub fn fit(&self, line: &str) -> Option<usize> {
        let (mut rest, mut length) = (line, 0);
        for piece in &self.pieces {
            match rest.split_once(&piece.text) {
                Some((_, after)) => {
                    rest = after;
                    length += piece.text.len();
                }
                None if piece.is_optional => {}
                None => return None,
            }
        }
        let is_whole_line = length > 0 && length == line.trim().len();
        if length < LEAST_TEXT && !is_whole_line {
            return None;
        }
        Some(length)
    }
}

pub struct Template {
    pub file: String,
    /// Its own lines, and those of what it imports or includes.
    pub patterns: Vec<Pattern>,
    /// How many files it writes.
    pub uses: usize,
}

/// The templates that a plan uses.
pub struct Library<'a>(HashMap<(&'static str, &'a str), Template>);

impl<'a> Library<'a> {
    pub fn new(plan: &'a Plan) -> Result<Self> {
        let mut library = HashMap::default();
        for suite in plan.workspace.suites.iter().copied() {
            let folder = (suite.describe().templates_folder)(&plan.workspace);
            let templates = Templates::load(
                &plan.workspace.sources,
                folder.as_deref(),
                &plan.workspace.default_templates(suite),
            )?;
            let own = plan
                .outputs
                .iter()
                .filter(|output| output.origin.suite == suite);
            for (name, uses) in own
                .filter_map(|output| output.origin.template.as_deref())
                .counts()
            {
                let sources = with_imports(&templates, name);
                let file = sources
                    .first()
                    .map_or(name, |source| source.name())
                    .to_owned();
                let patterns = sources
                    .iter()
                    .flat_map(|source| patterns(source, suite))
                    .collect();
                library.insert(
                    (suite.name(), name),
                    Template {
                        file,
                        patterns,
                        uses,
                    },
                );
            }
        }
        Ok(Self(library))
    }

    pub fn template_of(&self, output: &'a Output) -> Option<&Template> {
        self.0.get(&(
            output.origin.suite.name(),
            output.origin.template.as_deref()?,
        ))
    }
}

fn with_imports<'a>(templates: &'a Templates, name: &'a str) -> Vec<&'a Arc<Source>> {
    let (mut names, mut sources) = (vec![name], Vec::new());
    let mut next = 0;
    while let Some(&name) = names.get(next) {
        next += 1;
        let Some(Ok(source)) = templates.get(name) else {
            continue;
        };
        let is_quoted = |other: &str| {
            ['"', '\'']
                .iter()
                .any(|q| source.text().contains(&format!("{q}{other}{q}")))
        };
        let found = templates
            .names()
            .filter(|other| !names.contains(other) && is_quoted(other))
            .collect_vec();
        names.extend(found);
        sources.push(source);
    }
    sources
}

fn patterns(source: &Source, suite: Suite) -> Vec<Pattern> {
    let variable = suite.describe().habits.placeholder_marks;
    let tags = [variable, ("{%", "%}"), ("{#", "#}")];
    let file: Arc<str> = source.name().into();
    let mut patterns = Vec::new();
    // The end of a tag that an earlier line opened.
    let mut awaited: Option<&str> = None;
    for (index, mut rest) in source.text().lines().enumerate() {
        let (mut pieces, mut depth) = (Vec::new(), 0_usize);
        while !rest.is_empty() {
            if let Some(end) = awaited {
                let Some((_, after)) = rest.split_once(end) else {
                    break;
                };
                rest = after;
                awaited = None;
            }
            let tag = rest.match_indices(['{', '[', '%']).find_map(|(at, _)| {
                tags.iter()
                    .find(|(start, _)| rest[at..].starts_with(start))
                    .map(|tag| (at, *tag))
            });
            let text = rest[..tag.map_or(rest.len(), |(at, _)| at)].trim();
            if !text.is_empty() {
                pieces.push(Piece {
                    text: text.to_owned(),
                    is_optional: depth > 0,
                });
            }
            let Some((at, (start, end))) = tag else { break };
            rest = &rest[at + start.len()..];
            awaited = Some(end);
            match rest
                .trim_start_matches(['-', '+', ' '])
                .split(|c: char| !c.is_alphabetic())
                .next()
            {
                Some("if" | "for") if start == "{%" => depth += 1,
                Some("endif" | "endfor") if start == "{%" => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        if !pieces.is_empty() {
            patterns.push(Pattern {
                file: Arc::clone(&file),
                line: index + 1,
                pieces,
            });
        }
    }
    patterns
}
