//! JSON Schemas of the definition files, for editors.

use wptsmith_generate::suite::Suite;

use wptsmith_lint::rules;

/// The schema as a file would hold it, without the last line end.
pub fn schema(suite: Suite) -> String {
    let lint_rules = rules::names();
    format!("{:#}", (suite.describe().schema)(&lint_rules))
}
