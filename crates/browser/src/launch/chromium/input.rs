//! WebDriver's input actions as commands of the DevTools protocol.

use std::collections::BTreeMap;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::launch::keys::{ALT, CONTROL, Key, META, SHIFT};
use crate::launch::{Fault, HEIGHT, WIDTH, text_of};

/// By WebDriver's number: each button's name, and its bit in `buttons`.
const BUTTONS: [(&str, u8); 5] = [
    ("left", 1),
    ("middle", 4),
    ("right", 2),
    ("back", 8),
    ("forward", 16),
];
const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(500);
const DEFAULT_PRESSURE: f64 = 0.5;

/// Sends a command and waits for its answer.
pub type Send<'a> = &'a dyn Fn(&str, Value) -> Result<Value, Fault>;

/// What is held down, and where the pointers are.
#[derive(Default)]
pub struct Input {
    keys: Vec<String>,
    pointers: BTreeMap<String, Pointer>,
}

#[derive(Default)]
struct Pointer {
    /// `mouse`, `pen` or `touch`.
    kind: String,
    number: usize,
    position: (f64, f64),
    buttons: u8,
    /// The latest press: when it was, and its button.
    pressed: Option<(Instant, usize)>,
    clicks: u32,
}

impl Input {
    /// Each tick takes one action from every source, and lasts as long as the longest of them.
    pub fn perform(
        &mut self,
        sources: &[Value],
        send: Send<'_>,
        deadline: Instant,
    ) -> Result<(), Fault> {
        for tick in 0.. {
            let actions: Vec<_> = sources
                .iter()
                .filter_map(|source| Some((source, source["actions"].get(tick)?)))
                .collect();
            if actions.is_empty() {
                break;
            }
            let mut milliseconds = 0;
            for (source, action) in actions {
                self.dispatch(source, action, send)?;
                milliseconds = milliseconds.max(action["duration"].as_u64().unwrap_or_default());
            }
            let left = deadline.saturating_duration_since(Instant::now());
            thread::sleep(Duration::from_millis(milliseconds).min(left));
        }
        Ok(())
    }

    pub fn release(&mut self, send: Send<'_>) -> Result<(), Fault> {
        while let Some(value) = self.keys.last().cloned() {
            self.key(&value, false, send)?;
        }
        for mut pointer in std::mem::take(&mut self.pointers).into_values() {
            for button in 0..BUTTONS.len() {
                pointer.act(&json!({ "type": "pointerUp", "button": button }), 0, send)?;
            }
        }
        Ok(())
    }

    fn modifiers(&self) -> u8 {
        let bits = self
            .keys
            .iter()
            .map(|value| Key::of(value, false).modifier());
        bits.fold(0, |all, bit| all | bit)
    }

    fn dispatch(&mut self, source: &Value, action: &Value, send: Send<'_>) -> Result<(), Fault> {
        let modifiers = self.modifiers();
        match action["type"].as_str().unwrap_or_default() {
            "pause" => Ok(()),
            "keyDown" => self.key(&text_of(&action["value"]), true, send),
            "keyUp" => self.key(&text_of(&action["value"]), false, send),
            "scroll" => {
                let (x, y) = target(action, (0.0, 0.0))?;
                let event = json!({
                    "type": "mouseWheel", "x": x, "y": y, "modifiers": modifiers,
                    "deltaX": action["deltaX"], "deltaY": action["deltaY"],
                });
                send("Input.dispatchMouseEvent", event).map(drop)
            }
            _ => {
                let number = self.pointers.len();
                let kind = source["parameters"]["pointerType"].as_str();
                let new = || Pointer {
                    kind: kind.unwrap_or("mouse").into(),
                    number,
                    ..Pointer::default()
                };
                let pointer = self.pointers.entry(source["id"].to_string());
                pointer.or_insert_with(new).act(action, modifiers, send)
            }
        }
    }

