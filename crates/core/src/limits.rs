//! Bounds on input, far above real use. `docs/generating.md` lists them; scripts have their own in `drawing`.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use crate::diagnostic::{Diagnostic, Kind, Result};
use crate::source::Span;

const MIB: usize = 1 << 20;

pub const FILE_BYTES: usize = 16 * MIB;
pub const YAML_DEPTH: usize = 100;
/// Values in one YAML file, with every alias counted as what it stands for.
pub const YAML_VALUES: usize = 2_000_000;
/// Text in one YAML file, counted in the same way.
pub const YAML_TEXT_BYTES: usize = 128 * MIB;
pub const VARIANTS: usize = 100_000;
/// Items that the loops and other dimensions of one definition visit, whether or not they give a variant.
pub const VISITS: usize = 1_000_000;
pub const RUN_VARIANTS: usize = 2_000_000;
pub const FILES: usize = 750_000;
/// Steps of one rendering, to which each cell of a grid and each subtest adds its share.
pub const JINJA_STEPS: u64 = 1_000_000;
pub const JINJA_STEPS_PER_ITEM: u64 = 500;
pub const PARAMETER_DEPTH: usize = 100;
pub const PARAMETER_BYTES: usize = 16 * MIB;
/// Output files and rendered parameters that a run holds at one time.
pub const RUN_BYTES: usize = 512 * MIB;
/// Steps of all renderings and scripts of one run, to which each variant and each subtest adds its share.
pub const RUN_STEPS: u64 = 50_000_000;
pub const RUN_STEPS_PER_VARIANT: u64 = 5_000;
/// So many steps of a script take as long as one of Jinja, and count as one.
pub const SCRIPT_STEPS_PER_STEP: u64 = 4;

/// What a run has used of [`FILES`], [`RUN_BYTES`] and [`RUN_STEPS`].
#[derive(Default)]
pub struct Budget {
    files: AtomicUsize,
    bytes: AtomicUsize,
    steps: AtomicU64,
    variants: AtomicU64,
    /// The first error. All later ones are copies of it, so it is reported once.
    overrun: OnceLock<Diagnostic>,
}

impl Budget {
    pub fn add_bytes(&self, count: usize, at: &Span) -> Result<()> {
        if self.bytes.fetch_add(count, Relaxed) + count > RUN_BYTES {
            let limit = mib(RUN_BYTES);
            self.stop(
                at,
                format!("the output exceeds the limit of {limit} for one run"),
            );
        }
        self.check()
    }

    pub fn release_bytes(&self, count: usize) {
        self.bytes.fetch_sub(count, Relaxed);
    }

    pub fn add_file(&self, bytes: usize, at: &Span) -> Result<()> {
        if self.files.fetch_add(1, Relaxed) >= FILES {
            self.stop(at, too_many_files());
        }
        self.add_bytes(bytes, at)
    }

    /// Takes back a file that turned out to repeat another.
    pub fn release_file(&self, bytes: usize) {
        self.files.fetch_sub(1, Relaxed);
        self.release_bytes(bytes);
    }

    /// Raises the limit on steps. No other thread may be spending any, or chance would decide whether the run fails.
    pub fn allow_variants(&self, count: usize) {
        self.variants.fetch_add(count as u64, Relaxed);
    }

    /// Pays for a whole rendering or script, after it has ended.
    pub fn add_steps(&self, count: u64, at: &Span) -> Result<()> {
        let limit = RUN_STEPS + RUN_STEPS_PER_VARIANT * self.variants.load(Relaxed);
        if self.steps.fetch_add(count, Relaxed) + count > limit {
            let limit = limit / 1_000_000;
            self.stop(
                at,
                format!("Jinja and scripts exceed the limit of {limit} million steps for this run"),
            );
        }
        self.check()
    }

    fn stop(&self, at: &Span, message: String) {
        let error =
            Diagnostic::error(at, message).help("the run stopped here, so the rest is unchecked");
        self.overrun.get_or_init(|| error.of_kind(Kind::Limit));
    }

    /// Fails once a limit has been passed. Work is skipped from then on, so a run must end by asking this.
    pub fn check(&self) -> Result<()> {
        self.overrun
            .get()
            .map_or(Ok(()), |error| Err(error.clone().into()))
    }

    pub fn is_spent(&self) -> bool {
        self.overrun.get().is_some()
    }
}

pub fn too_many_files() -> String {
    format!("the output exceeds the limit of {FILES} files for one run")
}

pub fn mib(bytes: usize) -> String {
    format!("{} MiB", bytes / MIB)
}
