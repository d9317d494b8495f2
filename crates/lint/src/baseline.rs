//! A file of findings that are known, so that only new ones fail a run.
//!
//! Each line has a path from the file's folder, a rule, and the text of the line at fault, with tabs between them.
//! It holds no line numbers, so an edit elsewhere in a test does not make its findings new.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, iter};

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, counted};
use wptsmith_core::source::{Source, display_path};
use wptsmith_core::{files, staging};

const HEADING: &str =
    "# Findings that wptsmith does not report again: the file, the rule, and the line at fault.";
const MOST_CHARACTERS: usize = 200;

#[derive(Clone, Default)]
pub enum Baseline {
    #[default]
    None,
    /// The file's folder, and how often each line stands in the file.
    Known(PathBuf, HashMap<String, usize>),
    ToWrite(PathBuf),
}

impl Baseline {
    pub fn read(file: &Path) -> Result<Self> {
        let source = Source::read(file)?;
        let mut known = HashMap::new();
        for (line, &start) in source.text().split('\n').zip(source.line_starts()) {
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            if !line.contains('\t') {
                let error = Diagnostic::error(
                    &source.span(start..start + line.len()),
                    "this is no line of a baseline",
                );
                return Err(error.help("`--write-baseline FILE` makes one").into());
            }
            *known.entry(line.trim_end().to_owned()).or_default() += 1;
        }
        Ok(Self::Known(folder_of(file), known))
    }

    /// Refuses to replace a file that is no baseline.
    pub fn to_write(file: &Path) -> Result<Self> {
        match fs::read(file) {
            Ok(bytes) if !bytes.is_empty() && !bytes.starts_with(HEADING.as_bytes()) => {
                let message = format!("{} exists and is no baseline", display_path(file));
                Err(Diagnostic::unlocated(message)
                    .help("choose another name")
                    .into())
            }
            _ => Ok(Self::ToWrite(file.to_owned())),
        }
    }

    /// The findings that are new. `note` is told what became of the others.
    pub fn apply(self, findings: Diagnostics, note: &dyn Fn(&str)) -> Result<Diagnostics> {
        let total = findings.iter().count();
        match self {
            Self::None => Ok(findings),
            Self::ToWrite(file) => {
                let folder = folder_of(&file);
                let lines = findings
                    .iter()
                    .map(|finding| line(&folder, finding))
                    .sorted();
                staging::write(
                    &file,
                    &(iter::once(HEADING.to_owned()).chain(lines).join("\n") + "\n"),
                )?;
                note(&format!(
                    "Wrote {} to {}.",
                    counted(total, "finding"),
                    display_path(&file)
                ));
                Ok(Diagnostics::default())
            }
            Self::Known(folder, mut known) => {
                // Each line excuses one finding.
                let mut is_known = |finding: &Diagnostic| {
                    let left = known.get_mut(&line(&folder, finding));
                    left.filter(|left| **left > 0)
                        .map(|left| *left -= 1)
                        .is_some()
                };
                let new: Diagnostics = findings
                    .iter()
                    .filter(|finding| !is_known(finding))
                    .cloned()
                    .collect();
                note(&format!(
                    "Left out {} of the baseline.",
                    counted(total - new.iter().count(), "finding")
                ));
                Ok(new)
            }
        }
    }
}

fn folder_of(file: &Path) -> PathBuf {
    let file = files::real_place(file);
    file.parent().unwrap_or(&file).to_owned()
}

fn line(folder: &Path, finding: &Diagnostic) -> String {
    let (path, text) = match &finding.span {
        Some(span) => {
            let file = files::real_place(Path::new(span.source().name()));
            (files::way_between(folder, &file), span.line_text())
        }
        None => (".".into(), finding.message.as_str()),
    };
    let is_gap = |c: char| c.is_whitespace() || c.is_control() || c == '\u{FEFF}';
    let words = text.split(is_gap).filter(|word| !word.is_empty()).join(" ");
    let text: String = words.chars().take(MOST_CHARACTERS).collect();
    let path = path.replace(char::is_control, "?");
    let line = format!("{path}\t{}\t{text}", finding.rule.unwrap_or("other"));
    line.trim_end().to_owned()
}
