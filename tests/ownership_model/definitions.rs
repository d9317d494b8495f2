//! The definitions of a small checkout, and what a person does to them.

use std::collections::BTreeMap;

use crate::common::Sandbox;

pub type Files = BTreeMap<String, Vec<u8>>;

/// The top folders. Each but the last holds one general definition file.
pub const TOPS: [&str; 4] = ["css", "dom", "svg", "html"];
pub const FILES: usize = TOPS.len() - 1;
pub const NAMES: usize = 7;
pub const KINDS: [Kind; 5] = [
    Kind::Exact,
    Kind::Page,
    Kind::Exact,
    Kind::Reftests,
    Kind::Canvas,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Page,
    /// Two tests that share a reference.
    Reftests,
    /// Files without a notice, one of them at the path of a `Page`.
    Exact,
    Canvas,
}

/// The numbers stand for names of tests, definition files and top folders.
#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Define(usize, Kind, usize),
    ChangeAll,
    Remove(usize),
    Rename(usize, usize),
    RenameFile(usize),
    Directory(usize, usize),
}

#[derive(Clone)]
pub struct Definitions {
    /// Each test's kind and definition file, by its name.
    tests: BTreeMap<usize, (Kind, usize)>,
    directories: [usize; FILES],
    /// What the tests of each file hold. The last is that of the canvas tests.
    versions: [usize; FILES + 1],
    is_renamed: [bool; FILES],
}

impl Definitions {
    pub fn new() -> Self {
        let tests = KINDS.iter().enumerate();
        Self {
            tests: tests
                .map(|(name, &kind)| (name, (kind, name % FILES)))
                .collect(),
            directories: [0, 1, 0],
            versions: [0; FILES + 1],
            is_renamed: [false; FILES],
        }
    }

    /// `is_shown` says whether a top folder is checked out.
    pub fn after(&self, edit: Edit, is_shown: impl Fn(&str) -> bool) -> Self {
        let mut new = self.clone();
        match edit {
            Edit::Define(name, kind, file) => _ = new.tests.insert(name, (kind, file)),
            Edit::ChangeAll => {
                for (version, top) in new.versions.iter_mut().zip(TOPS) {
                    *version += usize::from(is_shown(top));
                }
            }
            Edit::Remove(name) => _ = new.tests.remove(&name),
            Edit::Rename(from, to) => {
                let test = new.tests.remove(&from);
                new.tests.extend(test.map(|test| (to, test)));
            }
            Edit::RenameFile(file) => new.is_renamed[file] ^= true,
            Edit::Directory(file, top) => new.directories[file] = top,
        }
        new
    }

    pub fn sources(&self) -> Files {
        let (mut general, mut canvas) = (vec![Vec::new(); FILES], Vec::new());
        for (name, &(kind, file)) in &self.tests {
            let version = self.versions[if kind == Kind::Canvas { FILES } else { file }];
            // This is longer than any limit of `Kill::AtFileSize`.
            let long = format!("{name}-{version}.").repeat(3000);
            let test = match kind {
                Kind::Page => format!("{{name: t{name}, code: 'f({version});'}}"),
                Kind::Reftests => format!(
                    "{{name: 't{name}-{{{{ n }}}}', variants: ['n in [1, 2]'], html: '<p id=p{{{{ n }}}}>{version}', reference: '<p>{version}'}}"
                ),
                Kind::Exact => format!(
                    "{{name: t{name}, files: [{{path: t{name}.html, body: '<p>{version}'}}, {{path: support/t{name}.txt, body: '{long}'}}]}}"
                ),
                Kind::Canvas => {
                    canvas.push(format!(
                        "{{name: 2d.t{name}, code: 'f({version});', expected: \"size 1 1\\n\"}}"
                    ));
                    continue;
                }
            };
            general[file].push(test);
        }
        let mut sources = vec![
            (
                "wptsmith.yaml".into(),
                "general: ['*/tools/*.yaml']\n".into(),
            ),
            ("html/canvas/tools/name2dir.yaml".into(), "2d: t\n".into()),
            (
                "html/canvas/tools/yaml/case.yaml".into(),
                format!("[{}]\n", canvas.join(",\n")),
            ),
        ];
        for (file, tests) in general.iter().enumerate() {
            let name = if self.is_renamed[file] { "b" } else { "a" };
            sources.push((
                format!("{}/tools/{name}.yaml", TOPS[file]),
                format!(
                    "directory: {}/t\ntests: [{}]\n",
                    TOPS[self.directories[file]],
                    tests.join(",\n")
                ),
            ));
        }
        sources
            .into_iter()
            .map(|(path, text)| (path, text.into_bytes()))
            .collect()
    }

    /// What they give in a checkout without a past.
    pub fn plan(&self) -> Files {
        let (fresh, sources) = (Sandbox::empty(), self.sources());
        for (path, bytes) in &sources {
            fresh.write(path, bytes);
        }
        fresh.generate();
        let mut files = fresh.files("");
        files.retain(|path, _| !sources.contains_key(path) && path != ".wptsmith-files");
        files
    }
}

/// Paths that some definition may give one day.
pub fn likely_paths() -> Vec<String> {
    let mut paths = Vec::new();
    for name in 0..NAMES {
        paths.push(format!("html/canvas/element/t/2d.t{name}.html"));
        for top in &TOPS[..2] {
            paths.push(format!("{top}/t/t{name}.html"));
            paths.push(format!("{top}/t/support/t{name}.txt"));
        }
    }
    paths
}
