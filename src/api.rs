//! The public interface to the generator.

use std::env;
use std::path::{Path, PathBuf};

use wptsmith_generate::build_script;
use wptsmith_generate::output::Output;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::tree::{self, Comparison, Options};
use wptsmith_generate::workspace::Workspace;
use wptsmith_sources::Sources;

use crate::defaults::embedded;
use crate::{Diagnostics, Suite};

/// From a build script, brings the package's `generated/` up to date with its `yaml/` and `templates/`.
///
/// A bad definition fails the build with a located error. Nothing is written on docs.rs, by
/// `cargo install`, in a packaged or git copy of the crate, or if `WPTSMITH_NO_GENERATE` is set.
pub fn build() {
    let root = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(|| ".".into());
    build_script::run(Path::new(&root), embedded());
}

/// The generator for one project or WPT checkout.
///
/// ```no_run
/// let report = wptsmith::Generator::open("wpt")?.include([wptsmith::Suite::Canvas]).generate()?;
/// println!("{} new files", report.missing.len());
/// # Ok::<(), wptsmith::Diagnostics>(())
/// ```
#[derive(Clone, Debug)]
pub struct Generator {
    workspace: Workspace,
    prune: bool,
}

impl Generator {
    /// Opens the folder that holds `yaml/`, or the root of a WPT checkout.
    pub fn open(root: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        let root = root.as_ref();
        let workspace = Workspace::open(root, Sources::work_tree(root), embedded())
            .map_err(Diagnostics::new)?;
        Ok(Self {
            workspace,
            prune: false,
        })
    }

    /// Limits the work to these suites.
    #[must_use]
    pub fn include(mut self, suites: impl IntoIterator<Item = Suite>) -> Self {
        self.workspace.suites = suites.into_iter().collect();
        self
    }

    /// Writes under `folder`, which gets the shape of a WPT root, instead of the usual place.
    #[must_use]
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.workspace.out = Some(folder.into());
        self
    }

    /// Whether to delete orphans outside a project's `generated/`, where they always go.
    #[must_use]
    pub fn prune(self, prune: bool) -> Self {
        Self { prune, ..self }
    }

    /// Brings the output up to date and reports how it differed. After an error in the input, nothing is written.
    pub fn generate(&self) -> Result<Report, Diagnostics> {
        let plan = self.plan()?;
        let comparison = tree::update(&plan, self.options()).map_err(Diagnostics::new)?;
        Ok(Report::new(&plan, comparison))
    }

    /// Reports how the output differs from what [`generate`](Self::generate) would write.
    pub fn check(&self) -> Result<Report, Diagnostics> {
        let plan = self.plan()?;
        let comparison = tree::check(&plan, self.options()).map_err(Diagnostics::new)?;
        Ok(Report::new(&plan, comparison))
    }

    /// Each plan looks at the files afresh.
    fn plan(&self) -> Result<Plan, Diagnostics> {
        let sources = Sources::work_tree(&self.workspace.root);
        Plan::new(&self.workspace.with_sources(sources)).map_err(Diagnostics::new)
    }

    fn options(&self) -> Options {
        Options {
            prune: self.prune,
            ..Options::default()
        }
    }
}

/// How the output differed from the definitions. Paths are sorted and relative to the output root.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Files that did not exist.
    pub missing: Vec<PathBuf>,
    /// Files that had other content.
    pub changed: Vec<PathBuf>,
    /// Generated files that no definition gives any more.
    pub orphans: Vec<PathBuf>,
    /// What is worth a look but stops nothing.
    pub warnings: Diagnostics,
}

impl Report {
    fn new(plan: &Plan, comparison: Comparison<'_>) -> Self {
        let paths = |outputs: &[&Output]| {
            outputs
                .iter()
                .map(|output| PathBuf::from(&output.path))
                .collect()
        };
        Self {
            missing: paths(&comparison.missing),
            changed: paths(&comparison.changed),
            warnings: Diagnostics::new(
                plan.warnings
                    .iter()
                    .cloned()
                    .chain(comparison.warnings.iter().cloned())
                    .collect(),
            ),
            orphans: comparison.orphans.into_iter().map(PathBuf::from).collect(),
        }
    }
}
