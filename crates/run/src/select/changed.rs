//! `--changed`: the tests that a branch affects.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use wptsmith_core::diagnostic::Diagnostics;
use wptsmith_core::files::is_yaml;
use wptsmith_lint::roots;
use wptsmith_sources::changed_files;

use crate::select::{Selection, Test, affected, name_in, stale, wpt_tests};

impl Selection {
    /// Adds the tests of `root` that have changed since the branch left `revision`, or that load a file that has.
    pub fn add_changed(&mut self, root: &Path, revision: Option<&str>) -> anyhow::Result<()> {
        let causes = self.affected_in(root, revision)?;
        let paths = causes.keys().map(|file| root.join(file));
        let tests = wpt_tests(
            &root.into(),
            &paths.filter(|path| path.is_file()).collect_vec(),
        )?;
        (self.for_people, self.tests) = tests.into_iter().partition(Test::is_for_people);
        Ok(())
    }

    /// Keeps only such tests.
    pub fn keep_changed(&mut self, revision: Option<&str>) -> anyhow::Result<()> {
        let all = self.tests.iter().chain(&self.for_people);
        for root in all
            .map(|test| Arc::clone(&test.root))
            .unique()
            .collect_vec()
        {
            let causes = self.affected_in(&root, revision)?;
            let stays = |test: &Test| test.root != root || causes.contains_key(&test.file);
            self.tests.retain(stays);
            self.for_people.retain(stays);
        }
        Ok(())
    }

    fn affected_in(
        &mut self,
        root: &Path,
        revision: Option<&str>,
    ) -> anyhow::Result<BTreeMap<String, String>> {
        let changed = changed_files(root, revision)?;
        self.refuse_ungenerated_changes(root, &changed)?;
        let inside = changed.iter().filter(|path| path.starts_with(root));
        let inside = inside.map(|path| name_in(root, path)).collect();
        let files = roots::files_under(root)?;
        let files = files.iter().map(|path| name_in(root, path)).collect_vec();
        Ok(affected(root, &files, &inside))
    }

    /// Git does not show the tests of an edited definition as changed until they are generated.
    fn refuse_ungenerated_changes(
        &mut self,
        root: &Path,
        changed: &BTreeSet<PathBuf>,
    ) -> Result<(), Diagnostics> {
        let Some(workspace) = stale::workspace_of(root, self.embedded) else {
            return Ok(());
        };
        let folders = workspace.input_folders();
        let is_input =
            |path: &PathBuf| is_yaml(path) || folders.iter().any(|folder| path.starts_with(folder));
        if !changed.iter().any(is_input) {
            return Ok(());
        }
        let stale = self.stale_outputs.in_workspace(&workspace)?;
        let read = stale.plan().workspace.sources.files_read();
        let is_definition_changed = |path: &PathBuf| read.contains(path) || !path.exists();
        match stale.error_for_all() {
            Some(error)
                if changed
                    .iter()
                    .filter(|path| is_input(path))
                    .any(is_definition_changed) =>
            {
                Err(error.into())
            }
            _ => Ok(()),
        }
    }
}
