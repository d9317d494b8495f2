//! The audit's part in a run: serving the probes before it, and judging after it.

use std::collections::HashMap;
use std::sync::Arc;

use wptsmith_audit::Purpose;
use wptsmith_core::diagnostic::counted;

use crate::audit::{Audit, Replacements, Summary};
use crate::report::{BrowserReport, Log};
use crate::runner::{Runner, metadata};
use crate::select::Test;

impl Runner<'_> {
    /// Has the tests served with probes, if an audit is wanted.
    pub(super) fn begin_audit(&self, tests: &[Test]) -> anyhow::Result<Option<Audit>> {
        if self.options.audit.is_none() {
            return Ok(None);
        }
        let audit = Audit::new(tests, self.options.embedded, &|text| self.output.note(text))?;
        if let Some(audit) = &audit {
            self.serve(audit, audit.replacements());
        }
        Ok(audit)
    }

    /// Judges the results. That may take running other variants, and some tests once more.
    pub(super) fn end_audit(
        &self,
        mut audit: Audit,
        tests: &[Test],
        reports: &[BrowserReport],
    ) -> anyhow::Result<Summary> {
        observe(&mut audit, tests, reports, Purpose::Selected);
        let witnesses = audit.witnesses(self.options.embedded);
        let note = format!(
            "Running {} of the same files or definitions, which may reach more assertions.",
            counted(witnesses.len(), "other test")
        );
        self.run_for_audit(&mut audit, witnesses, Purpose::Witness, &note)?;

        let (styled, replacements) = audit.without_test_style(tests);
        if !styled.is_empty() {
            self.serve(&audit, replacements);
            let note = format!(
                "Running {} again, without `test_style`.",
                counted(styled.len(), "test")
            );
            self.run_for_audit(&mut audit, styled, Purpose::WithoutTestStyle, &note)?;
        }

        let mut summary = audit.summary();
        let baseline = self.options.audit.clone().unwrap_or_default();
        summary.findings = baseline.apply(summary.findings, &|text| self.output.note(text))?;
        self.output.diagnostics(&summary.findings);
        let text = summary.render(self.options.is_verbose);
        if self.options.logs.iter().any(Log::is_stdout) {
            self.output.note(&text);
        } else {
            self.output.print(&text)?;
        }
        Ok(summary)
    }

    /// A server that the user has started sends the files as they are.
    fn serve(&self, audit: &Audit, replacements: Replacements) {
        if self.wpt_server.is_some() {
            return;
        }
        let replacements = Arc::new(replacements);
        if let Some(wptserve) = self.wptserves.get(&audit.root) {
            wptserve.replace_files(Arc::clone(&replacements));
        }
        self.sites[&audit.root].replace_files(replacements);
    }

    /// Runs tests whose results only the audit sees.
    fn run_for_audit(
        &self,
        audit: &mut Audit,
        mut tests: Vec<Test>,
        purpose: Purpose,
        note: &str,
    ) -> anyhow::Result<()> {
        // With `--tag` this fails if none of them is to run. Their assertions then stay undecided.
        if !tests.is_empty()
            && let Ok(policies) =
                metadata::policies(self.options, &self.sessions, &mut tests, self.output)
        {
            self.output.note(note);
            let (reports, launch_error) = self.run_browsers(&tests, &policies);
            if let Some(error) = launch_error {
                return Err(error);
            }
            observe(audit, &tests, &reports, purpose);
        }
        Ok(())
    }
}

fn observe(audit: &mut Audit, tests: &[Test], reports: &[BrowserReport], purpose: Purpose) {
    let by_id: HashMap<&str, &Test> = tests.iter().map(|test| (test.id.as_str(), test)).collect();
    for report in reports {
        for entry in &report.entries {
            let test = by_id[entry.result.id.as_str()];
            audit.observe(test, &entry.result, &report.browser, purpose);
        }
    }
}
