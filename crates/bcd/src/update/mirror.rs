//! What `"mirror"` stands for: the upstream browser's entry, in the versions of the downstream one.

use std::borrow::Cow;

use serde_json::{Value, json};

use crate::update::entry::{self, ADDED, REMOVED};
use crate::update::releases::{Browser, Browsers, Release};

/// The versions of iOS that brought the features of a Safari, where the two numbers differ.
const IOS_OF_SAFARI: [(&[&str], &str); 11] = [
    (&["1.1", "1.2", "1.3", "2"], "1"),
    (&["3", "3.1"], "2"),
    (&["4"], "3.2"),
    (&["5"], "4.2"),
    (&["5.1"], "5"),
    (&["9.1"], "9.3"),
    (&["10.1"], "10.3"),
    (&["11.1"], "11.3"),
    (&["12.1"], "12.2"),
    (&["13.1"], "13.4"),
    (&["14.1"], "14.5"),
];

/// A browser's entry, with `"mirror"` resolved. There is none if that cannot be done.
pub fn resolved<'a>(support: &'a Value, id: &str, browsers: &Browsers) -> Option<Cow<'a, Value>> {
    let own = support.get(id)?;
    if entry::is_mirror(Some(own)) {
        derived(support, id, browsers).map(Cow::Owned)
    } else {
        Some(Cow::Borrowed(own))
    }
}

/// What `"mirror"` would give a browser, whatever its entry is now.
pub fn derived(support: &Value, id: &str, browsers: &Browsers) -> Option<Value> {
    let lineage: Vec<&str> = browsers.lineage(id).collect();
    let origin = (1..lineage.len()).find(|&at| !entry::is_mirror(support.get(lineage[at])))?;
    let mut value = support.get(lineage[origin])?.clone();
    for pair in lineage[..=origin].windows(2).rev() {
        let step = Step {
            to_id: pair[0],
            to: browsers.get(pair[0])?,
            from_id: pair[1],
            from: browsers.get(pair[1])?,
        };
        value = step.entry(&value)?;
    }
    Some(value)
}

/// From one browser to the next one downstream.
struct Step<'a> {
    from_id: &'a str,
    from: &'a Browser,
    to_id: &'a str,
    to: &'a Browser,
}

impl Step<'_> {
    fn entry(&self, upstream: &Value) -> Option<Value> {
        let Value::Array(list) = upstream else {
            return self.statement(upstream);
        };
        let all: Option<Vec<Value>> = list.iter().map(|one| self.statement(one)).collect();
        Some(entry::from_ordered(
            all?.into_iter().filter(entry::was_added).collect(),
        ))
    }

    fn statement(&self, upstream: &Value) -> Option<Value> {
        let mut statement = upstream.as_object()?.clone();
        for key in [ADDED, REMOVED] {
            let Some(version) = upstream[key].as_str() else {
                continue;
            };
            match self.version(version) {
                Some(version) => drop(statement.insert(key.into(), json!(version))),
                None if key == ADDED => return Some(entry::unsupported()),
                None => drop(statement.shift_remove(key)),
            }
        }
        let lacks_flags = entry::has_flags(upstream) && !self.to.accepts_flags;
        if lacks_flags || statement.get(ADDED) == statement.get(REMOVED) {
            return Some(entry::unsupported());
        }
        let notes = entry::statements(upstream.get("notes")).iter();
        let notes: Vec<String> = notes.filter_map(|note| self.note(note.as_str()?)).collect();
        match &notes[..] {
            [] => statement.shift_remove("notes"),
            [note] => statement.insert("notes".into(), json!(note)),
            _ => statement.insert("notes".into(), json!(notes)),
        };
        Some(statement.into())
    }

    /// The first downstream release that has what an upstream release brought.
    fn version(&self, upstream: &str) -> Option<String> {
        if upstream == "preview" {
            return self.to.has_preview.then(|| upstream.into());
        }
        let name = upstream.trim_start_matches('≤');
        let range = &upstream[..upstream.len() - name.len()];
        if self.to_id == "safari_ios" {
            let listed = IOS_OF_SAFARI
                .iter()
                .find(|(safaris, _)| safaris.contains(&name));
            let ios = self
                .to
                .releases
                .named(listed.map_or(name, |(_, ios)| ios))?;
            return Some(format!("{range}{}", ios.name));
        }
        let source = self.from.releases.named(name)?;
        let list = &self.to.releases.list;
        let at = list
            .iter()
            .position(|release| self.includes(release, source))?;
        // A browser's first release with an engine is exact, however long that engine has had the feature.
        let is_first = at == 0 || list[at - 1].engine != source.engine;
        Some(format!(
            "{}{}",
            if is_first { "" } else { range },
            list[at].name
        ))
    }

    fn includes(&self, release: &Release, source: &Release) -> bool {
        if source.engine.is_none() {
            return release.version >= source.version;
        }
        if release.engine == source.engine {
            return source.engine_version.is_some()
                && release.engine_version >= source.engine_version;
        }
        // Blink began as a fork of Chrome's WebKit.
        self.from_id.starts_with("chrome")
            && self.to_id != "chrome_android"
            && source.engine.as_deref() == Some("WebKit")
            && release.engine.as_deref() == Some("Blink")
    }

    /// A note with the downstream name and versions. There is none if one of its versions has no match.
    fn note(&self, upstream: &str) -> Option<String> {
        let own_name = &self.to.name;
        let mut text = upstream.to_owned();
        if self.from_id == "chrome" {
            text = text.replace("Google Chrome", "Chrome");
        }
        let text = replace_word(&text, &self.from.name, own_name);
        let mut note = String::new();
        let mut rest = text.as_str();
        while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
            let after = rest[start..].trim_start_matches(|letter: char| letter.is_ascii_digit());
            let number = &rest[start..rest.len() - after.len()];
            let before = &rest[..start];
            note += before;
            if before.ends_with("version ") || before.ends_with(&format!("{own_name} ")) {
                note += &self.version(number)?;
            } else {
                note += number;
            }
            rest = after;
        }
        Some(note + rest)
    }
}

fn replace_word(text: &str, word: &str, new: &str) -> String {
    let is_in_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let mut result = String::new();
    let mut done = 0;
    for (start, _) in text.match_indices(word) {
        let end = start + word.len();
        if !text[..start].ends_with(is_in_word) && !text[end..].starts_with(is_in_word) {
            result += &text[done..start];
            result += new;
            done = end;
        }
    }
    result + &text[done..]
}
