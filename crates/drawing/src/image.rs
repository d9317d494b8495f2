//! Finished pictures: PNG, comparison and grids.

use std::io::Cursor;

use cairo::{Context, Format, ImageSurface, Operator};
use png::{ColorType, Decoder, DecodingError, Transformations};

use crate::fonts::FontUse;

const MAX_SIDE: u64 = 16_384;
const MAX_PIXELS: u64 = 32 << 20;
const NO_OFFSET: (f64, f64) = (0.0, 0.0);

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
    /// That of the surface it was drawn on. Only [`Image::grid`] heeds it.
    device_offset: (f64, f64),
    font_use: FontUse,
}

impl Image {
    pub(super) fn from_surface(surface: &ImageSurface, font_use: FontUse) -> Result<Self, String> {
        let device_offset = surface.device_offset();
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
            device_offset,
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

    /// Whether the script left a device offset on its surface.
    pub fn has_device_offset(&self) -> bool {
        self.device_offset != NO_OFFSET
    }

    /// Lays out cells of one size row by row. The result is `columns` cells wide, however few
    /// cells there are. A cell's device offset moves it, even over its neighbours, as in WPT's generator.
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

        let pixels = if cells.iter().any(|cell| cell.has_device_offset()) {
            paint_cells(cells, columns, width as i32, height as i32)
                .map_err(|error| error.to_string())?
        } else {
            copy_cells(cells, columns)
        };
        let font_use = cells
            .iter()
            .map(|cell| cell.font_use)
            .fold(FontUse::NoText, FontUse::max);
        Ok(Image {
            width: width as u32,
            height: height as u32,
            pixels,
            device_offset: NO_OFFSET,
            font_use,
        })
    }

    fn to_surface(&self) -> Result<ImageSurface, cairo::Error> {
        let (width, height) = (self.width as i32, self.height as i32);
        ImageSurface::create_for_data(
            self.pixels.clone(),
            Format::ARgb32,
            width,
            height,
            width * 4,
        )
    }

    /// Encodes the image with Cairo, so the bytes are those that pycairo writes.
    pub fn to_png(&self) -> Result<Vec<u8>, String> {
        let mut png = Vec::new();
        self.to_surface()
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
            device_offset: NO_OFFSET,
            font_use: FontUse::NoText,
        })
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Image({}×{})", self.width, self.height)
    }
}

/// The pixels of a grid whose cells each stay in their place.
fn copy_cells(cells: &[&Image], columns: usize) -> Vec<u8> {
    let first = cells[0];
    let cell_stride = first.width as usize * 4;
    let mut pixels = Vec::with_capacity(first.pixels.len() * cells.len().next_multiple_of(columns));
    for row in cells.chunks(columns) {
        for y in 0..first.height as usize {
            for cell in row {
                pixels.extend_from_slice(&cell.pixels[y * cell_stride..][..cell_stride]);
            }
            pixels.resize(pixels.len() + (columns - row.len()) * cell_stride, 0);
        }
    }
    pixels
}

/// The pixels of a grid in which Cairo moves each cell by its device offset.
fn paint_cells(
    cells: &[&Image],
    columns: usize,
    width: i32,
    height: i32,
) -> Result<Vec<u8>, cairo::BorrowError> {
    let grid = ImageSurface::create(Format::ARgb32, width, height)?;
    let context = Context::new(&grid)?;
    for (index, cell) in cells.iter().enumerate() {
        let surface = cell.to_surface()?;
        surface.set_device_offset(cell.device_offset.0, cell.device_offset.1);
        let x = (index % columns) as f64 * f64::from(cell.width);
        let y = (index / columns) as f64 * f64::from(cell.height);
        context.set_source_surface(&surface, x, y)?;
        context.paint()?;
    }
    let mut pixels = Vec::new();
    grid.with_data(|data| pixels = data.to_vec())?;
    Ok(pixels)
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
    let (x, y) = surface.device_offset();
    context.set_source_surface(surface, x, y)?;
    context.paint()?;
    converted.set_device_offset(x, y);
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
