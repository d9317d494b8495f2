//! Whether a reftest shows anything besides its labels.

use std::time::Instant;

use serde_json::json;
use wptsmith_browser::launch::{Fault, Tab};
use wptsmith_drawing::Image;

use crate::page_call;

const BYTES_PER_PIXEL: usize = 4;
/// Each byte of a white pixel, which is the colour of an empty page.
const WHITE: u8 = u8::MAX;

/// Left, top, right and bottom, in pixels.
type Edges = [usize; 4];

/// Looks at the page in `tab`, whose screenshot is `png`.
pub fn is_blank(
    tab: &mut dyn Tab,
    png: &[u8],
    has_labels: bool,
    deadline: Instant,
) -> Result<bool, Fault> {
    if !has_labels {
        return is_white_outside(png, &[]);
    }
    if !is_white_outside(png, &labels(tab, false, deadline)?)? {
        return Ok(false);
    }
    // Content may lie close to a label. Few tests get this far, so a second screenshot costs little.
    labels(tab, true, deadline)?;
    is_white_outside(&tab.screenshot(deadline)?, &[])
}

fn labels(tab: &mut dyn Tab, hides: bool, deadline: Instant) -> Result<Vec<Edges>, Fault> {
    let options = json!({ "hides": hides });
    let call = page_call(include_str!("blank.js"), "wptsmithLabels", &options);
    Ok(serde_json::from_str(&tab.evaluate(&call, deadline)?).unwrap_or_default())
}

fn is_white_outside(png: &[u8], boxes: &[Edges]) -> Result<bool, Fault> {
    let image = Image::from_png(png).map_err(Fault::Refusal)?;
    let width = image.width().max(1) as usize;
    let white_row = vec![WHITE; width * BYTES_PER_PIXEL];
    for (y, row) in image.raw().chunks(white_row.len()).enumerate() {
        let mut row = row.to_vec();
        for &[left, top, right, bottom] in boxes {
            let right = right.min(width);
            if (top..bottom).contains(&y) && left < right {
                let covered = left * BYTES_PER_PIXEL..right * BYTES_PER_PIXEL;
                row[covered.clone()].copy_from_slice(&white_row[covered]);
            }
        }
        if row != white_row {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_faint_pixel_counts_unless_a_box_covers_it() {
        let mut rgba = vec![WHITE; 3 * 2 * BYTES_PER_PIXEL];
        rgba[4 * BYTES_PER_PIXEL] = WHITE - 1;
        let png = Image::from_rgba(3, 2, rgba).unwrap().to_png().unwrap();
        let is_white = |boxes: &[Edges]| is_white_outside(&png, boxes).unwrap();
        assert!(!is_white(&[]));
        assert!(!is_white(&[[0, 0, 1, 2], [2, 0, 9, 9], [0, 0, 3, 1]]));
        assert!(is_white(&[[1, 1, 2, 2]]));
    }
}
