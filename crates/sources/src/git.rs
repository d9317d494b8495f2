//! Asking the `git` command about one repository. Nothing here changes the repository.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Mutex;
use std::{env, fs, thread};

use wptsmith_core::threads::lock;

/// The top of the work tree that holds `place`, which is absolute and need not exist.
pub fn top_of_repository(place: &Path) -> Option<&Path> {
    place.ancestors().find(|top| top.join(".git").exists())
}

pub struct Repository {
    pub top: PathBuf,
    contents: Dialogue,
    hashes: Dialogue,
    attributes: Dialogue,
}

/// A git process that is started when it is first needed, and answers one question after another.
type Dialogue = Mutex<Option<Process>>;

struct Process(Child, BufReader<ChildStdout>);

impl Drop for Process {
    fn drop(&mut self) {
        drop((self.0.kill(), self.0.wait()));
    }
}

impl Repository {
    pub fn at(top: &Path) -> Self {
        Self {
            top: top.to_owned(),
            contents: Mutex::default(),
            hashes: Mutex::default(),
            attributes: Mutex::default(),
        }
    }

    /// Whether it is sparse or has been. This needs no git.
    pub fn has_sparse_patterns(&self) -> bool {
        self.git_folder().join("info/sparse-checkout").is_file()
    }

    fn git_folder(&self) -> PathBuf {
        // In a linked work tree or a submodule, `.git` is a file that names the folder.
        let link = fs::read_to_string(self.top.join(".git")).unwrap_or_default();
        let folder = link.strip_prefix("gitdir:").map_or(".git", str::trim);
        self.top.join(folder)
    }

    /// Whether `GIT_INDEX_FILE` is about this repository. During `git commit -a`, it names what will be committed.
    fn owns_named_index(&self) -> bool {
        let folder_of_index = || {
            Path::new(&env::var_os("GIT_INDEX_FILE")?)
                .parent()?
                .canonicalize()
                .ok()
        };
        top_of_repository(&env::current_dir().unwrap_or_default()) == Some(&self.top)
            || folder_of_index()
                .is_some_and(|folder| self.git_folder().canonicalize().ok() == Some(folder))
    }

    /// What a command prints. If it fails, the error has git's complaint.
    pub fn run(&self, arguments: &[&str], input: &[u8]) -> io::Result<Vec<u8>> {
        let mut child = self.start(arguments, Stdio::piped())?;
        let mut stdin = child.stdin.take().expect("standard input is piped");
        // Git answers while it reads, so both pipes must move. If it stops reading, its status says why.
        let output = thread::scope(|scope| {
            scope.spawn(move || drop(stdin.write_all(input)));
            child.wait_with_output()
        })?;
        if output.status.success() {
            return Ok(output.stdout);
        }
        let complaint = String::from_utf8_lossy(&output.stderr);
        Err(io::Error::other(
            complaint.trim().trim_start_matches("fatal: "),
        ))
    }

    fn start(&self, arguments: &[&str], errors: Stdio) -> io::Result<Child> {
        let mut command = Command::new("git");
        command.args(arguments).current_dir(&self.top);
        // A hook's variables are about the repository that it runs in, and may be relative to another folder.
        if self.top.join(".git").exists() {
            command.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE");
            if !self.owns_named_index() {
                command.env_remove("GIT_INDEX_FILE");
            }
        }
        command.env("GIT_FLUSH", "1").env("GIT_OPTIONAL_LOCKS", "0");
        let child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(errors)
            .spawn();
        child.map_err(|error| io::Error::new(error.kind(), format!("cannot run git: {error}")))
    }

