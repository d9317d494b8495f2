//! The elements and comments of a page, with their places in its text.
//!
//! It reads tags as they come and builds no tree, so no page is too broken for it.

use std::ops::Range;

use html5gum::{DefaultEmitter, Token, Tokenizer};
use memchr::memmem;
use wptsmith_pages::name;

use crate::script_tags::EndTags;

/// In HTML, these hold text rather than markup.
const HOLDS_TEXT: [&str; 8] = [
    "script", "style", "title", "textarea", "xmp", "iframe", "noembed", "noframes",
];
pub const CDATA_START: &str = "<![CDATA[";
pub const CDATA_END: &str = "]]>";

#[derive(Default)]
pub struct Document {
    pub elements: Vec<Element>,
    pub comments: Vec<Range<usize>>,
}

pub struct Element {
    /// In lower case, and without a prefix.
    pub name: String,
    /// Its start tag. For an element that holds text, such as a script, it goes on to the end of the end tag.
    pub extent: Range<usize>,
    /// That text. It is empty for other elements.
    pub content: Range<usize>,
    attributes: Vec<(String, String)>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(own, _)| own == name)?;
        Some(value)
    }

    /// Whether it is a `name` whose `attribute` is one of `values`, in any case.
    pub fn is(&self, name: &str, attribute: &str, values: &[&str]) -> bool {
        let is_listed = |own: &str| {
            values
                .iter()
                .any(|one| one.eq_ignore_ascii_case(own.trim()))
        };
        self.name == name && self.attribute(attribute).is_some_and(is_listed)
    }
}

impl Document {
    /// It is empty for a script.
    pub fn of_file(path: &str, text: &str) -> Self {
        if name::is_markup(path) {
            Self::read(text, !name::is_html(path))
        } else {
            Self::default()
        }
    }

    fn read(text: &str, is_xml: bool) -> Self {
        let mut reader = Reader {
            text,
            lower: text.to_ascii_lowercase(),
            is_xml,
            open_svgs: 0,
            document: Self::default(),
        };
        let mut from = Some(0);
        while let Some(start) = from {
            from = reader.read_from(start);
        }
        reader.document
    }

    pub fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.elements.iter().filter(move |one| one.name == name)
    }
}

struct Reader<'a> {
    text: &'a str,
    lower: String,
    is_xml: bool,
    open_svgs: usize,
    document: Document,
}

impl Reader<'_> {
    /// Reads up to the next element that holds text, and returns where that ends.
    fn read_from(&mut self, from: usize) -> Option<usize> {
        let emitter = DefaultEmitter::<usize>::new_with_span();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        for token in Tokenizer::new_with_emitter(self.text.get(from..)?, emitter).flatten() {
            let tag = match token {
                Token::StartTag(tag) => tag,
                Token::EndTag(tag) if tag.name.as_slice() == b"svg" => {
                    self.open_svgs = self.open_svgs.saturating_sub(1);
                    continue;
                }
                Token::Comment(comment) => {
                    let range = from + comment.span.start..from + comment.span.end;
                    // The tokenizer takes `<?xml-stylesheet …?>` for a comment too.
                    if self
                        .text
                        .get(range.clone())
                        .is_some_and(|own| own.starts_with("<!--"))
                    {
                        self.document.comments.push(range);
                    }
                    continue;
                }
                _ => continue,
            };
            let full_name = text(&tag.name);
            let name = full_name.rsplit(':').next().unwrap_or_default();
            self.open_svgs += usize::from(name == "svg" && !tag.self_closing);
            let is_empty = tag.self_closing && (self.is_xml || self.open_svgs > 0);
            let kinds = if self.is_xml {
                &HOLDS_TEXT[..3]
            } else {
                &HOLDS_TEXT
            };
            let holds_text = kinds.contains(&name) && !is_empty;

            let start = from + tag.span.end;
            let (mut content, mut end) = (start..start, start);
            if holds_text {
                content.end = self.end_tag(&full_name, start);
                let rest = self.text[content.end..].find('>');
                end = rest.map_or(self.text.len(), |length| content.end + length + 1);
            }
            let attributes = tag.attributes.iter();
            self.document.elements.push(Element {
                name: name.to_owned(),
                extent: from + tag.span.start..end,
                content,
                attributes: attributes
                    .map(|(name, value)| (text(name), text(value)))
                    .collect(),
            });
            if holds_text {
                return Some(end);
            }
        }
        None
    }

    /// Where the end tag stands for an element whose content begins at `start`.
    fn end_tag(&self, name: &str, mut start: usize) -> usize {
        let end = self.text.len();
        if name == "script" && !self.is_xml {
            let length = EndTags::in_lower_case(&self.lower[start..]).next();
            return length.map_or(end, |length| start + length);
        }
        let find = |text: &str, range: Range<usize>, part: &str| {
            memmem::find(&text.as_bytes()[range.clone()], part.as_bytes())
                .map(|at| range.start + at)
        };
        loop {
            let tag = find(&self.lower, start..end, &format!("</{name}")).unwrap_or(end);
            let section = find(self.text, start..tag, CDATA_START).filter(|_| self.is_xml);
            match section.and_then(|at| find(self.text, at..end, CDATA_END)) {
                Some(after) => start = after,
                None => return tag,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn contents(text: &str, is_xml: bool) -> Vec<String> {
        let elements = Document::read(text, is_xml).elements.into_iter();
        elements
            .map(|one| format!("{}:{}", one.name, &text[one.content]))
            .collect()
    }

    #[test]
    fn text_is_not_read_as_markup() {
        let page =
            "<!-- <p> --><TITLE><b></Title><script>a<b</script><svg><script/></svg><script/>c";
        let expected = ["title:<b>", "script:a<b", "svg:", "script:", "script:c"];
        assert_eq!(contents(page, false), expected);
        assert_eq!(Document::read(page, false).comments.first(), Some(&(0..12)));
    }

    #[test]
    fn xml_has_prefixes_empty_elements_and_sections() {
        let page = "<h:script src='a'/><script><![CDATA[ '</script>' ]]></script>";
        let expected = ["script:", "script:<![CDATA[ '</script>' ]]>"];
        assert_eq!(contents(page, true), expected);
    }
}
