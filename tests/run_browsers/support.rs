//! What the runner's tests share.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::Value;

use crate::common::{Ran, Sandbox};

pub const HARNESS: &str = "<!DOCTYPE html><script src=/resources/testharness.js></script>\
    <script src=/resources/testharnessreport.js></script>";

/// On a busy machine, a browser may take minutes to start.
pub const PATIENT: &str = "--connect-timeout=300";

/// Browsers take turns, so that one test's load is not another's time-out.
pub fn browser_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// A folder with WPT's `resources/testharness.js`.
pub fn wpt_root() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("resources/testharness.js", harness_source());
    sandbox
}

pub fn harness_source() -> Vec<u8> {
    fs::read(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("node_modules/wpt-runner/testharness/testharness.js"),
    )
    .expect("run `npm ci` first")
}

pub fn harness_page(script: &str) -> String {
    format!("{HARNESS}<script>{script}</script>")
}

pub fn tap_page(script: &str) -> String {
    format!("<!DOCTYPE html>\n<script>\n{script}\n</script>\n")
}

/// `wptsmith run` with its temporary files in the sandbox's `.tmp`.
pub fn command(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    fs::create_dir_all(sandbox.path(".tmp")).unwrap();
    let mut command = sandbox.command(&["run"]);
    command.args(arguments).env("TMPDIR", sandbox.path(".tmp"));
    // No test reaches a registry, or the user's cache.
    command
        .env("npm_config_offline", "true")
        .env("NODE_DISABLE_COMPILE_CACHE", "1");
    command
        .env("npm_config_cache", sandbox.path(".npm"))
        .env("XDG_CACHE_HOME", sandbox.path(".cache"));
    command
}

/// The verdicts of a run, whether or not they were expected.
#[track_caller]
pub fn verdicts_of(sandbox: &Sandbox, arguments: &[&str]) -> BTreeMap<String, String> {
    let ran = run(
        sandbox,
        &[
            arguments,
            &["--timeout-multiplier=6", PATIENT, "--log-wptreport=-"],
        ]
        .concat(),
    );
    verdicts(&serde_json::from_str(&ran.stdout).expect(&ran.stderr))
}

/// Starts chromedriver, and returns its port.
pub fn chromedriver(sandbox: &Sandbox) -> (Background, String) {
    let mut command = Command::new("chromedriver");
    command
        .arg("--port=0")
        .env("STARTED_IN", sandbox.path(".driver"));
    let driver = Background::start(sandbox, &mut command);
    let port = wait_for("chromedriver", || {
        let output = sandbox.read(".out");
        let (_, rest) = output.split_once("successfully on port ")?;
        Some(rest.split_once('.')?.0.to_owned())
    });
    (driver, port)
}

/// Runs to the end, and checks that nothing is left behind.
#[track_caller]
pub fn run(sandbox: &Sandbox, arguments: &[&str]) -> Ran {
    let ran = Ran::of(&mut command(sandbox, arguments));
    assert_nothing_is_left(sandbox);
    ran
}

#[track_caller]
pub fn assert_nothing_is_left(sandbox: &Sandbox) {
    wait_for("the browser's processes to end", || {
        browser_processes(sandbox).is_empty().then_some(())
    });
    let left: Vec<PathBuf> = fs::read_dir(sandbox.path(".tmp"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert_eq!(left, Vec::<PathBuf>::new());
}

/// The ID and command line of each process that has a profile in this sandbox.
pub fn browser_processes(sandbox: &Sandbox) -> Vec<(String, String)> {
    processes_naming(&sandbox.path(".tmp/wptsmith-"))
}

/// The same for each process that has `path` in its command line or environment.
pub fn processes_naming(path: &Path) -> Vec<(String, String)> {
    let profile = path.display().to_string();
    let read =
        |path: PathBuf| String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned();
    let all = fs::read_dir("/proc").into_iter().flatten().flatten();
    let all = all.map(|entry| {
        (
            entry.file_name().display().to_string(),
            read(entry.path().join("cmdline")),
            entry,
        )
    });
    all.filter(|(_, line, entry)| {
        line.contains(&profile) || read(entry.path().join("environ")).contains(&profile)
    })
    .map(|(id, line, _)| (id, line))
    .collect()
}

#[track_caller]
pub fn wait_for<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = check() {
            return value;
        }
        assert!(
            start.elapsed() < Duration::from_secs(120),
            "waited in vain for {what}"
        );
        thread::sleep(Duration::from_millis(25));
    }
}

