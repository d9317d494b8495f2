//! Running the tests again whenever their files change.

use std::convert::Infallible;
use std::path::PathBuf;

use anyhow::ensure;
use wptsmith_core::diagnostic::Diagnostics;
use wptsmith_core::files::absolute;
use wptsmith_expectations::lookup::Metadata;
use wptsmith_watch::Watch;

use crate::runner::{Runner, select_tests};
use crate::server::Site;

impl Runner<'_> {
    /// Runs the tests now and after each change. Only an error or a signal ends this.
    pub fn watch(&mut self) -> anyhow::Result<Infallible> {
        let mut watch = Watch::new(self.selection.places.iter().cloned().collect())?;
        self.run_past_faults_in_files()?;
        loop {
            watch.set_paths(self.paths_to_watch()?)?;
            self.output.note("Waiting for changes. Ctrl-C stops.");
            self.wait_for_change(&mut watch)?;
            match select_tests(self.options) {
                Ok(selection) => {
                    self.selection = selection;
                    self.run_past_faults_in_files()?;
                }
                // A test may be missing for a moment, which must not end the watch.
                Err(error) => self.output.error(error),
            }
        }
    }

    /// A fault in a file, such as a typo in the metadata, is for the next edit to mend.
    fn run_past_faults_in_files(&mut self) -> anyhow::Result<()> {
        let is_located = |found: &Diagnostics| found.iter().any(|one| one.span.is_some());
        match self.run() {
            Err(error) if error.downcast_ref().is_some_and(is_located) => self.output.error(error),
            outcome => drop(outcome?),
        }
        Ok(())
    }

    /// The tests, the files that they loaded, and the metadata.
    fn paths_to_watch(&self) -> anyhow::Result<Vec<PathBuf>> {
        let mut paths = self.selection.places.clone();
        paths.extend(self.sites.values().flat_map(Site::served));
        ensure!(
            !paths.is_empty(),
            "`--watch` needs files to watch, and a URL has none"
        );
        // A folder that cannot be read was reported by the run.
        let metadata = Metadata::open(&self.options.metadata.folders);
        for (_, folder) in metadata.iter().flat_map(Metadata::folders) {
            paths.extend(absolute(folder).ok());
        }
        Ok(paths.into_iter().collect())
    }

    /// Changes to the run's own reports do not count.
    fn wait_for_change(&self, watch: &mut Watch) -> anyhow::Result<()> {
        loop {
            let changed = watch.wait()?;
            if changed
                .iter()
                .any(|path| !self.saved_reports.contains(path))
            {
                return Ok(());
            }
        }
    }
}
