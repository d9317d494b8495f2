//! What a page's `<link>`, `<meta>` and `<script>` elements say about it.

use html5gum::{DefaultEmitter, Token, Tokenizer};

#[derive(Default)]
pub struct Markup {
    /// The URL of each reference, and whether it must match.
    pub references: Vec<(String, bool)>,
    /// The name and content of each `<meta>`.
    pub metadata: Vec<(String, String)>,
    pub scripts: Vec<String>,
    /// Whether it links to a specification.
    pub has_help_link: bool,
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
                markup.has_help_link |= relation == "help" && attribute("href").is_some();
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
