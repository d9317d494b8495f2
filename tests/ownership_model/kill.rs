//! Killing a run at a chosen point of its writing, without a clock and without its help.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::common::{Ran, Sandbox};

#[derive(Clone, Copy, Debug)]
pub enum Kill {
    /// While it stages the first file that is longer than this many blocks.
    AtFileSize(u32),
    /// Just before its rename or deletion with this number, from 1. Outside Linux, the run is not killed.
    AtChange(u32),
}

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ownership_model/kill.c");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    // A test in another process may be loading the library, so it is replaced whole.
    let new = folder.join(format!("kill-{}.so", std::process::id()));
    let mut compiler = Command::new("cc");
    compiler
        .args(["-shared", "-fPIC", "-o"])
        .args([&new, &source])
        .arg("-ldl");
    Ran::of(&mut compiler).expect(0);
    std::fs::rename(new, folder.join("kill.so")).unwrap();
    folder.join("kill.so")
});

impl Kill {
    pub fn run(self, sandbox: &Sandbox, arguments: &[&str]) -> Ran {
        let mut command = sandbox.command(arguments);
        match self {
            Self::AtFileSize(blocks) => {
                let script = format!("ulimit -c 0; ulimit -f {blocks}; exec \"$0\" \"$@\"");
                command = Command::new("sh");
                command
                    .args(["-c", &script, env!("CARGO_BIN_EXE_wptsmith")])
                    .args(arguments)
                    .current_dir(sandbox.root());
            }
            Self::AtChange(number) if cfg!(target_os = "linux") => {
                command
                    .env("LD_PRELOAD", &*LIBRARY)
                    .env("KILL_AT_CHANGE", number.to_string());
            }
            Self::AtChange(_) => {}
        }
        // With one thread, the changes come in one order.
        Ran::of(command.env("RAYON_NUM_THREADS", "1"))
    }
}
