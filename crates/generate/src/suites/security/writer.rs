//! Filling the checkout's templates.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Result};
use wptsmith_core::source::Span;

use crate::draft::{self, Run};
use crate::output::{Origin, Output, Role};
use crate::suite::Suite;
use crate::suites::security::pages::Page;
use crate::suites::security::spec::Spec;
use crate::suites::security::template::Template;
use crate::suites::security::{explanation, fields, json, layout};
use crate::workspace::Workspace;

const RELEASE_PAGE: &str = "test.release.html.template";
const DEBUG_PAGE: &str = "test.debug.html.template";
const DISCLAIMER: &str = "disclaimer.template";
const SPEC_SCRIPT: &str = "spec_json.js.template";

const PAGE_NAMES: [&str; 6] = [
    "generated_disclaimer",
    "meta_delivery_method",
    "helper_js",
    "scenarios",
    "sanity_checker_js",
    "spec_json_js",
];
const DISCLAIMER_NAMES: [&str; 2] = ["generating_script_filename", "spec_directory"];

// The debug target's files in a test folder. The first is written by hand.
const SANITY_CHECKER: &str = "generic/sanity-checker.js";
const SPEC_AS_SCRIPT: &str = "generic/spec_json.js";
const SPEC_AS_JSON: &str = "generic/debug-output.spec.src.json";

pub struct Templates {
    page_name: &'static str,
    page: Template,
    disclaimer: Template,
    /// Only the debug target has it.
    spec_script: Option<Template>,
}

impl Templates {
    pub fn read(workspace: &Workspace) -> Result<Self> {
        let folder = workspace.root.join(layout::TEMPLATES);
        let read = |name, names: &[&'static str]| {
            Template::from_file(&workspace.sources.text(&folder.join(name))?, names)
        };
        let (page_name, spec_script) = if workspace.is_debug {
            (DEBUG_PAGE, read(SPEC_SCRIPT, &["spec_json"]).map(Some))
        } else {
            (RELEASE_PAGE, Ok(None))
        };
        let pair = fields::both(
            read(page_name, &PAGE_NAMES),
            read(DISCLAIMER, &DISCLAIMER_NAMES),
        );
        let ((page, disclaimer), spec_script) = fields::both(pair, spec_script)?;
        if !page.names().any(|name| name == "scenarios") {
            let error = Diagnostic::error(&page.span, "the template never prints `%(scenarios)s`");
            return Err(error.help("without it, the pages test nothing").into());
        }
        Ok(Self {
            page_name,
            page,
            disclaimer,
            spec_script,
        })
    }
}

/// Writes the files of one test folder.
pub struct Writer<'a> {
    run: &'a Run<'a>,
    spec: &'a Arc<Spec>,
    templates: &'a Templates,
    /// The paths from the root of the folders whose specs were merged. The last is the test folder.
    chain: Vec<String>,
    disclaimer: String,
}

impl<'a> Writer<'a> {
    pub fn new(
        run: &'a Run<'a>,
        spec: &'a Arc<Spec>,
        chain: Vec<String>,
        templates: &'a Templates,
    ) -> Self {
        let disclaimer = templates.disclaimer.fill_from(&[
            ("generating_script_filename", layout::SCRIPT),
            ("spec_directory", &chain[chain.len() - 1]),
        ]);
        let disclaimer = disclaimer.trim_end().to_owned();
        Self {
            run,
            spec,
            templates,
            chain,
            disclaimer,
        }
    }

    fn folder(&self) -> &str {
        &self.chain[self.chain.len() - 1]
    }

    fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.folder())
    }

    /// The folder directly inside the test folder that holds `output`, or else the test folder.
    pub fn output_folder<'o>(&self, output: &'o Output) -> &'o str {
        let inside = self.folder().len() + 1;
        match output.path[inside..].find('/') {
            Some(length) => &output.path[..inside + length],
            None => &output.path[..self.folder().len()],
        }
    }

    /// The page, and its `.headers` file if it has one.
    pub fn page(&self, mut page: Page<'_>) -> Result<Vec<Output>> {
        if self.run.budget.is_spent() {
            return Ok(Vec::new());
        }
        page.check_path(self.spec)?;
        let top = page.top(self.spec)?;
        let path = self.path(&page.path);
        let url =
            |folder: &str, name: &str| layout::relative_url(&path, &format!("{folder}/{name}"));
        let helper = |folder: &String| {
            format!(
                "    <script src=\"{}\"></script>\n",
                url(folder, layout::HELPER)
            )
        };
        let meta = match top.meta_elements.as_str() {
            "" => String::new(),
            elements => format!("\n    {elements}"),
        };
        let text = self.templates.page.fill_from(&[
            ("generated_disclaimer", &self.disclaimer),
            ("meta_delivery_method", &meta),
            (
                "helper_js",
                &self.chain.iter().map(helper).collect::<String>(),
            ),
            ("scenarios", &page.sort_and_write(self.spec)),
            ("sanity_checker_js", &url(self.folder(), SANITY_CHECKER)),
            ("spec_json_js", &url(self.folder(), SPEC_AS_SCRIPT)),
        ]);

        // Many pages have the same file name, so a test is known by its whole path.
        let test = path.strip_suffix(".html").unwrap_or(&path);
        let definition = page.definition(self.spec);
        let page_origin = origin(definition, test, Some(self.templates.page_name));
        let mut outputs = vec![self.output(path.clone(), &text, Role::Test, page_origin)?];
        (self.run.inspect)(&draft::Page {
            output: &outputs[0],
            context: &explanation::parameters(self.spec, &page),
            cells: &[],
        });
        if let Some(headers) = top.headers_file() {
            let origin = origin(definition, test, None);
            outputs.push(self.output(
                format!("{path}.headers"),
                &headers,
                Role::Support,
                origin,
            )?);
        }
        Ok(outputs)
    }

    /// For the debug target, the merged spec as a script and as JSON.
    pub fn debug_files(&self) -> Result<Vec<Output>> {
        let Some(script) = &self.templates.spec_script else {
            return Ok(Vec::new());
        };
        let merged = json::from_node(&self.spec.root);
        let files = [
            (
                SPEC_AS_SCRIPT,
                script.fill_from(&[("spec_json", &json::one_line(&merged))]),
            ),
            (SPEC_AS_JSON, json::indented(&merged)),
        ];
        fields::each(files, |(name, text)| {
            let origin = origin(self.spec.root.span(), &self.path(name), None);
            self.output(self.path(name), &text, Role::Support, origin)
        })
    }

    fn output(&self, path: String, text: &str, role: Role, origin: Origin) -> Result<Output> {
        self.run.output(path, text.as_bytes().into(), role, origin)
    }
}

fn origin(definition: &Span, test: &str, template: Option<&str>) -> Origin {
    Origin {
        suite: Suite::Security,
        definition: definition.clone(),
        test: test.into(),
        variant: "".into(),
        target: None,
        template: template.map(String::from),
    }
}
