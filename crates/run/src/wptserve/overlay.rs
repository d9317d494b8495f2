//! One folder of links that shows a root's files on top of a checkout's, since wptserve has one document root.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::{fs, io};

/// Fills the new folder `merged`. Only the folders that both sides have are made; all else is a link.
pub fn link(upper: &Path, lower: &Path, merged: &Path) -> io::Result<()> {
    fs::create_dir(merged)?;
    for entry in fs::read_dir(upper)? {
        let name = entry?.file_name();
        let (above, below) = (upper.join(&name), lower.join(&name));
        if name.as_encoded_bytes().starts_with(b".") && name != ".well-known" {
            continue;
        }
        if above.is_dir() && below.is_dir() {
            link(&above, &below, &merged.join(&name))?;
        } else {
            symlink(above, merged.join(&name))?;
        }
    }
    for entry in fs::read_dir(lower)? {
        let name = entry?.file_name();
        if !merged.join(&name).is_symlink() && !merged.join(&name).exists() {
            symlink(lower.join(&name), merged.join(&name))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_upper_file_wins_and_both_sides_show() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        for name in [
            "up/d/both",
            "up/d/own",
            "up/.env",
            "low/d/both",
            "low/d/r/helper",
        ] {
            fs::create_dir_all(path(name).parent().unwrap()).unwrap();
            fs::write(path(name), name).unwrap();
        }
        link(&path("up"), &path("low"), &path("all")).unwrap();
        let read = |name| fs::read_to_string(path(name)).ok();
        assert_eq!(read("all/d/both").unwrap(), "up/d/both");
        assert_eq!(read("all/d/own").unwrap(), "up/d/own");
        assert_eq!(read("all/d/r/helper").unwrap(), "low/d/r/helper");
        assert_eq!(read("all/.env"), None);
    }
}
