//! Chromium's command line, for the built-in launcher and for WebDriver.

use itertools::Itertools;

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
    "--password-store=basic",
    "--test-type",
    "--use-mock-keychain",
    // Every tab runs at full speed, and tests need no user.
    "--allow-pre-commit-input",
    "--autoplay-policy=no-user-gesture-required",
    "--disable-background-timer-throttling",
    "--disable-backgrounding-occluded-windows",
    "--disable-hang-monitor",
    "--disable-ipc-flooding-protection",
    "--disable-popup-blocking",
    "--disable-renderer-backgrounding",
    "--force-color-profile=srgb",
    "--force-device-scale-factor=1",
    "--disable-print-preview",
    // WPT's tests count on these.
    "--short-reporting-delay",
    "--use-fake-device-for-media-stream",
    "--use-fake-ui-for-digital-identity",
    "--use-fake-ui-for-fedcm",
    "--use-fake-ui-for-media-stream",
    "--webtransport-developer-mode",
];

/// The features that are on under `wpt run`.
const ENABLED_FEATURES: &[&str] = &[
    "FedCmWithoutWellKnownEnforcement",
    "GenericSensorExtraClasses",
    "InstallOnDeviceSpeechRecognition",
    "MediaStreamTrackWebSpeech",
    "OnDeviceWebSpeech",
    "OnDeviceWebSpeechAvailable",
    "SecurePaymentConfirmationBrowser",
    "WebMachineLearningNeuralNetwork",
    "WebSpeechRecognitionContext",
    // Not under `wpt run`. Pages cannot tell, and each request is cheaper.
    "NetworkServiceInProcess2",
];
const ENABLED_BLINK_FEATURES: &[&str] = &[
    "NoFontAntialiasing",
    "ViewTransitionLongCallbackTimeoutForTesting",
];

const DISABLED_FEATURES: &[&str] = &[
    "AutofillServerCommunication",
    "HttpsUpgrades",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "Translate",
    // A screenshot must not catch a scroll bar that is fading.
    "ScrollbarAnimations",
    // These make each navigation or window dearer, and a test gains nothing by them.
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
/// A flag that takes a list, the flag that undoes it, and our part of the list.
const LISTS: [(&str, &str, &[&str]); 3] = [
    (DISABLE_FEATURES, ENABLE_FEATURES, DISABLED_FEATURES),
    (ENABLE_FEATURES, DISABLE_FEATURES, ENABLED_FEATURES),
    (
        "--enable-blink-features=",
        "--disable-blink-features=",
        ENABLED_BLINK_FEATURES,
    ),
];

/// The flags for any Chromium that runs tests, ending with the user's.
pub fn flags(options: &Options) -> Vec<String> {
    let mut flags: Vec<String> = FLAGS.iter().map(|&flag| flag.into()).collect();
    for (flag, opposite, own) in LISTS {
        let is_left_off = options.is_as_shipped && flag != DISABLE_FEATURES;
        let own = if is_left_off { &[] } else { own };
        flags.push(merged_list(flag, opposite, own, &options.arguments));
    }
    if !options.allows_network {
        flags.push("--no-proxy-server".into());
    }
    flags.push(host_resolver_flag(options.allows_network));
    if !options.is_visible {
        flags.push("--headless".into());
    }
    if !options.address_spaces.is_empty() {
        let spaces = options.address_spaces.iter();
        let list = spaces
            .map(|(port, space)| format!("127.0.0.1:{port}={space}"))
            .join(",");
        flags.push(format!("--ip-address-space-overrides={list}"));
    }
    if !options.trusted_keys.is_empty() {
        let keys = options.trusted_keys.join(",");
        flags.push(format!("--ignore-certificate-errors-spki-list={keys}"));
    } else if options.accepts_any_certificate {
        flags.push("--ignore-certificate-errors".into());
    }
    for flag in &options.arguments {
        if !LISTS.iter().any(|(list, ..)| flag.starts_with(list)) {
            flags.push(flag.clone());
        }
    }
    flags
}

/// Chromium heeds only the last such flag, so the user's lists are merged with ours.
fn merged_list(flag: &str, opposite: &str, own: &[&str], arguments: &[String]) -> String {
    let listed_after = |prefix: &str| -> Vec<&str> {
        let lists = arguments
            .iter()
            .filter_map(|argument| argument.strip_prefix(prefix));
        lists.flat_map(|list| list.split(',')).collect()
    };
    let undone = listed_after(opposite);
    let mut list = own.to_vec();
    list.retain(|feature| !undone.contains(feature));
    list.extend(listed_after(flag));
    format!("{flag}{}", list.join(","))
}

fn host_resolver_flag(allows_network: bool) -> String {
    let mut rules = vec!["MAP nonexistent.*.test ^NOTFOUND".to_owned()];
    for domain in WPT_DOMAINS {
        rules.push(format!("MAP {domain} 127.0.0.1, MAP *.{domain} 127.0.0.1"));
        rules.push(format!(
            "MAP {domain}. 127.0.0.1, MAP *.{domain}. 127.0.0.1"
        ));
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
        let enabled = flags
            .iter()
            .filter(|flag| flag.starts_with(ENABLE_FEATURES));
        assert!(enabled.exactly_one().unwrap().ends_with(",Other,Translate"));
        flags.retain(|flag| flag.starts_with(DISABLE_FEATURES));
        assert_eq!(flags.len(), 1);
        assert!(flags[0].contains("MediaRouter") && flags[0].ends_with(",Mine"));
        assert!(!flags[0].contains("Translate"));
    }

    #[test]
    fn a_browser_as_shipped_has_only_the_users_features_turned_on() {
        let flags = flags(&Options {
            is_as_shipped: true,
            arguments: vec!["--enable-features=Mine".into()],
            ..Options::default()
        });
        let enabling = flags.iter().filter(|flag| flag.starts_with("--enable-"));
        assert_eq!(
            enabling.collect_vec(),
            ["--enable-features=Mine", "--enable-blink-features="]
        );
    }

    #[test]
    fn other_hosts_resolve_only_if_the_network_is_allowed() {
        assert!(host_resolver_flag(false).contains("MAP * ^NOTFOUND"));
        assert!(!host_resolver_flag(true).contains("MAP * ^NOTFOUND"));
    }
}
