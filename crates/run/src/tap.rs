//! Reading the Test Anything Protocol from a page's console, line by line.

use std::collections::BTreeSet;

use crate::result::{Status, Subtest, Verdict};

#[derive(Default)]
pub struct Reader {
    pub subtests: Vec<Subtest>,
    plan: Option<Plan>,
    /// Why the output has ended early: `Bail out!`, or a breach of the protocol.
    error: Option<String>,
    numbers: BTreeSet<usize>,
    /// Whether the line before was a test point, which a YAML block may follow.
    follows_point: bool,
    is_in_block: bool,
}

struct Plan {
    count: usize,
    /// A plan after the tests ends them, however many there were.
    is_last: bool,
}

impl Reader {
    /// Returns whether the line was TAP.
    pub fn read(&mut self, line: &str) -> bool {
        let text = line.trim();
        let is_indented = line.starts_with([' ', '\t']);
        let follows_point = std::mem::take(&mut self.follows_point);
        if self.is_in_block && (is_indented || text.is_empty()) {
            self.read_block_line(line);
            return true;
        }
        self.is_in_block = follows_point && is_indented && text == "---";
        if self.is_in_block || self.error.is_some() {
            return true;
        }
        if let Some(reason) = strip_prefix_in_any_case(text, "Bail out!") {
            self.error = Some(format!("Bail out! {}", reason.trim()).trim_end().into());
        } else if let Some((number, subtest)) = test_point(text, self.subtests.len() + 1) {
            // A nested test is summed up by its parent's line.
            if !is_indented {
                self.subtests.push(subtest);
                self.follows_point = true;
                if !self.numbers.insert(number) {
                    self.error = Some(format!("the number {number} is used twice"));
                }
            }
        } else if let Some(count) = plan(text) {
            if !is_indented && self.plan.is_some() {
                self.error = Some("there is a second plan".into());
            } else if !is_indented {
                self.plan = Some(Plan {
                    count,
                    is_last: !self.subtests.is_empty(),
                });
            }
        } else {
            return text.starts_with('#') || text.starts_with("TAP version ");
        }
        true
    }

    /// A YAML block becomes the message of the test point before it.
    fn read_block_line(&mut self, line: &str) {
        if line.trim_end() == "  ..." {
            self.is_in_block = false;
        } else if let Some(subtest) = self.subtests.last_mut() {
            let message = subtest.verdict.message.get_or_insert_default();
            if !message.is_empty() {
                message.push('\n');
            }
            message.push_str(line.strip_prefix("  ").unwrap_or(line));
        }
    }

    /// The status of the page, once its output is complete.
    pub fn outcome(&self) -> Option<(Status, Option<String>)> {
        if self.error.is_some() {
            return Some((Status::Error, self.error.clone()));
        }
        let Plan { count, is_last } = *self.plan.as_ref()?;
        let ran = self.subtests.len();
        if count == ran {
            let stray = self
                .numbers
                .iter()
                .find(|number| !(1..=count).contains(*number));
            Some(match stray {
                Some(number) => (
                    Status::Error,
                    Some(format!(
                        "the number {number} is outside the plan 1..{count}"
                    )),
                ),
                None => (Status::Ok, None),
            })
        } else if is_last || ran > count {
            let message = format!("the plan is 1..{count}, but {ran} ran");
            Some((Status::Error, Some(message)))
        } else {
            None
        }
    }
}

fn strip_prefix_in_any_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
        .map(|(_, rest)| rest)
}

fn plan(text: &str) -> Option<usize> {
    text.strip_prefix("1..")?
        .split('#')
        .next()?
        .trim_end()
        .parse()
        .ok()
}

