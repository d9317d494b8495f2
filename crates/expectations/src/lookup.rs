//! What the metadata says of one test in one run, and which lines say it.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use itertools::Itertools;
use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::Span;

use crate::Properties;
use crate::file::File;
use crate::fuzzy::Fuzzy;
use crate::gecko;
pub use crate::keys::IMPLEMENTATION_STATUSES;
use crate::keys::{self, DISABLED, EXPECTED, FUZZY, IMPLEMENTATION_STATUS, RESTART_AFTER, TAGS};
use crate::location::TestId;
use crate::roots::Roots;
use crate::syntax::{Item, Rule, Section, Value};

/// The metadata folders, for reading.
pub struct Metadata(Roots);

/// What holds for a test. The default is that of a test without metadata.
#[derive(Default)]
pub struct Expectations {
    /// The usual status and then the intermittent ones. Without any, `OK` or `PASS` is expected.
    pub statuses: Vec<String>,
    /// The reason.
    pub disabled: Option<String>,
    pub restart_after: bool,
    /// The nearest entries come first.
    pub fuzzy: Vec<Fuzzy>,
    implementation_status: Option<String>,
    pub tags: Vec<String>,
    /// Firefox's preferences.
    pub prefs: serde_json::Map<String, serde_json::Value>,
    subtests: IndexMap<String, Subtest>,
    unlisted_subtest: Subtest,
    /// The rules that gave all this, unknown keys included.
    pub decisions: Vec<Decision>,
    /// One for each variable that a condition asked for and the run lacks, and each unusable preference.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct Subtest {
    /// As for a test.
    pub statuses: Vec<String>,
    pub disabled: Option<String>,
}

pub struct Decision {
    pub subtest: Option<String>,
    pub key: String,
    pub value: String,
    /// The first line of each rule that has a share in the value, with that line's text or that share.
    pub sources: Vec<(Span, String)>,
}

impl Expectations {
    pub fn subtest(&self, name: &str) -> &Subtest {
        self.subtests.get(name).unwrap_or(&self.unlisted_subtest)
    }

    pub fn implementation_status(&self) -> &str {
        self.implementation_status
            .as_deref()
            .unwrap_or(IMPLEMENTATION_STATUSES[0])
    }
}

impl Metadata {
    /// Each argument is `DIR`, or `/PREFIX/=DIR` for the tests under a URL prefix.
    pub fn open(folders: &[PathBuf]) -> Result<Self> {
        Roots::existing(folders).map(Self)
    }

    /// Each folder with its URL prefix, which is `_mozilla/` for `/_mozilla/`.
    pub fn folders(&self) -> impl DoubleEndedIterator<Item = (&str, &Path)> {
        let roots = self.0.all().iter();
        roots.map(|root| (&*root.prefix, &*root.folder.path))
    }

    /// Where a test's own metadata is or would be, as messages show it, if any folder is for that test.
    pub fn file_of(&self, test: &TestId<'_>) -> Option<String> {
        let (root, test) = self.0.of_test(test)?;
        Some(root.folder.shown(&test.file(&root.folder, |_| false)))
    }

    pub fn expectations(&self, test: &TestId<'_>, properties: &Properties) -> Result<Expectations> {
        let Some((root, test)) = self.0.of_test(test) else {
            return Ok(Expectations::default());
        };
        let name = test.file(&root.folder, |_| false);
        let own = root.folder.read(&name)?;
        let folder_files = root.folder.defaults_for(&name)?;
        let files = own.iter().chain(&folder_files).collect_vec();
        let documents: Vec<_> = files.iter().map(|file| file.parse()).try_collect()?;
        let defaults = files
            .iter()
            .zip(&documents)
            .map(|(&file, document)| (file, &document.root))
            .collect_vec();
        let section = own
            .as_ref()
            .and_then(|file| Some((file, documents[0].root.section(test.heading)?)));
        let levels = section
            .into_iter()
            .chain(defaults.iter().copied())
            .collect_vec();

        let mut reader = Reader {
            properties,
            subtest: None,
            found: Expectations::default(),
        };
        reader.read_test(&levels);
        let inherited = reader.rule(&defaults, EXPECTED);
        reader.found.unlisted_subtest.statuses = statuses(inherited.map(|(_, rule)| &rule.value));
        if let Some((file, section)) = section {
            // Of sections with one name the last counts.
            let subtests: IndexMap<&str, _> = section
                .sections()
                .map(|subtest| (&*subtest.name, subtest))
                .collect();
            for subtest in subtests.values() {
                reader.read_subtest((file, subtest));
            }
        }
        Ok(reader.found)
    }
}

/// One place that may set a key: a test's section, the top of its file, or a folder's file.
type Level<'a> = (&'a File, &'a Section<'a>);

struct Reader<'a> {
    properties: &'a Properties,
    subtest: Option<&'a str>,
    found: Expectations,
}

