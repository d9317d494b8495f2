//! From a `User-Agent` header to a browser as BCD names it.

/// The product tokens of the browsers that BCD lists, and of Linux distributions. Any other token names
/// a browser that only builds on one of them, and may differ from it.
const KNOWN_PRODUCTS: [&str; 21] = [
    "AppleWebKit",
    "Chrome",
    "Chromium",
    "Debian",
    "Edg",
    "Edge",
    "Fedora",
    "Firefox",
    "Gecko",
    "HeadlessChrome",
    "Mobile",
    "Mozilla",
    "OPR",
    "OculusBrowser",
    "Opera",
    "Presto",
    "SUSE",
    "Safari",
    "SamsungBrowser",
    "Ubuntu",
    "Version",
];
/// Words that mark a television, a console or another platform that BCD does not cover, in lower case.
const UNLISTED_PLATFORMS: [&str; 21] = [
    "appletv",
    "bb10",
    "blackberry",
    "bravia",
    "crkey",
    "googletv",
    "hbbtv",
    "iemobile",
    "kaios",
    "netcast",
    "nintendo",
    "opera mini",
    "playstation",
    "roku",
    "smarttv",
    "tizen",
    "tv",
    "web0s",
    "webos",
    "windows phone",
    "xbox",
];
/// From this version on, iOS no longer tells its real version.
const FROZEN_IOS: [u32; 2] = [18, 6];
/// From this version of Android on, the WebView goes by Chromium's version.
const UPDATABLE_WEBVIEW: u32 = 5;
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
        if is_on_unlisted_platform(header) {
            return None;
        }
        let is_android_webview = header.contains("Android")
            && (header.contains("; wv)") || header.contains("Version/4.0 "));
        if is_android_webview {
            return Self::android_webview(header);
        }
        if !products(header)
            .iter()
            .all(|name| KNOWN_PRODUCTS.contains(&&**name))
        {
            return None;
        }
        if ["iPhone", "iPad", "iPod"]
            .iter()
            .any(|device| header.contains(device))
        {
            return Self::ios(header);
        }
        candidates(header).into_iter().find_map(|(browser, token)| {
            let version = version_after(header, token)?.to_owned();
            Some(Self { browser, version })
        })
    }

    /// An app may add its own token to a WebView's header. A browser that does so may have its own engine.
    fn android_webview(header: &str) -> Option<Self> {
        if products(header)
            .iter()
            .any(|name| name.ends_with("Browser") || name == "OPR")
        {
            return None;
        }
        let is_old = |android: &&str| version(android) < Some(vec![UPDATABLE_WEBVIEW]);
        let old_android = version_after(header, "Android ").filter(is_old);
        Some(Self {
            browser: "webview_android",
            version: old_android.or(version_after(header, "Chrome/"))?.into(),
        })
    }

    /// BCD numbers Safari on iOS by the version of iOS.
    fn ios(header: &str) -> Option<Self> {
        let dotted = header.replace('_', ".");
        let system = version_after(&dotted, " OS ")?;
        let is_frozen = version(system)? >= FROZEN_IOS.to_vec();
        let (browser, version) = match version_after(header, "Version/") {
            // By then, Safari and iOS had the same numbers.
            Some(safari) if is_frozen => ("safari_ios", safari),
            Some(_) => ("safari_ios", system),
            None if is_frozen || header.contains("Safari/") => return None,
            None => ("webview_ios", system),
        };
        Some(Self {
            browser,
            version: version.into(),
        })
    }
}

fn is_on_unlisted_platform(header: &str) -> bool {
    let words = format!(" {header} ")
        .to_ascii_lowercase()
        .replace(|letter: char| !letter.is_ascii_alphanumeric(), " ");
    // Amazon's televisions have model names such as AFTMM.
    header.contains("; AFT")
        || UNLISTED_PLATFORMS
            .iter()
            .any(|word| words.contains(&format!(" {word} ")))
}

/// The name of each `name/version` outside parentheses.
fn products(header: &str) -> Vec<String> {
    let mut depth = 0_usize;
    let mut outside = String::new();
    for letter in header.chars() {
        match letter {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ if depth == 0 => outside.push(letter),
            _ => {}
        }
    }
    let tokens = outside.split_whitespace();
    tokens
        .filter_map(|token| Some(token.split_once('/')?.0.into()))
        .collect()
}

/// The browsers that the header may name, each with the token before its version.
/// The order matters, because a browser also carries the tokens of some that follow it.
fn candidates(header: &str) -> Vec<(&'static str, &'static str)> {
    let has = |word| header.contains(word);
    let by_platform = |desktop, android| if has("Android") { android } else { desktop };
    let opera = by_platform("opera", "opera_android");
    let old_opera_token = if has("Presto/") { "Version/" } else { "Opera/" };
    let chrome = by_platform("chrome", "chrome_android");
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
    if has("Safari/") && (has("Macintosh") || has("Windows")) {
        candidates.push(("safari", "Version/"));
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
            (
                "(iPhone; CPU iPhone OS 13_6) Version/13.1.2 Safari/604",
                "safari_ios 13.6",
            ),
            (
                "(iPad; CPU OS 18_6) Version/26.1 Safari/604",
                "safari_ios 26.1",
            ),
            (
                "(iPad; CPU OS 16_2) AppleWebKit/605 Mobile/15E148",
                "webview_ios 16.2",
            ),
            (
                "(Android 4.4.4) Version/4.0 Chrome/33.0 Safari/537",
                "webview_android 4.4.4",
            ),
            (
                "(Android 4.0.3) Version/4.0 Mobile Safari/534",
                "webview_android 4.0.3",
            ),
            (
                "(Android 5.0) Version/4.0 Chrome/37.0 Safari/537",
                "webview_android 37.0",
            ),
            (
                "(Android 10; wv) Version/4.0 Chrome/99 App/1.3",
                "webview_android 99",
            ),
        ] {
            assert_eq!(parse(header).as_deref(), Some(expected), "{header}");
        }
    }

    #[test]
    fn unlisted_browsers_and_bad_versions_are_unknown() {
        for header in [
            "Chrome/120 Safari/537 Vivaldi/6.5",
            "(Android) Version/4.0 Safari/534",
            "(SMART-TV; Linux; Tizen 6.0) SamsungBrowser/4.0 Chrome/76.0 TV Safari/537",
            "(Web0S; Linux/SmartTV) Chrome/79.0 Safari/537",
            "(Linux; Android 9; AFTMM; wv) Version/4.0 Chrome/99 Safari/537",
            "(Windows NT 10.0; Xbox; Xbox One) Chrome/70.0 Safari/537 Edge/18.1",
            "(X11; Linux) Version/16.0 Safari/605",
            "(X11; Linux) Chrome/120 Safari/537 Novel/1.0",
            "(iPhone; CPU iPhone OS 18_7) AppleWebKit/605 Mobile/15E148",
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
