//! The scripts of a page, as the JavaScript that a browser would get from them.

use std::ops::Range;

use wptsmith_pages::name;

use crate::page::document::{CDATA_END, CDATA_START, Document};

const ENTITIES: [(&str, &str); 5] = [
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&amp;", "&"),
    ("&quot;", "\""),
    ("&apos;", "'"),
];

pub struct Script {
    /// Within the page.
    pub range: Range<usize>,
    pub is_module: bool,
    /// With XML's escapes undone, and a name in the place of each of wptserve's `{{…}}`.
    pub code: String,
    /// After each escape, the offset in `code` and that in the page.
    anchors: Vec<(usize, usize)>,
}

impl Script {
    /// The whole of a file that is a script, or else the inline scripts that hold JavaScript.
    pub fn all_in(path: &str, text: &str, document: &Document) -> Vec<Self> {
        if !name::is_markup(path) {
            return vec![Self::new(path, text, 0..text.len(), path.ends_with(".mjs"))];
        }
        let inline = document
            .named("script")
            .filter(|one| one.attribute("src").is_none());
        inline
            .filter_map(|element| {
                let kind = element.attribute("type").unwrap_or_default();
                let kind = kind.trim().to_ascii_lowercase();
                // WPT's templates keep a worker's code in `type=text/worker`.
                let endings = ["javascript", "ecmascript", "module", "worker"];
                let is_code = kind.is_empty() || endings.iter().any(|end| kind.ends_with(end));
                is_code.then(|| Self::new(path, text, element.content.clone(), kind == "module"))
            })
            .collect()
    }

    fn new(path: &str, text: &str, range: Range<usize>, is_module: bool) -> Self {
        let mut script = Self {
            anchors: vec![(0, range.start)],
            code: String::new(),
            range,
            is_module,
        };
        let written = &text[script.range.clone()];
        if name::is_markup(path)
            && (!name::is_html(path) || written.trim_start().starts_with(CDATA_START))
        {
            script.unescape(written);
        } else {
            script.code = written.to_owned();
        }
        if name::has_substitutions(path) {
            script.name_placeholders();
        }
        script
    }

    fn unescape(&mut self, mut rest: &str) {
        let mut is_in_section = false;
        while let Some(at) = rest.find(['<', ']', '&']) {
            self.code.push_str(&rest[..at]);
            rest = &rest[at..];
            let mark = if is_in_section {
                CDATA_END
            } else {
                CDATA_START
            };
            let entity = ENTITIES.iter().find(|(entity, _)| rest.starts_with(entity));
            let (written, meant) = match entity {
                _ if rest.starts_with(mark) => {
                    is_in_section = !is_in_section;
                    (mark, "")
                }
                Some(entity) if !is_in_section => *entity,
                _ => (&rest[..1], &rest[..1]),
            };
            self.code.push_str(meant);
            rest = &rest[written.len()..];
            if written != meant {
                self.anchors
                    .push((self.code.len(), self.range.end - rest.len()));
            }
        }
        self.code.push_str(rest);
    }

    /// Each keeps its length, and distinct ones stay distinct.
    fn name_placeholders(&mut self) {
        let mut from = 0;
        while let Some(start) = self.code[from..].find("{{").map(|at| from + at)
            && let Some(length) = self.code[start..].find("}}")
        {
            from = start + length + "}}".len();
            let as_letter = |byte: u8| {
                if byte.is_ascii_alphanumeric() {
                    byte as char
                } else {
                    '_'
                }
            };
            let name: String = self.code[start..from].bytes().map(as_letter).collect();
            self.code.replace_range(start..from, &name);
        }
    }

    /// Where an offset of `code` lies in the page.
    pub fn in_page(&self, offset: usize) -> usize {
        let after = self.anchors.partition_point(|&(at, _)| at <= offset);
        let (in_code, in_page) = self.anchors[after - 1];
        in_page + offset - in_code
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scripts(path: &str, text: &str) -> Vec<Script> {
        Script::all_in(path, text, &Document::of_file(path, text))
    }

    #[test]
    fn only_inline_javascript_counts() {
        let page =
            "<script type=text/plain>a</script><script src=b></script><script type='module'>c";
        let found = scripts("a.html", page);
        assert!(matches!(&found[..], [only] if only.code == "c" && only.is_module));
    }

    #[test]
    fn escapes_and_placeholders_leave_the_places_right() {
        let page = "<script>a &lt;= {{b[0]}}; <![CDATA[c &lt; d]]> e</script>";
        let script = &scripts("a.sub.svg", page)[0];
        assert_eq!(script.code, "a <= __b_0___; c &lt; d e");
        for letter in ["= ", "c &", " e"] {
            assert_eq!(
                script.in_page(script.code.find(letter).unwrap()),
                page.find(letter).unwrap()
            );
        }
    }
}
