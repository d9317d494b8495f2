//! A fetch configuration: its folders, and the axes of its cases.

use std::path::{Path, PathBuf};

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files;
use wptsmith_core::source::display_path;
use wptsmith_core::yaml::{Entry, Map, Node};

use crate::suites::fetch::layout::{self, DEFAULT_FOLDER};
use crate::workspace::{Shape, Workspace};

pub struct Config {
    pub templates: PathBuf,
    /// Relative to the output root.
    pub output_folder: String,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub node: Node,
    pub all_subtests: Option<Node>,
    /// Maps. Without a common axis, there is one empty item.
    pub common_axis: Vec<Option<Node>>,
    /// Each template's name, with its list of maps.
    pub template_axes: Vec<(Node, Vec<Node>)>,
}

impl Config {
    /// The cases that are sound. Faults in the others go to `diagnostics`.
    pub fn new(
        root: &Node,
        path: &Path,
        workspace: &Workspace,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let map = diagnostics.keep(root.expect_map("a fetch configuration"))?;
        check_keys(
            map,
            &["templates", "output_directory", "cases"],
            diagnostics,
        );
        let folder = path.parent().unwrap_or(path);
        let templates = diagnostics.keep(templates(map, folder, workspace));
        let output_folder =
            diagnostics.keep(output_folder(map, folder, workspace, templates.as_deref()));
        let nodes = diagnostics
            .keep(required(root, map, "cases").and_then(|cases| list(cases, "`cases`")))?;
        let cases = nodes
            .iter()
            .filter_map(|node| Case::new(node, diagnostics))
            .collect();
        Some(Self {
            templates: templates?,
            output_folder: output_folder.unwrap_or(DEFAULT_FOLDER.into()),
            cases,
        })
    }
}

impl Case {
    fn new(node: &Node, diagnostics: &mut Diagnostics) -> Option<Self> {
        let map = diagnostics.keep(node.expect_map("a case"))?;
        check_keys(
            map,
            &[
                "all_subtests",
                "every_subtest",
                "common_axis",
                "template_axes",
            ],
            diagnostics,
        );
        if let (Some(_), Some(alias)) = (map.get("all_subtests"), map.entry("every_subtest")) {
            diagnostics.push(Diagnostic::error(
                alias.key.span(),
                "`every_subtest` is another name for `all_subtests`; keep one",
            ));
        }
        let mut all_subtests = None;
        if let Some(node) = map.get("all_subtests").or(map.get("every_subtest"))
            && !node.is_null()
            && diagnostics
                .keep(node.expect_map("`all_subtests`"))
                .is_some()
        {
            all_subtests = Some(node.clone());
        }
        let common_axis = match map.get("common_axis") {
            Some(node) => axis(node, "`common_axis`", diagnostics)
                .into_iter()
                .map(Some)
                .collect(),
            None => vec![None],
        };
        let axes = diagnostics.keep(
            required(node, map, "template_axes")
                .and_then(|axes| axes.expect_map("`template_axes`")),
        )?;
        let template_axes = axes.iter().map(|Entry { key, value }| {
            (key.clone(), axis(value, "a template's axis", diagnostics))
        });
        Some(Self {
            node: node.clone(),
            all_subtests,
            common_axis,
            template_axes: template_axes.collect(),
        })
    }
}

fn required<'a>(node: &Node, map: &'a Map, key: &str) -> Result<&'a Node> {
    map.get(key)
        .ok_or_else(|| Diagnostic::error(node.span(), format!("`{key}` is missing")).into())
}

fn list<'a>(node: &'a Node, subject: &str) -> Result<&'a [Node]> {
    if node.is_null() {
        Ok(&[])
    } else {
        node.expect_list(subject)
    }
}

fn axis(node: &Node, subject: &str, diagnostics: &mut Diagnostics) -> Vec<Node> {
    let items = diagnostics.keep(list(node, subject)).unwrap_or_default();
    items
        .iter()
        .filter(|item| {
            diagnostics
                .keep(item.expect_map("an item of an axis"))
                .is_some()
        })
        .cloned()
        .collect()
}

/// Other keys may hold anchors, so only a near miss is worth a word.
fn check_keys(map: &Map, known: &[&str], diagnostics: &mut Diagnostics) {
    for Entry { key, .. } in map
        .iter()
        .filter(|entry| !known.contains(&entry.key.written()))
    {
        let warning = Diagnostic::warning(
            key.span(),
            format!("the key `{}` has no effect", key.written()),
        );
        let warning = warning.suggest(key.written(), known.iter().copied());
        if warning.help.is_some() {
            diagnostics.push(warning);
        }
    }
}

fn templates(map: &Map, folder: &Path, workspace: &Workspace) -> Result<PathBuf> {
    let Some(node) = map.get("templates") else {
        return Ok(layout::templates_folder(workspace));
    };
    let path = files::normalized(&folder.join(node.expect_str("`templates`")?));
    if !workspace.sources.is_folder(&path) {
        let error = Diagnostic::error(
            node.span(),
            format!(
                "the templates folder {} does not exist",
                display_path(&path)
            ),
        );
        return Err(error.help("the path is relative to this file").into());
    }
    Ok(path)
}

fn output_folder(
    map: &Map,
    folder: &Path,
    workspace: &Workspace,
    templates: Option<&Path>,
) -> Result<String> {
    // A loose file has no root to which its folder could be relative.
    let Some(node) = map
        .get("output_directory")
        .filter(|_| workspace.shape != Shape::Loose)
    else {
        return Ok(DEFAULT_FOLDER.into());
    };
    let path = files::normalized(&folder.join(node.expect_str("`output_directory`")?));
    let root = workspace.own_output_root();
    let inputs = workspace.input_folders();
    let mut inputs = inputs.iter().map(PathBuf::as_path).chain(templates);
    let is_visible = |relative: &str| {
        relative
            .split('/')
            .all(|part| files::name_fault(part).is_none())
    };
    let fault = match path.strip_prefix(&root).map(files::slashed) {
        Ok(_) if inputs.any(|input| path.starts_with(input)) => "lies among the inputs".into(),
        Ok(relative) if is_visible(&relative) => return Ok(relative),
        _ => format!("must name a visible folder inside {}", display_path(&root)),
    };
    let help = format!(
        "the path is relative to this file; without it, the output goes to `{DEFAULT_FOLDER}`"
    );
    Err(
        Diagnostic::error(node.span(), format!("`output_directory` {fault}"))
            .help(help)
            .into(),
    )
}
