//! Definitions with parameters and variants, for the suites that have them.
//!
//! A [`Definition`] is one entry of a YAML file. A [`Variant`] is one choice from each of its dimensions,
//! and an [`Expansion`] gives them all. A [`Cell`] is a variant on one [`Target`], and is what a template sees.

mod agreement;
mod anchors;
mod cell;
mod dimensions;
pub mod enabled;
mod expansion;
pub mod lets;
mod parsed;
pub mod schema;
mod variant;
mod vocabulary;

pub use crate::definition::agreement::{agreed, distinct};
pub use crate::definition::anchors::holds_used_anchor;
pub use crate::definition::cell::{Cell, Target};
pub use crate::definition::dimensions::Dimension;
pub use crate::definition::expansion::{Choice, Expansion, index_name};
pub use crate::definition::parsed::{Definition, Values};
pub use crate::definition::variant::{Binding, Variant};
pub use crate::definition::vocabulary::{Kind, Order, Parameter, TEST_TYPES, Vocabulary};
