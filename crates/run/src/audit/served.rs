//! What the servers send in the place of some files during an audit, and what each reftest is asked.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use serde_json::json;
use wptsmith_audit::Questions;

use crate::audit::evidence::SEPARATOR;
use crate::page_call;

const HARNESS: &str = "resources/testharness.js";

/// By default, nothing is replaced. The keys are paths from the root.
#[derive(Default)]
pub struct Replacements {
    pub(super) pages: HashMap<String, Arc<[u8]>>,
    pub(super) questions: HashMap<String, Questions>,
    /// Whether testharness.js gets its probes.
    pub(super) is_audit: bool,
}

impl Replacements {
    /// What to send for the file at the decoded `path`, which holds `bytes`.
    pub fn apply(&self, path: &str, mut bytes: Vec<u8>) -> Vec<u8> {
        let path = path.trim_start_matches('/');
        if let Some(page) = self.pages.get(path) {
            return page.to_vec();
        }
        if path == HARNESS && self.is_audit {
            let options = json!({ "separator": SEPARATOR });
            let probes = page_call(include_str!("probes.js"), "wptsmithInstallProbes", &options);
            bytes.extend(format!("\n;{probes};\n").into_bytes());
        }
        bytes
    }

    /// Writes the files that differ from those in `documents` into the new `folder`. Returns whether there are any.
    pub fn write(&self, documents: &Path, folder: &Path) -> io::Result<bool> {
        let write = |path: &str, bytes: &[u8]| {
            let file = folder.join(path);
            fs::create_dir_all(file.parent().unwrap_or(folder))?;
            fs::write(file, bytes)
        };
        for (path, bytes) in &self.pages {
            write(path, bytes)?;
        }
        if self.is_audit
            && let Ok(harness) = fs::read(documents.join(HARNESS))
        {
            write(HARNESS, &self.apply(HARNESS, harness))?;
        }
        Ok(folder.exists())
    }

    pub fn questions(&self, path: &str) -> Option<&Questions> {
        self.questions.get(path)
    }
}
