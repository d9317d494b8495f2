//! What a suite says about itself. The commands know nothing else of it.

use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::Result;
use wptsmith_core::yaml::Node;
use wptsmith_jinja::Dialect;

use crate::draft::{Draft, Run};
use crate::workspace::Workspace;

pub trait Description: Sync {
    /// Its word on the command line, and its folder under a project's `yaml/` and `templates/`.
    fn name(&self) -> &'static str;

    /// The folder of WPT whose `tools/` holds the generator that this suite replaces.
    fn home(&self) -> Option<&'static str>;

    /// Whether a run that names no suites covers it.
    fn is_default(&self, _workspace: &Workspace) -> bool {
        true
    }

    /// Whether its definitions may write anywhere, among files that are not its own. Such a suite has no output
    /// folders. The ledger lists all its outputs, and it replaces no file that it did not write.
    fn writes_anywhere(&self) -> bool {
        false
    }

    /// Where its definition files are, or would be.
    fn definitions_folder(&self, workspace: &Workspace) -> PathBuf;

    /// All its definition files, in the order of their names.
    fn definition_files(&self, workspace: &Workspace) -> Result<Vec<PathBuf>>;

    /// Whether `file` lies where the workspace may keep one of its definition files.
    fn is_definition(&self, workspace: &Workspace, file: &Path) -> bool {
        file.starts_with(self.definitions_folder(workspace))
    }

    /// Whether a file that the user named is one of its own. `yaml` is the content, if that is YAML.
    fn recognises(&self, path: &Path, yaml: Option<&Node>) -> bool;

    fn templates_folder(&self, workspace: &Workspace) -> Option<PathBuf>;

    /// Whether the binary embeds this project's `templates/NAME/` as its defaults.
    fn has_default_templates(&self) -> bool;

    /// Whether it writes other pages if [`Workspace::is_debug`] is set.
    fn has_debug_target(&self) -> bool {
        false
    }

    /// The syntax of its templates, if they are Jinja.
    fn dialect(&self) -> Dialect {
        Dialect::Trimming
    }

    /// What stands before and after a value that its templates print.
    fn placeholder_marks(&self) -> (&'static str, &'static str) {
        self.dialect().variable_delimiters()
    }

    /// Whether each page belongs to a template that many definitions feed, rather than to one definition.
    fn is_led_by_templates(&self) -> bool;

    /// What it reads for `definition_files`, or would read if it existed, apart from those and its templates folder.
    fn other_inputs(&self, workspace: &Workspace, definition_files: &[PathBuf]) -> Vec<PathBuf>;

    /// Whether a line, without its comment marks, says that this suite generated the file.
    fn is_notice(&self, line: &str) -> bool;

    /// Whether a `.headers` file beside one of its pages is its own too, although such a file has no notice.
    fn writes_headers(&self) -> bool {
        false
    }

    /// The JSON Schema of its definition files.
    fn schema(&self, lint_rules: &[&str]) -> serde_json::Value;

    /// The files that `init` writes into its definitions folder, by name.
    fn examples(&self) -> &'static [(&'static str, &'static str)];

    /// Its outputs and output folders. It writes nothing, and goes on after a fault to find more.
    fn draft(&self, run: &Run<'_>, definition_files: Vec<PathBuf>) -> Draft;
}
