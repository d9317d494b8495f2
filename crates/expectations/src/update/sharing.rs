//! Whether the metadata also serves browsers that have no report.

use itertools::Itertools;
use rayon::prelude::*;
use wptsmith_core::diagnostic::Result;

use crate::Properties;
use crate::file::File;
use crate::roots::Roots;
use crate::update::properties::{PRODUCT, PropertiesFile};

/// Whether a value without a condition, or the lack of one, is also the expectation of a browser with no report.
pub fn is_shared_with_other_browsers(
    roots: &Roots,
    runs: &[Properties],
    listed: Option<&PropertiesFile>,
) -> Result<bool> {
    let lists_product = listed.map(|listed| listed.properties.iter().any(|name| name == PRODUCT));
    if lists_product == Some(false) {
        return Ok(false);
    }
    let mut names = Vec::new();
    for folder in roots.all().iter().map(|root| &root.folder) {
        if folder.path.exists() {
            names.extend(folder.names()?.into_iter().map(|name| (folder, name)));
        }
    }
    let reported = runs
        .iter()
        .filter_map(|run| run.get(PRODUCT))
        .unique()
        .collect_vec();
    if reported.len() == 1 && lists_product == Some(true) && !names.is_empty() {
        return Ok(true);
    }
    // A fault in a file that the reports do not concern is for `expectations check` to find.
    let files = names
        .par_iter()
        .filter_map(|(folder, name)| folder.read(name).ok()?);
    Ok(files.any(|file| names_another_browser(&file, &reported)))
}

/// Whether a condition in `file` tells the `reported` products from some other.
fn names_another_browser(file: &File, reported: &[&serde_json::Value]) -> bool {
    if !file.text().contains(PRODUCT) {
        return false;
    }
    let Ok(document) = file.parse() else {
        return false;
    };
    let mut mentions = Vec::new();
    document.root.each_rule(&mut |rule| {
        if let Some(condition) = &rule.condition {
            mentions.extend(condition.mentions());
        }
    });
    mentions.into_iter().any(|(name, product)| {
        let is_unreported = product.is_some_and(|product| !reported.contains(&product));
        // With one browser, any condition on the product implies that there is another.
        name == PRODUCT && (reported.len() == 1 || is_unreported)
    })
}
