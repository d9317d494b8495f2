//! Jinja against the results of Jinja2, and YAML against those of PyYAML.

#[path = "../common/mod.rs"]
mod common;
mod errors;
mod limits;
mod templates;
mod yaml;

use std::fmt::Write;

use common::{ELEMENT, Ran, Sandbox};

const PAGE: &str = "templates/canvas/testharness_element.html";

/// A project with one definition for each template, on a line of its own. Its page is the rendered template.
struct Batch {
    sandbox: Sandbox,
    first_line: usize,
}

impl Batch {
    fn new(templates: &[impl AsRef<str>]) -> Self {
        let mut yaml = String::from(
            "- DISABLED: true\n  shared: &shared\n    code: ''\n    canvas_types: [HtmlCanvas]\n",
        );
        include_str!("parameters.yaml")
            .lines()
            .for_each(|line| writeln!(yaml, "    {line}").unwrap());
        let first_line = yaml.lines().count() + 1;
        for (index, template) in templates.iter().enumerate() {
            let text = serde_json::to_string(template.as_ref()).unwrap();
            writeln!(yaml, "- {{text: {text}, name: 2d.{index}, <<: *shared}}").unwrap();
        }
        let sandbox = Sandbox::project(&yaml);
        sandbox.write(PAGE, "{{ text }}");
        Self {
            sandbox,
            first_line,
        }
    }

    fn page(&self, index: usize) -> String {
        self.sandbox.read(&format!("{ELEMENT}/2d.{index}.html"))
    }

    /// The diagnostic that points at a template's line.
    fn error<'r>(&self, ran: &'r Ran, index: usize) -> Option<&'r str> {
        let place = format!("case.yaml:{}:", self.first_line + index);
        ran.stderr
            .split("error: ")
            .find(|diagnostic| diagnostic.contains(&place))
    }
}

/// Reads lines of `[input, result]`, where a null result stands for an error.
fn cases(lines: &str) -> Vec<(String, Option<String>)> {
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}
