//! `wptsmith update-built`

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Args, ValueEnum};
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::source::display_path;
use wptsmith_generate::suite::Suite;
use wptsmith_generate::workspace::{Shape, Workspace};
use wptsmith_handover::{self as handover, WptSuite};

use crate::console::Console;
use crate::selection::Selection;
use crate::{Outcome, generate};

/// Bring the generated tests up to date, with the flags of `wpt update-built`
#[derive(Args)]
#[command(after_help = "\
Examples:
  wptsmith update-built
  wptsmith update-built --include canvas
  wptsmith update-built --include security css-ui")]
pub struct Arguments {
    /// The project or WPT checkout [default: the nearest one around the working directory]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Only these suites. Those that only WPT has go to the checkout's own `wpt update-built`
    #[arg(long, value_name = "SUITE", num_args = 0.., value_delimiter = ',', value_parser = AnySuite)]
    include: Vec<String>,
    /// List the suites and their definition files or scripts, and write nothing
    #[arg(long)]
    list: bool,
    /// Delete generated files that no definition gives any more (a project always does)
    #[arg(long)]
    prune: bool,
    /// Replace existing images that draw text, with this machine's fonts
    #[arg(long)]
    redraw_text: bool,
    /// Replace files that were written or edited by hand, where a definition gives other content for them
    #[arg(long)]
    take_over: bool,
}

/// Offers wptsmith's suites for help and completion, but takes any name, since a checkout has more.
#[derive(Clone)]
struct AnySuite;

impl TypedValueParser for AnySuite {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(
            Suite::ALL.iter().filter_map(Suite::to_possible_value),
        ))
    }
}

pub fn run(arguments: Arguments, console: &Console) -> anyhow::Result<Outcome> {
    let names = arguments.include.iter().unique().collect_vec();
    let selection = Selection {
        root: arguments.root,
        include: names.iter().filter_map(|name| Suite::named(name)).collect(),
        ..Selection::default()
    };
    let workspace = selection.workspace(&[])?;
    let mut only_in_wpt = match workspace.shape {
        Shape::Checkout => handover::read(&workspace.root),
        _ => Vec::new(),
    };
    only_in_wpt.retain(|suite| Suite::named(&suite.name).is_none());
    let others = names.iter().filter(|name| Suite::named(name).is_none());
    let handed_over: Vec<_> = others.map(|name| find(name, &only_in_wpt)).try_collect()?;
    let has_own_work = names.is_empty() || !selection.include.is_empty();

    if arguments.list {
        if names.is_empty() {
            list_all(&workspace, &only_in_wpt, console)?;
        } else {
            list(&workspace, &selection.include, &handed_over, console)?;
        }
        return Ok(Outcome::Success);
    }
    if has_own_work {
        let arguments = generate::Arguments {
            selection,
            prune: arguments.prune,
            redraw_text: arguments.redraw_text,
            take_over: arguments.take_over,
            ..Default::default()
        };
        generate::run(&arguments, console)?;
    }
    if handed_over.is_empty() {
        return Ok(Outcome::Success);
    }
    let words = handover::arguments(&handed_over);
    let shown = format!("`wpt {}`", words.join(" "));
    console.note(format_args!("Running the checkout's own {shown}."));
    let status = handover::run(&workspace.root, &words)?;
    if status.success() {
        return Ok(Outcome::Success);
    }
    console.diagnostics(&Diagnostic::unlocated(format!("{shown} failed ({status})")).into());
    Ok(Outcome::Finding)
}

fn find<'a>(name: &str, only_in_wpt: &'a [WptSuite]) -> Result<&'a WptSuite, Diagnostics> {
    if let Some(suite) = only_in_wpt.iter().find(|suite| suite.name == name) {
        return Ok(suite);
    }
    let mut names: Vec<&str> = Suite::ALL.iter().map(|suite| suite.name()).collect();
    names.extend(only_in_wpt.iter().map(|suite| suite.name.as_str()));
    let mut help = format!("the suites are {}", names.join(", "));
    if only_in_wpt.is_empty() {
        help += &format!(
            "; WPT's other suites need a checkout with `{}`",
            handover::TABLE_FILE
        );
    }
    let error = Diagnostic::unlocated(format!("there is no suite `{name}`")).help(help);
    Err(error.suggest(name, names).into())
}

/// The suites that run anyway, and then those that the workspace has for `--include`.
fn list_all(
    workspace: &Workspace,
    only_in_wpt: &[WptSuite],
    console: &Console,
) -> anyhow::Result<()> {
    let optional = workspace.other_suites();
    let own = [&workspace.suites[..], &optional].concat();
    list(workspace, &own, &only_in_wpt.iter().collect_vec(), console)?;

    let mut names: Vec<&str> = optional.iter().map(|suite| suite.name()).collect();
    names.extend(only_in_wpt.iter().map(|suite| suite.name.as_str()));
    if !names.is_empty() {
        console.note(format_args!(
            "Updated only if `--include` names them: {}.",
            names.join(", ")
        ));
    }
    Ok(())
}

fn list(
    workspace: &Workspace,
    own: &[Suite],
    only_in_wpt: &[&WptSuite],
    console: &Console,
) -> anyhow::Result<()> {
    for suite in own {
        console.print(suite.name())?;
        for file in (suite.describe().definition_files)(workspace)? {
            console.print(format_args!("  {}", display_path(&file)))?;
        }
    }
    for suite in only_in_wpt {
        console.print(&suite.name)?;
        for script in &suite.scripts {
            let path = display_path(&workspace.root.join(script));
            console.print(format_args!("  {path}  (run by `wpt update-built`)"))?;
        }
    }
    Ok(())
}
