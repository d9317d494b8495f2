//! CSV as spreadsheets save it and as people type it.

use std::sync::Arc;

use csv::{ReaderBuilder, StringRecord};
use minijinja::Value;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result, counted};
use wptsmith_core::source::{Source, Span};

const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];

struct Row {
    cells: StringRecord,
    span: Span,
}

/// A map of strings for each row that is not empty, keyed by the first such row.
pub fn read(source: &Arc<Source>) -> Result<Value> {
    let mut rows = rows(source)?.into_iter();
    let Some(header) = rows.next() else {
        return Ok(Value::from(Vec::<Value>::new()));
    };
    let names: Vec<&str> = header.cells.iter().map(str::trim).collect();
    for (column, name) in names.iter().enumerate() {
        if !name.is_empty() && names[..column].contains(name) {
            return Err(Diagnostic::error(
                &header.span,
                format!("two columns have the name `{name}`"),
            )
            .into());
        }
    }
    let needed = names
        .iter()
        .rposition(|name| !name.is_empty())
        .map_or(0, |last| last + 1);
    // A header such as `unit, note` shows that the spaces are no part of the values.
    let is_padded = needed > 1
        && header
            .cells
            .iter()
            .take(needed)
            .skip(1)
            .all(|name| name.starts_with(' '));
    let keys: Vec<Value> = names.iter().copied().map(Value::from).collect();

    let mut faults = Diagnostics::default();
    let mut maps = Vec::new();
    for Row { cells, span } in rows {
        let is_stray = |(column, cell): (usize, &str)| {
            names.get(column).is_none_or(|name| name.is_empty()) && !cell.trim().is_empty()
        };
        if cells.len() < needed {
            let message = format!(
                "the row has {}, but the header has {needed}",
                counted(cells.len(), "cell")
            );
            faults.push(
                Diagnostic::error(&span, message).help("give an empty cell its separator too"),
            );
        } else if cells.iter().enumerate().any(is_stray) {
            let error = Diagnostic::error(&span, "the row has a value in a column without a name");
            faults.push(error.help("name the column in the first row, or put a value that holds the separator in double quotes"));
        }
        let named = keys.iter().zip(&cells).filter(|(key, _)| key.is_true());
        maps.push(Value::from_pairs(named.map(|(key, cell)| {
            (key.clone(), if is_padded { cell.trim() } else { cell })
        })));
    }
    faults.or(Value::from(maps))
}

fn rows(source: &Arc<Source>) -> Result<Vec<Row>> {
    let text = source.text();
    // Excel may name the separator in a first line.
    let (start, separator) = match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'\n', ..] => ("sep=;\n".len(), *separator),
        _ => (0, guess_separator(text)),
    };
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(&text.as_bytes()[start..]);
    let mut rows = Vec::new();
    loop {
        let from = start + reader.position().byte() as usize;
        let mut cells = StringRecord::new();
        let has_row = reader.read_record(&mut cells);
        let written = &text[from..start + reader.position().byte() as usize];
        let skipped = written.len() - written.trim_start_matches('\n').len();
        let span = source.span(from + skipped..from + written.len());
        if !has_row.map_err(|error| Diagnostic::error(&span, format!("invalid CSV: {error}")))? {
            return Ok(rows);
        }
        // The reader lets an open quote take in the following rows.
        if has_open_quote(span.text().as_bytes(), separator) {
            return Err(Diagnostic::error(&span, "a quote in this row is never closed").into());
        }
        if cells.iter().any(|cell| !cell.trim().is_empty()) {
            rows.push(Row { cells, span });
        }
    }
}

/// Whether a quoted cell of `row` lacks its end. It then runs to the end of the file, or to a quote in a later row.
fn has_open_quote(row: &[u8], separator: u8) -> bool {
    let mut rest = row;
    loop {
        if let Some(inside) = rest.strip_prefix(b"\"") {
            let Some(end) = closing_quote(inside) else {
                return true;
            };
            rest = &inside[end + 1..];
            let ends_cell = rest
                .first()
                .is_none_or(|&next| next == separator || next == b'\n');
            if !ends_cell && inside[..end].contains(&b'\n') {
                return true;
            }
        }
        match memchr::memchr(separator, rest) {
            Some(at) => rest = &rest[at + 1..],
            None => return false,
        }
    }
}

/// The first quote that is not doubled.
fn closing_quote(inside: &[u8]) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + memchr::memchr(b'"', &inside[from..])?;
        if inside.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        from = at + 2;
    }
}

/// The one that the header has most often outside quotes, and in a tie the earlier.
fn guess_separator(text: &str) -> u8 {
    let mut counts = [0; SEPARATORS.len()];
    let mut is_quoted = false;
    for byte in text.trim_start().bytes() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'\n' => break,
            _ if let Some(index) = SEPARATORS.iter().position(|&separator| separator == byte) => {
                counts[index] += 1
            }
            _ => {}
        }
    }
    let most = counts.iter().max();
    SEPARATORS[counts
        .iter()
        .position(|count| Some(count) == most)
        .unwrap_or(0)]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(text: &str) -> std::result::Result<String, (usize, String)> {
        match read(&Source::new("a.csv", text)) {
            Ok(rows) => Ok(wptsmith_jinja::to_text(&rows).unwrap().into_owned()),
            Err(faults) => {
                let fault = faults.iter().next().unwrap();
                Err((fault.location().unwrap().1, fault.message.clone()))
            }
        }
    }

    #[test]
    fn every_way_of_saving_gives_the_same_rows() {
        for text in [
            "a,b\n1,\"2,5\"\n",
            "a;b\n1;2,5",
            "a\tb\n1\t2,5\n",
            "sep=|\na|b\n1|2,5\n",
            "\n\n;;\n\"a\";b;\n;;\n1;2,5;\n  \n",
            "a; b\n1; 2,5\n",
        ] {
            assert_eq!(table(text).unwrap(), "[{'a': '1', 'b': '2,5'}]", "{text:?}");
        }
    }

    #[test]
    fn cells_stay_text() {
        assert_eq!(
            table("a,b\n007, x\n\"q\"\"\n\",5\"").unwrap(),
            r#"[{'a': '007', 'b': ' x'}, {'a': 'q"\n', 'b': '5"'}]"#
        );
    }

    #[test]
    fn a_row_that_does_not_fit_is_refused_at_its_line() {
        assert_eq!(
            table("a,b\n\n1\n").unwrap_err(),
            (3, "the row has 1 cell, but the header has 2".into())
        );
        assert_eq!(table("a,b\n1,2\n1,2,3\n").unwrap_err().0, 3);
        assert_eq!(
            table("a,b\n1,\"2\n3,4\n").unwrap_err(),
            (2, "a quote in this row is never closed".into())
        );
        assert_eq!(table("a,b\n1,\"2\n3,\"4\"\n").unwrap_err().0, 2);
        assert_eq!(table("a,a\n").unwrap_err().0, 1);
    }
}
