//! The CSS declarations that a page holds, in its `style` elements and attributes.

use std::ops::Range;

use cssparser::{ParseError, Parser, Token};
use wptsmith_lint::page::Page;

/// These hold ordinary declarations, and do not ask whether the browser knows them.
const GROUPING_RULES: [&str; 6] = [
    "container",
    "keyframes",
    "layer",
    "media",
    "scope",
    "starting-style",
];
const DEEPEST_NESTING: usize = 16;

pub struct Declaration {
    /// In lower case.
    pub property: String,
    /// With the property, and without the `;`.
    pub text: String,
    /// Within the page.
    pub range: Range<usize>,
    /// Where its rule or element starts in the page.
    pub block: usize,
}

pub fn all_in(page: &Page) -> Vec<Declaration> {
    let mut all = Vec::new();
    for element in &page.document.elements {
        if element.name == "style" {
            let css = page.text()[element.content.clone()]
                .replace("<![CDATA[", "         ")
                .replace("]]>", "   ");
            let start = element.content.start;
            all.extend(read(&css, 0).into_iter().map(|one| Declaration {
                range: start + one.range.start..start + one.range.end,
                block: start + one.block,
                ..one
            }));
        } else if let Some(css) = element.attribute("style") {
            let extent = &element.extent;
            all.extend(read(css, 1).into_iter().map(|one| {
                // Character references make the attribute's value differ from its text.
                let at = page.text()[extent.clone()].find(&one.text);
                let start = at.map(|at| extent.start + at);
                Declaration {
                    range: start.map_or(extent.clone(), |start| start..start + one.text.len()),
                    block: extent.start,
                    ..one
                }
            }));
        }
    }
    all
}

/// `depth` is 0 for a style sheet, and 1 for the content of a rule. The places are within `css`.
fn read(css: &str, depth: usize) -> Vec<Declaration> {
    let mut all = Vec::new();
    read_block(&mut Parser::new(css), depth, &mut all);
    all
}

fn read_block(parser: &mut Parser<'_>, depth: usize, all: &mut Vec<Declaration>) {
    let block = parser.position().byte_index();
    loop {
        parser.skip_whitespace();
        let start = parser.position();
        let Ok(first) = parser.next().cloned() else {
            return;
        };
        let has_colon = parser.try_parse(Parser::expect_colon).is_ok();
        let mut last = Some(first.clone());
        while !matches!(
            last,
            None | Some(Token::Semicolon | Token::CurlyBracketBlock)
        ) {
            last = parser.next().ok().cloned();
        }
        match (first, last) {
            (Token::AtKeyword(name), _) if !GROUPING_RULES.contains(&&*name) => {}
            (_, Some(Token::CurlyBracketBlock)) if depth < DEEPEST_NESTING => {
                let _: Result<(), ParseError<()>> = parser.parse_nested_block(|inner| {
                    read_block(inner, depth + 1, all);
                    Ok(())
                });
            }
            (Token::Ident(name), None | Some(Token::Semicolon)) if has_colon && depth > 0 => {
                let text = parser.slice_from(start).trim_end_matches(';').trim_end();
                all.push(Declaration {
                    property: name.to_ascii_lowercase(),
                    text: text.to_owned(),
                    range: start.byte_index()..start.byte_index() + text.len(),
                    block,
                });
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn descriptors_and_feature_queries_are_left_out() {
        let css = "a:hover { b: url(c;d); e:f { g: h(;) } } @font-face { i: j }
            @supports (k: l) { m { k: l } } @media all { /* n: o; */ p { q: 'r;}' ; s } }";
        let found = read(css, 0);
        let texts: Vec<_> = found.iter().map(|one| &css[one.range.clone()]).collect();
        assert_eq!(texts, ["b: url(c;d)", "g: h(;)", "q: 'r;}'"]);
    }
}
