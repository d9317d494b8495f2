//! Keys that are there only to hold YAML anchors. Nothing reads such a key, and yet it is no slip.

use wptsmith_core::yaml::{Entry, words};

/// Nodes do not know their anchors, so this looks at the text.
pub fn holds_used_anchor(Entry { key, value }: &Entry) -> bool {
    let file = key.span().source().text();
    let written = file
        .get(key.span().range().end..value.span().range().end)
        .unwrap_or_default();
    let mut anchors = words(written)
        .filter_map(|word| word.strip_prefix('&'))
        .filter(|name| !name.is_empty());
    anchors.any(|anchor| words(file).any(|word| word.strip_prefix('*') == Some(anchor)))
}
