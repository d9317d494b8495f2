//! Expectation metadata, through the real binary.

#[path = "../common/mod.rs"]
mod common;

mod check;
mod conditions;
mod editing;
mod gecko;
mod intermittent;
mod locations;
mod logs;
mod random;
mod roots;
mod show;
mod uncovered;

use common::{Ran, Sandbox};
use serde_json::{Value, json};

const TEST: &str = "/a/t.html";
const INI: &str = "meta/a/t.html.ini";

fn result(test: &str, status: &str, subtests: &[(&str, &str)]) -> Value {
    let subtests: Vec<Value> = subtests
        .iter()
        .map(|(name, status)| json!({"name": name, "status": status}))
        .collect();
    json!({"test": test, "status": status, "subtests": subtests})
}

fn report(run_info: Value, results: &[Value]) -> Value {
    json!({"run_info": run_info, "results": results})
}

/// A report of `TEST` as a reftest.
fn outcome(product: &str, os: &str, status: &str) -> Value {
    report(
        json!({"product": product, "os": os}),
        &[result(TEST, status, &[])],
    )
}

/// A report of `TEST` as a testharness test.
fn subtests(product: &str, subtests: &[(&str, &str)]) -> Value {
    report(
        json!({"product": product, "os": "linux"}),
        &[result(TEST, "OK", subtests)],
    )
}

impl Sandbox {
    fn with_metadata(text: &str) -> Self {
        let sandbox = Self::empty();
        sandbox.write(INI, text);
        sandbox
    }

    fn try_update(&self, flags: &[&str], reports: &[Value]) -> Ran {
        let names: Vec<String> = (0..reports.len())
            .map(|index| format!("{index}.json"))
            .collect();
        names
            .iter()
            .zip(reports)
            .for_each(|(name, report)| self.write(name, report.to_string()));
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        self.run(
            &[
                &["update-expectations", "--metadata", "meta"],
                flags,
                &names,
            ]
            .concat(),
        )
    }

    /// Updates, and asserts that a second update changes nothing.
    #[track_caller]
    fn update(&self, flags: &[&str], reports: &[Value]) -> Ran {
        let ran = self.try_update(flags, reports).expect(0);
        self.try_update(flags, reports)
            .expect(0)
            .says("nothing to change");
        ran
    }

    fn show(&self, test: &str, properties: &[&str]) -> Ran {
        let mut arguments = vec!["expectations", "show", test, "--metadata", "meta"];
        arguments.extend(
            properties
                .iter()
                .flat_map(|property| ["--property", property]),
        );
        self.run(&arguments)
    }

    fn check(&self, flags: &[&str]) -> Ran {
        self.run(&[&["expectations", "check", "--metadata", "meta"], flags].concat())
    }
}

/// What an update makes of `TEST`'s file. No file is the empty text.
#[track_caller]
fn updated(before: &str, flags: &[&str], reports: &[Value]) -> String {
    let sandbox = if before.is_empty() {
        Sandbox::empty()
    } else {
        Sandbox::with_metadata(before)
    };
    sandbox.update(flags, reports);
    if sandbox.has(INI) {
        sandbox.read(INI)
    } else {
        String::new()
    }
}

/// A file in which `TEST` has these rules.
fn rules(lines: &[&str]) -> String {
    format!("[t.html]\n  expected:\n    {}\n", lines.join("\n    "))
}

fn plain(value: &str) -> String {
    format!("[t.html]\n  expected: {value}\n")
}
