//! The one reader of `wptsmith.yaml`.
//!
//! The generator, the runner and the collector each use a few of its keys. All of them read the whole file through
//! [`Settings::parse`], so it has the same faults whichever command meets it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Diagnostics, Result, alternatives};
use crate::source::Source;
use crate::yaml::{self, Entry, Map, Node};

pub const FILE_NAME: &str = "wptsmith.yaml";

const KEYS: [&str; 5] = ["general", "suites", "browsers", "testharness", "wpt"];
const BROWSER_KEYS: [&str; 7] = [
    "kind",
    "binary",
    "args",
    "prefs",
    "command",
    "webdriver",
    "capabilities",
];

#[derive(Default)]
pub struct Settings {
    /// The paths and globs of the general suite's definitions, if the key is there.
    pub general: Option<Vec<Node>>,
    /// The names of the suites of a run that names none. It is empty if the key is not there.
    pub suites: Vec<Node>,
    pub browsers: BTreeMap<String, Browser>,
    pub testharness: Option<PathBuf>,
    /// A WPT checkout, for its server and helpers.
    pub wpt: Option<PathBuf>,
    pub warnings: Diagnostics,
}

#[derive(Clone, Default)]
pub struct Browser {
    pub kind: Option<BrowserKind>,
    pub binary: Option<PathBuf>,
    pub args: Vec<String>,
    pub prefs: Vec<Entry>,
    /// A program and its arguments, with `{url}` and `{profile}` in them.
    pub command: Option<Vec<String>>,
    pub webdriver: Option<String>,
    pub capabilities: Vec<Entry>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BrowserKind {
    Chromium,
    Firefox,
}

impl Settings {
    /// `folder` holds the file, and its paths lead from there.
    pub fn parse(source: &Arc<Source>, folder: &Path) -> Result<Self> {
        let mut warnings = Diagnostics::default();
        let root = yaml::load(source, &mut warnings)?;
        let top = Section::new(&root, "the content of `wptsmith.yaml`")?;
        top.check_keys(&KEYS, &mut warnings)?;
        let mut browsers = BTreeMap::new();
        for Entry { key, value } in top.entries("browsers")? {
            let section = Section::new(&value, "a browser")?;
            section.check_keys(&BROWSER_KEYS, &mut warnings)?;
            browsers.insert(key.written().to_owned(), browser(&section, folder)?);
        }
        let suites = top.get("suites").map(items);
        if let (Some(node), Some([])) = (top.get("suites"), suites.as_deref()) {
            let message = "`suites` is empty, so `check` could never fail";
            let error = Diagnostic::error(node.span(), message);
            return Err(error.help("remove it to cover the usual suites").into());
        }
        Ok(Self {
            general: top.get("general").map(items),
            suites: suites.unwrap_or_default(),
            browsers,
            testharness: top.text("testharness")?.map(|path| folder.join(path)),
            wpt: top.text("wpt")?.map(|path| folder.join(path)),
            warnings,
        })
    }
}

fn browser(section: &Section<'_>, folder: &Path) -> Result<Browser> {
    // A bare name is looked for on PATH.
    let program = |name: &str| match Path::new(name).iter().count() {
        0 | 1 => PathBuf::from(name),
        _ => folder.join(name),
    };
    let mut command = section.texts("command")?;
    if let Some(first) = command.as_mut().and_then(|words| words.first_mut()) {
        *first = program(first).to_string_lossy().into_owned();
    }
    Ok(Browser {
        kind: section.get("kind").map(browser_kind).transpose()?,
        binary: section.text("binary")?.as_deref().map(program),
        args: section.texts("args")?.unwrap_or_default(),
        prefs: section.entries("prefs")?,
        command,
        webdriver: section.text("webdriver")?,
        capabilities: section.entries("capabilities")?,
    })
}

fn browser_kind(node: &Node) -> Result<BrowserKind> {
    match node.written() {
        "chromium" => Ok(BrowserKind::Chromium),
        "firefox" => Ok(BrowserKind::Firefox),
        other => {
            let message = format!("`kind` is `chromium` or `firefox`, not `{other}`");
            Err(Diagnostic::error(node.span(), message).into())
        }
    }
}

/// The items of a list. One item needs no list.
fn items(node: &Node) -> Vec<Node> {
    let list = node.as_list().unwrap_or(std::slice::from_ref(node));
    list.to_vec()
}

fn text(node: &Node, subject: &str) -> Result<String> {
    if node.as_list().is_some() || node.as_map().is_some() {
        return Err(node.mismatch(subject, "text"));
    }
    Ok(node.written().to_owned())
}

/// A map of settings. An empty value counts as absent, for the map and for each key.
struct Section<'a>(Option<&'a Map>);

impl<'a> Section<'a> {
    fn new(node: &'a Node, subject: &str) -> Result<Self> {
        if node.is_null() {
            return Ok(Self(None));
        }
        Ok(Self(Some(node.expect_map(subject)?)))
    }

    /// A key that is nearly known is a slip. Any other may hold an anchor or a note, and gets a warning.
    fn check_keys(&self, known: &[&str], warnings: &mut Diagnostics) -> Result<()> {
        let mut faults = Diagnostics::default();
        for Entry { key, .. } in self.0.into_iter().flat_map(Map::iter) {
            let name = key.written();
            if known.contains(&name) {
                continue;
            }
            let error = Diagnostic::error(key.span(), format!("there is no setting `{name}`"))
                .suggest(name, known.iter().copied());
            if error.help.is_some() {
                faults.push(error);
            } else {
                let help = format!(
                    "it has no effect; a key here is {}",
                    alternatives(known.iter().copied())
                );
                warnings.push(error.help(help).into_warning());
            }
        }
        faults.or(())
    }

    fn get(&self, key: &str) -> Option<&'a Node> {
        self.0?.get(key).filter(|node| !node.is_null())
    }

    fn text(&self, key: &str) -> Result<Option<String>> {
        let read = |node| text(node, &format!("`{key}`"));
        self.get(key).map(read).transpose()
    }

    fn texts(&self, key: &str) -> Result<Option<Vec<String>>> {
        let read = |node: &Node| {
            let list = node.expect_list(&format!("`{key}`"))?;
            let subject = format!("an item of `{key}`");
            list.iter().map(|item| text(item, &subject)).collect()
        };
        self.get(key).map(read).transpose()
    }

    fn entries(&self, key: &str) -> Result<Vec<Entry>> {
        match self.get(key) {
            Some(node) => Ok(node
                .expect_map(&format!("`{key}`"))?
                .iter()
                .cloned()
                .collect()),
            None => Ok(Vec::new()),
        }
    }
}
