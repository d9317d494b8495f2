//! What the server sends in the place of some files during an audit.

use std::collections::HashMap;
use std::sync::Arc;

use serde_json::json;

use crate::audit::evidence::SEPARATOR;
use crate::page_call;

const HARNESS: &str = "resources/testharness.js";

/// By default, nothing is replaced.
#[derive(Clone, Default)]
pub struct Replacements {
    /// By path from the root.
    pub(super) pages: HashMap<String, Arc<[u8]>>,
}

impl Replacements {
    /// What to send for the file at the decoded `path`, which holds `bytes`.
    pub fn apply(&self, path: &str, mut bytes: Vec<u8>) -> Vec<u8> {
        let path = path.trim_start_matches('/');
        if let Some(page) = self.pages.get(path) {
            return page.to_vec();
        }
        if path == HARNESS && !self.pages.is_empty() {
            let options = json!({ "separator": SEPARATOR });
            let probes = page_call(include_str!("probes.js"), "wptsmithInstallProbes", &options);
            bytes.extend(format!("\n;{probes};\n").into_bytes());
        }
        bytes
    }
}
