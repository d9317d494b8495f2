//! One test that can be run.

use std::path::Path;
use std::sync::Arc;

use wptsmith_browser::url::{self, Url};
use wptsmith_pages::name::{self, TestType};
use wptsmith_pages::server;

use crate::fuzzy::Fuzzy;
use crate::print::Print;

#[derive(Clone, Debug)]
pub struct Test {
    /// The path from the root with any variant, as in `/dom/a.any.worker.html?b`, or else a whole URL.
    pub id: String,
    pub root: Arc<Path>,
    /// The source file's path from the root. Empty for a URL.
    pub file: String,
    /// The encoded path and query to load.
    pub url: String,
    pub kind: Kind,
    pub is_long: bool,
    /// Whether it may go on after its page has loaded. This only decides when it is run.
    pub may_wait: bool,
    pub loads_testdriver: bool,
    /// Whether one of its own scripts is a `.sub.js`, which wptserve fills in.
    pub loads_template: bool,
    pub obstacle: Option<Obstacle>,
    /// Whether the result of a reftest has its screenshots even if it passes.
    pub keeps_screenshots: bool,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Testharness,
    Reftest {
        references: Vec<Reference>,
        fuzzy: Vec<Fuzzy>,
        /// If it is a print reftest.
        print: Option<Print>,
    },
    Crashtest,
    /// A page that prints TAP: a file, or a URL that is proxied.
    Tap(Option<Url>),
}

#[derive(Clone, Debug)]
pub struct Reference {
    /// Its path from the root, or a whole URL.
    pub url: String,
    pub must_match: bool,
}

/// What stands in the way of running a test.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// What it needs of wptserve.
    Wptserve(&'static str),
    Unsupported(&'static str),
    /// A manual or visual test. It is only listed.
    ForPeople(TestType),
    /// A fault in the test.
    Invalid(String),
}

impl Test {
    /// `page` is the path to load, which differs from `file` for a script.
    pub fn new(root: &Arc<Path>, file: &str, page: &str, variant: &str, kind: Kind) -> Self {
        let url = format!("/{}{}", url::encode_path(page), url::encode(variant));
        let id = format!("/{page}{variant}");
        Self {
            id,
            root: Arc::clone(root),
            file: file.into(),
            url,
            kind,
            is_long: false,
            may_wait: true,
            loads_testdriver: false,
            loads_template: false,
            obstacle: None,
            keeps_screenshots: false,
        }
    }

    /// Its file and those of its references, as paths from the root.
    pub fn own_files(&self) -> Vec<String> {
        let mut files = vec![self.file.clone()];
        if let Kind::Reftest { references, .. } = &self.kind {
            let paths = references
                .iter()
                .filter_map(|reference| server::resolve("", &reference.url));
            files.extend(paths.map(|path| url::decode(&path)));
        }
        files
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        name::has_flag(&self.url, flag)
    }

    pub fn needs_secure_context(&self) -> bool {
        name::needs_secure_context(&self.url)
    }

    /// As WPT's manifest has it.
    pub fn type_name(&self) -> &'static str {
        let test_type = match (&self.obstacle, &self.kind) {
            (Some(Obstacle::ForPeople(test_type)), _) => *test_type,
            (_, Kind::Testharness) => TestType::Testharness,
            (_, Kind::Reftest { print: Some(_), .. }) => TestType::PrintReftest,
            (_, Kind::Reftest { .. }) => TestType::Reftest,
            (_, Kind::Crashtest) => TestType::Crashtest,
            (_, Kind::Tap(_)) => return "tap",
        };
        test_type.name()
    }

    pub fn print(&self) -> Option<&Print> {
        match &self.kind {
            Kind::Reftest { print, .. } => print.as_ref(),
            _ => None,
        }
    }

    pub fn is_for_people(&self) -> bool {
        matches!(self.obstacle, Some(Obstacle::ForPeople(_)))
    }

    pub fn is_tap(&self) -> bool {
        matches!(self.kind, Kind::Tap(_))
    }
}
