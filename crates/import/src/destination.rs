//! Where a draft's files go, and the proof that the generator gives the originals back from them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::files::{real_place, slashed};
use wptsmith_core::source::display_path;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::suite::Suite;
use wptsmith_generate::workspace::{Embedded, Shape, Workspace};
use wptsmith_lint::roots;
use wptsmith_sources::{Preview, Sources, View};

use crate::draft::Draft;
use crate::family::Family;
use crate::settings;

/// By their absolute paths.
pub type NewFiles = BTreeMap<PathBuf, String>;

/// The suite whose definitions an import writes.
pub fn suite() -> Suite {
    Suite::named("general").expect("the suite exists")
}

/// The paths that the checkout at `root` generates from its general definitions.
pub fn generated_paths(root: &Path, embedded: Embedded) -> anyhow::Result<BTreeSet<String>> {
    let sources = Sources::work_tree(root);
    if Shape::of(root, &sources)? != Some(Shape::Checkout) {
        return Ok(BTreeSet::new());
    }
    let workspace = Workspace {
        suites: vec![suite()],
        ..Workspace::open(root, sources, embedded)?
    };
    Ok(Plan::new(&workspace)?
        .outputs
        .into_iter()
        .map(|output| output.path)
        .collect())
}

pub struct Destination<'a> {
    /// The folder from which the tests' paths lead.
    pub root: &'a Path,
    pub definition: &'a Path,
    pub embedded: Embedded,
}

pub struct Placed {
    pub files: NewFiles,
    /// The new text of `wptsmith.yaml`, if it must change.
    pub settings: Option<(PathBuf, String)>,
    /// Whether a plain `generate` in the root reads the definition.
    pub is_in_checkout: bool,
}

impl Destination<'_> {
    fn preview(&self, files: NewFiles) -> Sources {
        Sources::new(View::Preview(Preview {
            base: Arc::new(View::work_tree(self.root)),
            files,
        }))
    }

    fn workspace(&self, files: NewFiles) -> anyhow::Result<Workspace> {
        Ok(Workspace::around(
            self.definition,
            self.preview(files),
            self.embedded,
        )?)
    }

    /// Writes nothing, and fails unless the files would give the family back.
    pub fn place(&self, draft: &Draft, family: &Family) -> anyhow::Result<Placed> {
        let mut files = NewFiles::from([(self.definition.into(), draft.definition.clone())]);
        let workspace = self.workspace(files.clone())?;
        let folder = (suite().describe().templates_folder)(&workspace)
            .unwrap_or_else(|| self.definition.with_file_name(""));
        files.extend(
            draft
                .templates
                .iter()
                .map(|(name, text)| (folder.join(name), text.clone())),
        );
        files.keys().try_for_each(|path| refuse_existing(path))?;

        let settings = if workspace.shape == Shape::Loose {
            self.settings()?
        } else {
            None
        };
        let workspace =
            self.workspace(files.clone().into_iter().chain(settings.clone()).collect())?;
        let is_in_checkout = workspace.shape == Shape::Checkout
            && workspace.root == self.root
            && workspace.suites.contains(&suite());
        prove(&workspace.with_files(vec![self.definition.into()]), family)?;
        Ok(Placed {
            files,
            settings,
            is_in_checkout,
        })
    }

    /// The settings with the definition listed, if that lies in the checkout of the tests.
    fn settings(&self) -> anyhow::Result<Option<(PathBuf, String)>> {
        let is_checkout = match Shape::of(self.root, &Sources::work_tree(self.root))? {
            Some(shape) => shape == Shape::Checkout,
            None => roots::is_wpt(self.root),
        };
        let Some(listed) = self
            .definition
            .strip_prefix(self.root)
            .ok()
            .filter(|_| is_checkout)
        else {
            return Ok(None);
        };
        let path = self.root.join(wptsmith_core::settings::FILE_NAME);
        let text = match path.exists() {
            true => fs::read_to_string(&path)
                .with_context(|| format!("cannot edit {}", display_path(&path)))?,
            false => String::new(),
        };
        let text = settings::with_definition(&display_path(&path), &text, &slashed(listed))?;
        Ok(Some((real_place(&path), text)))
    }
}

pub fn refuse_existing(path: &Path) -> anyhow::Result<()> {
    ensure!(
        path.symlink_metadata().is_err(),
        "{} exists, and an import replaces nothing; choose another `--out`",
        display_path(path)
    );
    Ok(())
}

fn prove(workspace: &Workspace, family: &Family) -> anyhow::Result<()> {
    let plan = Plan::new(workspace).map_err(|faults| {
        let reason = Diagnostic::unlocated(
            "the generator would refuse the definition of these files, so nothing was written",
        );
        faults
            .iter()
            .cloned()
            .chain([reason])
            .collect::<Diagnostics>()
    })?;
    for file in family.files() {
        if plan
            .output(&file.path)
            .is_none_or(|output| *output.bytes != *file.text.as_bytes())
        {
            bail!(
                "the definition would not give {} back exactly, so nothing was written",
                file.path
            );
        }
    }
    ensure!(
        plan.outputs.len() == family.files().count(),
        "the definition would give other files too, so nothing was written"
    );
    Ok(())
}
