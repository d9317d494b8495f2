//! `--watch`: after each save, generating, linting and running the tests that it affects.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::ensure;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostics, counted};
use wptsmith_core::files::absolute;
use wptsmith_core::source::display_path;
use wptsmith_expectations::lookup::Metadata;
use wptsmith_watch::Watch;

use crate::runner::generators::{self, Generator};
use crate::runner::{Options, Output, Runner, list};
use crate::select::{Selection, Test, affected, name_in};
use crate::server::Site;

/// Runs the tests now and after each change. Only an error or a signal ends this.
pub fn watch(options: &Options, output: &dyn Output) -> anyhow::Result<Infallible> {
    let mut session = Loop {
        options,
        output,
        generators: generators::find(&list::arguments(options)?, options),
        runner: None,
        watch: Watch::new(Vec::new())?,
        changed: BTreeSet::new(),
        own_writes: BTreeMap::new(),
    };
    session.start()?;
    loop {
        let saved = session.wait()?;
        if saved.is_none() || session.generate(|_| true) {
            // A test may be missing for a moment, which must not end the watch.
            match list::select_tests(options, output) {
                Ok(selection) => session.run(selection, saved.as_deref())?,
                Err(error) => output.error(error),
            }
        }
    }
}

struct Loop<'a> {
    options: &'a Options,
    output: &'a dyn Output,
    generators: Vec<Generator>,
    /// There is none until the definitions are valid.
    runner: Option<Runner<'a>>,
    watch: Watch,
    /// Since the latest run.
    changed: BTreeSet<PathBuf>,
    /// What the generators wrote, and when. The system reports those changes too.
    own_writes: BTreeMap<PathBuf, Option<SystemTime>>,
}

