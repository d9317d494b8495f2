//! Sorts texts into families by the words that they share, as lint counts them.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use wptsmith_lint::words;

/// The hashes of a text's distinct words, in lower case.
pub struct Words(Vec<u64>);

impl Words {
    pub fn of(text: &str) -> Self {
        let lower = text.to_ascii_lowercase();
        let mut hashes: Vec<u64> = words::places(text)
            .map(|place| FixedState::default().hash_one(&lower[place]))
            .collect();
        hashes.sort_unstable();
        hashes.dedup();
        Self(hashes)
    }
}

/// The places of each group's texts. A text joins the group whose first text it is most like, if that reaches `least_likeness`.
pub fn groups(texts: &[Words], least_likeness: f64) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut groups_by_word: HashMap<u64, Vec<usize>> = HashMap::default();
    for (place, Words(own)) in texts.iter().enumerate() {
        let mut shared = vec![0; groups.len()];
        for group in own
            .iter()
            .filter_map(|word| groups_by_word.get(word))
            .flatten()
        {
            shared[*group] += 1;
        }
        let likeness = |group: usize| {
            words::likeness(shared[group], own.len(), texts[groups[group][0]].0.len())
        };
        let candidates = (0..groups.len()).map(|group| (group, likeness(group)));
        match candidates
            .filter(|(_, likeness)| *likeness >= least_likeness)
            .max_by(|one, other| one.1.total_cmp(&other.1))
        {
            Some((group, _)) => groups[group].push(place),
            None => {
                own.iter()
                    .for_each(|word| groups_by_word.entry(*word).or_default().push(groups.len()));
                groups.push(vec![place]);
            }
        }
    }
    groups
}
