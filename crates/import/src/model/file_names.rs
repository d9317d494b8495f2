//! What the names of a family's files share, and the axes along which they vary.

use itertools::Itertools;

use crate::column::Column;

pub const SEPARATORS: [char; 4] = ['-', '_', '.', '/'];
/// A grid may lack one cell in so many.
const CELLS_PER_GAP: usize = 4;

/// The paths without their endings, as far as they then still differ.
pub fn without_endings(paths: &[&str]) -> Vec<String> {
    let is_shared = |ending: &&str| {
        paths
            .iter()
            .all(|path| path.len() > ending.len() && path.ends_with(ending))
    };
    let shared = paths[0]
        .match_indices('.')
        .map(|(at, _)| &paths[0][at..])
        .find(is_shared);
    let stem = |path: &&str| match shared {
        Some(ending) => path[..path.len() - ending.len()].to_owned(),
        None => path
            .rsplit_once('.')
            .map_or(*path, |(stem, _)| stem)
            .to_owned(),
    };
    let stems = paths.iter().map(stem).collect_vec();
    if stems.iter().all_unique() && !stems.contains(&String::new()) {
        stems
    } else {
        paths.iter().map(ToString::to_string).collect()
    }
}

/// The words that start and end all names, with their separators. Something of each name is left between them.
pub fn shared_ends<'a>(names: &[&'a str]) -> (&'a str, &'a str) {
    let first = names[0];
    let cuts = || first.match_indices(SEPARATORS).map(|(at, _)| at);
    let starts_all = |start: &&str| {
        names
            .iter()
            .all(|name| name.len() > start.len() && name.starts_with(start))
    };
    let start = cuts()
        .rev()
        .map(|at| &first[..=at])
        .find(starts_all)
        .unwrap_or_default();
    let ends_all = |end: &&str| {
        names
            .iter()
            .all(|name| name.len() > start.len() + end.len() && name.ends_with(end))
    };
    (
        start,
        cuts()
            .map(|at| &first[at..])
            .find(ends_all)
            .unwrap_or_default(),
    )
}

/// The names as columns that follow one another. A constant one is shared text, and any other an axis.
pub type Split = Vec<Column>;

/// With one axis, which tells all names apart.
pub fn as_list(names: &Column) -> Split {
    let (start, end) = shared_ends(&names.values().collect_vec());
    vec![
        names.map(|_| start.into()),
        names.map(|name| name[start.len()..name.len() - end.len()].into()),
        names.map(|_| end.into()),
    ]
}

/// With as many axes as give a full or nearly full grid. A name may be cut where one of the `contents` starts or ends it.
pub fn as_grid(names: &Column, contents: &[&Column]) -> Option<Split> {
    let split = finest_split(names, contents);
    (axes(&split).count() > 1 && is_nearly_full(&split, names.count())).then_some(split)
}

pub fn axes(split: &[Column]) -> impl Iterator<Item = &Column> {
    split.iter().filter(|column| column.constant().is_none())
}

fn cell_count(split: &[Column]) -> usize {
    axes(split).fold(1, |count, axis| count.saturating_mul(axis.distinct().len()))
}

fn is_nearly_full(split: &[Column], names: usize) -> bool {
    let cells = cell_count(split);
    cells.saturating_sub(names) <= cells / CELLS_PER_GAP
}

fn finest_split(names: &Column, contents: &[&Column]) -> Split {
    const MOST_WORDS: usize = 4;
    let mut split = as_list(names);
    let key = split[1].clone();
    let cut_by = |place: &dyn Fn(usize, &str) -> Option<usize>| cut(&key, place);
    let by_words = (0..MOST_WORDS).flat_map(|count| {
        [
            cut_by(&|_, key| Some(key.match_indices(SEPARATORS).nth(count)?.0)),
            cut_by(&|_, key| Some(key.rmatch_indices(SEPARATORS).nth(count)?.0)),
        ]
    });
    let by_contents = contents.iter().flat_map(|column| {
        [
            cut_by(&|row, key| {
                column
                    .get(row)
                    .filter(|value| key.starts_with(value))
                    .map(str::len)
            }),
            cut_by(&|row, key| key.strip_suffix(column.get(row)?)?.len().checked_sub(1)),
        ]
    });
    let distinct = key.distinct().len();
    let grids = by_contents
        .chain(by_words)
        .flatten()
        .filter(|parts| axes(parts).count() == 2 && is_nearly_full(parts, distinct));
    if let Some([left, separator, right]) = grids.min_by_key(|parts| cell_count(parts)) {
        let parts = [
            finest_split(&left, contents),
            vec![separator],
            finest_split(&right, contents),
        ];
        split.splice(1..2, parts.concat());
    }
    split
}

/// Cuts each key at the separator that `place` finds, if that is the same sign in all and leaves something on both sides.
fn cut(keys: &Column, place: &dyn Fn(usize, &str) -> Option<usize>) -> Option<[Column; 3]> {
    let parts = keys.cells().map(|(row, key)| {
        let (left, rest) = key.split_at_checked(place(row, key)?)?;
        let right = rest.strip_prefix(SEPARATORS)?;
        (!left.is_empty() && !right.is_empty()).then(|| [left, &rest[..1], right])
    });
    let parts: Vec<[&str; 3]> = parts.collect::<Option<_>>()?;
    let columns = [0, 1, 2].map(|at| Column::full(parts.iter().map(|parts| parts[at])));
    columns[1].constant().is_some().then_some(columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn axes_of(names: &[&str]) -> Option<Vec<String>> {
        let split = as_grid(&Column::full(names), &[])?;
        Some(axes(&split).map(|axis| axis.distinct().join(" ")).collect())
    }

    #[test]
    fn an_axis_may_have_several_words_and_a_grid_a_gap() {
        let names = [
            "t-a-in-x",
            "t-a-in-y-z",
            "t-b-in-x",
            "t-b-in-y-z",
            "t-c-in-x",
        ];
        assert_eq!(axes_of(&names).unwrap(), ["a b c", "x y-z"]);
        assert_eq!(axes_of(&["t-a-x", "t-b-y", "t-c-z", "t-c-x"]), None);
    }
}
