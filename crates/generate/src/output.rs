//! One file of a plan: its path, its bytes, and the definition that gave it.

use std::sync::Arc;

use wptsmith_core::source::Span;
use wptsmith_drawing::FontUse;

use crate::content::Content;
use crate::definition::Target;
use crate::suite::Suite;

#[derive(Clone)]
pub struct Output {
    /// Relative to the output root, with `/` between its parts.
    pub path: String,
    pub bytes: Content,
    pub role: Role,
    pub origin: Origin,
}

impl Output {
    pub fn is_page(&self) -> bool {
        matches!(self.role, Role::Test | Role::Reference)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Test,
    Reference,
    Image {
        font_use: FontUse,
    },
    /// Copied as it is.
    Resource,
    /// Generated, but neither a test nor a reference.
    Support,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Test => "test",
            Self::Reference => "reference",
            Self::Image { .. } => "image",
            Self::Resource => "resource",
            Self::Support => "support",
        }
    }
}

#[derive(Clone)]
pub struct Origin {
    pub suite: Suite,
    pub definition: Span,
    /// The test's file name without its ending.
    pub test: Arc<str>,
    /// The names of its `multi_files` variants, joined by dots.
    pub variant: Arc<str>,
    pub target: Option<&'static Target>,
    pub template: Option<String>,
}

impl Origin {
    /// The definition's name as the YAML has it, on one line and without quotes or the mark of a block.
    pub fn written_name(&self) -> String {
        let text = self.definition.text();
        let lines = text.lines().skip(usize::from(text.starts_with(['>', '|'])));
        let name: Vec<&str> = lines.map(str::trim).collect();
        name.join(" ").trim().trim_matches(['"', '\'']).to_owned()
    }
}
