//! The invariants of `docs/architecture.md` that can be read off the source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use itertools::Itertools;

/// The Rust files of a crate without their unit tests, by their path under `src/`.
fn sources(name: &str) -> BTreeMap<String, String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("crates")
        .join(name)
        .join("src");
    let files = wptsmith_core::files::list(&folder).unwrap().into_iter();
    let code = |path| {
        fs::read_to_string(path)
            .unwrap()
            .split("#[cfg(test)]")
            .next()
            .unwrap()
            .to_owned()
    };
    files
        .filter(|(name, _)| name.ends_with(".rs"))
        .map(|(name, path)| (name, code(path)))
        .collect()
}

#[test]
fn each_crate_uses_only_those_above_it_in_the_code_map() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = page
        .split("| Crate | Job |")
        .nth(1)
        .unwrap()
        .split("\n\n")
        .next()
        .unwrap();
    let order = table
        .lines()
        .filter_map(|row| row.split('`').nth(1))
        .collect_vec();
    assert_eq!(
        order.len(),
        fs::read_dir(root.join("crates")).unwrap().count()
    );
    for (position, name) in order.iter().enumerate() {
        let manifest = fs::read_to_string(root.join(format!("crates/{name}/Cargo.toml"))).unwrap();
        for used in manifest
            .lines()
            .filter_map(|line| line.strip_prefix("wptsmith-")?.split(['.', ' ']).next())
        {
            assert!(order[..position].contains(&used), "{name} uses {used}");
        }
    }
}

#[test]
fn the_generators_files_import_one_way() {
    let files = sources("generate");
    let file_of = |path: &str| {
        let parts = path.split("::").collect_vec();
        let candidates = (1..=parts.len())
            .rev()
            .flat_map(|end| [".rs", "/mod.rs"].map(|ending| parts[..end].join("/") + ending));
        candidates
            .into_iter()
            .find(|name| files.contains_key(name))
            .unwrap()
    };
    let imports =
        |code: &String| {
            let mut used = BTreeSet::new();
            for rest in code.split("use crate::").skip(1) {
                let path = rest.split(';').next().unwrap();
                let (module, items) = path.split_once('{').unwrap_or((path, ""));
                used.extend(items.split(',').map(|item| {
                    file_of(&format!("{module}{}", item.trim_matches([' ', '\n', '}'])))
                }));
            }
            used
        };
    let mut left: BTreeMap<_, _> = files
        .iter()
        .map(|(name, code)| (name.clone(), imports(code)))
        .collect();
    while let Some(leaf) = left
        .iter()
        .find(|(_, used)| used.iter().all(|other| !left.contains_key(other)))
    {
        left.remove(&leaf.0.clone());
    }
    assert!(
        left.is_empty(),
        "some of these form a circle: {:?}",
        left.keys()
    );
}

#[test]
fn the_generator_reads_only_through_sources_and_writes_only_in_tree() {
    const DISK: [&str; 7] = [
        "fs::",
        "File::open",
        "Source::read",
        ".exists()",
        ".is_file()",
        ".is_dir()",
        "Staged::",
    ];
    // These look at Cargo's own files, take the lock, and write.
    const EXCEPTIONS: [&str; 4] = [
        "build_script.rs",
        "cargo_watch.rs",
        "tree/mod.rs",
        "tree/write.rs",
    ];
    for (name, code) in ["generate", "jinja", "drawing", "pages"]
        .into_iter()
        .flat_map(sources)
    {
        let touches_disk = DISK.iter().any(|call| code.contains(call));
        assert_eq!(touches_disk, EXCEPTIONS.contains(&&*name), "{name}");
    }
}

#[test]
fn only_a_suites_folder_and_the_two_lists_name_it() {
    for (name, code) in ["generate", "lint", "audit", "diff", "authoring", "run"]
        .into_iter()
        .flat_map(sources)
    {
        for suite in wptsmith::Suite::ALL {
            let is_own = name.starts_with(&format!("suites/{}/", suite.name()));
            assert!(
                is_own || !code.contains(&format!("Suite::{suite:?}")),
                "{name}"
            );
        }
    }
}
