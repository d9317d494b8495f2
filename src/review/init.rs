//! Starting a project.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::schema::schema;
use crate::generate::diagnostic::{Diagnostic, Result};
use crate::generate::source::display_path;
use crate::generate::workspace::{Shape, Workspace};
use crate::{Suite, embedded};

/// Writes a small project into `root` and returns its files. It writes all of them or none, and replaces nothing.
pub fn init(root: &Path) -> Result<Vec<PathBuf>> {
    let schema = schema(Suite::Canvas) + "\n";
    let files = [
        ("yaml/canvas/example.yaml", include_str!("starter/example.yaml")),
        ("yaml/canvas/name2dir.yaml", include_str!("starter/name2dir.yaml")),
        ("canvas.schema.json", &schema),
    ]
    .map(|(name, text)| (root.join(name), text));

    let refuse = |path: &Path, state: &str| {
        let error = Diagnostic::unlocated(format!("{} {state}", display_path(path)));
        Err(error.help("nothing was written; name a new folder, as in `wptsmith init my-tests`").into())
    };
    if let Ok(workspace) = Workspace::open(root, embedded()) {
        if workspace.shape == Shape::Checkout {
            return refuse(&workspace.root, "is a WPT checkout");
        }
        // A new `name2dir.yaml` would have no folder for their tests.
        if let Some(existing) = workspace.definition_files(Suite::Canvas)?.first().or(workspace.name2dir().as_ref()) {
            return refuse(existing, "already exists");
        }
    }
    if let Some((existing, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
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
            created.iter().for_each(|path| drop(fs::remove_file(path)));
            return Err(Diagnostic::io("create", &path, &error).into());
        }
    }
    Ok(created)
}
