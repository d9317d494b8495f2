//! Some tests put a URL into a subtest's name. Our ports change from run to run, and metadata is keyed by name.
//! So a result names each port by the number that it has under `wpt run`.

use crate::result::TestResult;

/// The port of the first HTTP server under `wpt run`.
pub const HTTP: u16 = 8000;
/// A colon, as it is and percent-encoded any number of times.
const MARKS: [&str; 3] = [":", "3A", "3a"];

/// `ports` holds pairs of a port that was used and its usual number.
pub fn rename(result: &mut TestResult, ports: &[(u16, u16)]) {
    for subtest in &mut result.subtests {
        for (used, usual) in ports {
            subtest.name = with_port(&subtest.name, *used, *usual);
        }
    }
}

fn with_port(name: &str, used: u16, usual: u16) -> String {
    let mut renamed = String::new();
    let mut copied = 0;
    for (start, number) in name.match_indices(&used.to_string()) {
        let end = start + number.len();
        let follows_colon = MARKS.iter().any(|mark| name[..start].ends_with(mark));
        let is_whole = !name[end..].starts_with(|next: char| next.is_ascii_digit());
        if follows_colon && is_whole {
            renamed += &format!("{}{usual}", &name[copied..start]);
            copied = end;
        }
    }
    renamed + &name[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_number_after_a_colon_is_a_port() {
        let renamed = |name| with_port(name, 23530, 8443);
        assert_eq!(renamed("a:23530/?b%3A23530"), "a:8443/?b%3A8443");
        assert_eq!(
            renamed("U+23530 a:235301 é23530"),
            "U+23530 a:235301 é23530"
        );
    }
}
