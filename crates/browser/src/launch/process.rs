//! A program's processes and its temporary folder, which end together.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::Context;
use rustix::process::{Pid, Signal, kill_process_group};
use wptsmith_core::threads::lock;

use crate::cleanup::Cleanup;
use crate::launch::{Fault, Window};
use crate::verbose::trace;

const KEPT_LINES: usize = 8;
/// Chromium puts a socket under TMPDIR, and a socket's path is short.
const LONGEST_TMPDIR: usize = 56;
const REMOVAL_ATTEMPTS: usize = 100;
const REMOVAL_INTERVAL: Duration = Duration::from_millis(20);
const LAST_OUTPUT_DELAY: Duration = Duration::from_millis(50);
const EXIT_POLL_INTERVAL: Duration = Duration::from_millis(5);
/// Waits for the end of its input, which comes only if this process is killed. Then it ends a group and removes a folder.
const WATCHDOG: &str = r#"read -r _; kill -s KILL -- "-$0"; sleep 1; rm -rf -- "$1""#;

/// A temporary folder for all that a browser writes.
pub struct Profile {
    path: PathBuf,
    _cleanup: Cleanup,
}

impl Profile {
    pub fn new() -> anyhow::Result<Self> {
        let (path, _cleanup) = Cleanup::guard(|| {
            let folder = tempfile::Builder::new()
                .prefix("wptsmith-")
                .tempdir()
                .context("cannot create a profile")?;
            let path = folder.keep();
            Ok((path.clone(), Box::new(move || remove(&path))))
        })?;
        Ok(Self { path, _cleanup })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// A process that is being killed may yet finish creating a file.
fn remove(folder: &Path) {
    for _ in 0..REMOVAL_ATTEMPTS {
        if fs::remove_dir_all(folder).is_ok() || !folder.exists() {
            return;
        }
        thread::sleep(REMOVAL_INTERVAL);
    }
}

pub struct Process {
    child: Arc<Mutex<Child>>,
    last_lines: Arc<Mutex<VecDeque<String>>>,
    cleanup: Cleanup,
    // Dropped last, when nothing writes there any more.
    profile: Profile,
}

impl Process {
    /// Starts `command` in a process group of its own. At the end the group gets `grace` to leave by itself.
    pub fn spawn(command: &mut Command, profile: Profile, grace: Duration) -> anyhow::Result<Self> {
        trace(format_args!("starting {command:?}"));
        if profile.path.as_os_str().len() <= LONGEST_TMPDIR {
            command.env("TMPDIR", &profile.path);
        }
        command.process_group(0).stderr(Stdio::piped());
        let (child, cleanup) = Cleanup::guard(|| {
            let child = command
                .spawn()
                .with_context(|| format!("cannot start {}", command.get_program().display()))?;
            let watchdog = start_watchdog(&child, &profile);
            let child = Arc::new(Mutex::new(child));
            let watched = Arc::clone(&child);
            let undo = move || {
                end(&mut lock(&watched), grace);
                if let Ok(mut watchdog) = watchdog {
                    drop(watchdog.kill());
                    drop(watchdog.wait());
                }
            };
            Ok((child, Box::new(undo)))
        })?;
        let last_lines: Arc<Mutex<VecDeque<String>>> = Arc::default();
        if let Some(stderr) = lock(&child).stderr.take() {
            let last_lines = Arc::clone(&last_lines);
            thread::spawn(move || {
                for line in BufReader::new(stderr).split(b'\n').map_while(Result::ok) {
                    let line = String::from_utf8_lossy(&line).into_owned();
                    trace(format_args!("browser: {line}"));
                    let mut lines = lock(&last_lines);
                    lines.push_back(line);
                    if lines.len() > KEPT_LINES {
                        lines.pop_front();
                    }
                }
            });
        }
        Ok(Self {
            child,
            last_lines,
            cleanup,
            profile,
        })
    }

    pub fn profile(&self) -> &Path {
        &self.profile.path
    }

    pub fn take_pipes(&self) -> Option<(ChildStdin, ChildStdout)> {
        let mut child = lock(&self.child);
        child.stdin.take().zip(child.stdout.take())
    }

    pub fn exit_status(&self) -> Option<ExitStatus> {
        lock(&self.child).try_wait().ok().flatten()
    }

    /// `what`, followed by the end of the process's error output.
    pub fn with_output(&self, what: &str) -> String {
        // The last lines may still be in the pipe.
        thread::sleep(LAST_OUTPUT_DELAY);
        lock(&self.last_lines)
            .iter()
            .fold(what.to_owned(), |text, line| format!("{text}\n{line}"))
    }

    pub fn kill(&self) {
        self.cleanup.run();
    }
}

impl Window for Process {
    fn fault(&self) -> Option<Fault> {
        let status = self.exit_status()?;
        Some(Fault::Crash(
            self.with_output(&format!("the browser ended ({status})")),
        ))
    }
}

fn start_watchdog(child: &Child, profile: &Profile) -> std::io::Result<Child> {
    Command::new("/bin/sh")
        .args(["-c", WATCHDOG, &child.id().to_string()])
        .arg(&profile.path)
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
}

fn end(child: &mut Child, grace: Duration) {
    let group = Pid::from_child(child);
    if !grace.is_zero() && kill_process_group(group, Signal::TERM).is_ok() {
        let deadline = Instant::now() + grace;
        while matches!(child.try_wait(), Ok(None)) && Instant::now() < deadline {
            thread::sleep(EXIT_POLL_INTERVAL);
        }
    }
    // The group may be gone already.
    let _ = kill_process_group(group, Signal::KILL);
    drop(child.kill());
    drop(child.wait());
}
