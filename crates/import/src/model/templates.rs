//! Fills the holes of a family's outlines with variables, and gives lines that only some files have their conditions.

use itertools::Itertools;

use crate::align::holes::{Margin, Part};
use crate::align::{self, Line, tokens};
use crate::column::Column;
use crate::family::{Family, Purpose, Role};
use crate::model::pattern::{self, Filter, Pattern, Piece};
use crate::model::places::{self, Aptness, HOLE, Label, Language};
use crate::model::{Id, Model, Rule, Variable};

/// Each hole is compared with each variable, and no plain definition comes of so many.
const MOST_DISTINCT_HOLES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Always,
    Flag(Id),
    NotFlag(Id),
    Defined(Id),
    /// Whether a variable has the value that it has in this row.
    Compared {
        id: Id,
        row: usize,
        is_equal: bool,
    },
}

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
        let mut all_lines = family.roles.iter().map(lines_of).collect_vec();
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
            patterns[index] = hole.fill(&hole.column, index, model);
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
    /// A pattern for `column`, which is the whole or a part of this hole. It adds at most one variable.
    fn fill(&self, column: &Column, position: usize, model: &mut Model) -> Pattern {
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
                [start, self.fill(&rest, position, model), end].concat()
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

/// What holds in `rows` and in no other of the rows `among`. It adds a flag only if no variable tells that yet.
fn condition(
    model: &mut Model,
    rows: &[usize],
    among: &[usize],
    label: &Label,
    template: usize,
) -> Condition {
    if rows == among {
        return Condition::Always;
    }
    let has = |row: &usize| rows.binary_search(row).is_ok();
    for (id, variable) in model.variables.iter().enumerate() {
        let agrees = |holds: fn(Option<&str>) -> Option<bool>| {
            among
                .iter()
                .all(|row| holds(variable.column.get(*row)) == Some(has(row)))
        };
        if variable.is_flag && agrees(|value| Some(value? == "true")) {
            return Condition::Flag(id);
        } else if variable.is_flag && agrees(|value| Some(value? == "false")) {
            return Condition::NotFlag(id);
        } else if matches!(variable.rule, Rule::Listed { usual: None })
            && agrees(|value| Some(value.is_some()))
        {
            return Condition::Defined(id);
        }
    }
    if let Some(comparison) = comparison(model, rows, among) {
        return comparison;
    }
    let column = Column::of_rows(
        model.rows(),
        among.iter().map(|row| (*row, has(row).to_string())),
    );
    let usual = pattern::of_text(&(2 * rows.len() > among.len()).to_string());
    let id = model.add(
        column,
        Rule::Listed { usual: Some(usual) },
        label.clone(),
        template,
    );
    model.variables[id].is_flag = true;
    model.variables[id].position = usize::MAX;
    Condition::Flag(id)
}

/// A test for one word of a variable with few values, if that picks out `rows`. For a single row it would hold by chance.
fn comparison(model: &Model, rows: &[usize], among: &[usize]) -> Option<Condition> {
    const LONGEST_WORD: usize = 24;
    let others = among
        .iter()
        .copied()
        .filter(|row| rows.binary_search(row).is_err())
        .collect_vec();
    let picks_out = |column: &Column, picked: &[usize], rest: &[usize]| {
        let is_word = |value: &&str| {
            value.len() <= LONGEST_WORD
                && value.starts_with(char::is_alphabetic)
                && tokens::split(value).len() == 1
        };
        column.get(picked[0]).filter(is_word).is_some_and(|word| {
            picked.iter().all(|row| column.get(*row) == Some(word))
                && rest
                    .iter()
                    .all(|row| column.get(*row).is_some_and(|own| own != word))
        })
    };
    let compare = |(id, variable): (Id, &Variable)| {
        let column = &variable.column;
        let sides = [(rows, &others[..], true), (&others[..], rows, false)];
        let (picked, _, is_equal) = sides
            .into_iter()
            .find(|(picked, rest, _)| picks_out(column, picked, rest))?;
        (!variable.is_flag && 2 * column.distinct().len() <= column.count()).then_some(
            Condition::Compared {
                id,
                row: picked[0],
                is_equal,
            },
        )
    };
    (rows.len().min(others.len()) >= 2)
        .then(|| model.variables.iter().enumerate().find_map(compare))?
}
