//! Reports: one browser's results, by the URL of the page that gave them.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::agent::Agent;

/// One probe's result in one scope.
pub struct Finding<'a> {
    pub name: &'a str,
    pub exposure: &'a str,
    pub result: Option<bool>,
}

/// Reads an array of results, or says what is wrong with it.
pub fn findings(list: &Value) -> Result<Vec<Finding<'_>>, String> {
    let items = list
        .as_array()
        .ok_or("the results must be an array")?
        .iter()
        .enumerate();
    items
        .map(|(index, item)| finding(item).map_err(|fault| format!("result {index} {fault}")))
        .collect()
}

fn finding(item: &Value) -> Result<Finding<'_>, &'static str> {
    let name = item["name"]
        .as_str()
        .filter(|name| !name.is_empty())
        .ok_or("needs a `name` that is text")?;
    let exposure = item["exposure"]
        .as_str()
        .ok_or("needs an `exposure` that is text")?;
    let result = item
        .get("result")
        .filter(|result| result.is_boolean() || result.is_null());
    let result = result
        .ok_or("needs a `result` that is true, false or null")?
        .as_bool();
    if !item.get("message").is_none_or(Value::is_string) {
        return Err("has a `message` that is not text");
    }
    Ok(Finding {
        name,
        exposure,
        result,
    })
}

pub struct Report {
    pub text: String,
    /// The same for the same text, so that saving twice makes one file.
    pub file_name: String,
    /// A name and a version, with nothing of the visitor's own wording.
    pub browser: String,
    /// How many results are true, false and null.
    pub counts: [usize; 3],
}

impl Report {
    pub fn new(user_agent: &str, pages: &Map<String, Value>) -> Self {
        const VERSION: &str = env!("CARGO_PKG_VERSION");
        let results = |list: &Value| list.as_array().into_iter().flatten().join(",\n");
        // One result to a line, so that two reports can be compared with `diff`.
        let lists = pages
            .iter()
            .map(|(url, list)| format!("{}:[\n{}\n]", json!(url), results(list)))
            .join(",\n");
        // Headless Chromium is the same browser, but other tools do not know it by that name.
        let agent = json!(user_agent.replace("HeadlessChrome/", "Chrome/"));
        let text = format!(
            "{{\"__version\":\"{VERSION}\",\"userAgent\":{agent},\"results\":{{\n{lists}\n}}}}\n"
        );

        let agent = Agent::parse(user_agent);
        let browser = agent.map_or("unknown".into(), |agent| {
            format!("{} {}", agent.browser, agent.version)
        });
        let file_name = format!(
            "{VERSION}-{}-{:016x}.json",
            browser.replace(' ', "-"),
            fnv_1a(text.as_bytes())
        );
        let all = || pages.values().filter_map(Value::as_array).flatten();
        let counts = [Some(true), Some(false), None]
            .map(|kind| all().filter(|one| one["result"].as_bool() == kind).count());
        Self {
            text,
            file_name,
            browser,
            counts,
        }
    }
}

/// Unlike the standard hasher, this is the same in every build.
fn fnv_1a(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}
