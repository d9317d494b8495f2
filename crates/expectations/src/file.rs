//! Metadata files as they are on the disk, with their line ends and byte-order mark.

use std::fs;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::WalkDir;
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::files::{slashed, walk_error};
use wptsmith_core::source::{Source, Span, display_path};

use crate::keys;
use crate::syntax::{self, Document};

pub const BYTE_ORDER_MARK: &str = "\u{FEFF}";
pub const FOLDER_FILE: &str = "__dir__.ini";

/// The folder that holds the metadata. Paths in it are relative and use `/`.
pub struct Folder {
    pub path: PathBuf,
    shown: PathBuf,
}

pub struct File {
    /// The text after the byte-order mark.
    pub source: Arc<Source>,
    has_byte_order_mark: bool,
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            shown: display_path(path).into(),
        }
    }

    /// Fails unless the folder can be read. `content` says what it is for.
    pub fn require(&self, content: &str) -> Result<()> {
        let action = format!("read the {content} folder");
        fs::read_dir(&self.path).map_err(|error| Diagnostic::io(&action, &self.path, &error))?;
        Ok(())
    }

    pub fn shown(&self, name: &str) -> String {
        self.shown.join(name).display().to_string()
    }

    pub fn read(&self, name: &str) -> Result<Option<File>> {
        let path = self.path.join(name);
        match fs::read(&path) {
            Ok(bytes) => File::decode(self.shown(name), bytes).map(Some),
            Err(error) if is_absence(&error) => Ok(None),
            Err(error) => Err(Diagnostic::io("read", &path, &error).into()),
        }
    }

    /// The `__dir__.ini` files that apply to a file, the nearest first.
    pub fn defaults_for(&self, name: &str) -> Result<Vec<File>> {
        folders_above(name)
            .filter_map(|folder| self.read(&format!("{folder}{FOLDER_FILE}")).transpose())
            .collect()
    }

    /// Every `.ini` file that is not hidden, in no order.
    pub fn names(&self) -> Result<Vec<String>> {
        let walk = WalkDir::new(&self.path)
            .follow_links(true)
            .min_depth(1)
            .into_iter();

        let mut names = Vec::new();
        for entry in walk.filter_entry(|entry| !is_hidden(entry.path())) {
            match entry {
                Ok(entry)
                    if entry.file_type().is_file()
                        && entry.file_name().as_encoded_bytes().ends_with(b".ini") =>
                {
                    let relative = entry
                        .path()
                        .strip_prefix(&self.path)
                        .unwrap_or(entry.path());
                    names.push(slashed(relative));
                }
                Err(error) if !error.path().is_some_and(is_hidden) => {
                    return Err(walk_error(error, &self.path).into());
                }
                _ => {}
            }
        }
        Ok(names)
    }
}

/// For `a/b/t.html.ini`: `a/b/`, `a/` and the empty name.
pub fn folders_above(name: &str) -> impl Iterator<Item = &str> {
    let slashes = name.rmatch_indices('/');
    slashes.map(|(slash, _)| &name[..=slash]).chain([""])
}

fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn is_absence(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename
    )
}

impl File {
    pub fn new(name: String, mut text: String) -> Self {
        let has_byte_order_mark = text.starts_with(BYTE_ORDER_MARK);
        if has_byte_order_mark {
            text.remove(0);
        }
        Self {
            source: Source::new(name, text),
            has_byte_order_mark,
        }
    }

    fn decode(name: String, bytes: Vec<u8>) -> Result<Self> {
        match String::from_utf8(bytes) {
            Ok(text) => Ok(Self::new(name, text)),
            Err(error) => {
                let at = error.utf8_error().valid_up_to();
                let source = Source::new(name, String::from_utf8_lossy(error.as_bytes()));
                Err(Diagnostic::error(&source.span(at..at), "the file is not UTF-8 text").into())
            }
        }
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        self.source.span(range)
    }

    /// The span from an offset to the end of its line.
    pub fn line_from(&self, at: usize) -> Span {
        let rest_of_line = self.text()[at..].lines().next().unwrap_or_default();
        self.span(at..at + rest_of_line.trim_end().len())
    }

    /// What stands on the disk before [`File::text`].
    pub fn byte_order_mark(&self) -> &'static str {
        if self.has_byte_order_mark {
            BYTE_ORDER_MARK
        } else {
            ""
        }
    }

    /// The tree, if the syntax and the values of the known keys are sound.
    pub fn parse(&self) -> Result<Document<'_>> {
        let document = syntax::parse(self.text())
            .map_err(|fault| Diagnostic::error(&self.span(fault.at..fault.at), fault.message))?;
        let mut errors = Diagnostics::default();
        keys::validate(self, &document.root, &mut errors);
        errors.or(document)
    }
}
