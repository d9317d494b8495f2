//! Whether WPT takes a file for the type of test that its definition means.

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_pages::name::{self, TestType};

use crate::output::Role;
use crate::suites::general::judge::case::{Case, MISTAKEN_PAGE, fault};

fn described(test_type: TestType) -> &'static str {
    match test_type {
        TestType::Testharness => "a testharness test",
        TestType::Reftest => "a reftest",
        TestType::PrintReftest => "a print reftest",
        TestType::Crashtest => "a crash test",
        TestType::Manual => "a manual test",
        TestType::Visual => "a visual test",
        TestType::Wdspec => "a WebDriver test",
    }
}

impl Case<'_> {
    /// WPT would take such an SVG document for no test, and a browser would show an error.
    pub(super) fn malformed_xml(&self) -> Option<Diagnostic> {
        if !self.source.path.ends_with(".svg") {
            return None;
        }
        let text = str::from_utf8(&self.file.output.bytes).ok()?;
        let error = roxmltree::Document::parse(text).err()?;
        let line = text
            .lines()
            .nth(error.pos().row as usize - 1)
            .unwrap_or_default()
            .trim();
        let variant = &self.cell().variant;
        let key = variant
            .reference_key
            .filter(|_| self.file.output.role == Role::Reference);
        let message = format!(
            "`{}` would not be well-formed XML: {error}",
            self.file_name()
        );
        let help = format!(
            "close each element, quote each attribute, and write `&amp;` for `&`; that line is `{line}`"
        );
        Some(fault(
            MISTAKEN_PAGE,
            variant.span_of(key.unwrap_or("html")),
            message,
            &help,
        ))
    }

    pub(super) fn wrong_type(&self, meant: TestType) -> Option<Diagnostic> {
        let (path, file_name) = (self.source.path, self.file_name());
        let Some(taken_for) = self.source.test_type else {
            return Some(self.no_test());
        };
        let is_folder_at_fault = name::test_type(&self.plain_neighbour()) == Some(taken_for);
        let is_chosen = match taken_for {
            TestType::PrintReftest => {
                meant == TestType::Reftest && (is_folder_at_fault || self.is_typed('-', "print"))
            }
            // The manifest would list a script itself, and nobody could open that as a test.
            _ if taken_for.is_for_people() => {
                name::is_markup(path) && self.is_typed('-', taken_for.name())
            }
            _ => false,
        };
        if taken_for == meant || is_chosen {
            return self.stray_reference(meant);
        }
        let mistake = format!("{}, not {}", described(taken_for), described(meant));
        if is_folder_at_fault {
            let message = format!(
                "WPT would take a page in `{}/` for {mistake}",
                self.writer.directory
            );
            return Some(self.at_directory(MISTAKEN_PAGE, message, "choose another `directory`"));
        }
        let (span, help) = match taken_for {
            _ if name::test_type(path).is_some() => (
                &self.file.named_at,
                "WPT reads the word after the last hyphen, so end the name with another",
            ),
            TestType::Testharness => (
                self.place_of("testharness.js"),
                "a page that loads testharness.js is never compared with its reference",
            ),
            TestType::Manual => (
                self.place_of("flags"),
                "its `<meta name=flags>` calls for a person",
            ),
            _ => (
                &self.file.named_at,
                "its template must load testharness.js or link the reference",
            ),
        };
        let message = format!("WPT would take `{file_name}` for {mistake}");
        Some(fault(MISTAKEN_PAGE, span, message, help))
    }

    fn no_test(&self) -> Diagnostic {
        let directory = self.writer.directory;
        if !name::may_be_test(&self.plain_neighbour()) {
            let message = match directory {
                "" => "WPT looks for no tests at its top level".into(),
                _ => format!("WPT looks for no tests in `{directory}/`"),
            };
            return self.at_directory(MISTAKEN_PAGE, message, "choose another `directory`");
        }
        let help = if name::is_support(self.source.path) {
            "start the name with another word"
        } else {
            "its template must load `/resources/testharness.js` or link the reference"
        };
        let message = format!("WPT would not take `{}` for a test", self.file_name());
        self.at_name(MISTAKEN_PAGE, message, help)
    }

    fn stray_reference(&self, meant: TestType) -> Option<Diagnostic> {
        let references = &self.source.markup.references;
        let (url, _) = references.first().filter(|_| meant != TestType::Reftest)?;
        let message = format!(
            "WPT would ignore the reference `{url}` of {}",
            described(meant)
        );
        let help = "remove the link, or make the test a reftest with `reference`";
        Some(fault(MISTAKEN_PAGE, self.place_of("match"), message, help))
    }

    pub(super) fn reference_as_test(&self) -> Option<Diagnostic> {
        let taken_for = described(self.source.test_type?);
        if name::test_type(&self.plain_neighbour()).is_some() {
            let directory = self.writer.directory;
            let message = format!("WPT would take a reference in `{directory}/` for {taken_for}");
            return Some(self.at_directory(MISTAKEN_PAGE, message, "choose another `directory`"));
        }
        let variant = &self.cell().variant;
        let span = variant.span_of(variant.reference_key.unwrap_or("name"));
        let message = format!(
            "WPT would take the reference `{}` for {taken_for}",
            self.file_name()
        );
        let help =
            "a reference must load no testharness.js, and link no reference or specification";
        Some(fault(MISTAKEN_PAGE, span, message, help))
    }
}
