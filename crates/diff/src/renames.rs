//! Telling a renamed or moved test from one removed and another added.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use wptsmith_generate::output::Output;
use wptsmith_generate::plan::Plan;
use wptsmith_generate::tree::{self, Options, Verdict};

use crate::baseline::{Difference, OldFile, Pair};
use crate::lines::hash;
use crate::words::{self, VALUE};

const IMAGE: &str = ".png";
const ENDINGS: [&str; 6] = [
    ".w-expected.html",
    "-expected.html",
    ".worker.js",
    ".w.html",
    ".html",
    IMAGE,
];
/// With more candidates, only files that are the same but for their names are paired.
const MOST_PAIRINGS: usize = 250_000;
/// How many other tests show which lines come from the template.
const SAMPLES: usize = 24;
const LIKELY: f32 = 0.6;
const NEARLY_SURE: f32 = 0.9;

/// The test's name and the file's ending.
pub fn split_name(path: &str) -> (&str, &str) {
    let name = path.rsplit('/').next().unwrap_or(path);
    ENDINGS
        .iter()
        .find_map(|&ending| Some((name.strip_suffix(ending)?, ending)))
        .unwrap_or((name, ""))
}

/// Only files of one kind are paired: the same output folder and the same ending.
fn kind(path: &str) -> (String, &str) {
    (path.split('/').take(3).join("/"), split_name(path).1)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Hashes {
    text: u64,
    skeleton: u64,
}

/// A file's lines without its name.
fn fingerprint(path: &str, bytes: &[u8]) -> Vec<Hashes> {
    let text = words::replace(&String::from_utf8_lossy(bytes), split_name(path).0, VALUE);
    text.lines()
        .map(|line| Hashes {
            text: hash(line.trim()),
            skeleton: hash((words::skeleton(line), 0)),
        })
        .collect()
}

pub fn detect<'a>(plan: &'a Plan, difference: &mut Difference<'a>) {
    let olds = difference
        .removed
        .iter()
        .chain(&difference.undated_orphans)
        .collect_vec();
    if olds.is_empty() || difference.added.is_empty() {
        return;
    }
    let mut pairs: Vec<(&OldFile, &'a Output)> = Vec::new();
    let added = difference
        .added
        .iter()
        .copied()
        .into_group_map_by(|output| kind(&output.path));
    for (kind, olds) in olds
        .iter()
        .copied()
        .into_group_map_by(|file| kind(&file.path))
    {
        let (_, ending) = kind;
        if ending != IMAGE
            && let Some(news) = added.get(&kind)
        {
            pairs.extend(pair_pages(plan, difference, &olds, news));
        }
    }
    // An image follows its page.
    let image_of = |page: &str| {
        format!(
            "{}{IMAGE}",
            page.strip_suffix(split_name(page).1).unwrap_or(page)
        )
    };
    let mut old_files: HashMap<&str, &OldFile> = olds
        .iter()
        .map(|file| (file.path.as_str(), *file))
        .collect();
    let mut new_files: HashMap<&str, &Output> = difference
        .added
        .iter()
        .map(|new| (new.path.as_str(), *new))
        .collect();
    pairs.sort_by_key(|(_, new)| &new.path);
    let mut images = Vec::new();
    for (old, new) in &pairs {
        let old_image = old_files.remove(image_of(&old.path).as_str());
        let new_image = new_files.remove(image_of(&new.path).as_str());
        images.extend(old_image.zip(new_image));
    }
    pairs.extend(images);

    for (old, new) in pairs {
        let before = match str::from_utf8(&old.bytes) {
            Ok(text) => {
                words::replace(text, split_name(&old.path).0, split_name(&new.path).0).into_bytes()
            }
            Err(_) => old.bytes.clone(),
        };
        let differs = |bytes| tree::judge(new, bytes, Options::default()) == Verdict::Changed;
        if differs(&old.bytes) && differs(&before) {
            difference.changed.push(Pair::new(new, before));
        }
        difference.renamed.push((old.path.clone(), new));
    }
    difference.changed.sort_by_key(|pair| &pair.output.path);
    let paired: HashSet<&String> = difference
        .renamed
        .iter()
        .flat_map(|(old, new)| [old, &new.path])
        .collect();
    difference.added.retain(|new| !paired.contains(&new.path));
    difference.removed.retain(|old| !paired.contains(&old.path));
    difference
        .undated_orphans
        .retain(|old| !paired.contains(&old.path));
}

fn pair_pages<'o, 'a>(
    plan: &Plan,
    difference: &Difference<'_>,
    olds: &[&'o OldFile],
    news: &[&'a Output],
) -> Vec<(&'o OldFile, &'a Output)> {
    let mut olds = olds
        .iter()
        .map(|old| (*old, fingerprint(&old.path, &old.bytes)))
        .collect_vec();
    let mut news = news
        .iter()
        .map(|new| (*new, fingerprint(&new.path, &new.bytes)))
        .collect_vec();
    let mut pairs = Vec::new();
    // A test that moved keeps its name; one that was only renamed keeps its lines.
    for key in [
        |path: &str, _: &[Hashes]| hash(split_name(path)),
        |_: &str, lines: &[Hashes]| hash(lines),
    ] {
        let mut waiting: HashMap<u64, VecDeque<&OldFile>> = HashMap::default();
        for (old, lines) in &olds {
            waiting
                .entry(key(&old.path, lines))
                .or_default()
                .push_back(old);
        }
        for (new, lines) in std::mem::take(&mut news) {
            let candidates = waiting.get_mut(&key(&new.path, &lines));
            match candidates.and_then(VecDeque::pop_front) {
                Some(old) => pairs.push((old, new)),
                None => news.push((new, lines)),
            }
        }
        let unpaired: HashSet<&String> = waiting
            .into_values()
            .flatten()
            .map(|old| &old.path)
            .collect();
        olds.retain(|(old, _)| unpaired.contains(&old.path));
    }
    if olds.is_empty() || news.is_empty() || olds.len() * news.len() > MOST_PAIRINGS {
        return pairs;
    }

    let usual = usual_lines(
        plan,
        difference,
        &news.iter().map(|(new, _)| *new).collect_vec(),
    );
    for lines in olds
        .iter_mut()
        .map(|(_, lines)| lines)
        .chain(news.iter_mut().map(|(_, lines)| lines))
    {
        lines.retain(|line| !usual.contains(&line.text) && !usual.contains(&line.skeleton));
        lines.sort_unstable();
    }
    // An orphan of unknown age may well be an old test that resembles the new one.
    let least = if usual.is_empty() || !difference.undated_orphans.is_empty() {
        NEARLY_SURE
    } else {
        LIKELY
    };
    let scored = olds
        .iter()
        .cartesian_product(&news)
        .map(|(old, new)| (words::likeness(&old.1, &new.1), old.0, new.0));
    let mut taken = HashSet::default();
    for (_, old, new) in scored
        .filter(|(score, ..)| *score >= least)
        .sorted_by(|a, b| b.0.total_cmp(&a.0))
    {
        if !taken.contains(&old.path) && !taken.contains(&new.path) {
            taken.extend([&old.path, &new.path]);
            pairs.push((old, new));
        }
    }
    pairs
}

/// Hashes of the lines and skeletons that the templates of `news` write into many tests, or wrote before.
fn usual_lines(plan: &Plan, difference: &Difference<'_>, news: &[&Output]) -> HashSet<u64> {
    let added: HashSet<&String> = difference.added.iter().map(|new| &new.path).collect();
    let before: HashMap<&String, &[u8]> = difference
        .changed
        .iter()
        .map(|pair| (&pair.output.path, pair.before.as_slice()))
        .collect();
    let mut usual = HashSet::default();
    for template in news.iter().map(|new| &new.origin.template).unique() {
        let peers = plan
            .outputs
            .iter()
            .filter(|peer| peer.origin.template == *template && !added.contains(&peer.path));
        let peers = peers
            .unique_by(|peer| peer.origin.definition.sort_key())
            .collect_vec();
        let samples = peers
            .iter()
            .step_by(peers.len() / SAMPLES + 1)
            .collect_vec();
        let lines_of = |peer: &&&Output| {
            let versions = before
                .get(&peer.path)
                .copied()
                .into_iter()
                .chain([&*peer.bytes]);
            versions
                .flat_map(|bytes| fingerprint(&peer.path, bytes))
                .collect_vec()
        };
        let samples = samples.iter().map(lines_of).collect_vec();
        let in_more_than = |quarters: usize, part: fn(&Hashes) -> u64| {
            let counts = samples
                .iter()
                .flat_map(|lines| lines.iter().map(part).unique())
                .counts();
            counts
                .into_iter()
                .filter(|(_, count)| 4 * count > quarters * samples.len())
                .collect_vec()
        };
        let found = [
            in_more_than(1, |line| line.text),
            in_more_than(3, |line| line.skeleton),
        ];
        usual.extend(found.into_iter().flatten().map(|(hash, _)| hash));
    }
    usual
}
