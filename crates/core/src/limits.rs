//! Bounds on input, far above real use. `docs/generating.md` lists them; scripts have their own in `drawing`.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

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

/// Definitions that may run out of steps before the rest go unchecked. Each takes up to a second.
pub const RUNAWAYS: usize = 16;

/// What a run has used of [`FILES`], [`RUN_BYTES`] and [`RUNAWAYS`].
#[derive(Default)]
pub struct Budget {
    files: AtomicUsize,
    bytes: AtomicUsize,
    runaways: AtomicUsize,
}

impl Budget {
    pub fn add_bytes(&self, count: usize) -> Result<(), String> {
        if self.bytes.fetch_add(count, Relaxed) + count > RUN_BYTES {
            return Err(too_many_bytes());
        }
        Ok(())
    }

    pub fn release_bytes(&self, count: usize) {
        self.bytes.fetch_sub(count, Relaxed);
    }

    pub fn add_file(&self, bytes: usize) -> Result<(), String> {
        if self.files.fetch_add(1, Relaxed) >= FILES {
            return Err(too_many_files());
        }
        self.add_bytes(bytes)
    }

    /// Takes back a file that turned out to repeat another.
    pub fn release_file(&self, bytes: usize) {
        self.files.fetch_sub(1, Relaxed);
        self.release_bytes(bytes);
    }

    pub fn add_runaway(&self) {
        self.runaways.fetch_add(1, Relaxed);
    }

    pub fn is_spent(&self) -> bool {
        self.files.load(Relaxed) > FILES
            || self.bytes.load(Relaxed) > RUN_BYTES
            || self.has_too_many_runaways()
    }

    pub fn has_too_many_runaways(&self) -> bool {
        self.runaways.load(Relaxed) >= RUNAWAYS
    }
}

pub fn too_many_runaways() -> String {
    format!(
        "the run stopped after {RUNAWAYS} definitions ran out of steps, so the rest are unchecked"
    )
}

pub fn too_many_bytes() -> String {
    format!(
        "the output exceeds the limit of {} for one run",
        mib(RUN_BYTES)
    )
}

pub fn too_many_files() -> String {
    format!("the output exceeds the limit of {FILES} files for one run")
}

pub fn mib(bytes: usize) -> String {
    format!("{} MiB", bytes / MIB)
}
