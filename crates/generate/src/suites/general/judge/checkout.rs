//! What would harm a whole checkout, and so is not even allowed in `files`.

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::fuzzy::{LoneNumber, Tolerance};
use wptsmith_core::source::Span;
use wptsmith_pages::name::{self, TestType};

use crate::suites::general::judge::case::{Case, RENAME, fault};

const BROKEN_MANIFEST: &str = "broken-manifest";
const UNPORTABLE_NAME: &str = "unportable-name";

impl Case<'_> {
    pub(super) fn unportable(&self) -> Option<Diagnostic> {
        let message =
            |(part, reason)| format!("`{part}` cannot be checked out on Windows: {reason}");
        if let Some(found) = name::unportable_part(self.writer.directory)
            && self.source.path.starts_with(self.writer.directory)
        {
            let help = "choose another `directory`";
            return Some(self.at_directory(UNPORTABLE_NAME, message(found), help));
        }
        let found = name::unportable_part(self.source.path)?;
        Some(self.at_name(UNPORTABLE_NAME, message(found), RENAME))
    }

    pub(super) fn broken_manifest(&self) -> Option<Diagnostic> {
        let (span, reason) = match self.source.fault() {
            Some(reason) => (&self.file.named_at, reason),
            None => self.malformed_fuzzy()?,
        };
        let message = format!(
            "`{}` would make `wpt manifest` fail: {reason}",
            self.file_name()
        );
        let help = "no test of the checkout can run until that is mended";
        Some(fault(BROKEN_MANIFEST, span, message, help))
    }

    fn malformed_fuzzy(&self) -> Option<(&Span, String)> {
        let is_read = matches!(
            self.source.test_type?,
            TestType::Reftest | TestType::PrintReftest
        );
        let parameter = self.cell().variant.entry("fuzzy");
        // Lint has a rule of its own for the parameter.
        if !is_read || (parameter.is_some() && !self.cell().vocabulary().is_format_2) {
            return None;
        }
        let mut values = self.source.markup.values("fuzzy");
        let reason = values.find_map(|value| Tolerance::parse(value, LoneNumber::Exact).err())?;
        let span = parameter.map_or(self.place_of("fuzzy"), |entry| entry.value.span());
        Some((span, format!("its `fuzzy` is malformed, since {reason}")))
    }
}
