//! The features of BCD, from a checkout's files or from the npm package's `data.json`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::source::{Source, display_path};

use crate::disk;

/// The categories for which `bcd build` makes probes.
pub const CATEGORIES: [&str; 7] = [
    "api",
    "css",
    "html",
    "javascript",
    "mathml",
    "svg",
    "webassembly",
];

#[derive(Default)]
pub struct Checkout {
    pub files: Vec<(PathBuf, Arc<Source>)>,
    /// Each feature comes before those under it.
    pub features: Vec<Feature>,
}

pub struct Feature {
    pub path: String,
    pub keys: Vec<String>,
    /// The `__compat` object.
    pub compat: Value,
    /// An index into the files.
    pub file: usize,
    /// The nearest feature above, which may be in another file.
    pub parent: Option<usize>,
    pub children: Vec<usize>,
}

impl Checkout {
    /// Reads the folders of these categories.
    pub fn load<'a>(folder: &Path, categories: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let mut checkout = Self::default();
        let mut errors = Diagnostics::default();
        for category in categories {
            for (name, path) in files::list(&folder.join(category))? {
                if name.ends_with(".json") {
                    errors.keep(checkout.add_file(path));
                }
            }
        }
        checkout.link();
        errors.or(checkout)
    }

    /// Reads [`CATEGORIES`] from a checkout, the npm package, or its `data.json`.
    pub fn load_any(path: &Path) -> Result<Self> {
        let bundle = [path.to_owned(), path.join("data.json")]
            .into_iter()
            .find(|path| path.is_file());
        let mut checkout = Self::default();
        match bundle {
            Some(bundle) => {
                checkout.add_file(bundle)?;
                let is_wanted = |feature: &Feature| CATEGORIES.contains(&&*feature.keys[0]);
                checkout.features.retain(is_wanted);
                checkout.link();
            }
            None => checkout = Self::load(path, CATEGORIES)?,
        }
        if checkout.features.is_empty() {
            let error = Diagnostic::unlocated(format!("{} holds no feature", display_path(path)));
            let help = "name a checkout of mdn/browser-compat-data, or its npm package";
            return Err(error.help(help).into());
        }
        Ok(checkout)
    }

    fn add_file(&mut self, path: PathBuf) -> Result<()> {
        let (source, value) = disk::read_json(&path)?;
        self.add_features(value, &mut Vec::new());
        self.files.push((path, source));
        Ok(())
    }

    fn add_features(&mut self, value: Value, keys: &mut Vec<String>) {
        let Value::Object(members) = value else {
            return;
        };
        for (key, member) in members {
            if key != "__compat" {
                keys.push(key);
                self.add_features(member, keys);
                keys.pop();
            } else if !keys.is_empty() && member["support"].is_object() {
                self.features.push(Feature {
                    path: keys.join("."),
                    keys: keys.clone(),
                    compat: member,
                    file: self.files.len(),
                    parent: None,
                    children: Vec::new(),
                });
            }
        }
    }

    fn link(&mut self) {
        self.features.sort_by(|a, b| a.keys.cmp(&b.keys));
        let mut earlier: BTreeMap<Vec<String>, usize> = BTreeMap::new();
        for index in 0..self.features.len() {
            let keys = self.features[index].keys.clone();
            let mut ancestors = (1..keys.len()).rev().map(|length| &keys[..length]);
            if let Some(&parent) = ancestors.find_map(|keys| earlier.get(keys)) {
                self.features[index].parent = Some(parent);
                self.features[parent].children.push(index);
            }
            earlier.insert(keys, index);
        }
    }
}
