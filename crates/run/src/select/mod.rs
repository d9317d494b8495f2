//! From the command line's files, folders, names and URLs to a list of tests.

mod affected;
mod changed;
mod exclusion;
mod scripts_page;
mod shard;
mod stale;
mod test;
mod wpt;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use rayon::prelude::*;
use wptsmith_browser::url::{self, Url};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics};
use wptsmith_core::files;
use wptsmith_core::files::absolute;
use wptsmith_core::source::display_path;
use wptsmith_generate::output::Role;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::workspace::{Embedded, Workspace};
use wptsmith_lint::roots;
use wptsmith_pages::name::{TestType, is_html, is_reference, is_support, test_type};
use wptsmith_pages::{Rules, script};
use wptsmith_sources::Sources;

pub use crate::select::affected::affected;
pub use crate::select::exclusion::Exclusion;
pub use crate::select::shard::Shard;
use crate::select::stale::{StaleOutput, StaleOutputs};
pub use crate::select::test::{Kind, Obstacle, Reference, Test};
pub use crate::select::wpt::tests as tests_in_file;
use crate::wptserve::is_checkout;

#[derive(Default)]
pub struct Selection {
    pub tests: Vec<Test>,
    /// Manual and visual tests.
    pub for_people: Vec<Test>,
    /// The files and folders that were named or found by name.
    pub places: BTreeSet<PathBuf>,
    /// The page that loads the named scripts.
    pub saved_page: Option<PathBuf>,
    scripts: Vec<PathBuf>,
    /// Why named files are no tests.
    refusals: Vec<String>,
    /// The tests that were chosen by definition or name, which fails if they are stale.
    fresh: HashSet<PathBuf>,
    stale_outputs: StaleOutputs,
    root: Option<PathBuf>,
    embedded: Embedded,
}

/// Finds the tests, each once, in the order of the arguments. `root` overrides the document root.
pub fn select(
    arguments: &[String],
    root: Option<&Path>,
    embedded: Embedded,
) -> anyhow::Result<Selection> {
    find(arguments, root, embedded)?.runnable()
}

/// As [`select`], even if no test is found that can run.
pub fn find(
    arguments: &[String],
    root: Option<&Path>,
    embedded: Embedded,
) -> anyhow::Result<Selection> {
    let mut selection = Selection {
        root: root.map(absolute).transpose()?,
        embedded,
        ..Selection::default()
    };
    let default_root = roots::default(selection.root.as_deref())?;
    for argument in arguments {
        selection.add(argument, &default_root)?;
    }
    selection.add_scripts_page()?;
    let mut seen = HashSet::new();
    selection
        .tests
        .retain(|test| seen.insert((Arc::clone(&test.root), test.id.clone())));
    let all = std::mem::take(&mut selection.tests).into_iter();
    (selection.for_people, selection.tests) = all.partition(Test::is_for_people);
    Ok(selection)
}

impl Selection {
    pub fn of(tests: Vec<Test>) -> Self {
        Self {
            tests,
            ..Self::default()
        }
    }

    /// Fails if there is nothing to run.
    pub fn runnable(mut self) -> anyhow::Result<Self> {
        let manual = self.for_people.first();
        self.refusals
            .extend(manual.map(|test| format!("{} is a {} test", test.file, test.type_name())));
        ensure!(
            !self.tests.is_empty(),
            "there is no test to run: {}",
            self.refusals.join("; ")
        );
        Ok(self)
    }

    fn add(&mut self, argument: &str, default_root: &Path) -> anyhow::Result<()> {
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
        let in_root = default_root.join(path.trim_start_matches('/'));
        if path.is_empty() {
            return self.add_by_name(argument, default_root);
        }
        for path in [Path::new(path), &in_root] {
            if path.is_dir() {
                return self.add_folder(&absolute(path)?);
            } else if path.is_file() {
                return self.add_file(&absolute(path)?, None, suffix);
            } else if let Some(source) = script_for(path) {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                return self.add_file(&absolute(Path::new(&source))?, Some(&name), suffix);
            }
        }
        self.add_by_name(argument, default_root)
    }

    fn root_of(&self, path: &Path) -> anyhow::Result<Arc<Path>> {
        Ok(roots::of(path, self.root.as_deref())?.into())
    }

