//! What a page's `<link>`, `<meta>` and `<script>` elements say about it.

use html5gum::{DefaultEmitter, Token, Tokenizer};

#[derive(Default)]
pub struct Markup {
    /// The URL of each reference, and whether it must match.
    pub references: Vec<(String, bool)>,
    /// The name and content of each `<meta>`.
    pub metadata: Vec<(String, String)>,
    pub scripts: Vec<String>,
}

pub fn read(text: &str, is_xml: bool) -> Markup {
    let mut emitter = DefaultEmitter::<()>::default();
    // In XML, `<script/>` has no text after it.
    emitter.naively_switch_states(!is_xml);
    let mut markup = Markup::default();
    for token in Tokenizer::new_with_emitter(text, emitter).flatten() {
        let Token::StartTag(tag) = token else {
            continue;
        };
        let attribute = |name: &str| {
            Some(
                String::from_utf8_lossy(tag.attributes.get(name.as_bytes())?)
                    .trim()
                    .to_owned(),
            )
        };
        // XML may put a prefix before the name.
        match tag
            .name
            .rsplit(|&byte| byte == b':')
            .next()
            .unwrap_or_default()
        {
            b"link" => {
                let relation = attribute("rel").unwrap_or_default().to_ascii_lowercase();
                if ["match", "mismatch"].contains(&&*relation) {
                    markup
                        .references
                        .extend(attribute("href").map(|url| (url, relation == "match")));
                }
            }
            b"meta" => markup
                .metadata
                .extend(attribute("name").zip(attribute("content"))),
            b"script" => markup.scripts.extend(attribute("src")),
            _ => {}
        }
    }
    markup
}