impl<'a> Reader<'a> {
    fn read_test(&mut self, levels: &[Level<'a>]) {
        self.found.statuses = statuses(self.nearest(levels, EXPECTED));
        self.found.disabled = reason(self.nearest(levels, DISABLED));
        self.found.restart_after = self
            .nearest(levels, RESTART_AFTER)
            .is_some_and(Value::is_on);
        self.found.implementation_status =
            statuses(self.nearest(levels, IMPLEMENTATION_STATUS)).pop();
        self.found.fuzzy = self
            .gathered(levels, FUZZY)
            .into_iter()
            .flat_map(Fuzzy::parse)
            .collect();
        self.found.tags = self
            .gathered(levels, TAGS)
            .into_iter()
            .map(str::to_owned)
            .collect();
        for key in gecko::MERGED {
            let items = self.merged(levels, key);
            if key == gecko::PREFS {
                let prefs = items.into_iter().filter_map(gecko::pref);
                self.found.prefs = prefs.map(|(name, value)| (name.into(), value)).collect();
            }
        }
        self.note_unknown_keys(levels);
    }

    fn read_subtest(&mut self, level: Level<'a>) {
        let (_, section) = level;
        self.subtest = Some(&section.name);
        let statuses = match self.nearest(&[level], EXPECTED) {
            None => self.found.unlisted_subtest.statuses.clone(),
            own => statuses(own),
        };
        let disabled = reason(self.nearest(&[level], DISABLED));
        self.found
            .subtests
            .insert(section.name.to_string(), Subtest { statuses, disabled });
        self.note_unknown_keys(&[level]);
    }

    fn note_unknown_keys(&mut self, levels: &[Level<'a>]) {
        let names = levels
            .iter()
            .flat_map(|(_, section)| section.keys())
            .map(|key| &*key.name);
        let is_test = self.subtest.is_none();
        let is_read =
            |name: &&str| keys::KNOWN.contains(name) || (is_test && gecko::MERGED.contains(name));
        for name in names.filter(|name| !is_read(name)).unique() {
            self.nearest(levels, name);
        }
    }

    /// The first rule that applies. A key none of whose rules do leaves the matter to the next level.
    fn rule(&mut self, levels: &[Level<'a>], key: &str) -> Option<(&'a File, &'a Rule<'a>)> {
        for &(file, section) in levels {
            let Some(entry) = section.key(key) else {
                continue;
            };
            for rule in &entry.rules {
                if keys::KNOWN.contains(&key) || key == gecko::PREFS {
                    self.warn_of_missing_variables(file, rule);
                }
                if rule.applies(self.properties) {
                    return Some((file, rule));
                }
            }
        }
        None
    }

    /// The value of the first rule that applies, which is also noted among the decisions.
    fn nearest(&mut self, levels: &[Level<'a>], key: &str) -> Option<&'a Value<'a>> {
        let (file, rule) = self.rule(levels, key)?;
        let line = file.line_from(rule.at);
        let text = line.line_text().trim().to_owned();
        self.found.decisions.push(Decision {
            subtest: self.subtest.map(str::to_owned),
            key: key.to_owned(),
            value: rule.value.to_string(),
            sources: vec![(line, text)],
        });
        Some(&rule.value)
    }

    /// The items of all levels, up to one that has `@Reset`.
    fn gathered(&mut self, levels: &[Level<'a>], key: &str) -> Vec<&'a str> {
        let mut texts = Vec::new();
        for &level in levels {
            let Some(value) = self.nearest(&[level], key) else {
                continue;
            };
            texts.extend(value.texts());
            if value.items().contains(&Item::Reset) {
                break;
            }
        }
        texts
    }

    /// As [`Reader::gathered`], but a nearer item replaces one about the same thing, and all make one decision.
    fn merged(&mut self, levels: &[Level<'a>], key: &str) -> Vec<&'a str> {
        let mut by_subject: IndexMap<&str, &str> = IndexMap::new();
        let mut sources = Vec::new();
        for &level in levels {
            let Some((file, rule)) = self.rule(&[level], key) else {
                continue;
            };
            let line = file.line_from(rule.at);
            if let Some(fault) = gecko::fault_in(key, &rule.value) {
                let warning = Diagnostic::warning(&line, fault).help("correct it or remove it");
                self.found.warnings.push(warning);
            }
            let nearer = by_subject.len();
            for item in rule.value.texts() {
                let subject = gecko::subject(key, item);
                // Within one list, the later item wins.
                if by_subject
                    .get_index_of(subject)
                    .is_none_or(|at| at >= nearer)
                {
                    by_subject.insert(subject, item);
                }
            }
            let mut share = by_subject.values().skip(nearer).copied().collect_vec();
            let resets = rule.value.items().contains(&Item::Reset);
            if resets {
                share.push("@Reset");
            }
            if !share.is_empty() {
                sources.push((line, share.join(", ")));
            }
            if resets {
                break;
            }
        }
        let items = by_subject.into_values().collect_vec();
        if !sources.is_empty() {
            self.found.decisions.push(Decision {
                subtest: None,
                key: key.to_owned(),
                value: Value::list(items.iter().copied()).to_string(),
                sources,
            });
        }
        items
    }

    fn warn_of_missing_variables(&mut self, file: &File, rule: &Rule<'_>) {
        let mentions = rule
            .condition
            .iter()
            .flat_map(|condition| condition.mentions());
        for (name, _) in mentions.filter(|(name, _)| !self.properties.contains_key(*name)) {
            let message = format!(
                "the run has no property `{name}`, so it counts as false and equal to nothing"
            );
            if self
                .found
                .warnings
                .iter()
                .all(|warning| warning.message != message)
            {
                let warning = Diagnostic::warning(&file.line_from(rule.at), message);
                self.found
                    .warnings
                    .push(warning.suggest(name, self.properties.keys().map(String::as_str)));
            }
        }
    }
}

fn statuses(value: Option<&Value<'_>>) -> Vec<String> {
    value
        .into_iter()
        .flat_map(Value::texts)
        .map(str::to_owned)
        .collect()
}

/// Why a test is disabled, if it is.
fn reason(value: Option<&Value<'_>>) -> Option<String> {
    match value? {
        Value::One(Item::False) => None,
        Value::One(Item::Text(text)) => Some(text.to_string()),
        other => Some(other.to_string()),
    }
}
