//! Finding tests whose content has moved to a sibling's name, as when a value is inserted into a list that `serial` counts.
//!
//! Expectation files know tests by name, so after such a change they describe other tests, and nothing says so.

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use wptsmith_generate::output::{Output, Role};

use crate::baseline::Difference;
use crate::lines::hash;
use crate::renames::split_name;
use crate::words::{self, VALUE};

/// One version of a file.
struct Version<'t> {
    path: &'t str,
    bytes: &'t [u8],
}

/// Each old path, with the test that has its content now.
pub fn detect<'a>(difference: &Difference<'a>) -> Vec<(String, &'a Output)> {
    let changed = || {
        difference
            .changed
            .iter()
            .filter(|pair| pair.output.role == Role::Test)
    };
    let reused: HashSet<&str> = changed().map(|pair| pair.output.path.as_str()).collect();
    let added = difference
        .added
        .iter()
        .copied()
        .filter(|output| output.role == Role::Test);
    let outputs = changed().map(|pair| pair.output).chain(added);
    let mut families = outputs.into_group_map_by(|output| without_numbers(&output.path));
    let removed = difference
        .removed
        .iter()
        .map(|file| (&file.path, &file.bytes));
    let olds = changed()
        .map(|pair| (&pair.output.path, &pair.before))
        .chain(removed);
    let olds = olds.map(|(path, bytes)| Version { path, bytes });

    let mut moves = Vec::new();
    for (family, olds) in olds.into_group_map_by(|old| without_numbers(old.path)) {
        let outputs = families.remove(&family).unwrap_or_default();
        let news = outputs.iter().map(|output| Version {
            path: &output.path,
            bytes: &output.bytes,
        });
        for (old, new) in pairs(&olds, &news.collect_vec()) {
            let (from, to) = (olds[old].path, outputs[new]);
            // If neither name is in both versions, this is only a rename.
            if from != to.path && (reused.contains(from) || reused.contains(to.path.as_str())) {
                moves.push((from.to_owned(), to));
            }
        }
    }
    moves.sort_by_key(|(_, to)| (to.origin.definition.sort_key(), to.path.len(), &to.path));
    moves
}

fn without_numbers(path: &str) -> String {
    path.split(|c: char| c.is_ascii_digit())
        .filter(|part| !part.is_empty())
        .join("#")
}

/// The indices of the old and new files that are the same test.
fn pairs(olds: &[Version<'_>], news: &[Version<'_>]) -> Vec<(usize, usize)> {
    if olds.len() + news.len() <= 2
        && olds.first().map(|old| old.path) == news.first().map(|new| new.path)
    {
        return Vec::new();
    }
    let whole = [olds, news].map(|files| files.iter().map(nameless_lines).collect_vec());
    // The same change may edit what all the tests have in common.
    let own = whole.each_ref().map(|files| without_common_lines(files));
    let mut found = Vec::new();
    for [olds, news] in [&whole, &own] {
        let news = unique_contents(news);
        let same = unique_contents(olds).into_iter();
        found.extend(same.filter_map(|(lines, old)| Some((old, *news.get(lines)?))));
    }
    found
        .into_iter()
        .unique_by(|(old, _)| *old)
        .unique_by(|(_, new)| *new)
        .collect()
}

/// Hashes of a file's lines, without its name and its title, which may hold its number.
fn nameless_lines(file: &Version<'_>) -> Vec<u64> {
    let name = file.path.rsplit('/').next().unwrap_or_default();
    let last_digit = name.rfind(|c: char| c.is_ascii_digit());
    let numbered = &name[..last_digit.map_or(0, |at| at + 1)];
    let mut text = String::from_utf8_lossy(file.bytes).into_owned();
    for own in [split_name(name).0, numbered] {
        // A bare number could be any value.
        if own.contains(|c: char| !c.is_ascii_digit()) {
            text = words::replace(&text, own, VALUE);
        }
    }
    let is_title = |line: &&str| line.starts_with("<title>") || line.starts_with("// META: title=");
    text.lines()
        .map(str::trim)
        .filter(|line| !is_title(line))
        .map(hash)
        .collect()
}

fn without_common_lines(files: &[Vec<u64>]) -> Vec<Vec<u64>> {
    let counts = files
        .iter()
        .flat_map(|lines| lines.iter().unique())
        .counts();
    let own = |lines: &Vec<u64>| {
        lines
            .iter()
            .copied()
            .filter(|line| counts[line] < files.len())
            .collect()
    };
    files.iter().map(own).collect()
}

/// The index of each content that only one file has.
fn unique_contents(files: &[Vec<u64>]) -> HashMap<&[u64], usize> {
    let places = files.iter().map(Vec::as_slice).zip(0..).into_group_map();
    let unique = places
        .into_iter()
        .filter(|(lines, places)| places.len() == 1 && !lines.is_empty());
    unique.map(|(lines, places)| (lines, places[0])).collect()
}

/// The name of `output`'s definition with its loops' variables in the place of the serial, if they have plain values.
pub fn name_from_values(output: &Output) -> Option<String> {
    let name = output.origin.written_name();
    let serial = name.find("serial")?;
    let start = name[..serial].rfind("{{")?;
    let end = serial + name[serial..].find("}}")? + "}}".len();
    let parts = output.origin.variant.split(", ");
    let variables = parts
        .filter_map(|part| Some(part.split_once('=')?.0))
        .collect_vec();
    if variables.is_empty()
        || variables
            .iter()
            .any(|variable| variable.ends_with("_index"))
    {
        return None;
    }
    let values = variables
        .iter()
        .map(|variable| format!("{{{{ {variable} | slug }}}}"))
        .join("-");
    Some(format!("{}{values}{}", &name[..start], &name[end..]))
}
