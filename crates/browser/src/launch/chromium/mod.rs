//! Chromium, driven by the DevTools protocol over a pipe.

mod events;
pub mod flags;
mod input;
mod tab;

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};

use crate::launch::chromium::flags::{flags, sandbox_flag};
use crate::launch::chromium::tab::open_tab;
use crate::launch::connection::Connection;
use crate::launch::controlled::Controlled;
use crate::launch::local::Local;
use crate::launch::process::{Process, Profile};
use crate::launch::{Browser, Identity, Launcher, Window};

pub struct Chromium(pub Local);

impl Chromium {
    fn spawn(&self, command: &mut Command, last: &[&str]) -> anyhow::Result<Process> {
        let profile = Profile::new()?;
        command
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .args(sandbox_flag());
        command.args(flags(&self.0.options)).args(last);
        // Crash reports would go to the user's own folder.
        command.env("CHROME_CONFIG_HOME", profile.path());
        Process::spawn(command, profile, Duration::ZERO)
    }
}

impl Launcher for Chromium {
    fn name(&self) -> &str {
        &self.0.name
    }

    fn identity(&self) -> Identity {
        self.0.identity("chrome")
    }

    fn open(&self, url: &str) -> anyhow::Result<Box<dyn Window>> {
        let mut command = Command::new(&self.0.binary);
        Ok(Box::new(self.spawn(
            command.stdin(Stdio::null()).stdout(Stdio::null()),
            &[url],
        )?))
    }

    fn control(&self) -> anyhow::Result<Option<Box<dyn Browser>>> {
        // Chromium wants the pipe as descriptors 3 and 4, which a shell can arrange without unsafe code here.
        let mut command = Command::new("/bin/sh");
        command
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >&2"#])
            .arg(&self.0.binary);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let process = self.spawn(
            &mut command,
            &["--remote-debugging-pipe", "--no-startup-window"],
        )?;
        let (mut input, output) = process.take_pipes().context("the browser has no pipes")?;
        let mut messages = BufReader::new(output).split(0);
        let connection = Connection::new(
            Box::new(move || messages.next()?.ok()),
            Box::new(move |message| input.write_all((message + "\0").as_bytes())),
            events::on_event,
        );
        let patience = self.0.options.connect_timeout;
        events::start(&connection, Instant::now() + patience)
            .map_err(|fault| anyhow!(process.with_output(&fault.to_string())))?;
        Ok(Some(Box::new(Arc::new(Controlled {
            connection,
            process,
            open_tab,
            patience,
        }))))
    }

    fn is_built_in(&self) -> bool {
        true
    }
}
