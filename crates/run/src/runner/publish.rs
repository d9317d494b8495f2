//! The end of a run: the summary, and the reports that were asked for.

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, counted};
use wptsmith_core::files::absolute;
use wptsmith_core::staging;

use crate::report::{self, BrowserReport, Format, Log};
use crate::run_info;
use crate::runner::{Runner, metadata};

impl Runner<'_> {
    /// A report on standard output must be alone there.
    fn print_beside_logs(&self, text: &str) -> anyhow::Result<()> {
        if self.options.logs.iter().any(Log::is_stdout) {
            self.output.note(text);
            Ok(())
        } else {
            self.output.print(text)
        }
    }

    pub(super) fn print_flaky_tests(&self, tests: &[String]) -> anyhow::Result<()> {
        let rounds = self.options.rounds;
        if !tests.is_empty() {
            self.print_beside_logs(&format!("{}\n", tests.join("\n")))?;
        } else if rounds.is_verify {
            self.print_beside_logs(&format!(
                "No test was flaky in {}.",
                counted(rounds.count(), "round")
            ))?;
        }
        Ok(())
    }

    pub(super) fn print_summary(&self, reports: &[BrowserReport]) -> anyhow::Result<()> {
        self.print_beside_logs(&report::text::render(reports))?;
        if !self.output.is_for_people() {
            self.output.diagnostics(&unexpected_results(reports));
        }
        Ok(())
    }

    pub(super) fn write_logs(&mut self, reports: &mut [BrowserReport]) -> anyhow::Result<()> {
        let logs = &self.options.logs;
        if logs
            .iter()
            .any(|log| matches!(log.format, Format::Wptreport | Format::Raw))
        {
            for (report, session) in reports.iter_mut().zip(&self.sessions) {
                report.run_info = metadata::run_info(self.options, session);
                if let Some(revision) = self
                    .selection
                    .tests
                    .first()
                    .and_then(|test| run_info::revision(&test.root))
                {
                    report.run_info.entry("revision").or_insert(revision.into());
                }
            }
        }
        self.saved_reports.clear();
        for log in logs {
            for (path, text) in log.render(reports) {
                if log.is_stdout() {
                    self.output.print(&text)?;
                } else {
                    staging::write(&path, &format!("{text}\n"))?;
                    self.saved_reports.extend(absolute(&path).ok());
                }
            }
        }
        Ok(())
    }
}

fn unexpected_results(reports: &[BrowserReport]) -> Diagnostics {
    reports
        .iter()
        .flat_map(|report| &report.entries)
        .filter(|entry| !entry.result.is_expected())
        .map(|entry| {
            let details = report::text::details(entry, 1);
            Diagnostic {
                span: entry.definition.clone(),
                ..Diagnostic::unlocated(format!("{}: {details}", entry.result.id))
            }
        })
        .collect()
}
