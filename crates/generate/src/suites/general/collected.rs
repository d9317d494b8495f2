//! The outputs so far. Equal content for one path is kept once, and other content for it is an error.

use std::collections::BTreeSet;
use std::path::PathBuf;

use foldhash::HashMap;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::source::Span;
use wptsmith_core::{files, settings};

use crate::draft::Run;
use crate::output::Output;
use crate::suites::general::writer::File;
use crate::workspace::Workspace;

#[derive(Default)]
pub struct Collected {
    outputs: Vec<Output>,
    /// For each output, what gave it its path.
    named_at: Vec<Span>,
    positions: HashMap<String, usize>,
}

impl Collected {
    /// Returns the files whose paths are new, which must then be [added](Self::add).
    pub fn sift(&mut self, files: Vec<File>, run: &Run<'_>, faults: &mut Diagnostics) -> Vec<File> {
        let mut new_files: Vec<File> = Vec::with_capacity(files.len());
        for file in files {
            let Some(&position) = self.positions.get(&file.output.path) else {
                self.positions.insert(
                    file.output.path.clone(),
                    self.outputs.len() + new_files.len(),
                );
                new_files.push(file);
                continue;
            };
            let (first, first_named_at) = match position.checked_sub(self.outputs.len()) {
                Some(index) => (&new_files[index].output, &new_files[index].named_at),
                None => (&self.outputs[position], &self.named_at[position]),
            };
            run.budget.release_file(file.output.bytes.len());
            if *first.bytes != *file.output.bytes {
                faults.append(clash(&file, first, first_named_at));
            }
        }
        new_files
    }

    pub fn add(&mut self, new_files: Vec<File>) {
        for file in new_files {
            self.outputs.push(file.output);
            self.named_at.push(file.named_at);
        }
    }

    /// Refuses an output that would replace an input, or lie in a folder that is set apart for inputs.
    pub fn check_against_inputs(&self, workspace: &Workspace, diagnostics: &mut Diagnostics) {
        let root = files::real_place(&workspace.output_root());
        let mut places = workspace.input_folders();
        places.push(workspace.root.join(settings::FILE_NAME));
        places.extend(workspace.sources.files_read());
        // Case does not count on every file system.
        let relative =
            |place: &PathBuf| Some(files::slashed(place.strip_prefix(&root).ok()?).to_lowercase());
        let places: BTreeSet<String> = places.iter().filter_map(relative).collect();
        if places.is_empty() {
            return;
        }
        for (output, named_at) in self.outputs.iter().zip(&self.named_at) {
            let path = output.path.to_lowercase();
            let mut starts = path
                .match_indices('/')
                .map(|(end, _)| &path[..end])
                .chain([path.as_str()]);
            if starts.any(|start| places.contains(start)) {
                let message = format!(
                    "`{}` is among the generator's inputs, so it cannot be an output",
                    output.path
                );
                diagnostics.push(Diagnostic::error(named_at, message));
            }
        }
    }

    pub fn into_outputs(self) -> Vec<Output> {
        self.outputs
    }
}

fn clash(file: &File, first: &Output, first_named_at: &Span) -> Diagnostics {
    let note = match &*first.origin.variant {
        "" => "the other content comes from here".into(),
        variant => format!("the other content comes from here, in variant `{variant}`"),
    };
    let error = Diagnostic::error(
        &file.named_at,
        format!("`{}` would get two different contents", first.path),
    )
    .help("a loop adds nothing to a name, so put its variable or `{{ serial }}` there")
    .related(first_named_at, note);
    file.cells[0].blame(error.into())
}
