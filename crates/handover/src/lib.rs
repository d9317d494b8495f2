//! The suites that only a checkout's own `wpt update-built` has.
//!
//! `wptsmith update-built` takes the place of that command, so it lists those suites too, and hands them over when they are named.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::{env, fs};

use anyhow::{Context, ensure};
use wptsmith_core::source::display_path;

/// Holds the dictionary `scripts`, from each suite's name to a list of paths.
pub const TABLE_FILE: &str = "tools/ci/update_built.py";
/// Set for `wpt`, so that a suite which it hands back is not handed over for ever.
const HANDED_OVER: &str = "WPTSMITH_HANDED_OVER";

#[derive(Debug, PartialEq)]
pub struct WptSuite {
    pub name: String,
    /// From the root of the checkout.
    pub scripts: Vec<String>,
}

/// Reads the table as text: `wpt update-built --list` would first install all generators' Python packages.
pub fn read(checkout: &Path) -> Vec<WptSuite> {
    parse(&fs::read_to_string(checkout.join(TABLE_FILE)).unwrap_or_default())
}

fn parse(python: &str) -> Vec<WptSuite> {
    let mut suites: Vec<WptSuite> = Vec::new();
    let Some(mut rest) = table_start(python) else {
        return suites;
    };
    while let Some(at) = rest.find(['"', '\'', '#', '}']) {
        let (mark, after) = rest[at..].split_at(1);
        let end = match mark {
            "}" => break,
            "#" => "\n",
            quote => quote,
        };
        let Some((text, after)) = after.split_once(end) else {
            break;
        };
        rest = after;
        if mark == "#" {
            continue;
        }
        if rest.trim_start().starts_with(':') {
            suites.push(WptSuite {
                name: text.to_owned(),
                scripts: Vec::new(),
            });
        } else if let Some(suite) = suites.last_mut() {
            suite.scripts.push(text.to_owned());
        }
    }
    suites
}

/// What follows `scripts = {`, which may have a type annotation.
fn table_start(python: &str) -> Option<&str> {
    python.match_indices("scripts").find_map(|(at, name)| {
        let starts_line = at == 0 || python[..at].ends_with('\n');
        let rest = python[at + name.len()..].trim_start();
        if !starts_line || !rest.starts_with([':', '=']) {
            return None;
        }
        rest.split_once('=')?.1.trim_start().strip_prefix('{')
    })
}

/// The words that follow `wpt` in the command that updates `suites`.
pub fn arguments<'a>(suites: &[&'a WptSuite]) -> Vec<&'a str> {
    let names = suites.iter().map(|suite| suite.name.as_str());
    ["update-built", "--include"]
        .into_iter()
        .chain(names)
        .collect()
}

/// Runs the checkout's `wpt`, which prints for itself.
pub fn run(root: &Path, arguments: &[&str]) -> anyhow::Result<ExitStatus> {
    let wpt = root.join("wpt");
    let shown = format!("`wpt {}`", arguments.join(" "));
    ensure!(
        env::var_os(HANDED_OVER).is_none(),
        "{shown} hands a suite back that this version of wptsmith lacks"
    );
    ensure!(
        wpt.is_file(),
        "cannot run {shown}: {} is missing",
        display_path(&wpt)
    );
    run_script(&wpt, arguments, root)
        .with_context(|| format!("cannot run {shown}, which needs Python 3"))
}

fn run_script(script: &Path, arguments: &[&str], folder: &Path) -> io::Result<ExitStatus> {
    // WPT finds its generators' folders from the working directory.
    let run = |command: &mut Command| {
        command
            .args(arguments)
            .current_dir(folder)
            .env(HANDED_OVER, "1")
            .status()
    };
    if cfg!(windows) {
        return run(Command::new("python").arg(script));
    }
    match run(&mut Command::new(script)) {
        // An unpacked archive may have lost the file's mode.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            run(Command::new("python3").arg(script))
        }
        result => result,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_read_without_its_comments_or_what_follows() {
        let python = r#"
# The scripts = {"no": []}
scripts_seen = {"no": []}
scripts: dict[str, list[str]] = {
    "one": ["a/#1.py",
            'a/}.py'],  # It's "two": long.
    # "off": ["b.py"],
    'none' : [],
}
other = {"no": ["c.py"]}
"#;
        let suite = |name: &str, scripts: &[&str]| WptSuite {
            name: name.into(),
            scripts: scripts.iter().map(ToString::to_string).collect(),
        };
        assert_eq!(
            parse(python),
            [suite("one", &["a/#1.py", "a/}.py"]), suite("none", &[])]
        );
        assert_eq!(parse("print('scripts')"), []);
    }
}
