//! Fills the holes of a family's outlines with variables, which gives a template for each role.

use itertools::Itertools;

use crate::align::holes::{Margin, Part};
use crate::align::{self, Line};
use crate::column::Column;
use crate::companions::Purpose;
use crate::family::{Family, Role};
use crate::model::conditions::{Condition, condition};
use crate::model::pattern::{self, Filter, Pattern, Piece};
use crate::model::places::{self, Aptness, HOLE, Label, Language};
use crate::model::{Model, Rule};

/// Each hole is compared with each variable, and no plain definition comes of so many.
const MOST_DISTINCT_HOLES: usize = 200;

pub struct Template {
    pub path: Pattern,
    pub enabled: Condition,
    /// What takes the place of each `\n`, if any file has CRLF throughout.
    pub line_end: Option<Pattern>,
    pub blocks: Vec<(Condition, Pattern)>,
}

impl Template {
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        let blocks = self.blocks.iter().map(|(_, pattern)| pattern);
        blocks.chain([&self.path]).chain(&self.line_end)
    }
}

struct Hole {
    column: Column,
    label: Label,
    template: usize,
}

/// A piece of an outline, whose hole is a place in [`Outlines::holes`].
enum Item {
    Text(String),
    Hole { hole: usize, margin: Margin },
}

/// Lines that follow one another and that the same rows have.
struct Block {
    rows: Vec<usize>,
    label: Label,
    items: Vec<Item>,
}

struct Outline {
    rows: Vec<usize>,
    purpose: Purpose,
    path: usize,
    line_end: Option<usize>,
    blocks: Vec<Block>,
}

#[derive(Default)]
pub struct Outlines {
    /// No two have the same values.
    holes: Vec<Hole>,
    /// One for each role.
    outlines: Vec<Outline>,
}

impl Outlines {
    pub fn of(family: &Family, names: &Column) -> Option<Self> {
        let lines_of = |role: &Role| {
            let texts: Column = role
                .files
                .iter()
                .map(|file| Some(file.as_ref()?.with_plain_line_ends()))
                .collect();
            align::outline(&(0..texts.rows()).map(|row| texts.get(row)).collect_vec())
        };
        let mut all_lines: Vec<_> = family.roles.iter().map(lines_of).collect::<Option<_>>()?;
        align::joining::join_lone_holes(&mut all_lines, names);
        let mut all = Self::default();
        for (role, lines) in family.roles.iter().zip(&all_lines) {
            let files = || role.files.iter().map(Option::as_ref);
            let paths: Column = files().map(|file| Some(family.local_path(file?))).collect();
            let line_ends: Column = files().map(|file| Some(file?.line_end().into())).collect();
            let blocks = all.blocks(lines, Language::of_file(paths.values().next()?))?;
            let has_crlf = line_ends.constant() != Some("\n");
            let outline = Outline {
                rows: paths.cells().map(|(row, _)| row).collect(),
                purpose: role.purpose,
                path: all.hole(
                    paths,
                    Label::new(&format!("{} path", role.purpose.word()), Aptness::Partial),
                ),
                line_end: has_crlf
                    .then(|| all.hole(line_ends, Label::new("line end", Aptness::Exact))),
                blocks,
            };
            all.outlines.push(outline);
        }
        Some(all)
    }

    pub fn columns(&self) -> Vec<&Column> {
        self.holes.iter().map(|hole| &hole.column).collect()
    }

    fn hole(&mut self, column: Column, label: Label) -> usize {
        if let Some(known) = self.holes.iter().position(|hole| hole.column == column) {
            self.holes[known].label.improve(&label);
            return known;
        }
        self.holes.push(Hole {
            column,
            label,
            template: self.outlines.len(),
        });
        self.holes.len() - 1
    }

    fn blocks(&mut self, lines: &[Line], mut language: Language) -> Option<Vec<Block>> {
        let mut before = String::new();
        let mut blocks = Vec::new();
        for lines in lines.chunk_by(|one, next| one.rows == next.rows) {
            let (start, mut items) = (before.len(), Vec::new());
            for line in lines {
                for (at, part) in line.parts.iter().enumerate() {
                    items.push(match part {
                        Part::Text(text) => {
                            language = language.after(text);
                            Item::Text(text.clone())
                        }
                        Part::Hole(column) => {
                            let after: String = line.parts[at + 1..].iter().map(shown).collect();
                            let label = places::of_hole(column, &before, &after, language);
                            Item::Hole {
                                hole: self.hole(column.clone(), label),
                                margin: Margin::default(),
                            }
                        }
                        Part::Lines(column, margin) => Item::Hole {
                            hole: self.hole(column.clone(), language.label()),
                            margin: *margin,
                        },
                    });
                    before += shown(part);
                    if self.holes.len() > MOST_DISTINCT_HOLES {
                        return None;
                    }
                }
            }
            blocks.push(Block {
                rows: lines[0].rows.clone(),
                label: places::of_optional(&before[start..]),
                items,
            });
        }
        Some(blocks)
    }

