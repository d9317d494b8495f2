//! Which selections remain after overriding and excluding.
//!
//! WPT's patterns stand for over a million selections, of which a few thousand remain. So each pattern is taken as a
//! region, later patterns and exclusions are subtracted from it, and only what is left is listed.

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::limits;

use crate::suites::security::axes::Pattern;
use crate::suites::security::axis::Axis;
use crate::suites::security::fields;
use crate::suites::security::region::{Region, Selection};
use crate::suites::security::spec::{Section, Spec};

/// Where a pattern stands in its spec.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub section: usize,
    pub pattern: usize,
}

impl Place {
    pub fn pattern_in(self, spec: &Spec) -> &Pattern {
        &spec.sections[self.section].patterns[self.pattern]
    }
}

/// The regions that remain of each pattern.
pub fn remaining(spec: &Spec) -> Result<Vec<(Place, Region)>> {
    let keys = Keys::new(spec);
    fields::each(&spec.sections, |section| keys.refuse_clashes(section))?;

    let mut remaining = Vec::new();
    let mut selections: usize = 0;
    for (section, Section { patterns, .. }) in spec.sections.iter().enumerate() {
        for (index, pattern) in patterns.iter().enumerate() {
            let excluded = spec.exclusions.iter().map(|exclusion| exclusion.region);
            let overridden = patterns[index + 1..]
                .iter()
                .map(|later| keys.claimed_by(later));
            let too_large = || {
                let message = format!(
                    "what remains of the patterns exceeds the limit of {} selections or {} regions",
                    limits::RUN_VARIANTS,
                    limits::VARIANTS
                );
                Diagnostic::error(pattern.node.span(), message)
            };
            let pieces = subtract_all(keys.given_by(pattern), excluded.chain(overridden));
            for piece in pieces.ok_or_else(too_large)? {
                selections = selections.saturating_add(piece.size());
                remaining.push((
                    Place {
                        section,
                        pattern: index,
                    },
                    piece,
                ));
            }
            if selections > limits::RUN_VARIANTS || remaining.len() > limits::VARIANTS {
                return Err(too_large().into());
            }
        }
    }
    Ok(remaining)
}

/// Gives up if the region falls into too many pieces.
fn subtract_all(region: Region, holes: impl Iterator<Item = Region>) -> Option<Vec<Region>> {
    if region.is_empty() {
        return Some(Vec::new());
    }
    let mut pieces = vec![region];
    for hole in holes {
        for piece in std::mem::take(&mut pieces) {
            piece.subtract(&hole, &mut pieces);
        }
        if pieces.len() > limits::VARIANTS {
            return None;
        }
    }
    Some(pieces)
}

/// The earlier patterns whose selection was replaced by this one.
pub fn overridden(spec: &Spec, place: Place, selection: Selection) -> Vec<&Pattern> {
    let keys = Keys::new(spec);
    let earlier = &spec.sections[place.section].patterns[..place.pattern];
    earlier
        .iter()
        .filter(|pattern| keys.claimed_by(pattern).holds(selection))
        .collect()
}

/// Tells which selections have the same key.
struct Keys<'a> {
    spec: &'a Spec,
    /// The axes that `selection_pattern` leaves out. Usually that is only `expectation`.
    unnamed: Vec<Axis>,
}

impl<'a> Keys<'a> {
    fn new(spec: &'a Spec) -> Self {
        let is_unnamed = |axis: &Axis| !spec.key.names().contains(&axis.name());
        Self {
            spec,
            unnamed: Axis::ALL.into_iter().filter(is_unnamed).collect(),
        }
    }

    /// All selections that have the key of one of the pattern's.
    fn claimed_by(&self, pattern: &Pattern) -> Region {
        let mut region = pattern.region;
        if !region.is_empty() {
            for &axis in &self.unnamed {
                region.widen(axis);
            }
        }
        region
    }

    /// The pattern's selections. Of those with one key, it keeps the last.
    fn given_by(&self, pattern: &Pattern) -> Region {
        let mut region = pattern.region;
        for &axis in &self.unnamed {
            if let Some(&last) = pattern.choice(axis).numbers.last() {
                region.set(axis, &[last]);
            }
        }
        region
    }

    fn refuse_clashes(&self, section: &Section) -> Result<()> {
        fields::each(section.patterns.iter().enumerate(), |(index, pattern)| {
            if pattern.overrides() || pattern.region.is_empty() {
                return Ok(());
            }
            self.refuse_own_clash(pattern)?;
            self.refuse_clash_with(&section.patterns[..index], pattern)
        })?;
        Ok(())
    }

    fn refuse_own_clash(&self, pattern: &Pattern) -> Result<()> {
        for axis in Axis::ALL {
            let (choice, name) = (pattern.choice(axis), axis.name());
            let fault = |message: String| Diagnostic::error(choice.node.span(), message);
            if let Some(&number) = choice.numbers.iter().duplicates().next() {
                let value = self.spec.axes.values(axis).names()[usize::from(number)];
                let help = match choice.node.as_list() {
                    Some(_) => "remove one of them",
                    None => {
                        "`test_expansion_schema` has it twice, counting the files that this one is merged into"
                    }
                };
                return Err(fault(format!("`{name}` has the value `{value}` twice"))
                    .help(help)
                    .into());
            }
            if choice.numbers.len() > 1 && self.unnamed.contains(&axis) {
                let error = fault(format!("a test can have only one `{name}`"));
                let help = format!(
                    "choose one: `selection_pattern` does not tell tests apart by `{name}`"
                );
                return Err(error.help(help).into());
            }
        }
        Ok(())
    }

    fn refuse_clash_with(&self, earlier: &[Pattern], pattern: &Pattern) -> Result<()> {
        for other in earlier {
            if let Some(shared) = pattern.region.first_shared(&self.claimed_by(other)) {
                let key = self.spec.key.fill(|name| self.spec.text_of(name, shared));
                let error = Diagnostic::error(
                    pattern.expansion.span(),
                    format!("this pattern and an earlier one both give `{key}`"),
                );
                return Err(error
                    .help("write `\"override\"` here if this one is to win, or narrow one of them")
                    .related(other.node.span(), "the earlier pattern is this one")
                    .into());
            }
        }
        Ok(())
    }
}
