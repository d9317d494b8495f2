//! URLs as the runner needs them: split into origin and path, and joined as a browser would.

use anyhow::{Context, ensure};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use url::Position;

const NOT_IN_URL: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>');
const NOT_IN_PATH: &AsciiSet = &NOT_IN_URL
    .add(b'#')
    .add(b'%')
    .add(b'?')
    .add(b'\\')
    .add(b'`')
    .add(b'{')
    .add(b'}');

/// An absolute `http` or `https` URL.
#[derive(Clone, Debug)]
pub struct Url {
    pub is_https: bool,
    pub host: String,
    /// The scheme and authority, with any user name and password.
    pub origin: String,
    /// The path, query and fragment.
    pub rest: String,
}

impl Url {
    pub fn parse(text: &str) -> anyhow::Result<Self> {
        let url = url::Url::parse(text).context("not a URL")?;
        ensure!(
            ["http", "https"].contains(&url.scheme()),
            "not an http or https URL"
        );
        Ok(Self {
            is_https: url.scheme() == "https",
            host: url.host_str().context("the URL has no host")?.into(),
            origin: url[..Position::BeforePath].into(),
            rest: url[Position::BeforePath..].into(),
        })
    }

    pub fn is_loopback(&self) -> bool {
        ["localhost", "127.0.0.1", "[::1]"].contains(&&*self.host)
            || self.host.ends_with(".localhost")
    }

    /// A reference that is no URL stays as it is.
    pub fn join(&self, reference: &str) -> String {
        join(&format!("{}{}", self.origin, self.rest), reference)
    }
}

fn join(base: &str, reference: &str) -> String {
    let joined = url::Url::parse(base).and_then(|base| base.join(reference));
    joined.map_or_else(|_| reference.into(), String::from)
}

/// Encodes what no URL may hold, and keeps existing escapes.
pub fn encode(url: &str) -> String {
    utf8_percent_encode(url, NOT_IN_URL).to_string()
}

/// A file's path as the path of a URL.
pub fn encode_path(path: &str) -> String {
    utf8_percent_encode(path, NOT_IN_PATH).to_string()
}

pub fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

/// The path, and the query and fragment with their marks.
pub fn split(url: &str) -> (&str, &str) {
    url.split_at(url.find(['?', '#']).unwrap_or(url.len()))
}

pub fn has_scheme(url: &str) -> bool {
    url.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    })
}

/// Where `reference` leads from the absolute path `base`. A reference with a scheme stays as it is.
pub fn resolve(base: &str, reference: &str) -> String {
    const STAND_IN: &str = "http://root.invalid";
    if has_scheme(reference) {
        return reference.to_owned();
    }
    let joined = join(&format!("{STAND_IN}{base}"), reference);
    joined.strip_prefix(STAND_IN).unwrap_or(&joined).to_owned()
}

/// An HTTP client that reports any status as a response. `is_local` keeps it from using a proxy.
pub fn client(is_local: bool) -> ureq::Agent {
    #[allow(
        deprecated,
        reason = "rustls prefers aws-lc, which takes minutes to build"
    )]
    let provider = std::sync::Arc::new(rustls::crypto::ring::default_provider());
    let tls = ureq::tls::TlsConfig::builder()
        .unversioned_rustls_crypto_provider(provider)
        .build();
    let mut config = ureq::Agent::config_builder()
        .http_status_as_error(false)
        .tls_config(tls);
    if is_local {
        config = config.proxy(None);
    }
    config.build().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_is_split_into_origin_and_rest() {
        let url = Url::parse("https://Example.test:8443?a b#c").unwrap();
        assert!(url.is_https);
        assert_eq!(url.host, "example.test");
        assert_eq!(url.origin, "https://example.test:8443");
        assert_eq!(url.rest, "/?a%20b#c");
        assert!(Url::parse("ftp://example.test/").is_err());
        assert!(Url::parse("/a.html").is_err());
    }

    #[test]
    fn loopback_is_known_by_the_whole_host() {
        let is_loopback = |text| Url::parse(text).unwrap().is_loopback();
        assert!(is_loopback("http://a.localhost:1/") && is_loopback("http://[::1]/"));
        assert!(!is_loopback("http://localhost.example.test/"));
    }

    #[test]
    fn references_resolve_as_in_rfc_3986() {
        for (reference, expected) in [
            ("g", "/b/c/g"),
            ("/g", "/g"),
            ("?y", "/b/c/d?y"),
            (".", "/b/c/"),
            ("..", "/b/"),
            ("../../../g", "/g"),
            ("g?y/../x", "/b/c/g?y/../x"),
            ("about:blank", "about:blank"),
        ] {
            assert_eq!(resolve("/b/c/d?q", reference), expected, "{reference}");
        }
    }

    #[test]
    fn joining_keeps_the_scheme_and_origin() {
        let base = Url::parse("https://a.test/b/c").unwrap();
        assert_eq!(base.join("d"), "https://a.test/b/d");
        assert_eq!(base.join("//e.test/f"), "https://e.test/f");
        assert_eq!(base.join("http://e.test/"), "http://e.test/");
    }

    #[test]
    fn only_a_path_has_its_marks_encoded() {
        assert_eq!(encode("a b%20?#"), "a%20b%20?#");
        assert_eq!(encode_path("é/%?#"), "%C3%A9/%25%3F%23");
        assert_eq!(decode("%C3%A9/%25%3F%23"), "é/%?#");
    }
}
