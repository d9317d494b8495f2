//! What a file says about itself: a page in its `<link>`, `<meta>` and `<script>` elements, and a script in the
//! `// META:` lines that stand for them.

use std::collections::HashMap;

use html5gum::{DefaultEmitter, Token, Tokenizer};

use crate::{name, script};

const XHTML: &[u8] = b"http://www.w3.org/1999/xhtml";

#[derive(Default)]
pub struct Markup {
    /// The URL of each reference, and whether it must match.
    pub references: Vec<(String, bool)>,
    /// The name and content of each `<meta>`.
    pub metadata: Vec<(String, String)>,
    /// The name of each `<meta>` that has no content.
    pub names_without_content: Vec<String>,
    pub scripts: Vec<String>,
    /// How many of the scripts stand before the first `<meta name=timeout>`.
    pub scripts_before_timeout: Option<usize>,
    pub stylesheets: Vec<String>,
    /// The `class` of the root element.
    pub root_class: String,
    /// Whether it links to a specification.
    pub has_help_link: bool,
    /// Whether its text has `reftest-wait` or `test-wait` anywhere.
    pub names_wait_class: bool,
}

impl Markup {
    /// It is empty for a file that is neither a page nor a script.
    pub fn read(path: &str, bytes: &[u8]) -> Self {
        if name::is_markup(path) {
            return read_page(&decode(bytes), !name::is_html(path));
        } else if !path.ends_with(".js") {
            return Self::default();
        }
        let metadata = script::metadata(&String::from_utf8_lossy(bytes));
        Self {
            scripts: script::values(&metadata, "script")
                .map(Into::into)
                .collect(),
            metadata,
            ..Self::default()
        }
    }

    /// The content of each `<meta>` with this name.
    pub fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        script::values(&self.metadata, name)
    }
}

/// The IDs of the elements in a piece of HTML, apart from those in a `<template>`, which are in no document.
pub fn ids(html: &str) -> Vec<String> {
    let mut emitter = DefaultEmitter::<()>::default();
    emitter.naively_switch_states(true);
    let (mut ids, mut open_templates) = (Vec::new(), 0_usize);
    for token in Tokenizer::new_with_emitter(html, emitter).flatten() {
        match token {
            Token::StartTag(tag) => {
                let id = tag.attributes.get(b"id".as_slice());
                let id = id.filter(|id| open_templates == 0 && !id.is_empty());
                ids.extend(id.map(|id| String::from_utf8_lossy(id).into_owned()));
                open_templates += usize::from(tag.name.as_slice() == b"template");
            }
            Token::EndTag(tag) if tag.name.as_slice() == b"template" => {
                open_templates = open_templates.saturating_sub(1);
            }
            _ => {}
        }
    }
    ids
}

/// A page's text, as far as its markup goes. A byte order mark tells UTF-16.
pub fn decode(bytes: &[u8]) -> String {
    let (units, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xFF, 0xFE, rest @ ..] => (rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => (rest, u16::from_be_bytes),
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    let units: Vec<u16> = units.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units)
}

fn read_page(text: &str, is_xml: bool) -> Markup {
    let mut emitter = DefaultEmitter::<()>::default();
    // In XML, `<script/>` has no text after it.
    emitter.naively_switch_states(!is_xml);
    let mut markup = Markup {
        names_wait_class: text.contains("test-wait"),
        ..Markup::default()
    };
    // By prefix, as it was last declared.
    let mut is_xhtml = HashMap::new();
    let mut is_first = true;
    for token in Tokenizer::new_with_emitter(text, emitter).flatten() {
        let Token::StartTag(tag) = token else {
            continue;
        };
        let attribute = |name: &str| {
            let value = tag.attributes.get(name.as_bytes())?;
            Some(String::from_utf8_lossy(value).into_owned())
        };
        for (name, namespace) in &tag.attributes {
            if let Some(prefix) = name.strip_prefix(b"xmlns:") {
                is_xhtml.insert(prefix.to_vec(), namespace.as_slice() == XHTML);
            }
        }
        // XML may put a prefix before the name. WPT's manifest heeds only the elements of XHTML.
        let mut parts = tag.name.rsplit(|&byte| byte == b':');
        let name = parts.next().unwrap_or_default();
        if parts
            .next()
            .is_some_and(|prefix| is_xhtml.get(prefix) == Some(&false))
        {
            continue;
        }
        // HTML's parser moves the attributes of any `<html>` tag to the root.
        let is_root = if is_xml {
            std::mem::take(&mut is_first)
        } else {
            name == b"html"
        };
        if is_root && markup.root_class.is_empty() {
            markup.root_class = attribute("class").unwrap_or_default();
        }
        match name {
            b"link" => {
                let relation = attribute("rel").unwrap_or_default();
                markup.has_help_link |= relation == "help" && attribute("href").is_some();
                if relation == "stylesheet" {
                    markup.stylesheets.extend(attribute("href"));
                }
                if ["match", "mismatch"].contains(&&*relation) {
                    markup.references.extend(
                        attribute("href")
                            .map(|url| (url.trim_ascii().to_owned(), relation == "match")),
                    );
                }
            }
            b"meta" => {
                let Some(name) = attribute("name") else {
                    continue;
                };
                if name == "timeout" {
                    markup
                        .scripts_before_timeout
                        .get_or_insert(markup.scripts.len());
                }
                match attribute("content") {
                    Some(content) => markup.metadata.push((name, content)),
                    None => markup.names_without_content.push(name),
                }
            }
            b"script" => markup.scripts.extend(attribute("src")),
            _ => {}
        }
    }
    markup
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_counts_only_with_the_prefix_of_xhtml() {
        let svg = r#"<svg xmlns:h="http://www.w3.org/1999/xhtml" xmlns:typo="http:/www.w3.org/1999/xhtml">
            <typo:link rel="match" href="a.svg"/><h:link rel="match" href="b.svg"/></svg>"#;
        assert_eq!(
            read_page(svg, true).references,
            [("b.svg".to_owned(), true)]
        );
    }
}
