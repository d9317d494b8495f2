//! Features that a browser hides on a machine without the hardware, driver or system service for them.

/// How the names of such interfaces begin. The first eight are WebGL and its extensions.
const INTERFACES: [&str; 19] = [
    "WebGL",
    "WEBGL_",
    "ANGLE_",
    "EXT_",
    "KHR_",
    "NV_",
    "OES_",
    "OVR_",
    "BarcodeDetector",
    "Bluetooth",
    "GPU",
    "HID",
    "NDEF",
    "Serial",
    "SpeechSynthesisVoice",
    "Touch",
    "USB",
    "WGSL",
    "XR",
];
/// The members of other interfaces that lead to them, as in `navigator.gpu` and `getContext.webgl2_context`.
const ENTRANCES: [&str; 9] = [
    "bluetooth",
    "gpu",
    "hid",
    "serial",
    "usb",
    "webgl2_context",
    "webgl_context",
    "webgpu_context",
    "xr",
];

/// Whether a report that lacks the feature at `path` may only tell of the machine that it came from.
pub fn is_needed_by(path: &str) -> bool {
    let Some(rest) = path.strip_prefix("api.") else {
        return false;
    };
    INTERFACES.iter().any(|start| rest.starts_with(start))
        || rest.split('.').any(|key| ENTRANCES.contains(&key))
}