pub fn signal(name: &str, process: impl ToString) {
    Command::new("sh")
        .args(["-c", "kill -s $0 $1", name, &process.to_string()])
        .stderr(Stdio::null())
        .status()
        .unwrap();
}

/// A process in the background, which is stopped even if the test fails.
pub struct Background(pub Child);

impl Background {
    /// Its output goes to the sandbox's `.out` and `.err`.
    pub fn start(sandbox: &Sandbox, command: &mut Command) -> Self {
        let file = |name| fs::File::create(sandbox.path(name)).unwrap();
        Self(
            command
                .stdout(file(".out"))
                .stderr(file(".err"))
                .spawn()
                .unwrap(),
        )
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        wait_for("the process to end", || self.0.try_wait().unwrap()).code()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        if self.0.try_wait().unwrap().is_none() {
            signal("TERM", self.0.id());
            drop(self.0.wait());
        }
    }
}

pub fn report(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_str(&sandbox.read(name)).unwrap()
}

/// Each test's status, followed by those of its subtests.
pub fn verdicts(report: &Value) -> BTreeMap<String, String> {
    let verdict = |result: &Value| {
        let all = [result]
            .into_iter()
            .chain(result["subtests"].as_array().unwrap());
        let statuses: Vec<&str> = all
            .map(|outcome| outcome["status"].as_str().unwrap())
            .collect();
        (
            result["test"].as_str().unwrap().to_owned(),
            statuses.join(" "),
        )
    };
    report["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(verdict)
        .collect()
}

pub fn table(rows: &[(&str, &str)]) -> BTreeMap<String, String> {
    rows.iter()
        .map(|&(test, verdict)| (test.into(), verdict.into()))
        .collect()
}

/// Adds the browser `fake`, which posts a page's own text as its console output.
pub fn with_fake_browser(sandbox: Sandbox) -> Sandbox {
    let script = r"
        const url = new URL(process.argv[1]);
        fetch(url).then(page => page.text()).then(text => {
            const [tag, token] = text.match(/<script src=.\/\.wptsmith\/(\w+)[^>]*><.script>/);
            const body = JSON.stringify(['log', text.replace(tag, '')]);
            return fetch(`${url.origin}/.wptsmith/${token}/results`, {method: 'POST', body});
        });";
    sandbox.write(
        "wptsmith.yaml",
        serde_json::json!({ "browsers": { "fake": { "command": ["node", "-e", script] } } })
            .to_string(),
    );
    sandbox
}

/// Sends `request` as it is, and returns the whole answer.
pub fn exchange(address: &str, request: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.write_all(request.as_bytes()).unwrap();
    stream.shutdown(std::net::Shutdown::Write).unwrap();
    let mut answer = Vec::new();
    stream.read_to_end(&mut answer).unwrap();
    String::from_utf8_lossy(&answer).into_owned()
}

/// Serves `answer`'s extra headers and body for each path. Returns its port and the paths asked for.
pub fn serve(answer: fn(&str) -> (&'static str, Vec<u8>)) -> (u16, Arc<Mutex<Vec<String>>>) {
    serve_with_status(move |request| {
        let (headers, body) = answer(request.split(' ').nth(1).unwrap());
        (200, headers.into(), body)
    })
}

/// Here `answer` gets the whole request, and gives the status too.
pub fn serve_with_status(
    answer: impl Fn(&str) -> (u16, String, Vec<u8>) + Clone + Send + 'static,
) -> (u16, Arc<Mutex<Vec<String>>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (port, asked) = (
        listener.local_addr().unwrap().port(),
        Arc::<Mutex<Vec<String>>>::default(),
    );
    let log = Arc::clone(&asked);
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let log = Arc::clone(&log);
            let answer = answer.clone();
            thread::spawn(move || {
                let mut reader = BufReader::new(&stream);
                let head: Vec<String> = (&mut reader)
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty())
                    .collect();
                let Some(path) = head.first().and_then(|line| line.split(' ').nth(1)) else {
                    return;
                };
                log.lock().unwrap().push(path.into());
                let length = head.iter().find_map(|line| {
                    line.to_lowercase()
                        .strip_prefix("content-length: ")?
                        .parse()
                        .ok()
                });
                let mut request = head.join("\n") + "\n\n";
                drop(
                    reader
                        .take(length.unwrap_or(0))
                        .read_to_string(&mut request),
                );
                let (status, headers, body) = answer(&request);
                let head = format!(
                    "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n",
                    body.len()
                );
                drop(stream.write_all(&[head.into_bytes(), body].concat()));
            });
        }
    });
    (port, asked)
}
