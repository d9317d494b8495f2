//! How the generated page delivers its own policies: in `<meta>` elements and HTTP headers.

use std::collections::BTreeMap;

use wptsmith_core::diagnostic::{Diagnostic, Result, alternatives};
use wptsmith_core::source::Span;

use crate::suites::security::names::{
    CONTENT_SECURITY_POLICY, MIXED_CONTENT, REFERRER_POLICY, UPGRADE_INSECURE_REQUESTS,
};
use crate::suites::security::policy::Delivery;

/// A delivery's key and value, and the Content Security Policy that they stand for.
const POLICIES: [(&str, &str, &str); 8] = [
    (MIXED_CONTENT, "opt-in", "block-all-mixed-content"),
    (
        UPGRADE_INSECURE_REQUESTS,
        "upgrade",
        "upgrade-insecure-requests",
    ),
    (
        CONTENT_SECURITY_POLICY,
        "script-src-none",
        "script-src 'none'",
    ),
    (
        CONTENT_SECURITY_POLICY,
        "script-src-self",
        "script-src 'self' 'unsafe-inline'",
    ),
    (
        CONTENT_SECURITY_POLICY,
        "script-src-wildcard",
        "script-src * 'unsafe-inline'",
    ),
    (
        CONTENT_SECURITY_POLICY,
        "worker-src-none",
        "worker-src 'none'",
    ),
    (
        CONTENT_SECURITY_POLICY,
        "worker-src-self",
        "worker-src 'self'",
    ),
    (
        CONTENT_SECURITY_POLICY,
        "worker-src-wildcard",
        "worker-src *",
    ),
];

#[derive(Default)]
pub struct Top<'a> {
    pub meta_elements: String,
    /// Sorted by name, as in WPT's checked-in files.
    headers: BTreeMap<&'static str, &'a str>,
}

impl<'a> Top<'a> {
    /// A fault is reported at `pattern`.
    pub fn new(deliveries: &[Delivery<'a>], pattern: &Span) -> Result<Self> {
        let mut top = Self::default();
        for delivery in deliveries {
            let is_referrer_policy = delivery.key == REFERRER_POLICY;
            let (attribute, header, policy) = if is_referrer_policy {
                (
                    r#"name="referrer""#,
                    "Referrer-Policy",
                    referrer_policy(delivery, pattern)?,
                )
            } else {
                (
                    r#"http-equiv="Content-Security-Policy""#,
                    "Content-Security-Policy",
                    security_policy(delivery, pattern)?,
                )
            };
            match delivery.kind {
                "meta" => {
                    let content = policy.replace('&', "&amp;").replace('"', "&quot;");
                    top.meta_elements += &format!(r#"<meta {attribute} content="{content}">"#);
                }
                "http-rp" => {
                    top.headers.insert(header, policy);
                    if is_referrer_policy {
                        top.headers.insert("Access-Control-Allow-Origin", "*");
                    }
                }
                other => {
                    let error = Diagnostic::error(
                        pattern,
                        format!("the page cannot deliver a policy by `{other}`"),
                    );
                    let help = "in `supported_delivery_type`, give `top` only `meta` and `http-rp`";
                    return Err(error.help(help).into());
                }
            }
        }
        Ok(top)
    }

    /// The text of the page's `.headers` file, if it needs one.
    pub fn headers_file(&self) -> Option<String> {
        if self.headers.is_empty() {
            return None;
        }
        let lines = self
            .headers
            .iter()
            .map(|(name, value)| format!("{name}: {value}\n"));
        Some(lines.collect())
    }
}

/// Tests may deliver an invalid policy, but not one that would start another header.
fn referrer_policy<'a>(delivery: &Delivery<'a>, pattern: &Span) -> Result<&'a str> {
    if delivery.value.contains(['\n', '\r']) {
        let message = format!("the policy {:?} holds a line break", delivery.value);
        return Err(Diagnostic::error(pattern, message).into());
    }
    Ok(delivery.value)
}

fn security_policy(delivery: &Delivery<'_>, pattern: &Span) -> Result<&'static str> {
    let own = POLICIES.iter().filter(|(key, ..)| *key == delivery.key);
    if let Some((.., policy)) = own.clone().find(|(_, value, _)| *value == delivery.value) {
        return Ok(policy);
    }
    let values = own.map(|(_, value, _)| *value);
    let message = format!(
        "the page cannot deliver `{}` as `{}`",
        delivery.value, delivery.key
    );
    let error =
        Diagnostic::error(pattern, message).help(format!("use {}", alternatives(values.clone())));
    Err(error.suggest(delivery.value, values).into())
}
