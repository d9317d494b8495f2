//! From the command line's files, folders, names and URLs to a list of tests.

mod markup;
mod roots;
pub mod script;
mod wpt;

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use rayon::prelude::*;
use walkdir::WalkDir;
use wptsmith_browser::url::{self, Url};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::files;
use wptsmith_core::files::absolute;
use wptsmith_core::source::display_path;
use wptsmith_generate::plan::{Plan, Role};
use wptsmith_generate::workspace::{Embedded, Workspace};

use crate::fuzzy::Fuzzy;
use crate::report::escape;

const SCRIPTS_PAGE: &str = "wptsmith-run.html";
const SCRIPTS_PAGE_HEAD: &str =
    "<!DOCTYPE html>\n<!-- Written by `wptsmith run`, which replaces it on each run. -->\n";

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
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Testharness,
    Reftest {
        references: Vec<Reference>,
        fuzzy: Vec<Fuzzy>,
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
    Wptserve(String),
    Unsupported(&'static str),
    /// A fault in the test.
    Invalid(String),
}

impl Test {
    fn new(root: &Arc<Path>, file: &str, page: &str, variant: &str, kind: Kind) -> Self {
        let url = format!("/{}{}", url::encode_path(page), url::encode(variant));
        let id = format!("/{page}{variant}");
        Self {
            id,
            root: Arc::clone(root),
            file: file.into(),
            url,
            kind,
            is_long: false,
            obstacle: None,
        }
    }

    /// Whether the file's name has a flag such as `https` between dots.
    pub fn has_flag(&self, flag: &str) -> bool {
        has_flag(url::split(&self.url).0, flag)
    }

    pub fn is_tap(&self) -> bool {
        matches!(self.kind, Kind::Tap(_))
    }
}

pub fn has_flag(path: &str, flag: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or_default();
    name.rsplit_once('.')
        .is_some_and(|(stem, _)| stem.split('.').skip(1).any(|part| part == flag))
}

#[derive(Default)]
pub struct Selection {
    pub tests: Vec<Test>,
    /// The files and folders that were named or found by name.
    pub places: BTreeSet<PathBuf>,
    /// The page that loads the named scripts.
    pub saved_page: Option<PathBuf>,
    scripts: Vec<PathBuf>,
    /// Why named files are no tests.
    refusals: Vec<String>,
    root: Option<PathBuf>,
    embedded: Embedded,
}

/// Finds the tests, each once, in the order of the arguments. `root` overrides the document root.
pub fn select(
    arguments: &[String],
    root: Option<&Path>,
    embedded: Embedded,
) -> anyhow::Result<Selection> {
    let mut selection = Selection {
        root: root.map(absolute).transpose()?,
        embedded,
        ..Selection::default()
    };
    for argument in arguments {
        selection.add(argument)?;
    }
    selection.save_scripts_page()?;
    let mut seen = HashSet::new();
    selection
        .tests
        .retain(|test| seen.insert((Arc::clone(&test.root), test.id.clone())));
    ensure!(
        !selection.tests.is_empty(),
        "there is no test to run: {}",
        selection.refusals.join("; ")
    );
    Ok(selection)
}

impl Selection {
    fn add(&mut self, argument: &str) -> anyhow::Result<()> {
        if argument.starts_with("http://") || argument.starts_with("https://") {
            let url = Url::parse(argument).with_context(|| format!("cannot run {argument}"))?;
            let root = absolute(Path::new("."))?.into();
            let test = Test::new(&root, "", "", "", Kind::Tap(Some(url.clone())));
            self.tests.push(Test {
                id: argument.into(),
                url: url.rest,
                ..test
            });
            return Ok(());
        }
        let (path, suffix) = if Path::new(argument).exists() {
            (argument, "")
        } else {
            url::split(argument)
        };
        let default_root = roots::default(self.root.as_deref())?;
        let in_root = default_root.join(path.trim_start_matches('/'));
        for path in [Path::new(path), &in_root]
            .into_iter()
            .filter(|_| !path.is_empty())
        {
            if path.is_dir() {
                return self.add_folder(&absolute(path)?);
            } else if path.is_file() {
                return self.add_file(&absolute(path)?, None, suffix);
            } else if let Some(source) = path
                .to_str()
                .and_then(script::source_of)
                .filter(|path| Path::new(path).is_file())
            {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                return self.add_file(&absolute(Path::new(&source))?, Some(&name), suffix);
            }
        }
        self.add_by_name(argument, &default_root)
    }

    fn root_of(&self, path: &Path) -> anyhow::Result<Arc<Path>> {
        Ok(roots::of(path, self.root.as_deref())?.into())
    }

    fn add_folder(&mut self, folder: &Path) -> anyhow::Result<()> {
        let folder = &roots::output_of(folder);
        let root = self.root_of(folder)?;
        let paths = list(folder)?;
        let mut tests = wpt_tests(&root, &paths)?;
        if tests.is_empty() && !roots::is_wpt(&root) {
            let names = paths.iter().map(|path| name_in(&root, path));
            let pages = names.filter(|name| {
                is_html(name) && wpt::exclusion(name).is_none() && !wpt::is_support(name)
            });
            let pages = pages.filter(|name| !name.ends_with(SCRIPTS_PAGE));
            tests.extend(pages.map(|name| Test::new(&root, &name, &name, "", Kind::Tap(None))));
        }
        ensure!(
            !tests.is_empty(),
            "there is no test to run in {}",
            display_path(folder)
        );
        self.places.insert(folder.clone());
        self.tests.append(&mut tests);
        Ok(())
    }

    /// `page` picks one of the pages that a script gives, and `suffix` a variant.
    fn add_file(&mut self, path: &Path, page: Option<&str>, suffix: &str) -> anyhow::Result<()> {
        self.places.insert(path.into());
        if files::is_yaml(path) {
            return self.add_definitions(path);
        }
        let root = self.root_of(path)?;
        let name = name_in(&root, path);
        let mut tests = wpt::tests(&root, &name)?;
        tests.retain(|test| {
            page.is_none_or(|page| url::decode(url::split(&test.url).0).ends_with(page))
        });
        if !tests.is_empty() {
            if !suffix.is_empty() {
                for test in &mut tests {
                    let path = url::split(&test.url).0.to_owned();
                    (test.id, test.url) =
                        (url::decode(&path) + suffix, path + &url::encode(suffix));
                }
            }
            self.tests.append(&mut tests);
        } else if let Some(page) = page {
            bail!("{} does not give the page {page}", display_path(path));
        } else if let Some(what) = wpt::exclusion(&name) {
            self.refusals
                .push(format!("{} is {what}", display_path(path)));
        } else if is_html(&name) {
            self.tests
                .push(Test::new(&root, &name, &name, suffix, Kind::Tap(None)));
        } else if name.ends_with(".js") || name.ends_with(".mjs") {
            self.scripts.push(path.into());
        } else {
            self.refusals.push(format!(
                "{} is neither a page nor a script",
                display_path(path)
            ));
        }
        Ok(())
    }

    /// The generated tests of one YAML file.
    fn add_definitions(&mut self, file: &Path) -> anyhow::Result<()> {
        let workspace = Workspace::around(file, self.embedded)?.with_files(vec![file.into()]);
        let (plan, root) = (Plan::new(&workspace)?, workspace.output_root());
        let outputs = plan
            .outputs
            .iter()
            .filter(|output| output.role == Role::Test);
        let paths: Vec<PathBuf> = outputs.map(|output| root.join(&output.path)).collect();
        if let Some(missing) = paths.iter().find(|path| !path.is_file()) {
            bail!(
                "{} does not exist yet; run `wptsmith generate`",
                display_path(missing)
            );
        }
        self.refusals
            .push(format!("{} defines none", display_path(file)));
        self.tests.extend(wpt_tests(&root.into(), &paths)?);
        self.places.extend(paths);
        Ok(())
    }

    /// A name selects the files whose names start with it, up to a dot.
    fn add_by_name(&mut self, name: &str, root: &Path) -> anyhow::Result<()> {
        let all = if roots::is_wpt(root) && !name.contains('/') {
            list(root)?
        } else {
            Vec::new()
        };
        let file_name = |path: &PathBuf| {
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let is_named = |path: &&PathBuf| {
            file_name(path)
                .strip_prefix(name)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let paths: Vec<PathBuf> = all.iter().filter(is_named).cloned().collect();
        let tests = wpt_tests(&root.into(), &paths)?;
        if let (true, Some(path)) = (tests.is_empty(), paths.first()) {
            self.refusals
                .push(format!("{} is not run by itself", display_path(path)));
        } else if tests.is_empty() {
            let names: Vec<String> = all.iter().map(file_name).collect();
            let stems = names.iter().filter_map(|name| name.strip_suffix(".html"));
            let error =
                Diagnostic::unlocated(format!("there is no file, folder or test called `{name}`"));
            bail!(Diagnostics::from(error.suggest(name, stems)));
        }
        self.tests.extend(tests);
        self.places.extend(paths);
        Ok(())
    }

    /// The page is saved, so that it can be opened and debugged without the runner.
    fn save_scripts_page(&mut self) -> anyhow::Result<()> {
        let Some(first) = self.scripts.first() else {
            return Ok(());
        };
        let root = self.root_of(first)?;
        let folder = Some(absolute(Path::new("."))?)
            .filter(|here| here.starts_with(&root))
            .unwrap_or(root.to_path_buf());
        let mut page =
            format!("{SCRIPTS_PAGE_HEAD}<meta charset=\"utf-8\">\n<title>Tests</title>\n<body>\n");
        for script in &self.scripts {
            ensure!(script.starts_with(&root), roots::outside(script, &root));
            let steps_up = folder
                .ancestors()
                .position(|above| script.starts_with(above))
                .unwrap_or_default();
            let inner = name_in(folder.ancestors().nth(steps_up).unwrap_or(&root), script);
            let source = escape(&format!(
                "./{}{}",
                "../".repeat(steps_up),
                url::encode_path(&inner)
            ));
            let kind = if inner.ends_with(".mjs") {
                " type=\"module\""
            } else {
                ""
            };
            page += &format!("<script{kind} src=\"{source}\"></script>\n");
        }
        let path = folder.join(SCRIPTS_PAGE);
        match fs::read(&path) {
            Ok(old) if old == page.as_bytes() => {}
            Ok(old) if !old.starts_with(SCRIPTS_PAGE_HEAD.as_bytes()) => {
                bail!(
                    "{} was not written by wptsmith, so it is not replaced",
                    display_path(&path)
                )
            }
            _ => fs::write(&path, page)
                .with_context(|| format!("cannot write {}", display_path(&path)))?,
        }
        let name = name_in(&root, &path);
        self.tests
            .push(Test::new(&root, &name, &name, "", Kind::Tap(None)));
        self.saved_page = Some(path);
        Ok(())
    }
}

fn list(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let is_wanted = |entry: &walkdir::DirEntry| {
        entry.depth() == 0
            || !(files::is_litter(entry.path()) || entry.file_name() == "node_modules")
    };
    let mut paths = Vec::new();
    for entry in WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_wanted)
    {
        let entry = entry.map_err(|error| Diagnostics::from(files::walk_error(error, folder)))?;
        if entry.file_type().is_file() || (entry.path_is_symlink() && entry.path().is_file()) {
            paths.push(entry.into_path());
        }
    }
    Ok(paths)
}

fn wpt_tests(root: &Arc<Path>, paths: &[PathBuf]) -> anyhow::Result<Vec<Test>> {
    let names = paths
        .par_iter()
        .map(|path| name_in(root, path))
        .filter(|name| !wpt::is_support(name));
    Ok(names
        .map(|name| wpt::tests(root, &name))
        .collect::<anyhow::Result<Vec<_>>>()?
        .concat())
}

fn name_in(root: &Path, path: &Path) -> String {
    files::slashed(path.strip_prefix(root).unwrap_or(path))
}

fn is_html(name: &str) -> bool {
    name.ends_with(".html") || name.ends_with(".htm")
}

/// One of several equal parts of a run.
#[derive(Clone, Copy)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(k, n)| Some((k.parse::<usize>().ok()?, n.parse().ok()?)));
        let (k, count) = numbers
            .filter(|(k, n)| (1..=*n).contains(k))
            .ok_or("expected K/N with K from 1 to N")?;
        Ok(Self {
            index: k - 1,
            count,
        })
    }
}

impl Shard {
    /// Deals the tests out by ID, so that slow folders are spread and the order of arguments does not matter.
    pub fn take(self, mut tests: Vec<Test>) -> Vec<Test> {
        tests.sort_by(|a, b| a.id.cmp(&b.id));
        tests
            .into_iter()
            .skip(self.index)
            .step_by(self.count)
            .collect()
    }
}
