//! No two outputs may claim one name or one file, on any platform.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashMapExt, HashSet};
use rayon::prelude::*;

use super::canvas::parameters::CanvasType;
use super::diagnostic::{Diagnostic, Diagnostics};
use super::files;
use super::plan::{Output, Role};

/// Sorts the outputs by path, merges references and images that tests share, and reports clashes.
pub fn settle(outputs: &mut Vec<Output>, diagnostics: &mut Diagnostics) {
    outputs.par_sort_by(|a, b| a.path.cmp(&b.path).then(a.origin.canvas_type.cmp(&b.origin.canvas_type)));
    outputs.dedup_by(|later, earlier| {
        if later.path != earlier.path || later.role == Role::Test || earlier.role == Role::Test {
            return false;
        }
        let (worker, offscreen) = (&later.origin, &earlier.origin);
        let is_shared = worker.test == offscreen.test
            && (worker.canvas_type, offscreen.canvas_type) == (Some(CanvasType::Worker), Some(CanvasType::Offscreen));
        let is_same = *later.bytes == *earlier.bytes;
        if is_shared && !is_same {
            let message = format!(
                "the worker test `{}` gets the offscreen test's reference, which differs from its own",
                worker.test
            );
            let warning =
                Diagnostic::warning(&worker.definition, message).help("if they draw different things, rename one");
            diagnostics.push(warning.related(&offscreen.definition, "the reference comes from here"));
        }
        is_same || is_shared
    });

    // One clash of two definitions is reported once, although it concerns many of their files.
    let mut reported = HashSet::default();
    let mut report = |first: &Output, second: &Output, message: String| {
        let (here, there) = (&second.origin.definition, &first.origin.definition);
        if reported.insert((here.to_string(), there.to_string())) {
            let note = match &*first.origin.variant {
                "" => "the other comes from here".into(),
                variant => format!("the other comes from here, in variant `{variant}`"),
            };
            let context =
                Some(&second.origin.variant).filter(|name| !name.is_empty()).map(|name| format!("in variant `{name}`"));
            diagnostics.push(Diagnostic { context, ..Diagnostic::error(here, message).related(there, note) });
        }
    };

    let mut names = HashMap::with_capacity(outputs.len());
    for output in outputs.iter().filter(|output| output.role == Role::Test) {
        if let Some(canvas_type) = output.origin.canvas_type
            && let Some(first) = names.insert((&output.origin.test, canvas_type.name()), output)
        {
            report(
                first,
                output,
                format!("two tests for {} have the name `{}`", canvas_type.name(), output.origin.test),
            );
        }
    }

    // Each file and each folder, by its name without case.
    let mut claims: HashMap<String, (&str, &Output)> = HashMap::with_capacity(outputs.len());
    let mut last_folder = None;
    for output in outputs.iter() {
        let folder = Some(files::folder_of(&output.path));
        let new_folders =
            (std::mem::replace(&mut last_folder, folder) != folder).then(|| output.path.match_indices('/'));
        for path in new_folders.into_iter().flatten().map(|(end, _)| &output.path[..end]).chain([output.path.as_str()])
        {
            let (other, first) = match claims.entry(path.to_lowercase()) {
                Entry::Occupied(claim) => *claim.get(),
                Entry::Vacant(claim) => {
                    claim.insert((path, output));
                    continue;
                }
            };
            if other != path {
                report(
                    first,
                    output,
                    format!("`{path}` and `{other}` differ only in case, so they collide on macOS and Windows"),
                );
            } else if path == output.path || other == first.path {
                report(first, output, format!("two definitions claim `{path}`"));
            }
        }
    }
}
