//! `unused-reference`: a page with a reference that is named after it, and that no test links.
//!
//! If the page links none, it is no reftest and never runs. If it links a sibling's, the link was copied with the rest.

use std::collections::HashSet;

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_core::files::folder_of;
use wptsmith_pages::name::{self, TestType, file_name};
use wptsmith_pages::server;

use crate::page::{Page, Site};
use crate::rules::UNUSED_REFERENCE;

/// The path of the reference that is named after `page`, if there is one and the page does not link it.
pub fn own_reference(page: &Page, site: &Site<'_>) -> Option<String> {
    let may_be_reftest = matches!(
        page.test_type,
        None | Some(TestType::Visual | TestType::Reftest)
    );
    let is_helper = name::is_support(&page.path) || name::mentions_reference(&page.path);
    if !may_be_reftest || is_helper || !name::is_markup(&page.path) {
        return None;
    }
    let (stem, ending) = page.file_name().rsplit_once('.')?;
    let places = ["", "reference/"]
        .map(|folder| server::resolve(&page.path, &format!("{folder}{stem}-ref.{ending}")));
    let path = places
        .into_iter()
        .flatten()
        .find(|path| site.exists(path))?;
    (!linked_by(page).any(|own| own == path)).then_some(path)
}

fn linked_by(page: &Page) -> impl Iterator<Item = String> {
    let links = page.markup.references.iter();
    links.filter_map(|(url, _)| server::resolve(&page.path, url))
}

/// `reference` is what [`own_reference`] gave.
pub fn check(page: &Page, reference: &str, site: &Site<'_>) -> Option<Diagnostic> {
    let file_name = file_name(reference);
    let folders: HashSet<_> = [folder_of(&page.path), folder_of(reference)].into();
    let is_used = folders
        .into_iter()
        .flat_map(|folder| site.files_in(folder))
        .any(|path| {
            let names_it =
                |bytes: Vec<u8>| memchr::memmem::find(&bytes, file_name.as_bytes()).is_some();
            path != reference && Page::can_be(&path) && site.bytes(&path).is_ok_and(names_it)
        });
    if is_used {
        return None;
    }
    let link = page
        .document
        .elements
        .iter()
        .find(|one| one.is("link", "rel", &["match", "mismatch"]));
    let (place, message) = match link {
        None => (
            page.heading("name"),
            format!("this page does not link `{file_name}`, so it never runs as a reftest"),
        ),
        // A stock reference was chosen on purpose, and the old one was left behind.
        Some(link)
            if linked_by(page).any(|own| {
                folder_of(&own) == folder_of(reference) && is_of_sibling(&own, page, site)
            }) =>
        {
            (
                page.source.span(link.extent.clone()),
                format!("this links a sibling's reference, and nothing links `{file_name}`"),
            )
        }
        Some(_) => return None,
    };
    let help = format!("link `{file_name}` with `<link rel=\"match\">`, or delete it");
    Some(UNUSED_REFERENCE.at(&place, message).help(help))
}

fn is_of_sibling(reference: &str, page: &Page, site: &Site<'_>) -> bool {
    let name = file_name(reference);
    let test = name
        .contains("-ref.")
        .then(|| server::resolve(&page.path, &name.replace("-ref.", ".")));
    test.flatten().is_some_and(|path| site.exists(&path))
}
