//! The report for programs. `docs/reviewing.md` describes it, and a release keeps what it says.

use serde_json::{Value, json};

use crate::file_changes::FileChange;
use crate::rendering::{Observation, Rendering};
use crate::report::{Entry, Report};

const VERSION: u32 = 1;

impl Report {
    pub fn to_json(&self) -> String {
        let groups = self.sections.iter().flat_map(|section| {
            let entries = section.entries.iter();
            entries.map(|entry| group(section.title, entry))
        });
        let renumbered = self.renumbered.iter();
        let notes = self.notes.iter();
        let report = json!({
            "version": VERSION,
            "base": self.base,
            "summary": self.headline,
            "files": Value::from_iter(self.files.iter().map(file)),
            "renumbered": Value::from_iter(renumbered.map(|(old, new)| json!({ "old_path": old, "path": new }))),
            "groups": Value::from_iter(groups),
            "not_counted": Value::from_iter(notes.map(|(reason, files)| json!({ "reason": reason, "files": files }))),
            "rendering": self.rendering.as_ref().map(rendering),
        });
        format!("{report:#}")
    }
}

fn file(file: &FileChange) -> Value {
    json!({
        "path": file.path,
        "change": file.change,
        "old_path": file.old_path,
        "role": file.role,
        "definition": file.definition,
    })
}

fn group(section: &str, entry: &Entry) -> Value {
    json!({
        "section": section,
        "causes": entry.causes,
        "facts": entry.facts,
        "files": entry.files,
        "advice": entry.advice.as_ref().map(|advice| advice.with_example(|name| format!("`{name}`"))),
        "lines": Value::from_iter(entry.excerpt.lines.iter().map(|line| format!("{}{}", line.kind.sign(), line.text))),
        "lines_left_out": entry.excerpt.length - entry.excerpt.lines.len(),
    })
}

fn rendering(rendering: &Rendering) -> Value {
    let side = |seen: &Observation| {
        json!({
            "status": seen.status,
            "message": seen.message,
            "subtests": seen.subtests,
            "failed_subtests": seen.failed_subtests,
        })
    };
    let tests = rendering.tests.iter().map(|test| {
        json!({
            "id": test.id,
            "old_id": test.old_id,
            "change": test.trend().name(),
            "before": test.before.as_ref().map(side),
            "after": test.after.as_ref().map(side),
        })
    });
    json!({
        "browser": rendering.browser,
        "affected_files": rendering.affected_files,
        "sampled_files": rendering.sampled_files,
        "tests": Value::from_iter(tests),
    })
}
