//! One version of the output, in a temporary folder that can be served.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use itertools::Itertools;
use wptsmith_browser::launch::process::Profile;
use wptsmith_core::files::absolute;
use wptsmith_core::source::display_path;
use wptsmith_diff::Report;
use wptsmith_generate::plan::Plan;
use wptsmith_lint::roots;

use crate::select::{Test, affected, name_in, wpt_tests};
use crate::wptserve::is_checkout;

pub struct Tree {
    root: Arc<Path>,
    files: Vec<String>,
    _folder: Profile,
}

impl Tree {
    pub fn before(plan: &Plan, report: &Report) -> anyhow::Result<Self> {
        let mut files = planned(plan);
        for (path, bytes) in &report.earlier {
            match bytes {
                Some(bytes) => files.insert(path, bytes),
                None => files.remove(path.as_str()),
            };
        }
        Self::write(&files, plan, report)
    }

    pub fn after(plan: &Plan, report: &Report) -> anyhow::Result<Self> {
        Self::write(&planned(plan), plan, report)
    }

    /// Files that were written by hand are copied from the disk. A checkout is too large for that, and is served beneath.
    fn write(
        generated: &BTreeMap<&str, &[u8]>,
        plan: &Plan,
        report: &Report,
    ) -> anyhow::Result<Self> {
        let folder = Profile::new()?;
        let root = absolute(folder.path())?;
        let mut files = Vec::new();
        let mut add = |name: &str, bytes: &[u8]| {
            files.push(name.to_owned());
            let path = root.join(name);
            fs::create_dir_all(path.parent().unwrap_or(&root))
                .and_then(|()| fs::write(&path, bytes))
                .with_context(|| format!("cannot write {}", path.display()))
        };
        for (name, bytes) in generated {
            add(name, bytes)?;
        }
        let output_root = plan.workspace.output_root();
        if output_root.is_dir() && !is_checkout(&output_root) {
            for path in roots::files_under(&output_root)? {
                let name = name_in(&output_root, &path);
                if plan.output(&name).is_none() && !report.earlier.contains_key(&name) {
                    let bytes = fs::read(&path)
                        .with_context(|| format!("cannot read {}", display_path(&path)))?;
                    add(&name, &bytes)?;
                }
            }
        }
        Ok(Self {
            root: root.into(),
            files,
            _folder: folder,
        })
    }

    /// Those that a browser can run, and that are among the `changed` files or load one.
    pub fn affected_tests(&self, changed: &BTreeSet<String>) -> anyhow::Result<Vec<Test>> {
        let files = affected(&self.root, &self.files, changed).into_keys();
        let paths = files
            .map(|file| self.root.join(file))
            .filter(|path| path.is_file());
        let mut tests = wpt_tests(&self.root, &paths.collect_vec())?;
        tests.retain(|test| !test.is_for_people());
        Ok(tests)
    }
}

fn planned(plan: &Plan) -> BTreeMap<&str, &[u8]> {
    let outputs = plan.outputs.iter();
    outputs
        .map(|output| (output.path.as_str(), &*output.bytes))
        .collect()
}
