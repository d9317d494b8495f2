//! From a `User-Agent` header to a browser as BCD names it.

/// Browsers that BCD does not list. They carry the tokens of one that it does, and may differ from it.
const UNLISTED_TOKENS: [&str; 9] = [
    "CriOS/",
    "FxiOS/",
    "EdgiOS/",
    "EdgA/",
    "YaBrowser/",
    "Vivaldi/",
    "Electron/",
    "UCBrowser/",
    "SeaMonkey/",
];
const LONGEST_VERSION: usize = 31;

/// A version's numbers without trailing zeros, so that `17.0` is `17`.
pub type Version = Vec<u32>;

pub fn version(text: &str) -> Option<Version> {
    let mut numbers: Version = text
        .split('.')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    while numbers.last() == Some(&0) {
        numbers.pop();
    }
    Some(numbers)
}

pub struct Agent {
    /// A key of BCD's `browsers`.
    pub browser: &'static str,
    /// Digits and dots.
    pub version: String,
}

impl Agent {
    pub fn parse(header: &str) -> Option<Self> {
        if UNLISTED_TOKENS.iter().any(|token| header.contains(token)) {
            return None;
        }
        candidates(header).into_iter().find_map(|(browser, token)| {
            let version = version_after(header, token)?.to_owned();
            Some(Self { browser, version })
        })
    }
}

/// The browsers that the header may name, each with the token before its version.
/// The order matters, because a browser also carries the tokens of some that follow it.
fn candidates(header: &str) -> Vec<(&'static str, &'static str)> {
    let has = |word| header.contains(word);
    let by_platform = |desktop, android| if has("Android") { android } else { desktop };
    let opera = by_platform("opera", "opera_android");
    let old_opera_token = if has("Presto/") { "Version/" } else { "Opera/" };
    let chrome = if has("; wv)") {
        "webview_android"
    } else {
        by_platform("chrome", "chrome_android")
    };
    let ie_token = if has("Trident/") && !has("MSIE ") {
        "rv:"
    } else {
        "MSIE "
    };
    let mut candidates = vec![
        ("edge", "Edg/"),
        ("edge", "Edge/"),
        ("oculus", "OculusBrowser/"),
        ("samsunginternet_android", "SamsungBrowser/"),
        (opera, "OPR/"),
        (opera, old_opera_token),
        (by_platform("firefox", "firefox_android"), "Firefox/"),
        (chrome, "Chrome/"),
        ("ie", ie_token),
    ];
    if has("Safari/") && !has("Android") {
        let is_ios = has("iPhone") || has("iPad");
        let safari = if is_ios { "safari_ios" } else { "safari" };
        candidates.push((safari, "Version/"));
    }
    candidates
}

fn version_after<'a>(header: &'a str, token: &str) -> Option<&'a str> {
    let (_, rest) = header.split_once(token)?;
    let length = rest
        .bytes()
        .take_while(|byte| byte.is_ascii_digit() || *byte == b'.')
        .count();
    let text = rest[..length].trim_end_matches('.');
    if text.len() > LONGEST_VERSION || version(text).is_none() {
        return None;
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(header: &str) -> Option<String> {
        Agent::parse(header).map(|agent| format!("{} {}", agent.browser, agent.version))
    }

    #[test]
    fn the_most_specific_token_names_the_browser() {
        for (header, expected) in [
            ("(X11) HeadlessChrome/120.0.1 Safari/537", "chrome 120.0.1"),
            ("(Windows) Chrome/120.0 Safari/537 Edg/121.0", "edge 121.0"),
            (
                "(Android) Chrome/120 Safari/537 OPR/79.1",
                "opera_android 79.1",
            ),
            ("Opera/9.80 Presto/2.12 Version/12.16", "opera 12.16"),
            ("(Android; wv) Version/4.0 Chrome/99", "webview_android 99"),
            ("(Android; rv:128.0) Firefox/128.0", "firefox_android 128.0"),
            ("(Windows; Trident/7.0; rv:11.0)", "ie 11.0"),
            ("(Macintosh) Version/17.4 Safari/605", "safari 17.4"),
            ("(iPhone) Version/17.4 Safari/604", "safari_ios 17.4"),
        ] {
            assert_eq!(parse(header).as_deref(), Some(expected), "{header}");
        }
    }

    #[test]
    fn unlisted_browsers_and_bad_versions_are_unknown() {
        for header in [
            "Chrome/120 Safari/537 Vivaldi/6.5",
            "(Android) Version/4.0 Safari/534",
            "Firefox/1..2",
            "Firefox/99999999999",
            "",
        ] {
            assert_eq!(parse(header), None, "{header}");
        }
    }

    #[test]
    fn trailing_zeros_do_not_count() {
        assert_eq!(version("17.0.0"), Some(vec![17]));
        assert_eq!(version("17.0.1"), Some(vec![17, 0, 1]));
        assert_eq!(version("preview"), None);
    }
}
