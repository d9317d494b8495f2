//! Each visitor's results, in a file named for the secret in their cookie.

use std::fs::{self, DirBuilder};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use anyhow::Context;
use serde_json::{Map, Value};
use wptsmith_browser::http;
use wptsmith_core::source::display_path;
use wptsmith_core::staging;
use wptsmith_core::threads::lock;

const ENDING: &str = ".visitor";
const MOST_VISITORS: usize = 10_000;

pub struct Limits {
    pub visitor_bytes: u64,
    pub total_bytes: u64,
    /// Since a visitor's latest post.
    pub age: Duration,
}

pub enum Refusal {
    TooLarge,
    Full,
    /// The reason names no file, because the name is the secret.
    Broken(String),
}

pub struct Visitors {
    folder: PathBuf,
    pub limits: Limits,
    writing: Mutex<()>,
}

impl Visitors {
    pub fn open(folder: &Path, limits: Limits) -> anyhow::Result<Self> {
        let created = DirBuilder::new().recursive(true).mode(0o700).create(folder);
        let usable = created.and_then(|()| tempfile::tempfile_in(folder));
        usable.with_context(|| format!("cannot keep results in {}", display_path(folder)))?;
        let visitors = Self {
            folder: folder.into(),
            limits,
            writing: Mutex::new(()),
        };
        visitors.sweep();
        Ok(visitors)
    }

    /// By the URL of their page. An unknown or expired id has none.
    pub fn results(&self, id: Option<&str>) -> Result<Map<String, Value>, Refusal> {
        let Some(path) = id.and_then(|id| self.live_file(id)) else {
            return Ok(Map::new());
        };
        let bytes = fs::read(path)
            .map_err(|error| Refusal::Broken(format!("Cannot read your results: {error}.")))?;
        // A damaged file would otherwise lock its visitor out.
        Ok(serde_json::from_slice(&bytes).unwrap_or_default())
    }

    /// Replaces one page's results and returns the visitor's id, which is new unless this server made the given one.
    pub fn store(&self, id: Option<&str>, page: String, list: Value) -> Result<String, Refusal> {
        let _writing = lock(&self.writing);
        let sizes = self.delete_expired();
        let id = match id.filter(|id| self.live_file(id).is_some()) {
            Some(id) => id.to_owned(),
            None => http::token().map_err(|error| Refusal::Broken(error.to_string()))?,
        };
        let mut results = self.results(Some(&id))?;
        results.insert(page, list);
        let path = self.folder.join(format!("{id}{ENDING}"));
        let text = Value::Object(results).to_string();
        if text.len() as u64 > self.limits.visitor_bytes {
            return Err(Refusal::TooLarge);
        }
        let others: Vec<u64> = sizes
            .into_iter()
            .filter(|(other, _)| *other != path)
            .map(|(_, size)| size)
            .collect();
        if others.len() >= MOST_VISITORS
            || others.iter().sum::<u64>() + text.len() as u64 > self.limits.total_bytes
        {
            return Err(Refusal::Full);
        }
        staging::write(&path, &text)
            .map_err(|error| Refusal::Broken(error.to_string().replace(&id, "…")))?;
        Ok(id)
    }

    pub fn sweep(&self) {
        let _writing = lock(&self.writing);
        self.delete_expired();
    }

    /// Returns the files that remain, with their sizes.
    fn delete_expired(&self) -> Vec<(PathBuf, u64)> {
        let mut live = Vec::new();
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let is_ours = entry
                .file_name()
                .to_str()
                .and_then(|name| name.strip_suffix(ENDING))
                .is_some_and(is_id);
            match entry.metadata().ok().filter(|_| is_ours) {
                Some(metadata) if self.is_expired(&metadata) => drop(fs::remove_file(entry.path())),
                Some(metadata) => live.push((entry.path(), metadata.len())),
                None => {}
            }
        }
        live
    }

    fn live_file(&self, id: &str) -> Option<PathBuf> {
        if !is_id(id) {
            return None;
        }
        let path = self.folder.join(format!("{id}{ENDING}"));
        if self.is_expired(&path.metadata().ok()?) {
            return None;
        }
        Some(path)
    }

    fn is_expired(&self, metadata: &fs::Metadata) -> bool {
        metadata
            .modified()
            .is_ok_and(|time| time.elapsed().is_ok_and(|age| age > self.limits.age))
    }
}

fn is_id(text: &str) -> bool {
    const ID_LENGTH: usize = 32;
    text.len() == ID_LENGTH && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
