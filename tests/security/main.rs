//! The security-features suite, on the small checkout beside this file.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod errors;
mod expansion;
mod pages;

use common::{Ran, Sandbox};
use serde_json::Value;

const SPEC: &str = "site/spec.src.json";
const COMMON_SPEC: &str = "common/security-features/tools/spec.src.json";
const TEMPLATE: &str = "common/security-features/tools/template/test.release.html.template";
/// Two patterns feed this page, and it has a `.headers` file.
const PAGE: &str = "site/gen/page-http-rp/same-origin/fetch.html";

fn checkout() -> Sandbox {
    Sandbox::security_checkout()
}

impl Sandbox {
    #[track_caller]
    fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{old:?} is not in {name}");
        self.write(name, text.replacen(old, new, 1));
    }

    fn add_folder(&self, folder: &str, spec: &str) {
        self.write(&format!("{folder}/spec.src.json"), spec);
        self.write(&format!("{folder}/generic/test-case.sub.js"), "");
    }

    fn security(&self, arguments: &[&str]) -> Ran {
        self.run(&[arguments, &["--include", "security"]].concat())
    }

    #[track_caller]
    fn scenarios(&self, page: &str) -> Vec<Value> {
        let text = self.read(page);
        let (start, end) = (text.find('[').unwrap(), text.rfind(']').unwrap());
        serde_json::from_str(&text[start..=end]).unwrap()
    }
}