impl Loop<'_> {
    fn start(&mut self) -> anyhow::Result<()> {
        for generator in &mut self.generators {
            if !generator.writes_at_start {
                // This only finds the inputs. The selection says if a fault in them matters.
                drop(generator.plan());
            }
        }
        let is_generated = self.generate(|generator| generator.writes_at_start);
        match list::select_tests(self.options, self.output) {
            Ok(selection) => self.run(selection, None),
            Err(error) if is_generated => Err(error),
            Err(_) => Ok(()),
        }
    }

    /// Shows any errors, and returns whether there were none.
    fn generate(&mut self, is_wanted: fn(&Generator) -> bool) -> bool {
        let mut has_succeeded = true;
        for generator in self
            .generators
            .iter_mut()
            .filter(|generator| is_wanted(generator))
        {
            let paths = generator.generate(self.output).unwrap_or_else(|faults| {
                self.output.diagnostics(&faults);
                has_succeeded = false;
                Vec::new()
            });
            for path in paths.iter().flat_map(|path| path.ancestors()).unique() {
                self.own_writes.insert(path.into(), modified(path));
            }
            self.changed.extend(paths);
        }
        has_succeeded
    }

    /// Lints and runs the tests of `selection` that have not run since they changed.
    fn run(&mut self, selection: Selection, saved: Option<&Path>) -> anyhow::Result<()> {
        let tests = self.tests_to_run(&selection);
        self.changed.clear();
        // A save during the run must not be missed.
        self.watch
            .set_paths(self.paths_to_watch(Some(&selection)))?;
        for generator in &self.generators {
            self.output.diagnostics(&generator.lint(&tests, saved));
        }
        if tests.len() < selection.tests.len() {
            let all = counted(selection.tests.len(), "test");
            self.output
                .note(&format!("The change affects {} of {all}.", tests.len()));
        }
        let runner = match &mut self.runner {
            Some(runner) => {
                runner.selection = selection;
                runner
            }
            none => none.insert(Runner::of(selection, self.options, self.output)?),
        };
        if tests.is_empty() {
            return Ok(());
        }
        // A fault in a file, such as a typo in the metadata, is for the next edit to mend.
        let is_located = |found: &Diagnostics| found.iter().any(|one| one.span.is_some());
        match runner.run_these(tests) {
            Err(error) if error.downcast_ref().is_some_and(is_located) => self.output.error(error),
            outcome => drop(outcome?),
        }
        Ok(())
    }

    fn tests_to_run(&self, selection: &Selection) -> Vec<Test> {
        let all = &selection.tests;
        let Some(runner) = &self.runner else {
            return all.clone();
        };
        let identity = |test: &Test| (Arc::clone(&test.root), test.id.clone());
        let known: BTreeSet<_> = runner.selection.tests.iter().map(identity).collect();
        let mut affected_files = BTreeSet::new();
        // If no test names a changed file, as with metadata or a computed URL, any test may depend on it.
        let (served, metadata) = (self.served(), self.metadata_folders());
        let mut unexplained = self.changed.clone();
        unexplained.retain(|path| {
            let is_metadata = metadata.iter().any(|folder| path.starts_with(folder));
            // An editor's temporary file is gone by now.
            !self.is_own_write(path) && (path.exists() || served.contains(path) || is_metadata)
        });
        for root in all.iter().map(|test| &test.root).unique() {
            let causes = self.affected_in(root, all);
            for test in all.iter().filter(|test| test.root == *root) {
                if let Some(cause) = causes.get(&test.file) {
                    unexplained.remove(&root.join(cause));
                    affected_files.insert(identity(test));
                }
            }
        }
        let is_due = |test: &&Test| {
            affected_files.contains(&identity(test)) || !known.contains(&identity(test))
        };
        let due = all.iter().filter(is_due).cloned().collect_vec();
        // Reports, the audit and shards are about the whole selection.
        let needs_all = !self.options.logs.is_empty()
            || self.options.audit.is_some()
            || self.options.shard.is_some();
        if !unexplained.is_empty() || (needs_all && !due.is_empty()) {
            return all.clone();
        }
        due
    }

    /// Searches only the files that these tests can have loaded, since the root may be all of WPT.
    fn affected_in(&self, root: &Path, tests: &[Test]) -> BTreeMap<String, String> {
        let inside = |paths: &BTreeSet<PathBuf>| {
            let paths = paths.iter().filter(|path| path.starts_with(root));
            paths
                .map(|path| name_in(root, path))
                .collect::<BTreeSet<_>>()
        };
        let mut files = inside(&self.served());
        let own = tests.iter().filter(|test| *test.root == *root);
        files.extend(own.flat_map(Test::own_files));
        files.extend(
            self.generators
                .iter()
                .flat_map(|generator| generator.helpers_in(root)),
        );
        affected(root, &Vec::from_iter(files), &inside(&self.changed))
    }

    /// Blocks until something has changed. Returns the input of a generator, if it was one.
    fn wait(&mut self) -> anyhow::Result<Option<PathBuf>> {
        let paths = self.paths_to_watch(self.runner.as_ref().map(|runner| &runner.selection));
        ensure!(
            !paths.is_empty() || !self.generators.is_empty(),
            "`--watch` needs files to watch, and a URL has none"
        );
        self.watch.set_paths(paths)?;
        let inputs = self
            .generators
            .iter()
            .map(|generator| generator.workspace.sources.clone());
        let inputs = inputs.collect_vec();
        let mut remark = Some("Waiting for changes. Ctrl-C stops.");
        loop {
            let when_ready = || {
                remark
                    .take()
                    .into_iter()
                    .for_each(|text| self.output.note(text))
            };
            let mut change = self.watch.wait_with_inputs(&inputs, when_ready)?;
            change
                .paths
                .retain(|path| !self.is_own_write(path) && Some(path) != change.input.as_ref());
            if let Some(first) = change.input.as_ref().or(change.paths.first()) {
                self.output
                    .note(&format!("\nChanged: {}", display_path(first)));
                self.changed.append(&mut change.paths);
                return Ok(change.input);
            }
        }
    }

    fn is_own_write(&self, path: &PathBuf) -> bool {
        let mut reports = self.runner.iter().flat_map(|runner| &runner.saved_reports);
        self.own_writes.get(path) == Some(&modified(path)) || reports.contains(path)
    }

    /// The tests, the files that they loaded, and the metadata.
    fn paths_to_watch(&self, selection: Option<&Selection>) -> Vec<PathBuf> {
        let mut paths = self.served();
        paths.extend(
            selection
                .into_iter()
                .flat_map(|selection| selection.places.clone()),
        );
        if !paths.is_empty() {
            paths.extend(self.metadata_folders());
        }
        paths.into_iter().collect()
    }

    fn served(&self) -> BTreeSet<PathBuf> {
        let sites = self.runner.iter().flat_map(|runner| runner.sites.values());
        sites.flat_map(Site::served).collect()
    }

    /// A folder that cannot be read is reported by the run.
    fn metadata_folders(&self) -> Vec<PathBuf> {
        let metadata = Metadata::open(&self.options.metadata.folders);
        let folders = metadata.iter().flat_map(Metadata::folders);
        folders
            .filter_map(|(_, folder)| absolute(folder).ok())
            .collect()
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}
