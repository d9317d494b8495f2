//! Dividing a run among several machines.

use std::str::FromStr;

use crate::select::Test;

/// One of several equal parts of a run.
#[derive(Clone, Copy)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const USAGE: &str = "expected K/N with K from 1 to N";
        let (number, count) = text.split_once('/').ok_or(USAGE)?;
        let number: usize = number.parse().map_err(|_| USAGE)?;
        let count = count.parse().map_err(|_| USAGE)?;
        if !(1..=count).contains(&number) {
            return Err(USAGE);
        }
        Ok(Self {
            index: number - 1,
            count,
        })
    }
}

impl Shard {
    /// Deals the tests out by ID, so that slow folders are spread and the order of arguments does not matter.
    pub fn take(self, mut tests: Vec<Test>) -> Vec<Test> {
        tests.sort_by(|a, b| a.id.cmp(&b.id));
        tests
            .into_iter()
            .skip(self.index)
            .step_by(self.count)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::select::Kind;

    fn ids(shard: &str, files: &[&str]) -> Vec<String> {
        let root = std::path::Path::new("/").into();
        let tests = files
            .iter()
            .map(|file| Test::new(&root, file, file, "", Kind::Crashtest));
        let shard: Shard = shard.parse().unwrap();
        shard
            .take(tests.collect())
            .into_iter()
            .map(|test| test.id)
            .collect()
    }

    #[test]
    fn tests_are_dealt_out_in_the_order_of_their_ids() {
        let files = ["d", "b", "e", "a", "c"];
        assert_eq!(ids("1/2", &files), ["/a", "/c", "/e"]);
        assert_eq!(ids("2/2", &files), ["/b", "/d"]);
        assert!(ids("6/6", &files).is_empty());
    }

    #[test]
    fn a_shard_outside_the_count_is_refused() {
        for text in ["0/2", "3/2", "1/0", "-1/2", "1", "1/2/3", ""] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