/// With its number, which is `next_number` unless it has its own.
fn test_point(text: &str, next_number: usize) -> Option<(usize, Subtest)> {
    let (status, rest) = match text.strip_prefix("not ") {
        Some(rest) => (Status::Fail, rest),
        None => (Status::Pass, text),
    };
    let rest = rest
        .strip_prefix("ok")
        .filter(|rest| rest.is_empty() || rest.starts_with(' '))?
        .trim_start();
    let (first, others) = rest.split_once(' ').unwrap_or((rest, ""));
    let (number, rest) = match first.parse() {
        Ok(number) => (number, others.trim_start()),
        Err(_) => (next_number, rest),
    };
    let mut name = rest.strip_prefix("- ").unwrap_or(rest);
    let mut verdict = Verdict::new(status, None, Status::Pass);
    for (at, _) in name
        .match_indices('#')
        .filter(|(at, _)| *at == 0 || name[..*at].ends_with(' '))
    {
        let directive = name[at + 1..].trim_start();
        if strip_prefix_in_any_case(directive, "SKIP").is_some() {
            let reason = directive
                .split_once(' ')
                .map(|(_, reason)| reason.to_owned());
            verdict = Verdict::new(Status::Skip, reason, Status::Skip);
        } else if strip_prefix_in_any_case(directive, "TODO")
            .is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
        {
            verdict.expected = vec![verdict.status];
        } else {
            continue;
        }
        name = name[..at].trim_end();
        break;
    }
    let name = if name.is_empty() {
        format!("test {number}")
    } else {
        name.replace("\\#", "#").replace("\\\\", "\\")
    };
    Some((number, Subtest { name, verdict }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Reader {
        let mut reader = Reader::default();
        for line in text.lines() {
            reader.read(line);
        }
        reader
    }

    fn points(reader: &Reader) -> Vec<(&str, Status, bool)> {
        let subtests = reader.subtests.iter();
        subtests
            .map(|Subtest { name, verdict }| (name.as_str(), verdict.status, verdict.is_expected()))
            .collect()
    }

    #[test]
    fn points_have_names_and_directives() {
        let reader = read("ok 1 - a \\# b\nnot ok 2\nnot ok c # TODO later\nok d # skip no GPU");
        assert_eq!(
            points(&reader),
            [
                ("a # b", Status::Pass, true),
                ("test 2", Status::Fail, false),
                ("c", Status::Fail, true),
                ("d", Status::Skip, true)
            ]
        );
        assert_eq!(
            reader.subtests[3].verdict.message.as_deref(),
            Some("no GPU")
        );
    }

    #[test]
    fn the_plan_says_when_the_output_is_complete() {
        assert_eq!(read("ok").outcome(), None);
        assert_eq!(read("1..2\nok").outcome(), None);
        assert_eq!(read("1..2\nok\nnot ok").outcome(), Some((Status::Ok, None)));
        let message = "the plan is 1..2, but 1 ran".to_owned();
        assert_eq!(
            read("ok\n1..2").outcome(),
            Some((Status::Error, Some(message)))
        );
    }

    #[test]
    fn each_planned_number_comes_once() {
        assert_eq!(read("1..2\nok 2\nok 1").outcome(), Some((Status::Ok, None)));
        for (text, message) in [
            ("1..2\nok 1\nok 1", "the number 1 is used twice"),
            ("1..2\nok 1\nok 3", "the number 3 is outside the plan 1..2"),
            ("1..1\nok\nnot ok", "the plan is 1..1, but 2 ran"),
            ("ok\n1..1\nok", "the plan is 1..1, but 2 ran"),
            ("1..2\nok\n1..2", "there is a second plan"),
        ] {
            assert_eq!(
                read(text).outcome(),
                Some((Status::Error, Some(message.into())))
            );
        }
    }

    #[test]
    fn nothing_counts_after_bailing_out() {
        let reader = read("1..1\nbail out! no canvas\nok");
        let message = "Bail out! no canvas".to_owned();
        assert_eq!(reader.outcome(), Some((Status::Error, Some(message))));
        assert!(reader.subtests.is_empty());
    }

    #[test]
    fn blocks_and_nested_tests_add_no_points() {
        let reader =
            read("not ok a\n  ---\n  ok: no\n  at: 3\n  ...\n    ok inner\n    1..1\nok b");
        assert_eq!(
            points(&reader),
            [("a", Status::Fail, false), ("b", Status::Pass, true)]
        );
        assert_eq!(
            reader.subtests[0].verdict.message.as_deref(),
            Some("ok: no\nat: 3")
        );
        assert_eq!(reader.outcome(), None);
    }

    #[test]
    fn other_output_is_not_tap() {
        assert!(!Reader::default().read("okay then"));
        assert!(Reader::default().read("# a comment"));
    }
}
