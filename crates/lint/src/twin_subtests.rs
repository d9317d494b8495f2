//! `duplicate-test` for variants that share a page: one whose code and markup are those of an earlier one.

use std::collections::HashSet;

use wptsmith_generate::draft::Page;
use wptsmith_generate::output::Role;

use crate::Found;
use crate::rules::DUPLICATE_TEST;

pub fn check(page: &Page<'_>, found: &mut Found) {
    let first = &page.cells[0];
    if page.output.role != Role::Test
        || !first.vocabulary().has_markup
        || first.variant.entry("files").is_some()
    {
        return;
    }
    let mut seen = HashSet::new();
    for cell in page.cells {
        let texts = ["code", "html", "test_type"].map(|key| cell.text(key).ok().flatten());
        if !seen.insert(texts) {
            let message = "this variant does exactly what an earlier one of its page does";
            let help = "look for a value that stands twice in a list, or a variable that reaches only `desc`";
            found.report(
                cell,
                DUPLICATE_TEST
                    .at(cell.variant.definition.variants_span(), message)
                    .help(help),
            );
            return;
        }
    }
}
