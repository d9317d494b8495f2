//! `name2dir.yaml`: which folder a test goes to.

use std::path::Path;
use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, nearest};
use wptsmith_core::files;
use wptsmith_core::source::{Source, Span};
use wptsmith_core::yaml::{self, Entry};

/// Name prefixes with their folders, the longest first.
pub struct Folders(Vec<(String, String)>);

impl Folders {
    pub fn load(source: &Arc<Source>, warnings: &mut Diagnostics) -> Result<Self> {
        let document = yaml::load(source, warnings)?;
        if document.is_null() {
            return Ok(Self(Vec::new()));
        }
        let mut faults = Diagnostics::default();
        let mut table = Vec::new();
        for Entry { key, value } in document
            .expect_map("the content of `name2dir.yaml`")?
            .iter()
        {
            if value.is_null() || value.as_list().is_some() || value.as_map().is_some() {
                faults.append(value.mismatch("a folder", "text"));
                continue;
            }
            let parts: Vec<&str> = value
                .written()
                .split('/')
                .filter(|part| !matches!(*part, "" | "."))
                .collect();
            let leaves = value.written().starts_with('/') || parts.contains(&"..");
            let fault = leaves.then_some("it leads outside the output");
            if let Some(fault) =
                fault.or_else(|| parts.iter().find_map(|part| files::name_fault(part)))
            {
                let error = Diagnostic::error(
                    value.span(),
                    format!("`{}` cannot name a test folder: {fault}", value.written()),
                );
                faults.push(error.help("give a relative path such as `line-styles`"));
            }
            table.push((key.written().to_owned(), parts.join("/")));
        }
        table.sort_by_key(|(prefix, _)| std::cmp::Reverse(prefix.len()));
        faults.or(Self(table))
    }

    /// Without a table, a file's tests go to a folder named after it.
    pub fn named_after(file: &Path) -> Self {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let folder = if files::name_fault(&stem).is_some() {
            "tests".into()
        } else {
            stem.into_owned()
        };
        Self(vec![(String::new(), folder)])
    }

    pub fn folder_of(&self, file_name: &str, span: &Span) -> Result<&str> {
        let found = self
            .0
            .iter()
            .find(|(prefix, _)| file_name.starts_with(prefix));
        found.map(|(_, folder)| folder.as_str()).ok_or_else(|| {
            let is_near =
                |prefix: &&str| nearest(&file_name[..file_name.floor_char_boundary(prefix.len())], [*prefix]).is_some();
            let help = match self.0.iter().map(|(prefix, _)| prefix.as_str()).find(is_near) {
                Some(prefix) => {
                    format!("did you mean to start it with `{prefix}`? If not, add a line `prefix: folder` there")
                }
                None => "add a line `prefix: folder` there".into(),
            };
            Diagnostic::error(span, format!("no entry of `name2dir.yaml` starts the name `{file_name}`"))
                .help(help)
                .into()
        })
    }
}
