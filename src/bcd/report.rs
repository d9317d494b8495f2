//! Reports: one browser's results, by the URL of the page that gave them.

use serde_json::Value;

/// One probe's result in one scope.
pub struct Finding<'a> {
    pub name: &'a str,
    pub exposure: &'a str,
    pub result: Option<bool>,
}

/// Reads an array of results, or says what is wrong with it.
pub fn findings(list: &Value) -> Result<Vec<Finding<'_>>, String> {
    let items = list.as_array().ok_or("the results must be an array")?.iter().enumerate();
    items.map(|(index, item)| finding(item).map_err(|fault| format!("result {index} {fault}"))).collect()
}

fn finding(item: &Value) -> Result<Finding<'_>, &'static str> {
    let name = item["name"].as_str().filter(|name| !name.is_empty()).ok_or("needs a `name` that is text")?;
    let exposure = item["exposure"].as_str().ok_or("needs an `exposure` that is text")?;
    let result = item.get("result").filter(|result| result.is_boolean() || result.is_null());
    let result = result.ok_or("needs a `result` that is true, false or null")?.as_bool();
    if !item.get("message").is_none_or(Value::is_string) {
        return Err("has a `message` that is not text");
    }
    Ok(Finding { name, exposure, result })
}
