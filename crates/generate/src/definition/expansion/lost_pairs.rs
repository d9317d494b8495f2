//! Refusing to drop a combination that `pairwise` chose.
//!
//! Its pairs may be in no other, and would go untested without a sign. `enabled` or a later loop may still drop all
//! combinations for one variant of the earlier dimensions, since that switches the whole dimension off.

use std::ops::Range;

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::Span;

use crate::definition::enabled;
use crate::definition::expansion::{Expansion, Step, in_order};

impl Expansion {
    /// Checks the loop that was added last, whose dimension is at `place`.
    pub(super) fn check_loop_keeps_pairs(&self, place: usize, span: &Span) -> Result<()> {
        for loops in self.pairwise_loops().filter(|loops| loops.end <= place) {
            let kept = self.kept(&loops, 0..self.count);
            if let Some(lost) = self.first_lost(&loops, &kept) {
                let message = "this loop has no item for a combination that `pairwise` chose";
                let choices = self.choices_at(loops.end, lost);
                let cell = self.cell(&self.variant(&choices, Vec::new(), 0), None);
                return Err(cell.blame(lost_pairs(span, message).into()));
            }
        }
        Ok(())
    }

    pub(super) fn check_enabled_keeps_pairs(&self) -> Result<()> {
        if self.pairwise_loops().next().is_none() {
            return Ok(());
        }
        // For each variant that is not enabled, the dimensions that decided it.
        let causes = in_order(0..self.count, |number| {
            let cell = self.watched_cell(&self.choices(number), Vec::new());
            let is_enabled = cell.is_enabled().map_err(|faults| cell.blame(faults))?;
            Ok((!is_enabled).then(|| cell.variant.reads()))
        })?;
        for loops in self.pairwise_loops() {
            let enabled = (0..self.count).filter(|&number| causes[number].is_none());
            let kept = self.kept(&loops, enabled);
            let lost = self.first_lost(&loops, &kept);
            let is_at_fault = |&number: &usize| {
                let combination = self.ancestor(loops.end, number);
                // Even if all are dropped, other combinations might have passed.
                let mut reads = causes[number].iter().flatten();
                lost == Some(combination)
                    || !kept[combination] && reads.any(|read| loops.contains(&read.dimension))
            };
            if let Some(number) = (0..self.count).find(is_at_fault) {
                return self.read(number, Vec::new(), |cell| {
                    let span = match cell.variant.let_entry(enabled::KEY) {
                        Some(entry) => entry.value.span(),
                        None => cell.variant.span_of(enabled::KEY),
                    };
                    let message = "`enabled` drops a combination that `pairwise` chose";
                    Err(lost_pairs(span, message).into())
                });
            }
        }
        Ok(())
    }

    /// The places of the loops of each `pairwise`. They are those of its levels too.
    fn pairwise_loops(&self) -> impl Iterator<Item = Range<usize>> {
        let dimensions = self.definition.dimensions.iter().enumerate();
        dimensions.filter_map(|(place, first)| Some(place..place + first.pairwise.as_ref()?.loops))
    }

    fn combinations(&self, loops: &Range<usize>) -> &[Step] {
        self.levels[loops.start]
            .steps
            .as_deref()
            .unwrap_or_default()
    }

    /// For each combination, whether one of these variants continues it.
    fn kept(&self, loops: &Range<usize>, numbers: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut kept = vec![false; self.combinations(loops).len()];
        numbers.for_each(|number| kept[self.ancestor(loops.end, number)] = true);
        kept
    }

    /// The first combination that is not kept, though another for the same earlier variant is.
    fn first_lost(&self, loops: &Range<usize>, kept: &[bool]) -> Option<usize> {
        let steps = self.combinations(loops);
        (1..steps.len())
            .find(|&at| steps[at - 1].earlier == steps[at].earlier && kept[at - 1] != kept[at])
            .map(|at| if kept[at] { at - 1 } else { at })
    }

    /// The number that a variant had when there were only so many levels.
    fn ancestor(&self, levels: usize, number: usize) -> usize {
        let later = self.levels[levels..].iter().rev();
        later.fold(number, |number, level| self.step_back(level, number).0)
    }
}

fn lost_pairs(span: &Span, message: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{message}, so pairs would go untested"))
        .help("rule it out with an `if` inside `pairwise`, which then covers those pairs elsewhere")
}
