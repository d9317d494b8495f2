//! How two versions of an image differ.

use wptsmith_drawing::Image;

const CHANGED: [u8; 4] = [0xE0, 0x00, 0x7A, 0xFF];

/// Three PNGs.
pub struct Pictures {
    pub before: Vec<u8>,
    pub after: Vec<u8>,
    /// The changed pixels, on a faded copy of the new image.
    pub difference: Vec<u8>,
}

/// Words for the change, and its pictures. Both files must be PNGs.
pub fn compare(before: &[u8], after: &[u8]) -> Option<(String, Pictures)> {
    let (old, new) = (Image::from_png(before).ok()?, Image::from_png(after).ok()?);
    let (old_pixels, new_pixels) = (old.rgba(), new.rgba());
    let pixel = |image: &Image, rgba: &[u8], x: u32, y: u32| {
        (x < image.width() && y < image.height())
            .then(|| rgba.as_chunks::<4>().0[(y * image.width() + x) as usize])
    };
    let (width, height) = (old.width().max(new.width()), old.height().max(new.height()));
    wptsmith_drawing::check_size(width.into(), height.into()).ok()?;
    let (mut total, mut changed, mut greatest) = (0_u64, 0_u64, 0);
    let mut marked = Vec::new();
    for (y, x) in itertools::iproduct!(0..height, 0..width) {
        let (was, is) = (
            pixel(&old, &old_pixels, x, y),
            pixel(&new, &new_pixels, x, y),
        );
        if was.is_some() || is.is_some() {
            total += 1;
        }
        if was == is {
            marked.extend(is.map_or([0; 4], faded));
            continue;
        }
        changed += 1;
        marked.extend(CHANGED);
        if let Some((was, is)) = was.zip(is) {
            greatest = was
                .iter()
                .zip(is)
                .map(|(a, b)| a.abs_diff(b))
                .fold(greatest, u8::max);
        }
    }
    let mut words = format!("{changed} of {total} pixels changed");
    if greatest > 0 {
        words += &format!(", by up to {greatest} in a channel");
    }
    if (old.width(), old.height()) != (new.width(), new.height()) {
        words += &format!(
            ", from {}×{} to {}×{}",
            old.width(),
            old.height(),
            new.width(),
            new.height()
        );
    }
    let difference = Image::from_rgba(width, height, marked)
        .and_then(|image| image.to_png())
        .ok()?;
    Some((
        words,
        Pictures {
            before: before.to_vec(),
            after: after.to_vec(),
            difference,
        },
    ))
}

fn faded([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    const FADING: u32 = 4;
    let darkness = 255 - (u32::from(red) + u32::from(green) + u32::from(blue)) / 3;
    let grey = (255 - darkness * u32::from(alpha) / (255 * FADING)) as u8;
    [grey, grey, grey, 255]
}