    fn key(&mut self, value: &str, is_down: bool, send: Send<'_>) -> Result<(), Fault> {
        let was_down = self.keys.iter().any(|held| held == value);
        self.keys.retain(|held| held != value);
        if is_down {
            self.keys.push(value.into());
        } else if !was_down {
            return Ok(());
        }
        let modifiers = self.modifiers();
        let key = Key::of(value, modifiers & SHIFT != 0);
        let is_typing = is_down && modifiers & (ALT | CONTROL | META) == 0;
        let text = if is_typing { key.text() } else { "" };
        let event = json!({
            "type": if is_down { "keyDown" } else { "keyUp" },
            "key": key.key, "code": key.code, "windowsVirtualKeyCode": key.key_code,
            "text": text, "unmodifiedText": text, "modifiers": modifiers, "autoRepeat": is_down && was_down,
            "location": key.location(), "isKeypad": key.code.starts_with("Numpad"),
        });
        send("Input.dispatchKeyEvent", event).map(drop)
    }
}

impl Pointer {
    fn act(&mut self, action: &Value, modifiers: u8, send: Send<'_>) -> Result<(), Fault> {
        let number = action["button"].as_u64().unwrap_or_default() as usize;
        let Some(&(mut button, bit)) = BUTTONS.get(number) else {
            return Err(Fault::Unsupported(format!(
                "needs the mouse button {number}"
            )));
        };
        let is_down = self.buttons & bit != 0;
        let mut clicks = 0;
        let (mouse_type, touch_type) = match action["type"].as_str().unwrap_or_default() {
            "pointerMove" => {
                let position = target(action, self.position)?;
                if position != self.position {
                    self.pressed = None;
                }
                self.position = position;
                let held = BUTTONS.iter().find(|(_, bit)| self.buttons & bit != 0);
                button = held.map_or("none", |(name, _)| name);
                ("mouseMoved", "touchMove")
            }
            "pointerDown" if !is_down => {
                let repeats = |(at, last): (Instant, usize)| {
                    last == number && at.elapsed() < DOUBLE_CLICK_TIME
                };
                self.clicks = if self.pressed.is_some_and(repeats) {
                    self.clicks + 1
                } else {
                    1
                };
                self.pressed = Some((Instant::now(), number));
                self.buttons |= bit;
                clicks = self.clicks;
                ("mousePressed", "touchStart")
            }
            "pointerUp" if is_down => {
                self.buttons &= !bit;
                clicks = self.clicks;
                ("mouseReleased", "touchEnd")
            }
            "pointerDown" | "pointerUp" => return Ok(()),
            other => {
                return Err(Fault::Unsupported(format!(
                    "needs the input action `{other}`"
                )));
            }
        };
        let mut point = self.point(action);
        if self.kind != "touch" {
            point["type"] = mouse_type.into();
            point["pointerType"] = self.kind.as_str().into();
            point["button"] = button.into();
            point["buttons"] = self.buttons.into();
            point["clickCount"] = clicks.into();
            point["modifiers"] = modifiers.into();
            send("Input.dispatchMouseEvent", point)?;
        } else if touch_type != "touchMove" || self.buttons != 0 {
            point["id"] = self.number.into();
            point["radiusX"] = (action["width"].as_f64().unwrap_or(1.0) / 2.0).into();
            point["radiusY"] = (action["height"].as_f64().unwrap_or(1.0) / 2.0).into();
            let event =
                json!({ "type": touch_type, "touchPoints": [point], "modifiers": modifiers });
            send("Input.dispatchTouchEvent", event)?;
        }
        Ok(())
    }

    /// What mouse events and touch points have in common.
    fn point(&self, action: &Value) -> Value {
        let usual_pressure = if self.buttons == 0 {
            0.0
        } else {
            DEFAULT_PRESSURE
        };
        let force = action["pressure"].as_f64().unwrap_or(usual_pressure);
        let mut point = json!({ "x": self.position.0, "y": self.position.1, "force": force });
        for name in ["tangentialPressure", "tiltX", "tiltY", "twist"] {
            if action[name].is_number() {
                point[name] = action[name].clone();
            }
        }
        point
    }
}

/// Where in the viewport an action goes.
fn target(action: &Value, pointer: (f64, f64)) -> Result<(f64, f64), Fault> {
    let from = if action["origin"] == "pointer" {
        pointer
    } else {
        (0.0, 0.0)
    };
    let x = from.0 + action["x"].as_f64().unwrap_or_default();
    let y = from.1 + action["y"].as_f64().unwrap_or_default();
    if (0.0..=WIDTH.into()).contains(&x) && (0.0..=HEIGHT.into()).contains(&y) {
        Ok((x, y))
    } else {
        Err(Fault::Refusal("move target out of bounds".into()))
    }
}
