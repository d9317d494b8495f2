//! From a test's ID to its metadata file and section, with no manifest.

use crate::file::{FOLDER_FILE, Folder};

/// Scopes whose URLs get `.https` even if the source's name lacks it.
const SECURED_SCOPES: [&str; 2] = [
    "shadowrealm-in-serviceworker",
    "shadowrealm-in-audioworklet",
];

/// A test's ID, such as `/a/t.any.worker.html?x=b/c`, that cannot lead outside a folder.
pub struct TestId<'a> {
    /// `a/`
    folder: &'a str,
    /// `t.any.worker.html`
    page: &'a str,
    /// `t.any.worker.html?x=b/c`
    pub heading: &'a str,
}

impl<'a> TestId<'a> {
    /// The error says why there can be no metadata for this ID.
    pub fn parse(id: &'a str) -> Result<Self, &'static str> {
        let id = id.strip_prefix('/').unwrap_or(id);
        let path = &id[..id.find(['?', '#']).unwrap_or(id.len())];
        let (folder, page) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        if path.split('/').any(|part| matches!(part, "" | "." | "..")) {
            Err("a part of its path is empty, `.` or `..`")
        } else if path
            .contains(|c: char| c == '\\' || c.is_control() || (cfg!(windows) && c == ':'))
        {
            Err("its path holds a backslash or another character that file names cannot")
        } else if FOLDER_FILE.strip_suffix(".ini") == Some(page) {
            Err("its name is kept for a folder's metadata")
        } else {
            Ok(Self {
                folder,
                page,
                heading: &id[folder.len()..],
            })
        }
    }

    /// The query and fragment.
    pub fn variant(&self) -> &'a str {
        &self.heading[self.page.len()..]
    }

    /// For a page made from an `.any.js` file, the name before `.any` and the scope, such as `worker`.
    pub fn stem_and_scope(&self) -> Option<(&'a str, &'a str)> {
        let (stem, rest) = self.page.strip_suffix(".html")?.rsplit_once(".any")?;
        let scope = if rest.is_empty() {
            "window"
        } else {
            rest.strip_prefix('.')?
        };
        (!scope.contains('.')).then_some((stem, scope))
    }

    /// The files that could be this test's source, the likeliest first.
    pub fn sources(&self) -> Vec<String> {
        let mut names = Vec::new();
        if let Some((stem, scope)) = self.stem_and_scope() {
            names.push(format!("{stem}.any.js"));
            if let Some(plain) = stem.strip_suffix(".https") {
                // Older versions of WPT named the tests of service workers in this way too.
                match scope {
                    "serviceworker" => names.push(format!("{plain}.any.js")),
                    _ if SECURED_SCOPES.contains(&scope) => {
                        names.insert(0, format!("{plain}.any.js"))
                    }
                    _ => {}
                }
            }
        } else if let Some(stem) = self.page.strip_suffix(".html")
            && [".worker", ".window", ".extension"]
                .iter()
                .any(|kind| stem.ends_with(kind))
        {
            names.push(format!("{stem}.js"));
        }
        names.push(self.page.to_owned());
        names
            .into_iter()
            .map(|name| format!("{}{name}", self.folder))
            .collect()
    }

    /// The metadata file: one that exists, or else that of a source that `is_known`, or else of the likeliest.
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
        let mut sources = self.sources();
        (sources.len() <= 2).then(|| sources.swap_remove(0))
    }
}
