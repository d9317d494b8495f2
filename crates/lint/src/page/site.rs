//! The files under one root, as a browser would get them: what a plan gives, and else what is there.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::display_path;
use wptsmith_core::threads::lock;
use wptsmith_core::{files, limits};
use wptsmith_generate::output::Output;
use wptsmith_generate::plan::Plan;
use wptsmith_pages::{Rules, server};
use wptsmith_sources::{Kind, View};

use crate::page::{Origin, Page};

pub struct Site<'a> {
    pub root: PathBuf,
    view: Arc<View>,
    rules: Rules,
    plan: Option<&'a Plan>,
    /// By path.
    origins: BTreeMap<String, Origin>,
    /// The text of each script that was asked for, since many tests load the same.
    helpers: Mutex<HashMap<String, Option<Arc<str>>>>,
}

impl<'a> Site<'a> {
    /// `root` is absolute.
    pub fn new(root: PathBuf, view: Arc<View>) -> Self {
        let is_checkout = matches!(
            view.kind(&root.join("tools/manifest")),
            Ok(Some(Kind::Folder))
        );
        Self {
            rules: if is_checkout {
                Rules::Manifest
            } else {
                Rules::Lenient
            },
            root,
            view,
            plan: None,
            origins: BTreeMap::new(),
            helpers: Mutex::default(),
        }
    }

    /// Lays the outputs of a plan over the files.
    pub fn with_plan(self, plan: &'a Plan, origins: BTreeMap<String, Origin>) -> Self {
        Self {
            plan: Some(plan),
            origins,
            ..self
        }
    }

    pub fn output(&self, path: &str) -> Option<&'a Output> {
        self.plan?.output(path)
    }

    pub fn is_generated(&self, path: &str) -> bool {
        self.output(path).is_some()
    }

    /// Whether it has WPT's own files, and not only some tests.
    pub fn is_checkout(&self) -> bool {
        self.rules == Rules::Manifest
    }

    pub fn exists(&self, path: &str) -> bool {
        self.is_generated(path) || self.kind(path).is_some()
    }

    pub fn kind(&self, path: &str) -> Option<Kind> {
        self.view.kind(&self.root.join(path)).ok().flatten()
    }

    pub fn bytes(&self, path: &str) -> Result<Vec<u8>> {
        if let Some(output) = self.output(path) {
            return Ok(output.bytes.to_vec());
        }
        let file = self.root.join(path);
        let read = self.view.read(&file, limits::FILE_BYTES + 1);
        Ok(read.map_err(|error| Diagnostic::io("read", &file, &error))?)
    }

    /// The error says why it cannot be judged, worded for several files.
    pub fn page(&self, path: &str) -> std::result::Result<Page, &'static str> {
        let bytes = self.bytes(path).map_err(|_| "they cannot be read")?;
        if bytes.len() > limits::FILE_BYTES {
            return Err("they are too large");
        }
        let shown = display_path(&self.root.join(path));
        let page = Page::new(path, shown, &bytes, self.rules).ok_or("they are in UTF-16")?;
        Ok(Page {
            origin: self.origins.get(path).cloned(),
            ..page
        })
    }

    /// The paths of the files in a folder that are checked out or planned.
    pub fn files_in(&self, folder: &str) -> BTreeSet<String> {
        let start = if folder.is_empty() {
            String::new()
        } else {
            format!("{folder}/")
        };
        let children = self.view.checked_out().children(&self.root.join(folder));
        let files = children
            .into_iter()
            .flatten()
            .filter(|(_, kind)| *kind == Kind::File);
        let on_disk = files.filter_map(|(name, _)| Some(format!("{start}{}", name.to_str()?)));
        let outputs = self.plan.map_or(&[][..], |plan| &plan.outputs);
        let below = outputs[outputs.partition_point(|output| output.path < start)..]
            .iter()
            .map(|output| &output.path)
            .take_while(|path| path.starts_with(&start));
        let planned = below.filter(|path| files::folder_of(path) == folder);
        on_disk.chain(planned.cloned()).collect()
    }

    /// The text of the script at `url`, as seen from the file at `from`, and the script's path.
    pub fn helper(&self, from: &str, url: &str) -> Option<(String, Arc<str>)> {
        let path = server::resolve(from, url)?;
        let known = lock(&self.helpers).get(&path).cloned();
        let text = known.unwrap_or_else(|| {
            let bytes = self.bytes(&path).ok();
            let text = bytes.map(|bytes| Arc::from(String::from_utf8_lossy(&bytes)));
            lock(&self.helpers).insert(path.clone(), text.clone());
            text
        });
        Some((path, text?))
    }

    /// What the `.headers` files beside `path` hold.
    pub fn headers(&self, path: &str) -> [Option<Vec<u8>>; 4] {
        let of_folder = format!("{}/__dir__", files::folder_of(path));
        let of_folder = of_folder.trim_start_matches('/');
        [
            (path, ""),
            (path, ".sub"),
            (of_folder, ""),
            (of_folder, ".sub"),
        ]
        .map(|(stem, flag)| self.bytes(&format!("{stem}{flag}.headers")).ok())
    }
}
