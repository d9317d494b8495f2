//! The `Content-Type` of a file.

const UNKNOWN: &str = "application/octet-stream";
/// Text has no charset, because tests of encodings must find none.
const TYPES: &[(&str, &[&str])] = &[
    ("application/json", &["json", "map"]),
    ("application/pdf", &["pdf"]),
    ("application/wasm", &["wasm"]),
    ("application/xhtml+xml", &["xht", "xhtml"]),
    ("application/xml", &["xml"]),
    ("audio/mp4", &["m4a"]),
    ("audio/mpeg", &["mp3"]),
    ("audio/ogg", &["oga", "ogg"]),
    ("audio/wav", &["wav"]),
    ("font/otf", &["otf"]),
    ("font/ttf", &["ttf"]),
    ("font/woff", &["woff"]),
    ("font/woff2", &["woff2"]),
    ("image/avif", &["avif"]),
    ("image/bmp", &["bmp"]),
    ("image/gif", &["gif"]),
    ("image/jpeg", &["jpg", "jpeg"]),
    ("image/png", &["png"]),
    ("image/svg+xml", &["svg"]),
    ("image/webp", &["webp"]),
    ("image/x-icon", &["ico"]),
    ("text/css", &["css"]),
    ("text/html", &["htm", "html"]),
    ("text/javascript", &["cjs", "js", "mjs"]),
    ("text/plain", &["idl", "md", "txt"]),
    ("text/vtt", &["vtt"]),
    ("video/mp4", &["m4v", "mp4"]),
    ("video/ogg", &["ogv"]),
    ("video/webm", &["webm"]),
];

/// For a file name's ending, in lower case.
pub fn content_type(ending: &str) -> &'static str {
    TYPES
        .iter()
        .find(|(_, endings)| endings.contains(&ending))
        .map_or(UNKNOWN, |(name, _)| name)
}

/// The type that wptserve gives. It knows fewer endings, and only in lower case.
pub fn wptserve_content_type(ending: &str) -> &'static str {
    match ending {
        "event_stream" => "text/event-stream",
        "manifest" => "text/cache-manifest",
        "wav" => "audio/x-wav",
        "weba" => "audio/webm",
        "xhtm" => "application/xhtml+xml",
        "xpi" => "application/x-xpinstall",
        "cjs" | "ico" | "idl" | "map" | "ogg" | "ogv" | "otf" | "pdf" | "ttf" | "webp" | "woff"
        | "woff2" => UNKNOWN,
        _ => content_type(ending),
    }
}
