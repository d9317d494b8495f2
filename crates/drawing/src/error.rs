//! What goes wrong in a script, and where.

use std::ops::Range;

use ruff_text_size::TextRange;

/// Longer names are not compared for a suggestion.
const LONGEST_NAME: usize = 64;
/// The most edits that still count as a slip.
const MOST_EDITS: usize = 3;
/// In characters.
const LONGEST_MESSAGE: usize = 400;

/// Why a script could not be drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScriptError {
    /// The bytes of the script that are at fault. Empty when no part of it is.
    pub range: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// A way to mend it, such as a near miss.
    pub help: Option<String>,
    /// Whether the script ran out of steps or memory.
    pub is_limit: bool,
}

/// An error on its way out of the evaluator. Boxed, because every step returns a `Result`.
pub struct Fault(Box<Details>);

struct Details {
    range: Option<TextRange>,
    message: String,
    help: Option<String>,
    is_limit: bool,
}

pub type Result<T, E = Fault> = std::result::Result<T, E>;

/// Returns early with a formatted message.
macro_rules! fail {
    ($($message:tt)*) => { return Err(format!($($message)*).into()) };
}
pub(super) use fail;

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            range: None,
            message: message.into(),
            help: None,
            is_limit: false,
        }))
    }

    pub fn limit(message: String) -> Self {
        let mut fault = Self::new(message);
        fault.0.is_limit = true;
        fault
    }

    /// Locates the fault, unless an inner expression already has.
    pub fn at(mut self, range: TextRange) -> Self {
        self.locate(range);
        self
    }

    pub fn locate(&mut self, range: TextRange) {
        self.0.range.get_or_insert(range);
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Suggests the candidate nearest to `name`, if any is near enough to be a slip.
    pub fn suggest(self, name: &str, candidates: &[&str]) -> Self {
        if name.len() > LONGEST_NAME {
            return self;
        }
        // Unlike `diagnostic::nearest`, this ignores underscores, so that canvas's `moveTo` finds `move_to`.
        let fold = |word: &str| word.to_lowercase().replace('_', "");
        let folded = fold(name);
        let nearest = candidates
            .iter()
            .filter(|candidate| **candidate != name && candidate.len() <= LONGEST_NAME)
            .map(|candidate| (strsim::osa_distance(&folded, &fold(candidate)), candidate))
            .min();
        match nearest {
            Some((distance, candidate)) if distance <= (folded.len() / 3).min(MOST_EDITS) => {
                self.help(format!("did you mean `{candidate}`?"))
            }
            _ => self,
        }
    }

    pub fn into_script_error(self, script: &str) -> ScriptError {
        let Details {
            range,
            mut message,
            help,
            is_limit,
        } = *self.0;
        // Messages quote values, which can be megabytes long.
        if let Some((end, _)) = message.char_indices().nth(LONGEST_MESSAGE) {
            message.replace_range(end.., "…");
        }
        let range = range.unwrap_or_default();
        let range = script.floor_char_boundary(range.start().into())
            ..script.ceil_char_boundary(range.end().into());
        ScriptError {
            range,
            message,
            help,
            is_limit,
        }
    }
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Self::new(message)
    }
}

impl From<cairo::Error> for Fault {
    fn from(error: cairo::Error) -> Self {
        Self::new(match error {
            cairo::Error::InvalidRestore => "`restore` has no matching `save`".to_owned(),
            cairo::Error::InvalidPopGroup => "there is no `push_group` to pop".to_owned(),
            cairo::Error::NoCurrentPoint => "the path has no current point".to_owned(),
            cairo::Error::InvalidMatrix => "the matrix cannot be inverted".to_owned(),
            cairo::Error::InvalidDash => "dashes must not be negative, nor all zero".to_owned(),
            other => format!("Cairo refused the call: {other}"),
        })
    }
}
