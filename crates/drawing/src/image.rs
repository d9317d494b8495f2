//! Finished pictures: PNG, comparison and grids.

use std::io::Cursor;

use cairo::{Context, Format, ImageSurface, Operator};
use png::{ColorType, Decoder, DecodingError, Transformations};

use crate::fonts::FontUse;

const MAX_SIDE: u64 = 16_384;
const MAX_PIXELS: u64 = 32 << 20;

/// Checks that an image of this size may be made.
pub fn check_size(width: u64, height: u64) -> Result<(), String> {
    if width == 0 || height == 0 {
        return Err(format!(
            "a {width}×{height} image is below the limit of 1 pixel a side"
        ));
    }
    if width > MAX_SIDE || height > MAX_SIDE || width * height > MAX_PIXELS {
        return Err(format!(
            "a {width}×{height} image passes the limit of {MAX_SIDE} pixels a side and {MAX_PIXELS} in all"
        ));
    }
    Ok(())
}

/// A picture. Unlike a Cairo surface, it can be shared between threads.
#[derive(Clone)]
pub struct Image {
    width: u32,
    height: u32,
    /// Cairo's ARGB32, with no padding: premultiplied, in native byte order.
    pixels: Vec<u8>,
    font_use: FontUse,
}

impl Image {
    pub(super) fn from_surface(surface: &ImageSurface, font_use: FontUse) -> Result<Self, String> {
        if surface.format() != Format::ARgb32 {
            let converted = to_argb32(surface).map_err(|error| error.to_string())?;
            return Self::from_surface(&converted, font_use);
        }
        let mut pixels = Vec::new();
        surface
            .with_data(|data| pixels = data.to_vec())
            .map_err(|error| error.to_string())?;
        let (width, height) = (
            surface.width().unsigned_abs(),
            surface.height().unsigned_abs(),
        );
        Ok(Self {
            width,
            height,
            pixels,
            font_use,
        })
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// How the pixels depend on the machine's fonts.
    pub fn font_use(&self) -> FontUse {
        self.font_use
    }

    /// Lays out cells of one size row by row. The result is `columns` cells wide, however few
    /// cells there are.
    pub fn grid(cells: &[&Image], columns: u32) -> Result<Image, String> {
        let Some(first) = cells.first().filter(|_| columns > 0) else {
            return Err("a grid needs at least one cell and one column".to_owned());
        };
        if cells
            .iter()
            .any(|cell| (cell.width, cell.height) != (first.width, first.height))
        {
            return Err("the cells of a grid must all have one size".to_owned());
        }
        let width = u64::from(first.width) * u64::from(columns);
        let columns = columns as usize;
        let height = u64::from(first.height) * cells.len().div_ceil(columns) as u64;
        check_size(width, height)?;

        let cell_stride = first.width as usize * 4;
        let mut pixels = Vec::with_capacity((width * height * 4) as usize);
        for row in cells.chunks(columns) {
            for y in 0..first.height as usize {
                for cell in row {
                    pixels.extend_from_slice(&cell.pixels[y * cell_stride..][..cell_stride]);
                }
                pixels.resize(pixels.len() + (columns - row.len()) * cell_stride, 0);
            }
        }
        let font_use = cells
            .iter()
            .map(|cell| cell.font_use)
            .fold(FontUse::NoText, FontUse::max);
        Ok(Image {
            width: width as u32,
            height: height as u32,
            pixels,
            font_use,
        })
    }

    /// Encodes the image with Cairo, so the bytes are those that pycairo writes.
    pub fn to_png(&self) -> Result<Vec<u8>, String> {
        let (width, height) = (self.width as i32, self.height as i32);
        let mut png = Vec::new();
        ImageSurface::create_for_data(
            self.pixels.clone(),
            Format::ARgb32,
            width,
            height,
            width * 4,
        )
        .map_err(cairo::IoError::from)
        .and_then(|surface| surface.write_to_png(&mut png))
        .map_err(|error| format!("cannot encode the PNG: {error}"))?;
        Ok(png)
    }

    /// Decodes a PNG of any colour type. The `png` crate does that faster than Cairo.
    pub fn from_png(bytes: &[u8]) -> Result<Image, String> {
        // The size is read first, because the header can ask for any amount of memory.
        let header = bytes
            .strip_prefix(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
            .unwrap_or_default();
        let [width, height, ..] = header.as_chunks::<4>().0 else {
            return Err("this is not a PNG".to_owned());
        };
        let (width, height) = (u32::from_be_bytes(*width), u32::from_be_bytes(*height));
        check_size(width.into(), height.into())?;
        Self::from_rgba(
            width,
            height,
            decode(bytes).map_err(|_| "the PNG is damaged")?,
        )
    }

    /// Whether the two images look the same once saved.
    pub fn same_pixels(&self, other: &Image) -> bool {
        // Some operators leave a channel above its alpha, which a PNG cannot hold.
        let saved = |pixel: &[u8; 4]| premultiply(&unpremultiply(pixel));
        let mut pairs = self
            .pixels
            .as_chunks()
            .0
            .iter()
            .zip(other.pixels.as_chunks().0);
        (self.width, self.height) == (other.width, other.height)
            && (self.pixels == other.pixels || pairs.all(|(a, b)| a == b || saved(a) == saved(b)))
    }

    /// The pixels row by row, as Cairo keeps them: four bytes each, premultiplied.
    #[allow(dead_code, reason = "only the runner uses it")]
    pub fn raw(&self) -> &[u8] {
        &self.pixels
    }

    /// The pixels row by row, as RGBA with straight alpha.
    pub fn rgba(&self) -> Vec<u8> {
        self.pixels
            .as_chunks()
            .0
            .iter()
            .flat_map(unpremultiply)
            .collect()
    }

    /// Makes an image from RGBA with straight alpha.
    pub fn from_rgba(width: u32, height: u32, mut rgba: Vec<u8>) -> Result<Image, String> {
        check_size(width.into(), height.into())?;
        let expected = width as usize * height as usize * 4;
        if rgba.len() != expected {
            return Err(format!(
                "a {width}×{height} image has {expected} bytes, not {}",
                rgba.len()
            ));
        }
        // Most pixels repeat the one before.
        let mut straight = [0; 4];
        let mut premultiplied = [0; 4];
        for pixel in rgba.as_chunks_mut().0 {
            if *pixel != straight {
                straight = *pixel;
                premultiplied = premultiply(pixel);
            }
            *pixel = premultiplied;
        }
        Ok(Image {
            width,
            height,
            pixels: rgba,
            font_use: FontUse::NoText,
        })
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Image({}×{})", self.width, self.height)
    }
}

/// The pixels of a PNG, as RGBA with straight alpha.
fn decode(png: &[u8]) -> Result<Vec<u8>, DecodingError> {
    let mut decoder = Decoder::new(Cursor::new(png));
    decoder.set_transformations(Transformations::ALPHA | Transformations::STRIP_16);
    let mut reader = decoder.read_info()?;
    let mut pixels = vec![
        0;
        reader
            .output_buffer_size()
            .ok_or(DecodingError::LimitsExceeded)?
    ];
    Ok(match reader.next_frame(&mut pixels)?.color_type {
        ColorType::Rgba => pixels,
        _ => pixels
            .as_chunks()
            .0
            .iter()
            .flat_map(|&[grey, alpha]| [grey, grey, grey, alpha])
            .collect(),
    })
}

fn to_argb32(surface: &ImageSurface) -> Result<ImageSurface, cairo::Error> {
    let converted = ImageSurface::create(Format::ARgb32, surface.width(), surface.height())?;
    let context = Context::new(&converted)?;
    context.set_operator(Operator::Source);
    context.set_source_surface(surface, 0.0, 0.0)?;
    context.paint()?;
    Ok(converted)
}

/// Rounds, and wraps, as Cairo's PNG writer does.
fn unpremultiply(pixel: &[u8; 4]) -> [u8; 4] {
    let [alpha, red, green, blue] = u32::from_ne_bytes(*pixel).to_be_bytes();
    if alpha == 0 {
        return [0; 4];
    }
    let divisor = u32::from(alpha);
    let straight = |channel: u8| ((u32::from(channel) * 255 + divisor / 2) / divisor) as u8;
    [straight(red), straight(green), straight(blue), alpha]
}

fn premultiply(&[red, green, blue, alpha]: &[u8; 4]) -> [u8; 4] {
    let scaled = |channel: u8| ((u16::from(channel) * u16::from(alpha) + 127) / 255) as u8;
    u32::from_be_bytes([alpha, scaled(red), scaled(green), scaled(blue)]).to_ne_bytes()
}
