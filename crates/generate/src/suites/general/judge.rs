//! Compares each file with what WPT would make of it.
//!
//! A definition says which kind of test it gives, but WPT goes by the path and the content alone. A variant's name or a
//! folder can therefore turn a test into another kind, or into one that never runs. `wptsmith_pages` knows WPT's side.
//! This module knows what was meant, and where in the YAML to say so. A file has at most one fault, the first found.

use std::sync::Arc;

use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::fuzzy::{LoneNumber, Tolerance};
use wptsmith_core::source::Span;
use wptsmith_pages::name::{self, TestType};
use wptsmith_pages::server::{self, Obstacle};
use wptsmith_pages::{Rules, SourceFile, script};

use crate::definition::Cell;
use crate::draft::allowed_rules;
use crate::output::Role;
use crate::suites::general::settings;
use crate::suites::general::writer::{File, Writer};

const MISTAKEN_PAGE: &str = "mistaken-page";
const BROKEN_MANIFEST: &str = "broken-manifest";
const UNPORTABLE_NAME: &str = "unportable-name";

const RENAME: &str =
    "change the name; `{{ value | slug }}` or `{{ serial }}` can stand for a value";

/// Adds the faults of `files`, which come from one definition and are in the order of their tests.
pub fn check(writer: &Writer<'_>, files: &[File], faults: &mut Diagnostics) {
    let Some(first) = files.first() else { return };
    let vocabulary = first.cells[0].vocabulary();
    if !vocabulary.is_format_2 {
        let refused = files.iter().filter_map(refusal_in_format_1);
        refused.for_each(|refusal| faults.append(refusal));
    }
    let find = || {
        let tests = files.par_chunk_by(|a, b| Arc::ptr_eq(&a.cells[0], &b.cells[0]));
        let found: Vec<_> = tests.flat_map_iter(|test| of_test(writer, test)).collect();
        Diagnostics::from_iter(found)
    };
    faults.keep(writer.run.doubt(vocabulary, find));
}

/// The two slips that format 1 refuses too. It goes by the name alone, whatever the folder and the ending.
fn refusal_in_format_1(file: &File) -> Option<Diagnostics> {
    let meant = meant_type(file).filter(|meant| *meant != TestType::Crashtest);
    let (name, span) = (&file.output.origin.test, &file.named_at);
    let taken_for = match meant.and_then(|_| name::test_type(&format!("{name}.html")))? {
        TestType::Crashtest => "a crash test, and ignore its result",
        other if other.is_for_people() && !span.text().contains(other.name()) => {
            "a manual test, and never run it"
        }
        _ => return None,
    };
    let error = Diagnostic::error(span, format!("WPT would take `{name}` for {taken_for}"));
    Some(file.cells[0].blame(error.help("end the name with another word").into()))
}

fn of_test(writer: &Writer<'_>, files: &[File]) -> Vec<Diagnostic> {
    let cell = &files[0].cells[0];
    let faults = files.iter().filter_map(|file| {
        let (path, bytes) = (&file.output.path, &file.output.bytes);
        let source = SourceFile::new(path, bytes, Rules::Manifest);
        Case {
            writer,
            file,
            source,
        }
        .fault()
    });
    // A page's references and headers share its folder and name, and so would repeat its fault.
    let most = if is_spelt_out(cell) { files.len() } else { 1 };
    let faults = faults.filter(|fault| !is_allowed(cell, fault)).take(most);
    cell.blame(faults.collect()).iter().cloned().collect()
}

/// Lint cannot tell from a fault's place which variant it belongs to, so `lint: {allow: …}` is read here.
fn is_allowed(cell: &Cell, fault: &Diagnostic) -> bool {
    let mut names = cell.variant.layers().filter_map(allowed_rules).flatten();
    !cell.vocabulary().is_format_2 && names.any(|name| Some(name.written()) == fault.rule)
}

fn is_spelt_out(cell: &Cell) -> bool {
    cell.variant.filled_entry("files").is_some()
}

