//! Merging one item of each axis into a subtest, and naming its file.

use std::collections::BTreeSet;

use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::yaml::{Data, Entry, Map, Node};

/// Merges one item of each axis, in their order.
pub fn merge_all<'a>(mut items: impl Iterator<Item = &'a Node>) -> Result<Option<Node>> {
    let Some(mut merged) = items.next().cloned() else {
        return Ok(None);
    };
    for item in items {
        merged = merge(&merged, item)?;
    }
    Ok(Some(merged))
}

/// Joins lists and merges maps. Any other two values for one key are an error.
fn merge(first: &Node, second: &Node) -> Result<Node> {
    let mut merged = first.as_map().cloned().unwrap_or_default();
    let mut faults = Diagnostics::default();
    for entry in second.as_map().into_iter().flat_map(Map::iter) {
        if let Some(earlier) = merged.insert(entry.clone())
            && let Some(value) = faults.keep(merge_values(&earlier, entry))
        {
            merged.insert(Entry {
                key: earlier.key,
                value,
            });
        }
    }
    faults.or(Node::new(Data::Map(Box::new(merged)), first.span().clone()))
}

fn merge_values(first: &Entry, second: &Entry) -> Result<Node> {
    match (first.value.data(), second.value.data()) {
        (Data::List(a), Data::List(b)) => Ok(Node::new(
            Data::List([&a[..], b].concat()),
            first.value.span().clone(),
        )),
        (Data::Map(_), Data::Map(_)) => merge(&first.value, &second.value),
        _ => Err(Diagnostic::error(
            second.key.span(),
            format!("two axes set `{}` for one subtest", second.key.written()),
        )
        .help("only two lists or two maps can be merged")
        .related(first.key.span(), "it is also set here")
        .into()),
    }
}

/// The template's name, with its own flags and the subtest's sorted between its stem and its ending.
pub fn file_name(template: &str, subtest: &Node) -> Result<String> {
    let mut parts = template.split('.');
    let (stem, ending) = (parts.next(), parts.next_back());
    let mut flags: BTreeSet<&str> = parts.collect();
    if let Some(node) = subtest
        .as_map()
        .and_then(|map| map.get("filename_flags"))
        .filter(|node| !node.is_null())
    {
        for flag in node.expect_list("`filename_flags`")? {
            let text = flag.expect_str("a file-name flag")?;
            if let Some(fault) = files::name_fault(text) {
                return Err(Diagnostic::error(
                    flag.span(),
                    format!(
                        "`{}` cannot be part of a file name: {fault}",
                        text.escape_debug()
                    ),
                )
                .into());
            }
            flags.insert(text);
        }
    }
    let name = stem.into_iter().chain(flags).chain(ending).join(".");
    match name.rsplit('/').next().and_then(files::name_fault) {
        Some(fault) => Err(Diagnostic::error(
            subtest.span(),
            format!("`{name}` cannot be a file name: {fault}"),
        )
        .into()),
        None => Ok(name),
    }
}

#[cfg(test)]
mod tests {
    use wptsmith_core::source::Source;
    use wptsmith_core::yaml;

    use super::*;

    fn node(text: &str) -> Node {
        yaml::load(&Source::new("case.yaml", text), &mut Diagnostics::default()).unwrap()
    }

    #[test]
    fn lists_join_and_maps_merge() {
        let merged = merge(&node("{a: [1], b: {c: 2}}"), &node("{a: [3], b: {d: 4}}")).unwrap();
        assert_eq!(
            merged.constant(),
            node("{a: [1, 3], b: {c: 2, d: 4}}").constant()
        );
        assert!(merge(&node("{a: 1}"), &node("{a: 1}")).is_err());
    }

    #[test]
    fn flags_are_sorted_and_stand_once() {
        let name = file_name("page.sub.html", &node("{filename_flags: [sub, https]}"));
        assert_eq!(name.unwrap(), "page.https.sub.html");
    }
}
