//! Any command that opens a URL.

use std::process::Stdio;
use std::time::Duration;

use crate::launch::process::{Process, Profile};
use crate::launch::{Fault, Identity, Launcher, Options, Window};

/// A script may have things of its own to clean up.
const GRACE: Duration = Duration::from_secs(2);

pub struct Command {
    pub name: String,
    /// Not empty.
    pub command: Vec<String>,
    pub options: Options,
}

impl Launcher for Command {
    fn name(&self) -> &str {
        &self.name
    }

    fn identity(&self) -> Identity {
        Identity {
            product: self.name.clone(),
            version: None,
            os: None,
        }
    }

    fn open(&self, url: &str) -> anyhow::Result<Box<dyn Window>> {
        let profile = Profile::new()?;
        let words = || self.command[1..].iter().chain(&self.options.arguments);
        let folder = profile.path().to_string_lossy();
        let mut command = std::process::Command::new(&self.command[0]);
        command.args(words().map(|word| word.replace("{profile}", &folder).replace("{url}", url)));
        if !words().any(|word| word.contains("{url}")) {
            command.arg(url);
        }
        command.stdin(Stdio::null()).stdout(Stdio::null());
        Ok(Box::new(Opened(Process::spawn(
            &mut command,
            profile,
            GRACE,
        )?)))
    }
}

struct Opened(Process);

impl Window for Opened {
    /// A command such as `xdg-open` hands the URL over and succeeds.
    fn fault(&self) -> Option<Fault> {
        if self.0.exit_status()?.success() {
            return None;
        }
        self.0.fault()
    }
}
