//! Writing a file under a temporary name, so that a rename can put it in place whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::TempPath;

/// Starts the name of a file or folder that is not in its place yet.
pub const TEMPORARY_PREFIX: &str = ".wptsmith-tmp-";

/// Writes `text` beside `target`, with its permissions if it exists. The file is deleted unless it is persisted.
pub fn stage(target: &Path, text: &str) -> io::Result<TempPath> {
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .make_in(folder, |path| File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    match fs::metadata(target) {
        Ok(present) => file.as_file().set_permissions(present.permissions())?,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        // Such as a name that is too long, which would otherwise show only after other files were replaced.
        Err(error) => return Err(error),
    }
    Ok(file.into_temp_path())
}
