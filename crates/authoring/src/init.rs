//! Starting a project.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::display_path;
use wptsmith_generate::suite::Suite;
use wptsmith_generate::workspace::{Shape, Workspace};
use wptsmith_sources::Sources;

use crate::schema::schema;

/// Writes a small project into `root` and returns its files. It writes all of them or none, and replaces nothing.
pub fn init(root: &Path) -> Result<Vec<PathBuf>> {
    let refuse = |path: &Path, state: &str| {
        let error = Diagnostic::unlocated(format!("{} {state}", display_path(path)));
        Err(error
            .help("nothing was written; name a new folder, as in `wptsmith init my-tests`")
            .into())
    };
    let existing = Workspace::open(root, Sources::work_tree(root), &[]).ok();
    if let Some(workspace) = &existing
        && workspace.shape == Shape::Checkout
    {
        return refuse(&workspace.root, "is a WPT checkout");
    }

    let mut files = Vec::new();
    for &suite in Suite::ALL {
        let examples = suite.describe().habits.examples;
        if examples.is_empty() {
            continue;
        }
        // The examples may not fit the suite's other files, as a new `name2dir.yaml` would not.
        if let Some(workspace) = &existing
            && let Some(file) = workspace
                .sources
                .list_yaml(&(suite.describe().definitions_folder)(workspace))?
                .first()
        {
            return refuse(file, "already exists");
        }
        for (name, text) in examples {
            files.push((
                root.join("yaml").join(suite.name()).join(name),
                (*text).to_owned(),
            ));
        }
        files.push((
            root.join(format!("{}.schema.json", suite.name())),
            schema(suite) + "\n",
        ));
    }
    if let Some((existing, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        return refuse(existing, "already exists");
    }

    let mut created = Vec::new();
    for (path, text) in files {
        let written = fs::create_dir_all(path.parent().unwrap_or(root)).and_then(|()| {
            let mut file = File::create_new(&path)?;
            created.push(path.clone());
            file.write_all(text.as_bytes())
        });
        if let Err(error) = written {
            for path in &created {
                let _ = fs::remove_file(path);
            }
            return Err(Diagnostic::io("create", &path, &error).into());
        }
    }
    Ok(created)
}
