//! The names that the tests' scripts and server handlers understand.

use wptsmith_core::diagnostic::Result;
use wptsmith_core::yaml::Node;

use crate::suites::security::{fields, layout};
use crate::workspace::Workspace;

pub const REFERRER_POLICY: &str = "referrerPolicy";
pub const MIXED_CONTENT: &str = "mixedContent";
pub const CONTENT_SECURITY_POLICY: &str = "contentSecurityPolicy";
pub const UPGRADE_INSECURE_REQUESTS: &str = "upgradeInsecureRequests";
pub const DELIVERY_KEYS: &[&str] = &[
    REFERRER_POLICY,
    MIXED_CONTENT,
    CONTENT_SECURITY_POLICY,
    UPGRADE_INSECURE_REQUESTS,
];

pub const SCHEMES: &[&str] = &["http", "https"];

pub const REDIRECTIONS: &[&str] = &[
    "downgrade",
    "keep-origin",
    "keep-scheme",
    "no-redirect",
    "swap-origin",
    "swap-scheme",
];

pub const ORIGINS: &[&str] = &[
    "cross-http",
    "cross-http-downgrade",
    "cross-https",
    "cross-ws",
    "cross-ws-downgrade",
    "cross-wss",
    "same-http",
    "same-http-downgrade",
    "same-https",
    "same-ws",
    "same-ws-downgrade",
    "same-wss",
];

pub const CONTEXT_TYPES: &[&str] = &[
    "iframe",
    "iframe-blank",
    "sharedworker-classic",
    "sharedworker-classic-data",
    "sharedworker-module",
    "sharedworker-module-data",
    "srcdoc",
    "top",
    "worker-classic",
    "worker-classic-data",
    "worker-module",
    "worker-module-data",
];

#[rustfmt::skip]
pub const SUBRESOURCES: &[&str] = &[
    // Navigations.
    "a-tag", "area-tag", "form-tag", "iframe-tag",
    // What an element loads.
    "img-tag", "picture-tag", "audio-tag", "video-tag", "object-tag",
    "link-css-tag", "link-prefetch-tag", "script-tag", "script-tag-dynamic-import",
    // What a script asks for.
    "fetch", "xhr", "beacon", "websocket",
    // Each kind of worker and worklet, and what it imports.
    "worker-classic", "worker-module", "worker-import", "worker-import-data",
    "sharedworker-classic", "sharedworker-module", "sharedworker-import", "sharedworker-import-data",
    "serviceworker-classic", "serviceworker-module", "serviceworker-import", "serviceworker-import-data",
    "worklet-animation", "worklet-animation-import", "worklet-animation-import-data",
    "worklet-audio", "worklet-audio-import", "worklet-audio-import-data",
    "worklet-layout", "worklet-layout-import", "worklet-layout-import-data",
    "worklet-paint", "worklet-paint-import", "worklet-paint-import-data",
];

/// WPT's authors declare a new name in its validator, and need not wait for a release of wptsmith.
pub struct Names {
    validator: String,
}

impl Names {
    pub fn of_checkout(workspace: &Workspace) -> Self {
        let validator = workspace
            .sources
            .text(&workspace.root.join(layout::VALIDATOR));
        Self {
            validator: validator
                .map(|source| source.text().to_owned())
                .unwrap_or_default(),
        }
    }

    /// Requires `node` to be one of `known`, or a new name.
    pub fn check(&self, node: &Node, what: &str, known: &[&str]) -> Result<()> {
        let name = fields::string(node, &format!("a {what}"))?;
        if known.contains(&name) || self.is_new(name) {
            return Ok(());
        }
        let error = fields::unknown(node, what, known);
        if error.help.is_some() {
            return Err(error.into());
        }
        let help = format!("declare a new one in `{}`", layout::VALIDATOR);
        Err(error.help(help).into())
    }

    fn is_new(&self, name: &str) -> bool {
        let lists = [SCHEMES, REDIRECTIONS, ORIGINS, CONTEXT_TYPES, SUBRESOURCES];
        let is_quoted = |quote| self.validator.contains(&format!("{quote}{name}{quote}"));
        !name.is_empty()
            && !lists.iter().any(|list| list.contains(&name))
            && (is_quoted('"') || is_quoted('\''))
    }
}
