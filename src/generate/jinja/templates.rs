//! The page templates of a suite, and the resources that their pages load.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::super::diagnostic::{Diagnostic, Result};
use super::super::files;
use super::super::source::{Source, Span, display_path};
use super::super::workspace::Embedded;

const RESOURCES: &str = "resources/";

#[derive(Default)]
pub struct Templates {
    /// A file that is no text is an error only if something uses it.
    sources: BTreeMap<String, Result<Arc<Source>>>,
    resources: BTreeMap<String, Resource>,
}

/// A file under `resources/`, which goes into the output as it is.
pub struct Resource {
    pub bytes: Vec<u8>,
    pub origin: Span,
    pub is_embedded: bool,
}

impl Templates {
    /// Reads `folder`, and takes from `embedded` what it lacks.
    pub fn load(folder: Option<&Path>, embedded: Embedded) -> Result<Self> {
        let mut templates = Self::default();
        for (name, path) in folder.map(files::list).transpose()?.unwrap_or_default() {
            if let Some(name) = name.strip_prefix(RESOURCES) {
                let bytes = fs::read(&path).map_err(|error| Diagnostic::io("read", &path, &error))?;
                templates.add_resource(name, display_path(&path), bytes, false);
            } else {
                templates.sources.insert(name, Source::read(&path));
            }
        }
        for &(name, bytes) in embedded {
            let shown = format!("<embedded>/{name}");
            if let Some(name) = name.strip_prefix(RESOURCES) {
                templates.add_resource(name, shown, bytes.to_vec(), true);
            } else {
                templates.sources.entry(name.into()).or_insert_with(|| Source::decode(shown, bytes.to_vec()));
            }
        }
        Ok(templates)
    }

    fn add_resource(&mut self, name: &str, shown: String, mut bytes: Vec<u8>, is_embedded: bool) {
        // The output must not depend on how git checked the sources out.
        if let Ok(text) = str::from_utf8(&bytes)
            && text.contains("\r\n")
            && !text.contains('\0')
        {
            bytes = text.replace("\r\n", "\n").into_bytes();
        }
        let origin = Source::new(shown, "").span(0..0);
        self.resources.entry(name.into()).or_insert(Resource { bytes, origin, is_embedded });
    }

    pub fn get(&self, name: &str) -> Option<&Result<Arc<Source>>> {
        self.sources.get(name)
    }

    /// Whether a template holds `words`, as one that imports another holds its name.
    pub fn mention(&self, words: &str) -> bool {
        self.sources.values().flatten().any(|source| source.text().contains(words))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.sources.keys().map(String::as_str)
    }

    pub fn resources(&self) -> impl Iterator<Item = (&str, &Resource)> {
        self.resources.iter().map(|(name, resource)| (name.as_str(), resource))
    }
}
