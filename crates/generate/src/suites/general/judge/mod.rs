//! Compares each file with what WPT would make of it.
//!
//! A definition says which kind of test it gives, but WPT goes by the path and the content alone. A variant's name or a
//! folder can therefore turn a test into another kind, or into one that never runs. `wptsmith_pages` knows WPT's side.
//! This module knows what was meant, and where in the YAML to say so. A file has at most one fault, the first found.

mod case;
mod checkout;
mod serving;
mod types;

use std::sync::Arc;

use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_pages::name::{self, TestType};
use wptsmith_pages::{Rules, SourceFile};

use crate::definition::Cell;
use crate::draft::allowed_rules;
use crate::output::Role;
use crate::suites::general::judge::case::Case;
use crate::suites::general::writer::{File, Writer};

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
    Some(
        match file.output.origin.template.as_deref()?.split('.').next()? {
            "reftest" => TestType::Reftest,
            "crash" => TestType::Crashtest,
            _ => TestType::Testharness,
        },
    )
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
            .or_else(|| self.malformed_xml().filter(|_| !is_spelt_out(self.cell())))
            .or_else(of_role)
            .or_else(|| self.broken_manifest())
    }
}