    /// Adds the variables to `model`, which has only its name and its axes yet.
    pub fn fill(&self, model: &mut Model) -> Vec<Template> {
        let patterns = self.patterns(model);
        let everyone = (0..model.rows()).collect_vec();
        let mut templates = Vec::new();
        for (index, outline) in self.outlines.iter().enumerate() {
            let pattern_of = |item: &Item| match item {
                Item::Text(text) => pattern::of_text(text),
                Item::Hole { hole, margin } => indented(&patterns[*hole], *margin),
            };
            let label = Label::new(&format!("has {}", outline.purpose.word()), Aptness::Exact);
            let enabled = condition(model, &outline.rows, &everyone, &label, index);
            let blocks = outline.blocks.iter().map(|block| {
                let condition = condition(model, &block.rows, &outline.rows, &block.label, index);
                (condition, block.items.iter().flat_map(pattern_of).collect())
            });
            templates.push(Template {
                path: patterns[outline.path].clone(),
                enabled,
                line_end: outline.line_end.map(|hole| patterns[hole].clone()),
                blocks: blocks.collect(),
            });
        }
        templates
    }

    /// What fills each hole. Short values come first, so that longer ones can be made of them.
    fn patterns(&self, model: &mut Model) -> Vec<Pattern> {
        let order = |(_, hole): &(usize, &Hole)| {
            let capitals = hole
                .column
                .values()
                .flat_map(str::chars)
                .filter(|c| c.is_uppercase());
            (
                hole.column.mean_length(),
                std::cmp::Reverse(hole.column.count()),
                capitals.count(),
            )
        };
        let mut patterns = vec![Vec::new(); self.holes.len()];
        for (index, hole) in self.holes.iter().enumerate().sorted_by_cached_key(order) {
            patterns[index] = hole.fill(index, model);
            if let Ok(id) = pattern::variables_in(&patterns[index]).all_equal_value() {
                let is_whole = patterns[index].len() == 1;
                let aptness = hole.label.aptness.min(if is_whole {
                    Aptness::Exact
                } else {
                    Aptness::Vague
                });
                model.variables[id].label.improve(&Label {
                    aptness,
                    ..hole.label.clone()
                });
            }
        }
        patterns
    }
}

impl Hole {
    /// Its pattern, for which at most one variable is added.
    fn fill(&self, position: usize, model: &mut Model) -> Pattern {
        let column = &self.column;
        // Lines may have to be indented, which takes one variable for them all.
        let has_lines = column.values().any(|value| value.contains('\n'));
        if let Some(text) = column
            .constant()
            .filter(|text| !has_lines || text.trim().is_empty())
        {
            return pattern::of_text(text);
        }
        let usual = pattern::usual(column, &model.variables);
        let is_derived = usual
            .iter()
            .any(|(usual, _)| pattern::variables_in(usual).next().is_some());
        match usual {
            Some((usual, hits)) if hits == column.count() && !has_lines => usual,
            _ if !has_lines
                && !is_derived
                && let Some((start, rest, end)) =
                    pattern::without_known_end(column, &model.variables) =>
            {
                let has_variable = |side: &Pattern| pattern::variables_in(side).next().is_some();
                let mut label = self.label.clone();
                if has_variable(&start) {
                    label.name += "_end";
                } else if has_variable(&end) {
                    label.name += "_start";
                }
                let rest = Self {
                    column: rest,
                    label,
                    template: self.template,
                };
                [start, rest.fill(position, model), end].concat()
            }
            _ => {
                let rule = Rule::Listed {
                    usual: usual.map(|(pattern, _)| pattern),
                };
                let id = model.add(column.clone(), rule, self.label.clone(), self.template);
                model.variables[id].position = position;
                pattern::of_variable(id)
            }
        }
    }
}

fn shown(part: &Part) -> &str {
    match part {
        Part::Text(text) => text,
        _ => HOLE,
    }
}

fn indented(pattern: &Pattern, margin: Margin) -> Pattern {
    match pattern[..] {
        [Piece::Variable(id, Filter::None)] if margin.width > 0 => {
            vec![Piece::Variable(id, Filter::Indent(margin))]
        }
        _ => pattern.clone(),
    }
}
