//! Waiting for the system to report a change to some paths.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::Context;
use notify::event::{AccessKind, AccessMode};
use notify::{ErrorKind, Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use wptsmith_core::files;
use wptsmith_core::source::display_path;

/// The steps of one save, such as writing a copy and renaming it, follow each other within this time.
const QUIET: Duration = Duration::from_millis(4);
/// Something that writes without a pause delays the news no longer than this.
const LONGEST_BURST: Duration = Duration::from_millis(250);

type Message = notify::Result<Event>;

/// How much of a folder is watched.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    Entries,
    Whole,
}

/// Files and folders under watch. A change that comes while the caller is busy is kept for the next wait.
pub struct Watch {
    whole: Group,
    /// Of a folder among these, only the entries are watched.
    shallow: Group,
    sender: Sender<Message>,
    events: Receiver<Message>,
}

struct Group {
    paths: Vec<PathBuf>,
    depth: Depth,
    watcher: Option<RecommendedWatcher>,
}

impl Group {
    fn empty(depth: Depth) -> Self {
        Self {
            paths: Vec::new(),
            depth,
            watcher: None,
        }
    }

    fn set_paths(&mut self, paths: Vec<PathBuf>, sender: &Sender<Message>) -> anyhow::Result<()> {
        if paths != self.paths {
            self.watcher = Some(start(&paths, self.depth, sender.clone())?);
            self.paths = paths;
        }
        Ok(())
    }

    fn covers(&self, path: &Path) -> bool {
        self.paths
            .iter()
            .any(|watched| match path.strip_prefix(watched) {
                Ok(inner) => !inner.iter().any(|part| files::is_litter(Path::new(part))),
                Err(_) => watched.starts_with(path),
            })
    }
}

impl Watch {
    /// The paths are absolute. They need not exist yet, and may be replaced or deleted.
    pub fn new(paths: Vec<PathBuf>) -> anyhow::Result<Self> {
        let (sender, events) = mpsc::channel();
        let mut watch = Self {
            whole: Group::empty(Depth::Whole),
            shallow: Group::empty(Depth::Entries),
            sender,
            events,
        };
        watch.set_paths(paths)?;
        Ok(watch)
    }

    /// Watches these paths from now on.
    pub fn set_paths(&mut self, paths: Vec<PathBuf>) -> anyhow::Result<()> {
        self.whole.set_paths(paths, &self.sender)
    }

    pub(crate) fn set_shallow_paths(&mut self, paths: Vec<PathBuf>) -> anyhow::Result<()> {
        self.shallow.set_paths(paths, &self.sender)
    }

    /// Whether a change to `path` is one to the paths that the caller has named.
    pub(crate) fn covers(&self, path: &Path) -> bool {
        self.whole.covers(path)
    }

    /// Blocks until something other than editors' litter has changed, and returns what.
    pub fn wait(&mut self) -> anyhow::Result<BTreeSet<PathBuf>> {
        let mut changed = BTreeSet::new();
        while changed.is_empty() {
            changed.extend(self.changes(self.events.recv()?));
        }
        let began = Instant::now();
        let mut quiet_at = began + QUIET;
        while began.elapsed() < LONGEST_BURST
            && let Ok(message) = self
                .events
                .recv_timeout(quiet_at.saturating_duration_since(Instant::now()))
        {
            for path in self.changes(message) {
                changed.insert(path);
                quiet_at = Instant::now() + QUIET;
            }
        }
        // A watch ends with its folder, and a new folder has none yet.
        for group in [&mut self.whole, &mut self.shallow] {
            let is_watched_folder = |path: &PathBuf| {
                !path.is_file() && group.paths.iter().any(|watched| watched.starts_with(path))
            };
            if changed.iter().any(is_watched_folder) {
                group.watcher = Some(start(&group.paths, group.depth, self.sender.clone())?);
            }
        }
        Ok(changed)
    }

    fn changes(&self, message: Message) -> Vec<PathBuf> {
        // When events were lost, anything may have changed.
        let Some(event) = message.ok().filter(|event| !event.need_rescan()) else {
            return [&self.whole.paths[..], &self.shallow.paths].concat();
        };
        if matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write))
        {
            return Vec::new();
        }
        event
            .paths
            .into_iter()
            .filter(|path| self.whole.covers(path) || self.shallow.covers(path))
            .collect()
    }
}

/// Watches each folder, and for each path the nearest folder above it, which sees it come and go.
fn start(
    paths: &[PathBuf],
    depth: Depth,
    sender: Sender<Message>,
) -> anyhow::Result<RecommendedWatcher> {
    let mut watcher = notify::recommended_watcher(sender).context("cannot watch for changes")?;
    let trees: BTreeSet<&Path> = paths
        .iter()
        .map(PathBuf::as_path)
        .filter(|path| path.is_dir())
        .collect();
    let above = paths
        .iter()
        .filter_map(|path| path.ancestors().skip(1).find(|folder| folder.is_dir()));
    let above: BTreeSet<&Path> = above
        .filter(|folder| {
            depth == Depth::Entries || !trees.iter().any(|tree| folder.starts_with(tree))
        })
        .collect();
    let mode_of_trees = match depth {
        Depth::Entries => RecursiveMode::NonRecursive,
        Depth::Whole => RecursiveMode::Recursive,
    };
    for (folders, mode) in [(above, RecursiveMode::NonRecursive), (trees, mode_of_trees)] {
        for folder in folders {
            match watcher.watch(folder, mode) {
                Err(error) if !matches!(error.kind, ErrorKind::PathNotFound) && folder.exists() => {
                    return Err(error)
                        .with_context(|| format!("cannot watch {}", display_path(folder)));
                }
                _ => {}
            }
        }
    }
    Ok(watcher)
}
