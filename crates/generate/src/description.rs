//! What a suite says about itself. The commands know nothing else of it.

use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::Result;
use wptsmith_core::yaml::Node;

use crate::draft::{Draft, Run};
use crate::workspace::Workspace;

pub struct Description {
    /// Where its definition files are, or would be.
    pub definitions_folder: fn(&Workspace) -> PathBuf,
    /// All its definition files, in the order of their names.
    pub definition_files: fn(&Workspace) -> Result<Vec<PathBuf>>,
    /// Whether a file that the user named is one of its own. The node is the content, if that is YAML.
    pub recognises: fn(&Path, Option<&Node>) -> bool,
    pub templates_folder: fn(&Workspace) -> Option<PathBuf>,
    /// The outputs of some definition files. It writes nothing, and goes on after a fault to find more.
    pub draft: fn(&Run<'_>, Vec<PathBuf>) -> Draft,
    /// Whether a line, without its comment marks, says that this suite generated the file.
    pub is_notice: fn(&str) -> bool,
    /// The JSON Schema of its definition files, given the names of the lint rules.
    pub schema: fn(&[&str]) -> serde_json::Value,
    pub habits: Habits,
}

/// The ways in which a suite may differ from the [usual](Self::USUAL).
pub struct Habits {
    /// Whether a run that names no suites covers it.
    pub is_default: bool,
    /// Whether the binary embeds this project's `templates/NAME/` as its defaults.
    pub has_default_templates: bool,
    /// Whether it writes other pages if [`Workspace::is_debug`] is set.
    pub has_debug_target: bool,
    /// Whether a `.headers` file beside one of its pages is its own too, although such a file has no notice.
    pub writes_headers: bool,
    /// Whether each page belongs to a template that many definitions feed, rather than to one definition.
    pub is_led_by_templates: bool,
    /// What stands before and after a value that its templates print.
    pub placeholder_marks: (&'static str, &'static str),
    /// The files that `init` writes into its definitions folder, by name.
    pub examples: &'static [(&'static str, &'static str)],
}

impl Habits {
    pub const USUAL: Self = Self {
        is_default: true,
        has_default_templates: false,
        has_debug_target: false,
        writes_headers: false,
        is_led_by_templates: false,
        placeholder_marks: ("{{", "}}"),
        examples: &[],
    };
}
