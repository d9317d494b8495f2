//! Asking a reftest or a reference what its screenshot cannot tell.

use std::collections::BTreeSet;
use std::time::Instant;

use itertools::Itertools;
use serde_json::{Value, json};
use wptsmith_browser::launch::{Fault, Tab};

use crate::page_call;

const SCRIPT: &str = include_str!("inspect.js");
/// Each takes two screenshots.
const MOST_SCREENS: usize = 4;

/// The answer of `inspect.js`.
pub struct Inspection {
    pub dropped: Vec<String>,
    pub reached: Vec<usize>,
    pub missing: Vec<String>,
    /// How far the page scrolls to the right and down.
    pub scroll: [u32; 2],
    screen: [u32; 2],
}

impl Inspection {
    pub fn of(
        tab: &mut dyn Tab,
        declarations: &BTreeSet<String>,
        deadline: Instant,
    ) -> Result<Self, Fault> {
        let options = json!({ "declarations": declarations });
        let answer = tab.evaluate(&page_call(SCRIPT, "wptsmithInspect", &options), deadline)?;
        let mut answer: Value =
            serde_json::from_str(&answer).map_err(|error| Fault::Refusal(error.to_string()))?;
        let mut field = |key: &str| answer.get_mut(key).map(Value::take).unwrap_or_default();
        Ok(Self {
            dropped: serde_json::from_value(field("dropped")).unwrap_or_default(),
            reached: serde_json::from_value(field("reached")).unwrap_or_default(),
            missing: serde_json::from_value(field("missing")).unwrap_or_default(),
            scroll: serde_json::from_value(field("scroll")).unwrap_or_default(),
            screen: serde_json::from_value(field("screen")).unwrap_or_default(),
        })
    }

    /// The left and top of the screens that follow the first.
    pub fn further_screens(&self) -> Vec<[u32; 2]> {
        let stops = |axis: usize| {
            let (most, step) = (self.scroll[axis], self.screen[axis].max(1));
            (0..most).step_by(step as usize).chain([most])
        };
        let places = stops(0).cartesian_product(stops(1)).map(<[u32; 2]>::from);
        places.skip(1).take(MOST_SCREENS).collect()
    }
}

pub fn screenshot_at(
    tab: &mut dyn Tab,
    place: [u32; 2],
    deadline: Instant,
) -> Result<Vec<u8>, Fault> {
    tab.evaluate(
        &page_call(SCRIPT, "wptsmithScroll", &json!(place)),
        deadline,
    )?;
    tab.screenshot(deadline)
}
