//! Which files a sparse checkout leaves out. Git is asked only where a repository has sparse patterns.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use foldhash::HashSet;
use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::files;

use crate::workspace::Workspace;

/// Those of `paths` that are not checked out. All lead from the output root, and none is on the disk.
///
/// The error is a warning: the checkout may be sparse, and git cannot say.
pub fn not_checked_out(
    workspace: &Workspace,
    paths: &[&str],
) -> Result<HashSet<String>, Box<Diagnostic>> {
    if paths.is_empty() {
        return Ok(HashSet::default());
    }
    let Some(repository) = Repository::with_patterns(&workspace.output_root()) else {
        return Ok(HashSet::default());
    };
    let left_out = repository.left_out(paths, workspace.out.is_none());
    left_out.map_err(|error| {
        let message = format!("cannot ask git whether the checkout is sparse: {error}");
        let warning = Diagnostic::unlocated(message).into_warning();
        Box::new(warning.help("files that are only not checked out count as missing"))
    })
}

struct Repository {
    top: PathBuf,
    /// The way from the top to the output root. Unless it is empty, it ends in `/`.
    prefix: String,
}

impl Repository {
    /// The work tree around `root`, which need not exist, if it is sparse or has been.
    fn with_patterns(root: &Path) -> Option<Self> {
        let existing = root.ancestors().find(|folder| folder.exists())?;
        let rest = root.strip_prefix(existing).ok()?;
        let root = files::absolute(existing).ok()?.join(rest);
        let top = root.ancestors().find(|top| top.join(".git").exists())?;
        let mut git_folder = top.join(".git");
        // In a linked work tree or a submodule, `.git` is a file that names the folder.
        if let Ok(link) = fs::read_to_string(&git_folder) {
            git_folder = top.join(link.strip_prefix("gitdir:")?.trim());
        }
        if !git_folder.join("info/sparse-checkout").is_file() {
            return None;
        }
        let mut prefix = files::slashed(root.strip_prefix(top).ok()?);
        if !prefix.is_empty() {
            prefix.push('/');
        }
        Some(Self {
            top: top.to_owned(),
            prefix,
        })
    }

    /// A file that git does not know yet is judged by the patterns, if `judges_new_files`.
    fn left_out(&self, paths: &[&str], judges_new_files: bool) -> io::Result<HashSet<String>> {
        let setting = [
            "config",
            "--type=bool",
            "--default=false",
            "core.sparseCheckout",
        ];
        if self.git(&setting, "")?.trim() != "true" {
            return Ok(HashSet::default());
        }

        // Each record is a letter, a space and a path. `S` marks a file that git leaves out.
        let folder = format!("./{}", self.prefix);
        let listing = self.git(&["ls-files", "-t", "-z", "--", &folder], "")?;
        let (mut skipped, mut present) = (HashSet::default(), HashSet::default());
        for record in listing.split_terminator('\0') {
            match record.split_once(' ') {
                Some(("S", path)) => skipped.insert(path),
                Some((_, path)) => present.insert(path),
                None => continue,
            };
        }

        // The patterns say nothing of an output root in which git tracks no file.
        let mut wanted = None;
        if judges_new_files && !listing.is_empty() {
            let question: String = paths
                .iter()
                .flat_map(|path| [&self.prefix, *path, "\0"])
                .collect();
            // Git has this command from version 2.41. Before that, new files are written.
            wanted = self
                .git(&["sparse-checkout", "check-rules", "-z"], &question)
                .ok();
        }
        let wanted: Option<HashSet<&str>> =
            wanted.as_ref().map(|answer| answer.split('\0').collect());

        let is_left_out = |path: &&&str| {
            let path = [&self.prefix, **path].concat();
            let is_unwanted = wanted
                .as_ref()
                .is_some_and(|wanted| !wanted.contains(&*path));
            skipped.contains(&*path) || (is_unwanted && !present.contains(&*path))
        };
        Ok(paths
            .iter()
            .filter(is_left_out)
            .map(|path| (*path).to_owned())
            .collect())
    }

    fn git(&self, arguments: &[&str], input: &str) -> io::Result<String> {
        let mut command = Command::new("git");
        command
            .arg("--literal-pathspecs")
            .args(arguments)
            .current_dir(&self.top);
        // A hook's `GIT_DIR` may be relative, or another repository's.
        if env::var_os("GIT_WORK_TREE").is_none() {
            command.env_remove("GIT_DIR");
        }
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn()?;
        let mut stdin = child.stdin.take().expect("standard input is piped");
        // Git answers while it reads, so both pipes must move. If it stops reading, its status says why.
        let output = thread::scope(|scope| {
            scope.spawn(move || drop(stdin.write_all(input.as_bytes())));
            child.wait_with_output()
        })?;
        if !output.status.success() {
            let complaint = String::from_utf8_lossy(&output.stderr);
            return Err(io::Error::other(
                complaint.lines().next().unwrap_or("it failed"),
            ));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}