    fn add_folder(&mut self, folder: &Path) -> anyhow::Result<()> {
        let folder = &roots::output_of(folder);
        let root = self.root_of(folder)?;
        let paths = roots::files_under(folder)?;
        let mut tests = wpt_tests(&root, &paths)?;
        if tests.iter().all(Test::is_for_people) && !roots::is_wpt(&root) {
            tests.clear();
            let pages = paths
                .iter()
                .map(|path| name_in(&root, path))
                .filter(|name| {
                    is_html(name)
                        && !is_named_for_people(name)
                        && !is_reference(name)
                        && !is_support(name)
                });
            let pages = pages.filter(|name| !name.ends_with(scripts_page::NAME));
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
        let mut tests = wpt::tests(&root, &name, Rules::Lenient)?;
        // Outside WPT, a link to a specification does not make a page a visual test.
        if !roots::is_wpt(&root) && !is_named_for_people(&name) {
            tests.retain(|test| !test.is_for_people());
        }
        tests.retain(|test| {
            page.is_none_or(|page| url::decode(url::split(&test.url).0).ends_with(page))
        });
        if !tests.is_empty() {
            let is_named = |test: &Test| url::split(&test.url).1 == url::encode(suffix);
            if !suffix.is_empty() && tests.iter().any(is_named) {
                tests.retain(is_named);
            } else if !suffix.is_empty() {
                for test in &mut tests {
                    let path = url::split(&test.url).0.to_owned();
                    test.id = url::decode(&path) + suffix;
                    test.url = path + &url::encode(suffix);
                }
            }
            self.tests.append(&mut tests);
        } else if let Some(page) = page {
            bail!("{} does not give the page {page}", display_path(path));
        } else if is_reference(&name) {
            self.refusals
                .push(format!("{} is a reference", display_path(path)));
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
        let workspace = Workspace::around(file, Sources::work_tree(file), self.embedded)?
            .with_files(vec![file.into()]);
        let stale = StaleOutput::of(Plan::new(&workspace)?)?;
        if let Some(error) = stale.error_for_all() {
            bail!(Diagnostics::from(error));
        }
        let plan = stale.plan();
        let root = workspace.output_root();
        let outputs = plan
            .outputs
            .iter()
            .filter(|output| output.role == Role::Test);
        let paths: Vec<PathBuf> = outputs.map(|output| root.join(&output.path)).collect();
        if let Some(absent) = paths.iter().find(|path| !path.is_file()) {
            bail!("{} is outside the sparse checkout", display_path(absent));
        }
        self.refusals
            .push(format!("{} defines none", display_path(file)));
        self.tests.extend(wpt_tests(&root.into(), &paths)?);
        self.fresh.extend(paths.iter().cloned());
        self.places.extend(paths);
        Ok(())
    }

    /// A name selects the files whose names start with it, up to a dot.
    fn add_by_name(&mut self, name: &str, root: &Path) -> anyhow::Result<()> {
        let all = if roots::is_wpt(root) && !name.contains('/') {
            roots::files_under(root)?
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
        let mut files: Vec<String> = tests.iter().map(|test| test.file.clone()).collect();
        if !all.is_empty()
            && let Some(stale) = self.stale_outputs.of(root, &files, self.embedded)?
        {
            files.retain(|file| !stale.is_kept_orphan(file));
            if let Some(error) = stale.error_for(&files, |file| is_named(&&file.into())) {
                bail!(Diagnostics::from(error));
            }
        }
        self.fresh.extend(files.iter().map(|file| root.join(file)));
        if tests.is_empty()
            && let Some(path) = paths.first()
        {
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

    fn add_scripts_page(&mut self) -> anyhow::Result<()> {
        let Some(first) = self.scripts.first() else {
            return Ok(());
        };
        let root = self.root_of(first)?;
        let path = scripts_page::save(&self.scripts, &root)?;
        let name = name_in(&root, &path);
        self.tests
            .push(Test::new(&root, &name, &name, "", Kind::Tap(None)));
        self.saved_page = Some(path);
        Ok(())
    }
}

fn is_named_for_people(name: &str) -> bool {
    test_type(name).is_some_and(TestType::is_for_people)
}

/// The script on the disk that gives `page`. Some pages are `.https.` whether or not their script is.
fn script_for(page: &Path) -> Option<String> {
    script::possible_sources(page.to_str()?)
        .into_iter()
        .find(|source| Path::new(source).is_file())
}

pub fn wpt_tests(root: &Arc<Path>, paths: &[PathBuf]) -> anyhow::Result<Vec<Test>> {
    let rules = if is_checkout(root) {
        Rules::Manifest
    } else {
        Rules::Lenient
    };
    let names = paths
        .par_iter()
        .map(|path| name_in(root, path))
        .filter(|name| !is_support(name));
    Ok(names
        .map(|name| wpt::tests(root, &name, rules))
        .collect::<anyhow::Result<Vec<_>>>()?
        .concat())
}

pub fn name_in(root: &Path, path: &Path) -> String {
    files::slashed(path.strip_prefix(root).unwrap_or(path))
}
