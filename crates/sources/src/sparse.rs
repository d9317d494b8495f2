//! What a sparse checkout leaves out.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashSet;
use wptsmith_core::files;

use crate::git::{self, Repository};
use crate::snapshot::Snapshot;

pub struct Sparse {
    repository: Arc<Repository>,
    /// The files of the index that git leaves out.
    pub hidden: Snapshot,
    /// The others, from the top.
    shown: HashSet<PathBuf>,
}

impl Sparse {
    /// It gives nothing if the checkout is not sparse. Git is asked only where a repository has sparse patterns.
    pub fn at(top: &Path) -> io::Result<Option<Self>> {
        let repository = Arc::new(Repository::at(top));
        let setting = [
            "config",
            "--type=bool",
            "--default=false",
            "core.sparseCheckout",
        ];
        if !repository.has_sparse_patterns() || !repository.run(&setting, b"")?.starts_with(b"true")
        {
            return Ok(None);
        }
        let (mut hidden, mut shown) = (Snapshot::empty(top), HashSet::default());
        for (words, path) in
            git::records(&repository.run(&["ls-files", "-t", "--stage", "-z"], b"")?)
        {
            match words[..] {
                ["S", mode, id, _] => hidden.add(&repository, mode, id, &path),
                _ => _ = shown.insert(path),
            }
        }
        Ok(Some(Self {
            repository,
            hidden,
            shown,
        }))
    }

    /// Whether git would download each hidden file that is read.
    pub fn is_partial_clone(&self) -> bool {
        let question = ["config", "--get-regexp", r"^remote\..*\.promisor$", "true"];
        self.repository.run(&question, b"").is_ok()
    }

    /// Those of `paths` that are not checked out. All lead from `root`, and none is on the disk.
    ///
    /// A file that git does not know yet is judged by the patterns, if `judges_new_files`.
    pub fn left_out(&self, root: &Path, paths: &[&str], judges_new_files: bool) -> HashSet<String> {
        let is_hidden = |path: &Path| matches!(self.hidden.kind(path), Ok(Some(_)));
        let prefix = root.strip_prefix(&self.repository.top).unwrap_or(root);
        let from_top = |path: &str| files::slashed(&prefix.join(path));
        // The patterns say nothing of a root in which git tracks no file.
        let is_tracked = is_hidden(root) || self.shown.iter().any(|path| path.starts_with(prefix));
        let mut wanted = None;
        if judges_new_files && is_tracked && !paths.is_empty() {
            let question: String = paths.iter().map(|path| from_top(path) + "\0").collect();
            // Git has this command from version 2.41. Before that, new files are written.
            let command = ["sparse-checkout", "check-rules", "-z"];
            wanted = self.repository.run(&command, question.as_bytes()).ok();
        }
        let wanted: Option<HashSet<&[u8]>> = wanted
            .as_ref()
            .map(|answer| answer.split(|&byte| byte == 0).collect());
        let is_left_out = |path: &&&str| {
            let name = from_top(path);
            let is_unwanted = wanted
                .as_ref()
                .is_some_and(|wanted| !wanted.contains(name.as_bytes()));
            is_hidden(&root.join(path)) || (is_unwanted && !self.shown.contains(Path::new(&name)))
        };
        paths
            .iter()
            .filter(is_left_out)
            .map(|path| (*path).to_owned())
            .collect()
    }
}
