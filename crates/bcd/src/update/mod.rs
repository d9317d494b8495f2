//! Reports to edits of a BCD checkout.

mod matrix;
mod releases;
mod statement;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;
use wptsmith_core::diagnostic::{Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::source::Source;

use crate::json_text::{self, Edit};
use crate::update::matrix::Matrix;
use crate::update::releases::Browsers;
use crate::update::statement::Decision;
use crate::{disk, is_under};

/// Which statements may change. An empty list stands for all.
pub struct Filter<'a> {
    pub paths: &'a [String],
    pub browsers: &'a [String],
}

#[derive(Default)]
pub struct Plan {
    pub files: Vec<(PathBuf, String)>,
    /// Each statement that changes, with its old and new versions.
    pub changes: Vec<String>,
    /// Each statement that the results contradict and cannot settle, with the reason.
    pub conflicts: Vec<String>,
    pub confirmed: usize,
    pub mirrored: usize,
    pub warnings: Diagnostics,
}

pub fn plan(checkout: &Path, reports: &[PathBuf], filter: &Filter<'_>) -> Result<Plan> {
    let mut plan = Plan::default();
    let browsers = Browsers::load(checkout)?;
    filter
        .browsers
        .iter()
        .try_for_each(|name| browsers.check_name(name))?;
    let mut matrix = Matrix::load(reports, &browsers, &mut plan.warnings)?;
    matrix.0.retain(|path, by_browser| {
        by_browser.retain(|browser, _| {
            filter.browsers.is_empty() || filter.browsers.iter().any(|own| own == browser)
        });
        filter.paths.is_empty() || filter.paths.iter().any(|ancestor| is_under(path, ancestor))
    });
    let mut errors = Diagnostics::default();
    for category in matrix.categories() {
        for (_, path) in files::list(&checkout.join(category))?
            .into_iter()
            .filter(|(name, _)| name.ends_with(".json"))
        {
            let Some((source, value)) = errors.keep(disk::read_json(&path)) else {
                continue;
            };
            let mut file = File {
                source,
                matrix: &matrix,
                browsers: &browsers,
                plan: &mut plan,
                edits: Vec::new(),
            };
            file.visit(&value, &mut Vec::new(), Vec::new());
            if !file.edits.is_empty() {
                let text = json_text::apply(file.source.text(), &file.edits);
                plan.files.push((path, text));
            }
        }
    }
    errors.or(plan)
}

impl Plan {
    pub fn write(&self) -> Result<()> {
        disk::write_all(
            self.files
                .iter()
                .map(|(path, text)| (path.as_path(), text.as_str())),
        )
    }
}

struct File<'a> {
    source: Arc<Source>,
    matrix: &'a Matrix,
    browsers: &'a Browsers,
    plan: &'a mut Plan,
    edits: Vec<Edit>,
}

impl File<'_> {
    /// `disputed` holds the browsers that lacked a feature above this one, against the word of BCD.
    fn visit<'v>(
        &mut self,
        feature: &'v Value,
        keys: &mut Vec<&'v str>,
        mut disputed: Vec<&'static str>,
    ) {
        if let Some(support) = feature
            .pointer("/__compat/support")
            .filter(|support| support.is_object())
        {
            self.update(support, keys, &mut disputed);
        }
        for (key, child) in feature
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(key, _)| *key != "__compat")
        {
            keys.push(key);
            self.visit(child, keys, disputed.clone());
            keys.pop();
        }
    }

    fn update(&mut self, support: &Value, keys: &[&str], disputed: &mut Vec<&'static str>) {
        let path = keys.join(".");
        for (&browser, seen) in self.matrix.0.get(&path).into_iter().flatten() {
            let old = support.get(browser);
            let was_absent = seen.values().any(|is_present| !is_present);
            let decision = match statement::decide(old, seen, self.browsers.releases(browser)) {
                Decision::Change(_) if was_absent && disputed.contains(&browser) => {
                    Decision::Conflict("the feature above it is in conflict")
                }
                decision => decision,
            };
            match decision {
                Decision::Keep => self.plan.confirmed += 1,
                Decision::Mirror => self.plan.mirrored += 1,
                Decision::Conflict(reason) => {
                    if was_absent {
                        disputed.push(browser);
                    }
                    self.plan.conflicts.push(format!(
                        "{path} {browser}: {} left alone: {reason}",
                        statement::summary(old)
                    ));
                }
                Decision::Change(new) => {
                    let from = statement::summary(old);
                    let to = statement::summary(Some(&new));
                    self.plan
                        .changes
                        .push(format!("{path} {browser}: {from} → {to}"));
                    let keys = keys.iter().copied().chain(["__compat", "support", browser]);
                    self.edits.push(Edit {
                        keys: keys.map(String::from).collect(),
                        value: new,
                    });
                }
            }
        }
    }
}