/// Nothing for a file that is no test, or that the author has spelt out.
fn meant_type(file: &File) -> Option<TestType> {
    if file.output.role != Role::Test || is_spelt_out(&file.cells[0]) {
        return None;
    }
    Some(match file.output.origin.template.as_deref()? {
        "reftest.html.jinja" => TestType::Reftest,
        "crash.html.jinja" => TestType::Crashtest,
        _ => TestType::Testharness,
    })
}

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

fn fault(rule: &'static str, span: &Span, message: String, help: &str) -> Diagnostic {
    Diagnostic {
        rule: Some(rule),
        ..Diagnostic::error(span, message).help(help)
    }
}

/// One file, beside WPT's view of it.
struct Case<'a> {
    writer: &'a Writer<'a>,
    file: &'a File,
    source: SourceFile<'a>,
}

impl Case<'_> {
    fn fault(&self) -> Option<Diagnostic> {
        let of_role = || match meant_type(self.file) {
            Some(meant) => self
                .wrong_type(meant)
                .or_else(|| self.unserved())
                .or_else(|| self.wrong_flag())
                .or_else(|| self.unserved_scope())
                .or_else(|| self.hidden_helper()),
            None if self.file.output.role == Role::Reference && !is_spelt_out(self.cell()) => {
                self.reference_as_test().or_else(|| self.hidden_helper())
            }
            None => None,
        };
        self.unportable()
            .or_else(of_role)
            .or_else(|| self.broken_manifest())
    }

    fn cell(&self) -> &Arc<Cell> {
        &self.file.cells[0]
    }

    fn file_name(&self) -> &str {
        self.source.path.rsplit('/').next().unwrap_or_default()
    }

    /// A path in the same folder whose name means nothing to WPT. A fault that it has too is the folder's.
    fn plain_neighbour(&self) -> String {
        let folder = self.source.path.strip_suffix(self.file_name());
        format!("{}a.html", folder.unwrap_or_default())
    }

    fn at_name(&self, rule: &'static str, message: String, help: &str) -> Diagnostic {
        fault(rule, &self.file.named_at, message, help)
    }

    /// The message names no file, so that it is printed once for all tests in the folder.
    fn at_directory(&self, rule: &'static str, message: String, help: &str) -> Diagnostic {
        let Some(span) = self.writer.directory_span else {
            let help = format!("{help}; without that key, the folder is named after this file");
            return self.at_name(rule, message, &help);
        };
        fault(rule, span, message, help).related(&self.file.named_at, "this goes there")
    }

    /// The parameter that holds `text`, or else the name.
    fn place_of(&self, text: &str) -> &Span {
        const KEYS: [&str; 6] = [
            "scripts",
            "stylesheets",
            "head",
            "html",
            "reference",
            "mismatch",
        ];
        let entries = KEYS.iter().filter_map(|key| self.cell().variant.entry(key));
        let mut spans = entries.map(|entry| entry.value.span());
        spans
            .find(|span| span.text().contains(text))
            .unwrap_or(&self.file.named_at)
    }

    /// Whether the author typed `word` into `name` after `separator`, rather than have a value supply it.
    fn is_typed(&self, separator: char, word: &str) -> bool {
        let name = self.cell().variant.entry("name");
        let written = name.map_or("", |entry| entry.value.written());
        let mut rests = written.split(separator).skip(1);
        rests.any(|rest| {
            let after = rest.strip_prefix(word);
            after.is_some_and(|after| after.is_empty() || after.starts_with(['.', '{', '\'', '"']))
        })
    }

    fn unportable(&self) -> Option<Diagnostic> {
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

    fn wrong_type(&self, meant: TestType) -> Option<Diagnostic> {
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

    fn reference_as_test(&self) -> Option<Diagnostic> {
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

    fn unserved(&self) -> Option<Diagnostic> {
        let reason = |obstacle| match obstacle {
            Obstacle::UrlSyntax(text) => format!("`{text}` means something else in a URL"),
            Obstacle::TwoDots => "it refuses a path with two dots in a row".into(),
            Obstacle::HiddenFolder(folder) => format!("it hides `/{folder}`"),
            Obstacle::MadeUpEnding(ending) => {
                format!("it makes each page that ends in `{ending}` from a script")
            }
        };
        let (neighbour, directory) = (self.plain_neighbour(), self.writer.directory);
        if let Some(reason) = server::obstacle(&neighbour).map(reason) {
            let message = format!("wptserve would serve nothing in `{directory}/`: {reason}");
            return Some(self.at_directory(MISTAKEN_PAGE, message, "choose another `directory`"));
        }
        let obstacle = server::obstacle(self.source.path)?;
        let help = match obstacle {
            Obstacle::MadeUpEnding(_) => "give the variant, the flag or the name another last word",
            _ => RENAME,
        };
        let message = format!(
            "wptserve would not serve `{}`: {}",
            self.file_name(),
            reason(obstacle)
        );
        Some(self.at_name(MISTAKEN_PAGE, message, help))
    }

    fn wrong_flag(&self) -> Option<Diagnostic> {
        let listed = settings::list(self.cell(), "flags").unwrap_or_default();
        let file_name = self.file_name();
        let words = self.file.output.origin.test.split('.').skip(1);
        let mut flags = words.filter(|word| name::FLAGS.contains(word));
        flags.find_map(|flag| {
            let (message, help) = if listed.iter().any(|listed| listed == flag) {
                return None;
            } else if !name::has_flag(file_name, flag) {
                (
                    format!(
                        "`{flag}` in `{file_name}` looks like a flag, but WPT would not read it"
                    ),
                    format!(
                        "write `flags: [{flag}]` if the flag is meant, or else use another word"
                    ),
                )
            } else if self.is_typed('.', flag) {
                return None;
            } else {
                (
                    format!("WPT would read `{flag}` in `{file_name}` as a flag"),
                    format!("rename the variant, or write `flags: [{flag}]` if the flag is meant"),
                )
            };
            Some(self.at_name(MISTAKEN_PAGE, message, &help))
        })
    }

    /// The manifest lists the pages of a script, and the server must find its way back from each.
    fn unserved_scope(&self) -> Option<Diagnostic> {
        let path = self.source.path;
        if !script::is_test(path) || self.source.fault().is_some() {
            return None;
        }
        if let Some(scope) = server::lacking_scope(&self.source.markup) {
            let help = match scope {
                "jsshell" => "add a scope that a browser has",
                _ => "write `dedicatedworker-module`",
            };
            let message = format!("wptserve has no scope `{scope}`");
            return Some(fault(
                MISTAKEN_PAGE,
                self.cell().variant.span_of("globals"),
                message,
                help,
            ));
        }
        let is_lost =
            |page: &String| page != path && script::source_of(page).as_deref() != Some(path);
        let page = self.source.pages().into_iter().find(is_lost)?;
        let help = if path.matches(".any.").count() == usize::from(path.ends_with(".any.js")) {
            "this scope adds `https` by itself, so leave out either the flag or the scope"
        } else {
            "`any` must not stand between dots elsewhere in the path"
        };
        let message = format!(
            "WPT would list `/{page}`, but wptserve would not make that from `{}`",
            self.file_name()
        );
        Some(self.at_name(MISTAKEN_PAGE, message, help))
    }

    fn hidden_helper(&self) -> Option<Diagnostic> {
        let markup = &self.source.markup;
        let references = markup.references.iter().map(|(url, _)| url);
        let mut urls = markup
            .scripts
            .iter()
            .chain(&markup.stylesheets)
            .chain(references);
        urls.find_map(|url| {
            let path = server::resolve(self.source.path, url)?;
            let folder = server::hidden_folder(&path)?;
            let message = format!("wptserve would not serve `{url}`: it hides `/{folder}`");
            let help = "move the file to a folder named `resources` or `support`";
            Some(fault(MISTAKEN_PAGE, self.place_of(url), message, help))
        })
    }

    fn broken_manifest(&self) -> Option<Diagnostic> {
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
