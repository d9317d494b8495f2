//! Chromium's command line, for the built-in launcher and for WebDriver.

use crate::launch::{Options, WPT_DOMAINS};

const FLAGS: &[&str] = &[
    // Nothing that calls home or asks questions.
    "--disable-background-networking",
    "--disable-breakpad",
    "--disable-client-side-phishing-detection",
    "--disable-component-extensions-with-background-pages",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-domain-reliability",
    "--disable-extensions",
    "--disable-field-trial-config",
    "--disable-infobars",
    "--disable-quic",
    "--disable-search-engine-choice-screen",
    "--disable-sync",
    "--metrics-recording-only",
    "--no-default-browser-check",
    "--no-first-run",
    "--no-pings",
    "--password-store=basic",
    "--test-type",
    "--use-mock-keychain",
    // Every tab runs at full speed, and tests need no user.
    "--autoplay-policy=no-user-gesture-required",
    "--disable-background-timer-throttling",
    "--disable-backgrounding-occluded-windows",
    "--disable-hang-monitor",
    "--disable-ipc-flooding-protection",
    "--disable-popup-blocking",
    "--disable-renderer-backgrounding",
    "--force-color-profile=srgb",
    "--force-device-scale-factor=1",
];

const DISABLED_FEATURES: &[&str] = &[
    "AutofillServerCommunication",
    "HttpsUpgrades",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "Translate",
    // These make each navigation or window dearer, and a test gains nothing by them.
    "BackForwardCache",
    "InitialWebUI",
    "PaintHolding",
    "PreloadTopChromeWebUI",
    "RenderDocument",
    "SpareRendererForSitePerProcess",
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxFullPopup",
    "WebUIOmniboxPopup",
    "WebUIReloadButton",
];

const DISABLE_FEATURES: &str = "--disable-features=";
const ENABLE_FEATURES: &str = "--enable-features=";

/// The flags for any Chromium that runs tests, ending with the user's.
pub fn flags(options: &Options) -> Vec<String> {
    let mut flags: Vec<String> = FLAGS.iter().map(|&flag| flag.into()).collect();
    flags.push(disable_features_flag(&options.arguments));
    if !options.allows_network {
        flags.push("--no-proxy-server".into());
    }
    flags.push(host_resolver_flag(options.allows_network));
    if !options.is_visible {
        flags.push("--headless".into());
    }
    if options.accepts_any_certificate {
        flags.push("--ignore-certificate-errors".into());
    }
    for flag in &options.arguments {
        if !flag.starts_with(DISABLE_FEATURES) {
            flags.push(flag.clone());
        }
    }
    flags
}

/// Chromium heeds only the last such flag, so the user's lists are merged with ours.
fn disable_features_flag(arguments: &[String]) -> String {
    let lists_after = |prefix| {
        arguments
            .iter()
            .filter_map(move |flag| flag.strip_prefix(prefix))
    };
    let enabled: Vec<&str> = lists_after(ENABLE_FEATURES)
        .flat_map(|list| list.split(','))
        .collect();
    let mut disabled = DISABLED_FEATURES.to_vec();
    disabled.retain(|feature| !enabled.contains(feature));
    disabled.extend(lists_after(DISABLE_FEATURES));
    format!("{DISABLE_FEATURES}{}", disabled.join(","))
}

fn host_resolver_flag(allows_network: bool) -> String {
    let mut rules = vec!["MAP nonexistent.*.test ^NOTFOUND".to_owned()];
    for domain in WPT_DOMAINS {
        rules.push(format!("MAP {domain} 127.0.0.1, MAP *.{domain} 127.0.0.1"));
    }
    if !allows_network {
        rules.push("MAP * ^NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost".into());
        rules.push("EXCLUDE 127.0.0.1, EXCLUDE ::1".into());
    }
    format!("--host-resolver-rules={}", rules.join(", "))
}

/// Chromium refuses to start as root with its sandbox.
pub fn sandbox_flag() -> Option<&'static str> {
    if rustix::process::geteuid().is_root() {
        Some("--no-sandbox")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_users_features_are_merged_into_one_flag() {
        let arguments = [
            "--disable-features=Mine",
            "--enable-features=Other,Translate",
        ];
        let mut flags = flags(&Options {
            arguments: arguments.map(String::from).to_vec(),
            ..Options::default()
        });
        assert_eq!(flags.last().unwrap(), arguments[1]);
        flags.retain(|flag| flag.starts_with(DISABLE_FEATURES));
        assert_eq!(flags.len(), 1);
        assert!(flags[0].contains("MediaRouter") && flags[0].ends_with(",Mine"));
        assert!(!flags[0].contains("Translate"));
    }

    #[test]
    fn other_hosts_resolve_only_if_the_network_is_allowed() {
        assert!(host_resolver_flag(false).contains("MAP * ^NOTFOUND"));
        assert!(!host_resolver_flag(true).contains("MAP * ^NOTFOUND"));
    }
}