    fn ask<T>(
        &self,
        dialogue: &Dialogue,
        command: &str,
        question: &[u8],
        read_answer: impl FnOnce(&mut BufReader<ChildStdout>) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut slot = lock(dialogue);
        let mut process = match slot.take() {
            Some(process) => process,
            None => {
                let mut child =
                    self.start(&command.split(' ').collect::<Vec<_>>(), Stdio::null())?;
                let answers = child.stdout.take().expect("standard output is piped");
                Process(child, BufReader::new(answers))
            }
        };
        let questions = process.0.stdin.as_mut().expect("standard input is piped");
        questions.write_all(question)?;
        let answer = read_answer(&mut process.1)?;
        // After a failure the process is dropped, and the next question starts another.
        *slot = Some(process);
        Ok(answer)
    }

    /// The bytes that git stores under `id`.
    pub fn blob(&self, id: &str) -> io::Result<Vec<u8>> {
        let question = format!("{id}\n");
        self.ask(
            &self.contents,
            "cat-file --batch",
            question.as_bytes(),
            |answers| {
                let header = field(answers, b'\n')?;
                let size = header
                    .split_once(" blob ")
                    .and_then(|(_, size)| size.parse::<usize>().ok());
                let size =
                    size.ok_or_else(|| io::Error::other("the repository lacks its content"))?;
                let mut bytes = vec![0; size + "\n".len()];
                answers.read_exact(&mut bytes)?;
                bytes.pop();
                Ok(bytes)
            },
        )
    }

    /// The bytes that the blob `id` has as the file `path`, after git's filters and its conversion of line ends.
    pub fn file(&self, id: &str, path: &Path) -> io::Result<Vec<u8>> {
        let stored = self.blob(id)?;
        let name = path
            .strip_prefix(&self.top)
            .unwrap_or(path)
            .to_string_lossy();
        // A filter may be impossible to undo, so a file that git would store as this blob stands for it.
        if path.is_file()
            && let Ok(present) = fs::read(path)
            && (present == stored || self.hash(&name).is_ok_and(|hash| hash == id))
        {
            return Ok(present);
        }
        if !self.has_filter(&name)? {
            return Ok(stored);
        }
        // `--batch` takes `--filters` too, but then gives the wrong size.
        self.run(
            &["cat-file", "--filters", &format!("--path={name}"), id],
            b"",
        )
    }

    fn hash(&self, name: &str) -> io::Result<String> {
        let quoted = name
            .replace('\\', r"\\")
            .replace('"', "\\\"")
            .replace('\n', r"\n");
        let question = format!("\"{quoted}\"\n");
        self.ask(
            &self.hashes,
            "hash-object --stdin-paths",
            question.as_bytes(),
            |answers| field(answers, b'\n'),
        )
    }

    fn has_filter(&self, name: &str) -> io::Result<bool> {
        const COMMAND: &str = "check-attr --stdin -z filter ident working-tree-encoding";
        self.ask(
            &self.attributes,
            COMMAND,
            format!("{name}\0").as_bytes(),
            |answers| {
                // For each of the three attributes, git gives the path, the attribute and its value.
                let fields = (0..9)
                    .map(|_| field(answers, 0))
                    .collect::<io::Result<Vec<_>>>()?;
                Ok(fields
                    .chunks(3)
                    .any(|record| !matches!(&*record[2], "unspecified" | "unset")))
            },
        )
    }
}

fn field(answers: &mut impl BufRead, end: u8) -> io::Result<String> {
    let mut bytes = Vec::new();
    answers.read_until(end, &mut bytes)?;
    bytes
        .pop()
        .ok_or_else(|| io::Error::other("git gave no answer"))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// A path as git prints it, which need not be UTF-8.
pub fn path_of(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// One line of a listing by `ls-tree` or `ls-files`: three or four words, and a path.
pub fn records(listing: &[u8]) -> impl Iterator<Item = (Vec<&str>, PathBuf)> {
    listing.split(|&byte| byte == 0).filter_map(|record| {
        let tab = record.iter().position(|&byte| byte == b'\t')?;
        let words = str::from_utf8(&record[..tab]).ok()?.split(' ').collect();
        Some((words, path_of(&record[tab + 1..])))
    })
}
