//! The arguments that choose a workspace and its suites.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use clap::{Args, ValueEnum};
use wptsmith_core::diagnostic::{alternatives, counted};
use wptsmith_core::source::display_path;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::suite::Suite;
use wptsmith_generate::tree::Comparison;
use wptsmith_generate::workspace::{GENERATED, Shape, Workspace};
use wptsmith_sources::Sources;

use crate::console::Console;
use crate::embedded;

#[derive(Args, Default)]
pub struct Selection {
    /// The project or WPT checkout [default: the nearest one around the working directory]
    #[arg(long, value_name = "DIR")]
    pub root: Option<PathBuf>,
    /// Only these suites
    #[arg(long, value_name = "SUITE", num_args = 0.., value_delimiter = ',')]
    pub include: Vec<Suite>,
    /// Which pages to make, in a suite that has two kinds
    #[arg(long, value_enum, default_value_t)]
    pub target: Target,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Target {
    /// Those to check in
    #[default]
    Release,
    /// Those that also check their own scenarios
    Debug,
}

impl Selection {
    /// Where the workspace is looked for.
    pub fn place<'a>(&'a self, files: &'a [PathBuf]) -> &'a Path {
        self.root
            .as_ref()
            .or(files.first())
            .map_or(Path::new("."), PathBuf::as_path)
    }

    /// With `files`, only those definition files are read, and they need no workspace.
    pub fn workspace(&self, files: &[PathBuf]) -> anyhow::Result<Workspace> {
        self.workspace_in(Sources::work_tree(self.place(files)), files)
    }

    pub fn workspace_in(&self, sources: Sources, files: &[PathBuf]) -> anyhow::Result<Workspace> {
        let workspace = match (&self.root, files.first()) {
            (Some(root), _) => Workspace::open(root, sources, embedded())?,
            (None, Some(file)) => Workspace::around(file, sources, embedded())?,
            (None, None) => Workspace::discover(Path::new("."), sources, embedded())?,
        };
        self.narrow(workspace, files)
    }

    /// The same workspace after a save, which may have changed its settings.
    #[cfg(feature = "cli")]
    pub fn reopen(
        &self,
        old: &Workspace,
        sources: Sources,
        files: &[PathBuf],
    ) -> anyhow::Result<Workspace> {
        let opened = Workspace::new(old.root.clone(), old.shape, sources, old.embedded)?;
        Ok(Workspace {
            out: old.out.clone(),
            ..self.narrow(opened, files)?
        })
    }

    /// Applies the other arguments to a workspace that was just opened.
    pub fn narrow(&self, mut workspace: Workspace, files: &[PathBuf]) -> anyhow::Result<Workspace> {
        if !files.is_empty() {
            workspace = workspace.with_files(files.to_vec());
        }
        if !self.include.is_empty() {
            workspace.suites.clone_from(&self.include);
        }
        if self.target == Target::Debug {
            let has_target = |suite: &Suite| suite.describe().habits.has_debug_target;
            let names = Suite::ALL.iter().filter(|suite| has_target(suite));
            ensure!(
                workspace.suites.iter().any(has_target),
                "`--target debug` needs `--include` with {}",
                alternatives(names.map(|suite| suite.name()))
            );
            workspace.is_debug = true;
        }
        if workspace.shape == Shape::Loose {
            workspace.out = Some(GENERATED.into());
        }
        Ok(workspace)
    }

    /// The command that regenerates this selection.
    pub fn command(&self) -> String {
        let mut command = String::from("wptsmith generate");
        if let Some(root) = &self.root {
            command += &format!(" --root {}", shell_word(&root.display().to_string()));
        }
        if !self.include.is_empty() {
            command += " --include";
            command.extend(self.include.iter().flat_map(|suite| [" ", suite.name()]));
        }
        if self.target == Target::Debug {
            command += " --target debug";
        }
        command
    }
}

fn shell_word(text: &str) -> String {
    let is_plain = text
        .chars()
        .all(|c| c.is_alphanumeric() || "/._-+:@".contains(c));
    if is_plain {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Makes the plan and prints its warnings.
pub fn plan(workspace: &Workspace, console: &Console) -> anyhow::Result<Plan> {
    let plan = Plan::new(workspace)?;
    console.diagnostics(&plan.warnings);
    if plan.outputs.is_empty() {
        let folders = workspace
            .suites
            .iter()
            .map(|suite| display_path(&(suite.describe().definitions_folder)(workspace)));
        let files = workspace.named_files.iter().map(|file| display_path(file));
        let places: Vec<String> = if workspace.named_files.is_empty() {
            folders.collect()
        } else {
            files.collect()
        };
        console.note(format_args!(
            "No tests are defined in {}.",
            places.join(" or ")
        ));
    }
    Ok(plan)
}

/// Leaves a plan for the end of the process to free, which is quicker than freeing each output.
pub fn keep_until_exit(plan: Plan) -> &'static Plan {
    Box::leak(Box::new(plan))
}

/// An output's path as messages show it.
pub fn shown(plan: &Plan, path: &str) -> String {
    display_path(&plan.workspace.output_root().join(path))
}

/// Prints a comparison's warnings, and how many files a sparse checkout has kept from being `handled`.
/// Returns the number of the others.
pub fn report_warnings(
    plan: &Plan,
    found: &Comparison<'_>,
    handled: &str,
    console: &Console,
) -> usize {
    console.diagnostics(&found.warnings);
    let left_out = found.not_checked_out.len();
    if left_out > 0 {
        console.note(format_args!(
            "Not {handled}: {} outside the sparse checkout. `git sparse-checkout add FOLDER` brings a folder in.",
            counted(left_out, "file")
        ));
    }
    plan.outputs.len() - left_out
}
