//! From a `User-Agent` header to a browser as BCD names it.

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
        let has = |word| header.contains(word);
        let after = |token: &str| {
            let rest = header.split_once(token)?.1;
            let length = rest
                .bytes()
                .take_while(|byte| byte.is_ascii_digit() || *byte == b'.')
                .count();
            let text = rest[..length].trim_end_matches('.');
            version(text)
                .filter(|_| text.len() < 32)
                .map(|_| text.to_owned())
        };
        let on = |desktop, android| if has("Android") { android } else { desktop };
        // Browsers that BCD does not list carry the tokens of one that it does, and may differ from it.
        if [
            "CriOS/",
            "FxiOS/",
            "EdgiOS/",
            "EdgA/",
            "YaBrowser/",
            "Vivaldi/",
            "Electron/",
            "UCBrowser/",
            "SeaMonkey/",
        ]
        .into_iter()
        .any(has)
        {
            return None;
        }
        // Each also carries the tokens of some that follow it.
        let (browser, version) = [
            ("edge", "Edg/"),
            ("edge", "Edge/"),
            ("oculus", "OculusBrowser/"),
            ("samsunginternet_android", "SamsungBrowser/"),
            (on("opera", "opera_android"), "OPR/"),
            (
                on("opera", "opera_android"),
                if has("Presto/") { "Version/" } else { "Opera/" },
            ),
            (on("firefox", "firefox_android"), "Firefox/"),
            (
                if has("; wv)") {
                    "webview_android"
                } else {
                    on("chrome", "chrome_android")
                },
                "Chrome/",
            ),
            (
                "ie",
                if has("Trident/") && !has("MSIE ") {
                    "rv:"
                } else {
                    "MSIE "
                },
            ),
        ]
        .into_iter()
        .find_map(|(browser, token)| Some((browser, after(token)?)))
        .or_else(|| {
            let browser = if has("iPhone") || has("iPad") {
                "safari_ios"
            } else {
                "safari"
            };
            Some((
                browser,
                after("Version/").filter(|_| has("Safari/") && !has("Android"))?,
            ))
        })?;
        Some(Self { browser, version })
    }
}
