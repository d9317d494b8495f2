//! Reading the Test Anything Protocol from a page's console, line by line.

use crate::result::{Status, Subtest, Verdict};

#[derive(Default)]
pub struct Reader {
    pub subtests: Vec<Subtest>,
    plan: Option<Plan>,
    bail_out: Option<String>,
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
            self.is_in_block = line.trim_end() != "  ...";
            if self.is_in_block
                && let Some(subtest) = self.subtests.last_mut()
            {
                let message = subtest.verdict.message.get_or_insert_default();
                *message += if message.is_empty() { "" } else { "\n" };
                *message += line.strip_prefix("  ").unwrap_or(line);
            }
            return true;
        }
        self.is_in_block = follows_point && is_indented && text == "---";
        if self.is_in_block || self.outcome().is_some() {
            return true;
        }
        if let Some(reason) = strip_prefix_in_any_case(text, "Bail out!") {
            self.bail_out = Some(format!("Bail out! {}", reason.trim()).trim_end().into());
        } else if let Some(subtest) = test_point(text, self.subtests.len() + 1) {
            // A nested test is summed up by its parent's line.
            if !is_indented {
                self.subtests.push(subtest);
                self.follows_point = true;
            }
        } else if let Some(count) = plan(text) {
            if !is_indented && self.plan.is_none() {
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

    /// The status of the page, once its output is complete.
    pub fn outcome(&self) -> Option<(Status, Option<String>)> {
        let ran = self.subtests.len();
        match &self.plan {
            _ if self.bail_out.is_some() => Some((Status::Error, self.bail_out.clone())),
            Some(Plan { count, .. }) if *count == ran => Some((Status::Ok, None)),
            Some(Plan {
                count,
                is_last: true,
            }) => Some((
                Status::Error,
                Some(format!("the plan is 1..{count}, but {ran} ran")),
            )),
            _ => None,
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

fn test_point(text: &str, number: usize) -> Option<Subtest> {
    let (is_ok, rest) = text
        .strip_prefix("not ")
        .map_or((true, text), |rest| (false, rest));
    let rest = rest
        .strip_prefix("ok")
        .filter(|rest| rest.is_empty() || rest.starts_with(' '))?
        .trim_start();
    let (first, others) = rest.split_once(' ').unwrap_or((rest, ""));
    let rest = if first.parse::<u64>().is_ok() {
        others.trim_start()
    } else {
        rest
    };
    let mut name = rest.strip_prefix("- ").unwrap_or(rest);
    let mut verdict = Verdict::new(
        if is_ok { Status::Pass } else { Status::Fail },
        None,
        Status::Pass,
    );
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
    Some(Subtest { name, verdict })
}
