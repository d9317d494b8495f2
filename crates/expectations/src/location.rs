//! From a test's ID to its metadata file and section, with no manifest.

use wptsmith_pages::script;

use crate::file::{FOLDER_FILE, Folder};

/// A test's ID, such as `/a/t.any.worker.html?x=b/c`, that cannot lead outside a folder.
pub struct TestId<'a> {
    /// `a/`
    pub(super) folder: &'a str,
    /// `t.any.worker.html`
    pub(super) page: &'a str,
    /// `t.any.worker.html?x=b/c`
    pub heading: &'a str,
}

impl<'a> TestId<'a> {
    /// The error says why there can be no metadata for this ID.
    pub fn parse(id: &'a str) -> Result<Self, &'static str> {
        let id = id.strip_prefix('/').unwrap_or(id);
        let path = &id[..id.find(['?', '#']).unwrap_or(id.len())];
        let (folder, page) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        check_path(path)?;
        if FOLDER_FILE.strip_suffix(".ini") == Some(page) {
            return Err("its name is kept for a folder's metadata");
        }
        Ok(Self {
            folder,
            page,
            heading: &id[folder.len()..],
        })
    }

    pub(super) fn moved_to(&self, folder: &'a str) -> Self {
        Self { folder, ..*self }
    }

    /// The query and fragment.
    pub fn variant(&self) -> &'a str {
        &self.heading[self.page.len()..]
    }

    /// The files that could be this test's source, the likeliest first.
    pub fn sources(&self) -> Vec<String> {
        let mut names = script::possible_sources(self.page);
        names.push(self.page.to_owned());
        names
            .into_iter()
            .map(|name| format!("{}{name}", self.folder))
            .collect()
    }

    /// The test's metadata file. An existing file comes first, then the file of a source that
    /// `is_known`, then that of the likeliest source.
    pub(super) fn file(&self, metadata: &Folder, is_known: impl Fn(&str) -> bool) -> String {
        let sources = self.sources();
        let has_file = |source: &&String| {
            sources.len() > 1 && metadata.path.join(format!("{source}.ini")).is_file()
        };
        let found = sources
            .iter()
            .find(has_file)
            .or_else(|| sources.iter().find(|source| is_known(source)));
        format!("{}.ini", found.unwrap_or(&sources[0]))
    }

    /// The source, unless its name may or may not hold `.https`.
    pub(super) fn certain_source(&self) -> Option<String> {
        // The page itself and one script. A third candidate is that script without `.https`.
        const MOST_CANDIDATES: usize = 2;
        let mut sources = self.sources();
        if sources.len() > MOST_CANDIDATES {
            return None;
        }
        Some(sources.swap_remove(0))
    }
}

/// The error says why `path`, such as `a/b`, cannot name something inside a folder.
pub(super) fn check_path(path: &str) -> Result<(), &'static str> {
    if path.split('/').any(|part| matches!(part, "" | "." | "..")) {
        Err("a part of its path is empty, `.` or `..`")
    } else if path.contains(|c: char| c == '\\' || c.is_control() || (cfg!(windows) && c == ':')) {
        Err("its path holds a backslash or another character that file names cannot")
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn likeliest_source(id: &str) -> String {
        TestId::parse(id).unwrap().sources().remove(0)
    }

    #[test]
    fn a_slash_in_the_variant_makes_no_folder() {
        let test = TestId::parse("/a/t.html?x=b/../c").unwrap();
        assert_eq!(test.heading, "t.html?x=b/../c");
        assert_eq!(test.variant(), "?x=b/../c");
        assert_eq!(test.sources(), ["a/t.html"]);
    }

    #[test]
    fn a_generated_page_leads_to_its_script() {
        assert_eq!(likeliest_source("/a/t.any.worker.html"), "a/t.any.js");
        assert_eq!(likeliest_source("/t.window.html"), "t.window.js");
        assert_eq!(likeliest_source("/t.https.any.html"), "t.https.any.js");
        assert_eq!(
            likeliest_source("/t.https.any.shadowrealm-in-audioworklet.html"),
            "t.any.js"
        );
    }

    #[test]
    fn an_id_cannot_leave_the_folder() {
        for id in ["/../t.html", "//t.html", "/a/", "/a\\t.html", "/a/__dir__"] {
            assert!(TestId::parse(id).is_err(), "{id}");
        }
    }
}
