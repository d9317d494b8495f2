//! Reading a revision's files through the `git` command.

use std::collections::BTreeMap;
use std::env;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Output, Stdio};

use wptsmith_core::diagnostic::{Diagnostic, Result};

/// How git's mode of a regular file starts, executable or not.
const REGULAR_FILE_MODE: &str = "100";

pub struct Revision {
    folder: PathBuf,
    id: String,
    /// The one `git cat-file --batch`.
    batch: Child,
    answers: BufReader<ChildStdout>,
}

impl Revision {
    /// Finds `name` in the repository around `folder`, to which all paths are then relative.
    pub fn open(folder: &Path, name: &str) -> Result<Self> {
        let unknown = || {
            Diagnostic::unlocated(format!("git knows no revision `{}`", name.escape_debug()))
                .help("name one commit, branch or tag; a shallow clone may have to fetch it first")
        };
        // Git would take these for an option and an exclusion.
        if name.starts_with(['-', '^']) {
            return Err(unknown().into());
        }
        let found = git(folder)
            .args(["rev-parse", "--verify", "--quiet", name])
            .output()
            .map_err(cannot_run)?;
        if found.status.code() == Some(1) {
            return Err(unknown().into());
        }
        let id = String::from_utf8_lossy(&stdout_of(found)?)
            .trim()
            .to_owned();
        let mut batch = git(folder);
        batch
            .args(["cat-file", "--batch"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut batch = batch.spawn().map_err(cannot_run)?;
        let answers = BufReader::new(batch.stdout.take().expect("standard output is piped"));
        Ok(Self {
            folder: folder.into(),
            id,
            batch,
            answers,
        })
    }

    /// The object of each regular file at or under `paths`.
    pub fn list(&self, paths: &[String]) -> Result<BTreeMap<String, String>> {
        let listing = git(&self.folder)
            .args(["ls-tree", "-r", "-z", &self.id, "--"])
            .args(paths)
            .output();
        let listing = stdout_of(listing.map_err(cannot_run)?)?;
        let file = |record| {
            // A name that is not Unicode is none of ours.
            let (facts, path) = str::from_utf8(record).ok()?.split_once('\t')?;
            let (mode, object) = facts.split_once(" blob ")?;
            if !mode.starts_with(REGULAR_FILE_MODE) {
                return None;
            }
            Some((path.to_owned(), object.to_owned()))
        };
        Ok(listing.split(|&byte| byte == 0).filter_map(file).collect())
    }

    pub fn read(&mut self, path: &str, object: &str) -> Result<Vec<u8>> {
        let failed = |error| {
            Diagnostic::unlocated(format!(
                "git cannot read `{}`: {error}",
                path.escape_debug()
            ))
        };
        Ok(self.ask(object).map_err(failed)?)
    }

    fn ask(&mut self, object: &str) -> io::Result<Vec<u8>> {
        self.batch
            .stdin
            .as_mut()
            .expect("standard input is piped")
            .write_all(format!("{object}\n").as_bytes())?;
        let mut header = String::new();
        self.answers.read_line(&mut header)?;
        let size = header
            .trim_end()
            .split_once(" blob ")
            .and_then(|(_, size)| size.parse::<usize>().ok());
        let size = size.ok_or_else(|| io::Error::other("the repository lacks its content"))?;
        let mut bytes = vec![0; size + "\n".len()];
        self.answers.read_exact(&mut bytes)?;
        bytes.pop();
        Ok(bytes)
    }
}

impl Drop for Revision {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        drop(self.batch.wait());
    }
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.arg("--literal-pathspecs").current_dir(folder);
    // Hooks get `GIT_DIR` alone, with which git takes any working directory for the top.
    if env::var_os("GIT_WORK_TREE").is_none() {
        command.env_remove("GIT_DIR");
    }
    command
}

fn cannot_run(error: io::Error) -> Diagnostic {
    Diagnostic::unlocated(format!("cannot run git: {error}"))
        .help("install git, or leave out `--base` to compare with the disk")
}

fn stdout_of(output: Output) -> Result<Vec<u8>> {
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    let message = format!(
        "git cannot read the revision: {}",
        complaint.trim().trim_start_matches("fatal: ")
    );
    Err(Diagnostic::unlocated(message)
        .help("leave out `--base` to compare with the disk")
        .into())
}
