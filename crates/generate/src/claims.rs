//! No two outputs may claim one name or one file, on any platform.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashMapExt, HashSet};
use rayon::prelude::*;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::files;

use crate::output::{Output, Role};

/// Sorts the outputs by path, merges references and images that tests share, and reports clashes.
pub fn settle(outputs: &mut Vec<Output>, diagnostics: &mut Diagnostics) {
    outputs.par_sort_by(|a, b| {
        a.path
            .cmp(&b.path)
            .then(a.origin.target.cmp(&b.origin.target))
    });
    outputs.dedup_by(|later, earlier| {
        later.path == earlier.path
            && later.role != Role::Test
            && earlier.role != Role::Test
            && *later.bytes == *earlier.bytes
    });
    let mut clashes = Clashes {
        diagnostics,
        reported: HashSet::default(),
    };
    check_names(outputs, &mut clashes);
    check_paths(outputs, &mut clashes);
}

/// One clash of two definitions is reported once, although it concerns many of their files.
struct Clashes<'a> {
    diagnostics: &'a mut Diagnostics,
    reported: HashSet<(String, String)>,
}

impl Clashes<'_> {
    fn report(&mut self, first: &Output, second: &Output, message: String) {
        let (here, there) = (&second.origin.definition, &first.origin.definition);
        if !self.reported.insert((here.to_string(), there.to_string())) {
            return;
        }
        let note = match &*first.origin.variant {
            "" => "the other comes from here".into(),
            variant => format!("the other comes from here, in variant `{variant}`"),
        };
        let mut error = Diagnostic::error(here, message).related(there, note);
        if !second.origin.variant.is_empty() {
            error.context = Some(format!("in variant `{}`", second.origin.variant));
        }
        self.diagnostics.push(error);
    }
}

/// The tests for one target need names of their own, even in different folders.
fn check_names(outputs: &[Output], clashes: &mut Clashes<'_>) {
    let mut names = HashMap::with_capacity(outputs.len());
    for output in outputs.iter().filter(|output| output.role == Role::Test) {
        let name = &output.origin.test;
        if let Some(target) = output.origin.target
            && let Some(first) = names.insert((name, target.name), output)
        {
            clashes.report(
                first,
                output,
                format!("two tests for {} have the name `{name}`", target.name),
            );
        }
    }
}

fn check_paths(outputs: &[Output], clashes: &mut Clashes<'_>) {
    // Each file and each folder, by its name without case.
    let mut claims: HashMap<String, (&str, &Output)> = HashMap::with_capacity(outputs.len());
    let mut last_folder = None;
    for output in outputs {
        let mut claim = |end: usize| {
            let path = &output.path[..end];
            let (other, first) = match claims.entry(path.to_lowercase()) {
                Entry::Occupied(claim) => *claim.get(),
                Entry::Vacant(claim) => {
                    claim.insert((path, output));
                    return;
                }
            };
            let is_file = path == output.path || other == first.path;
            if other != path {
                let message = format!(
                    "`{path}` and `{other}` differ only in case, so they collide on macOS and Windows"
                );
                clashes.report(first, output, message);
            } else if is_file {
                clashes.report(first, output, format!("two definitions claim `{path}`"));
            }
        };
        let folder = Some(files::folder_of(&output.path));
        if folder != last_folder {
            last_folder = folder;
            for (end, _) in output.path.match_indices('/') {
                claim(end);
            }
        }
        claim(output.path.len());
    }
}
