//! The bytes of an output file.

use std::ops::Deref;
use std::sync::{Arc, Mutex, OnceLock};

use super::drawing::Image;
use super::jinja::lock;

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
    /// The last file found to hold these pixels. Many files share one image.
    recognized: Mutex<Vec<u8>>,
}

impl Content {
    pub fn of_image(image: Image) -> Self {
        Self::Pixels(Arc::new(Pixels { image, png: OnceLock::new(), recognized: Mutex::default() }))
    }

    pub fn shared(&self) -> &Arc<[u8]> {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Pixels(pixels) => pixels.png.get_or_init(|| {
                pixels.image.to_png().expect("an image within the size limit fails only for lack of memory").into()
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

    /// Whether `file` has these bytes, or for an image not yet encoded, these pixels.
    pub fn is_in(&self, file: &[u8]) -> bool {
        match self {
            Self::Bytes(bytes) => **bytes == *file,
            Self::Pixels(pixels) if !file.is_empty() && *lock(&pixels.recognized) == file => true,
            Self::Pixels(pixels) => {
                let is_same = Image::from_png(file).is_ok_and(|image| image.same_pixels(&pixels.image));
                if is_same {
                    file.clone_into(&mut lock(&pixels.recognized));
                }
                is_same
            }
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
