//! The audit's look at a reftest. A fault in it costs the evidence, and never the verdict.

use wptsmith_audit::{Questions, Rendering};
use wptsmith_browser::launch::Fault;
use wptsmith_browser::verbose::trace;

use crate::audit::blank;
use crate::audit::inspect::{self, Inspection};
use crate::execute::Controlled;
use crate::fuzzy::Fuzzy;
use crate::reftest::{self, Png};
use crate::select::Reference;

/// What the test's page has told.
pub(super) struct FirstLook {
    inspection: Inspection,
    is_blank: bool,
}

impl Controlled<'_> {
    /// Looks at the test while it is in the tab. `png` is its screenshot. Outside an audit it gives nothing.
    pub(super) fn first_look(&mut self, png: &Png) -> Option<FirstLook> {
        let replacements = self.site.replacements();
        let questions = replacements.questions(&self.test.file)?;
        let look = self.ask(questions, png);
        look.inspect_err(|fault| trace(fault)).ok()
    }

    fn ask(&mut self, questions: &Questions, png: &Png) -> Result<FirstLook, Fault> {
        let deadline = self.deadline();
        let inspection = Inspection::of(self.tab, &questions.declarations, deadline)?;
        let is_blank = questions.may_be_blank
            && blank::is_blank(self.tab, png, questions.has_labels, deadline)?;
        Ok(FirstLook {
            inspection,
            is_blank,
        })
    }

    /// For a test that has passed. `matched` is the reference that it is like, with the tolerance for that.
    pub(super) fn rendering(
        &mut self,
        FirstLook {
            inspection,
            is_blank,
        }: FirstLook,
        matched: Option<(&Reference, Option<&Fuzzy>)>,
    ) -> Option<Rendering> {
        let mut rendering = Rendering {
            is_blank,
            ..Rendering::default()
        };
        if let Some((reference, fuzzy)) = matched {
            let compared = self.compare_further(&inspection, reference, fuzzy, &mut rendering);
            compared.inspect_err(|fault| trace(fault)).ok()?;
        }
        Some(Rendering {
            dropped: inspection.dropped,
            reached: inspection.reached,
            ..rendering
        })
    }

    /// Loads the pages again, which few tests give cause for.
    fn compare_further(
        &mut self,
        of_test: &Inspection,
        reference: &Reference,
        fuzzy: Option<&Fuzzy>,
        rendering: &mut Rendering,
    ) -> Result<(), Fault> {
        let screens = of_test.further_screens();
        if screens.is_empty() && of_test.missing.is_empty() {
            return Ok(());
        }
        // The tab may be at the reference already.
        self.go_to_blank_page(self.deadline())?;
        self.load_picture(&reference.url)?;
        let deadline = self.deadline();
        let of_reference = Inspection::of(self.tab, &Default::default(), deadline)?;
        let missing = of_test.missing.iter();
        let shared = missing.filter(|path| of_reference.missing.contains(path));
        rendering.missing = shared.cloned().collect();
        // If the pages differ in size, one has only made room that the other has no need of.
        if screens.is_empty() || of_reference.scroll != of_test.scroll {
            return Ok(());
        }
        let expected = self.screenshots_at(&screens)?;
        self.load_picture(&self.test.url)?;
        let actual = self.screenshots_at(&screens)?;
        for (place, actual, expected) in itertools::izip!(screens, actual, expected) {
            // A tolerance may demand a difference, which only the first screen need have.
            if actual != expected
                && reftest::compare(&[actual], reference, &[expected], fuzzy)
                    .map_err(Fault::Refusal)?
                    .is_some()
            {
                rendering.difference = Some(place);
                break;
            }
        }
        Ok(())
    }

    fn screenshots_at(&mut self, places: &[[u32; 2]]) -> Result<Vec<Png>, Fault> {
        let deadline = self.deadline();
        let take = |&place| Ok(inspect::screenshot_at(self.tab, place, deadline)?.into());
        places.iter().map(take).collect()
    }
}
