//! The audit's part in a run: serving the probes before it, and judging after it.

use std::collections::HashMap;

use wptsmith_core::diagnostic::counted;

use crate::audit::{Audit, Summary};
use crate::report::{BrowserReport, Log};
use crate::runner::{Runner, metadata};
use crate::select::Test;

impl Runner<'_> {
    /// Has the tests served with probes, if an audit is wanted.
    pub(super) fn begin_audit(&self, tests: &[Test]) -> anyhow::Result<Option<Audit>> {
        if !self.options.is_audit {
            return Ok(None);
        }
        let audit = Audit::new(tests, self.options.embedded)?;
        if let Some(audit) = &audit {
            self.sites[&audit.root].replace_files(audit.replacements());
        }
        Ok(audit)
    }

    /// Judges the results. That may take running other variants of the same definitions.
    pub(super) fn end_audit(
        &self,
        mut audit: Audit,
        tests: &[Test],
        reports: &[BrowserReport],
    ) -> anyhow::Result<Summary> {
        observe(&mut audit, tests, reports, false);
        let mut witnesses = audit.witnesses(self.options.embedded);
        // With `--tag` this fails if none of them is to run. Their assertions then stay undecided.
        if !witnesses.is_empty()
            && let Ok(policies) =
                metadata::policies(self.options, &self.sessions, &mut witnesses, self.output)
        {
            self.output.note(&format!(
                "Running {} of the same definitions, which may reach more assertions.",
                counted(witnesses.len(), "other test")
            ));
            let (reports, launch_error) = self.run_browsers(&witnesses, &policies);
            if let Some(error) = launch_error {
                return Err(error);
            }
            observe(&mut audit, &witnesses, &reports, true);
        }

        let summary = audit.summary();
        self.output.diagnostics(&summary.findings);
        let text = summary.render(self.options.is_verbose);
        if self.options.logs.iter().any(Log::is_stdout) {
            self.output.note(&text);
        } else {
            self.output.print(&text)?;
        }
        Ok(summary)
    }
}

fn observe(audit: &mut Audit, tests: &[Test], reports: &[BrowserReport], are_witnesses: bool) {
    let by_id: HashMap<&str, &Test> = tests.iter().map(|test| (test.id.as_str(), test)).collect();
    for entry in reports.iter().flat_map(|report| &report.entries) {
        audit.observe(
            by_id[entry.result.id.as_str()],
            &entry.result,
            are_witnesses,
        );
    }
}
