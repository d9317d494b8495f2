//! `@nonfinite`: one call for each way of passing bad arguments.

use wptsmith_core::limits;

use crate::macros::{Context, Expansion, Malformed, expand_nested, too_large};

struct Argument<'a> {
    valid: &'a str,
    bad: Vec<&'a str>,
}

/// The calls written so far, one to a line.
struct Calls<'a> {
    head: &'a str,
    tail: &'a str,
    arguments: &'a [Argument<'a>],
    values: Vec<&'a str>,
    lines: String,
}

/// `line` follows the keyword and starts with a space.
pub fn expand(line: &str, context: Context) -> Expansion {
    // Each set of arguments gives a call.
    const MOST_ARGUMENTS: usize = 32;
    let (head, arguments, tail) = parse(&line[1..]).ok_or_else(|| {
        Malformed::new(
            "`@nonfinite` takes a call with each argument in `<…>`",
            "write `@nonfinite f(<valid bad…>, <valid>);`",
        )
    })?;
    if arguments.len() > MOST_ARGUMENTS {
        let message = format!("`@nonfinite` has more than the limit of {MOST_ARGUMENTS} arguments");
        return Err(Malformed::new(message, "split it into several"));
    }
    let values = arguments.iter().map(|argument| argument.valid).collect();
    let mut calls = Calls {
        head,
        tail,
        arguments: &arguments,
        values,
        lines: String::new(),
    };
    calls.each_alone()?;
    calls.each_set(0, false)?;
    calls.lines.pop();
    Ok((expand_nested(&calls.lines, context)?, line.len()))
}

fn parse(line: &str) -> Option<(&str, Vec<Argument<'_>>, &str)> {
    let (head, mut rest) = line.split_once('(')?;
    let mut lists = Vec::new();
    let tail = loop {
        rest = rest.trim_start().strip_prefix('<')?;
        let end = rest
            .match_indices('>')
            .map(|(at, _)| at)
            .find(|at| rest[at + 1..].trim_start().starts_with([',', ')']))?;
        lists.push(&rest[..end]);
        match rest[end + 1..].trim_start().split_at(1) {
            (",", more) => rest = more,
            (_, tail) => break tail,
        }
    };
    let is_alone = lists.len() == 1;
    let arguments = lists.into_iter().map(|list| {
        // An only argument may start with a space: it has no use for a valid value.
        let list = if is_alone { list } else { list.trim_start() };
        let (valid, bad) = list.split_once(char::is_whitespace).unwrap_or((list, ""));
        Argument {
            valid,
            bad: bad.split_whitespace().collect(),
        }
    });
    Some((head, arguments.collect(), tail))
}

impl Calls<'_> {
    fn each_alone(&mut self) -> Result<(), Malformed> {
        for (index, argument) in self.arguments.iter().enumerate() {
            for bad in &argument.bad {
                self.values[index] = bad;
                self.write()?;
            }
            self.values[index] = argument.valid;
        }
        Ok(())
    }

    /// Depth first, each set of two or more arguments at their first bad value.
    fn each_set(&mut self, from: usize, has_bad_value: bool) -> Result<(), Malformed> {
        for (index, argument) in self.arguments.iter().enumerate().skip(from) {
            let Some(bad) = argument.bad.first() else {
                continue;
            };
            self.values[index] = bad;
            if has_bad_value {
                self.write()?;
            }
            self.each_set(index + 1, true)?;
            self.values[index] = argument.valid;
        }
        Ok(())
    }

    fn write(&mut self) -> Result<(), Malformed> {
        self.lines.extend([
            self.head,
            "(",
            &self.values.join(", "),
            ")",
            self.tail,
            "\n",
        ]);
        if self.lines.len() > limits::PARAMETER_BYTES {
            Err(too_large())
        } else {
            Ok(())
        }
    }
}
