//! The bytes of an output file.

use std::ops::Deref;
use std::sync::{Arc, Mutex, OnceLock};

use wptsmith_core::threads::lock;
use wptsmith_drawing::Image;

/// Encoding a PNG costs several times as much as decoding one, and an image that is up to date needs
/// only the latter. So an image is encoded when its bytes are first read.
#[derive(Clone)]
pub enum Content {
    Bytes(Arc<[u8]>),
    Pixels(Arc<Pixels>),
}

pub struct Pixels {
    pub image: Image,
    png: OnceLock<Arc<[u8]>>,
    /// Many files share one image, and mostly their bytes too.
    last_compared: Mutex<Option<(Vec<u8>, Likeness)>>,
}

impl Content {
    pub fn of_image(image: Image) -> Self {
        Self::Pixels(Arc::new(Pixels {
            image,
            png: OnceLock::new(),
            last_compared: Mutex::default(),
        }))
    }

    pub fn shared(&self) -> &Arc<[u8]> {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Pixels(pixels) => pixels.png.get_or_init(|| {
                pixels
                    .image
                    .to_png()
                    .expect("an image within the size limit fails only for lack of memory")
                    .into()
            }),
        }
    }

    /// The same for outputs that share their content.
    pub fn id(&self) -> usize {
        match self {
            Self::Bytes(bytes) => Arc::as_ptr(bytes).addr(),
            Self::Pixels(pixels) => Arc::as_ptr(pixels).addr(),
        }
    }

    /// Its length, unless that would take encoding it.
    pub fn known_len(&self) -> Option<usize> {
        match self {
            Self::Bytes(bytes) => Some(bytes.len()),
            Self::Pixels(_) => None,
        }
    }

    /// How the PNG `file` compares with this image.
    pub fn likeness(&self, file: &[u8]) -> Likeness {
        match self {
            Self::Bytes(png) if **png == *file => Likeness::SamePixels,
            Self::Bytes(png) => {
                Image::from_png(png).map_or(Likeness::Other, |image| Likeness::of(&image, file))
            }
            Self::Pixels(pixels) => {
                if let Some((_, likeness)) = lock(&pixels.last_compared)
                    .as_ref()
                    .filter(|(last, _)| last == file)
                {
                    return *likeness;
                }
                let likeness = Likeness::of(&pixels.image, file);
                *lock(&pixels.last_compared) = Some((file.to_vec(), likeness));
                likeness
            }
        }
    }
}

#[derive(Clone, Copy)]
pub enum Likeness {
    SamePixels,
    SameSize,
    Other,
}

impl Likeness {
    fn of(image: &Image, file: &[u8]) -> Self {
        match Image::from_png(file) {
            Ok(other) if other.same_pixels(image) => Self::SamePixels,
            Ok(other) if (other.width(), other.height()) == (image.width(), image.height()) => {
                Self::SameSize
            }
            _ => Self::Other,
        }
    }
}

impl Deref for Content {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.shared()
    }
}

impl From<&[u8]> for Content {
    fn from(bytes: &[u8]) -> Self {
        Self::Bytes(bytes.into())
    }
}
