//! One variant on one target: the parameters that a template sees.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use minijinja::Value;
use minijinja::value::{Enumerator, Object};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::Span;
use wptsmith_core::yaml::{Entry, Map, Node};
use wptsmith_jinja as jinja;
use wptsmith_jinja::{Engine, Memo, Scope, Slot};

use crate::definition::variant::Variant;
use crate::definition::vocabulary::Vocabulary;
use crate::definition::{enabled, lets};
use crate::macros;

/// One of the settings for which a suite writes each test again, such as a kind of canvas.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Target {
    /// Its place among the suite's targets.
    pub position: usize,
    pub name: &'static str,
    /// What the suite calls its targets.
    pub kind: &'static str,
    /// Whether a test's code runs in a worker.
    pub is_worker: bool,
    /// Whether references run in this setting too.
    pub draws_references: bool,
}

/// Reads a parameter. It gives the values that a suite makes itself, and leaves the rest to [`Cell::common_value`].
pub type Reader = fn(&Arc<Cell>, &str) -> Result<Option<Value>>;

pub struct Cell {
    pub variant: Arc<Variant>,
    pub target: Option<&'static Target>,
    reader: Reader,
    memo: Memo,
    /// A parameter that the suite sets once it is known, such as the URL of a picture that it has drawn.
    late: OnceLock<Box<(&'static str, Value)>>,
}

impl Cell {
    pub fn new(
        variant: &Arc<Variant>,
        target: Option<&'static Target>,
        reader: Reader,
    ) -> Arc<Self> {
        let memo = Memo::new(&variant.engine);
        Arc::new(Self {
            variant: Arc::clone(variant),
            target,
            reader,
            memo,
            late: OnceLock::new(),
        })
    }

    pub fn scope(self: &Arc<Self>) -> Arc<dyn Scope> {
        Arc::clone(self) as Arc<dyn Scope>
    }

    pub fn vocabulary(&self) -> &'static Vocabulary {
        self.variant.definition.vocabulary
    }

    pub fn set_late_value(&self, key: &'static str, value: impl Into<Value>) {
        self.late.get_or_init(|| Box::new((key, value.into())));
    }

    pub fn late_value(&self, key: &str) -> Option<Value> {
        let (name, value) = &**self.late.get()?;
        (*name == key).then(|| value.clone())
    }

    /// A parameter's value, rendered and with its macros expanded.
    pub fn get(self: &Arc<Self>, key: &str) -> Result<Option<Value>> {
        (self.reader)(self, key)
    }

    /// What Jinja sees under a name. From strongest to weakest: bindings, `let`, parameters, data.
    pub fn variable(self: &Arc<Self>, name: &str) -> Result<Option<Value>> {
        let variant = &self.variant;
        if !self.vocabulary().has_expressions {
            return self.get(name);
        }
        let value = if let Some(value) = variant.binding(name) {
            value.clone()
        } else if let Some(entry) = variant.let_entry(name) {
            lets::value(&self.scope(), entry)?
        } else if variant.entry(name).is_none()
            && let Some(value) = variant.definition.data.get(name)
        {
            value.clone()
        } else {
            return self.get(name);
        };
        // Without a value, the engine can say which name it was that had none.
        Ok(Some(value).filter(|value| !value.is_undefined()))
    }

    /// The value of a parameter that means the same in every suite.
    pub fn common_value(self: &Arc<Self>, key: &str) -> Result<Option<Value>> {
        let variant = &self.variant;
        let value = match key {
            "id" => Value::from(variant.id),
            "name" => Value::from(self.name()?),
            "variant_names" => variant.names(None).collect(),
            "file_variant_names" => variant.names(Some(false)).collect(),
            "grid_variant_names" => variant.names(Some(true)).collect(),
            "variant_name" => Value::from(variant.name()),
            "file_variant_name" => Value::from(variant.names(Some(false)).join(".")),
            "grid_variant_name" => Value::from(variant.names(Some(true)).join(".")),
            "variants" | "variants_layout" => return Ok(None),
            _ => return self.written(key),
        };
        Ok(Some(value))
    }

    /// The value of a parameter that the definition sets, or else its default.
    pub fn written(self: &Arc<Self>, key: &str) -> Result<Option<Value>> {
        let vocabulary = self.vocabulary();
        let Some(entry) = self.variant.entry(key) else {
            return Ok((vocabulary.default)(key));
        };
        let value = if vocabulary.scripts.contains(&key) {
            self.script(entry)?
        } else if entry.value.has_jinja() {
            jinja::value_of(&self.scope(), &entry.key, &entry.value)?
        } else {
            // Most values are constant, and need no handle on the scope.
            entry.value.constant().clone()
        };
        Ok(Some(value))
    }

    /// A parameter as it would be printed, unless it is unset or null.
    pub fn text(self: &Arc<Self>, key: &str) -> Result<Option<Arc<str>>> {
        let Some(value) = self.get(key)?.filter(|value| !value.is_none()) else {
            return Ok(None);
        };
        let print = || jinja::to_text(&value).map(Arc::from);
        let text = value.to_str().map_or_else(print, Ok);
        Ok(Some(text.map_err(|error| {
            jinja::failure_behind(&error, self.variant.span_of(key))
        })?))
    }

    pub fn name(self: &Arc<Self>) -> Result<String> {
        let Entry { key, value } = self.variant.required("name")?;
        value.expect_str("`name`")?;
        let name = jinja::value_of(&self.scope(), key, value)?;
        Ok([name.as_str().unwrap_or_default(), &self.variant.name_suffix].concat())
    }

    pub fn is_enabled(self: &Arc<Self>) -> Result<bool> {
        if self.vocabulary().has_expressions
            && let Some(entry) = self.variant.let_entry(enabled::KEY)
        {
            return Ok(lets::value(&self.scope(), entry)?.is_true());
        }
        Ok(self.flag(self.variant.entry(enabled::KEY))?.unwrap_or(true))
    }

    /// Whether an entry such as `enabled` renders to `true`, if there is the entry.
    pub fn flag(self: &Arc<Self>, entry: Option<&Entry>) -> Result<Option<bool>> {
        let read = |entry| enabled::read(&self.scope(), entry, self.vocabulary().has_strict_flags);
        entry.map(read).transpose()
    }

    fn script(self: &Arc<Self>, Entry { key, value }: &Entry) -> Result<Value> {
        if value.is_null() {
            return Ok(Value::from(()));
        }
        if value.as_str().is_none() {
            return Err(value.mismatch(&format!("`{}`", key.written()), "text"));
        }
        let scope = self.scope();
        jinja::memoized(&scope, Slot::Processed(value.id()), key, || {
            let rendered = jinja::value_of(&scope, key, value)?;
            let text = rendered.as_str().unwrap_or_default();
            let kept = self.printed_marks(value, text);
            match macros::expand_around(text, &kept, self.vocabulary().assertions) {
                Ok(Cow::Borrowed(_)) => Ok(rendered.clone()),
                Ok(Cow::Owned(expanded)) => Ok(Value::from(expanded)),
                Err(faults) => Err(faults
                    .into_iter()
                    .map(|fault| locate_fault(&scope, value, fault))
                    .collect()),
            }
        })
    }

    /// Where `text`, which `node` renders to, has a value that only looks like a continuation or a macro.
    fn printed_marks(self: &Arc<Self>, node: &Node, text: &str) -> Vec<usize> {
        let vocabulary = self.vocabulary();
        // A suite without data must give what WPT's own generator gives, which does not tell the two apart.
        if !vocabulary.has_expressions || !node.has_jinja() {
            return Vec::new();
        }
        // A stored file of format 1 may keep its `@assert` statements in data.
        let marks = macros::marks(text, vocabulary.is_format_2);
        if marks.is_empty() {
            return Vec::new();
        }
        let may_be_printed = |Entry { key, value }: &&Entry| match key.written() {
            "variants" => false,
            key if vocabulary.scripts.contains(&key) => {
                value.id() != node.id() && node.written().contains(key)
            }
            _ => true,
        };
        let entries = self.variant.layers().flat_map(Map::iter);
        let parameters: Vec<_> = entries
            .filter(may_be_printed)
            .flat_map(|entry| lets::strings(&entry.value))
            .map(Node::written)
            .collect();
        let bindings = self.variant.bindings.iter().map(|binding| &binding.value);
        let data: Vec<_> = bindings
            .chain(self.variant.definition.data.values())
            .collect();
        jinja::printed_marks(&self.scope(), node, &marks, &parameters, &data)
    }

    /// Where a stretch of a parameter's final text was written, through Jinja and the macros.
    pub fn trace(self: &Arc<Self>, key: &str, mut range: Range<usize>) -> Span {
        let Some(entry) = self.variant.entry(key) else {
            return self.variant.definition.span.clone();
        };
        let scope = self.scope();
        if self.vocabulary().scripts.contains(&key)
            && let Ok(rendered) = jinja::value_of(&scope, &entry.key, &entry.value)
        {
            let text = rendered.as_str().unwrap_or_default();
            let kept = self.printed_marks(&entry.value, text);
            range = macros::origin(text, &kept, range, self.vocabulary().assertions);
        }
        jinja::trace(&scope, &entry.value, range)
    }

    /// Whether all that has been rendered for `earlier` holds for this cell too.
    pub fn repeats(&self, earlier: &Self) -> bool {
        Arc::ptr_eq(&self.variant, &earlier.variant) && earlier.memo.is_empty()
    }

    /// Whether a parameter has failed to render.
    pub fn has_failed(&self) -> bool {
        self.memo.has_failure() || self.variant.memo.has_failure()
    }

    /// Says in which variant a fault came up, and on which target if the definition tells them apart.
    pub fn blame(&self, faults: Diagnostics) -> Diagnostics {
        let mut parts = Vec::new();
        let variant = self.variant.label(None);
        if !variant.is_empty() {
            parts.push(format!("in variant `{variant}`"));
        }
        if let Some(target) = self.target
            && !self.memo.is_empty()
        {
            parts.push(format!("for {} `{}`", target.kind, target.name));
        }
        if parts.is_empty() {
            return faults;
        }
        faults.in_context(Some(parts.join(", ")))
    }

    /// The names of all variables, some of which may be undefined.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        let variant = &self.variant;
        let maps = variant.layers().chain(lets::maps(variant.layers()));
        maps.flat_map(Map::iter)
            .filter_map(|entry| entry.key.as_str())
            .chain(variant.bindings.iter().map(|binding| &*binding.name))
            .chain(variant.definition.data.keys().map(String::as_str))
            .chain(
                self.vocabulary()
                    .parameters
                    .iter()
                    .map(|parameter| parameter.name),
            )
            .unique()
    }
}

fn locate_fault(scope: &Arc<dyn Scope>, node: &Node, fault: macros::Fault) -> Diagnostic {
    Diagnostic {
        span: Some(jinja::trace(scope, node, fault.range)),
        ..*fault.error
    }
}

impl Scope for Cell {
    fn engine(&self) -> &Engine {
        &self.variant.engine
    }

    fn context(self: Arc<Self>) -> Value {
        Value::from_dyn_object(self)
    }

    fn unrendered(&self, name: &str) -> Option<Node> {
        self.variant.entry(name).map(|entry| entry.value.clone())
    }

    fn own_memo(&self) -> &Memo {
        &self.memo
    }

    fn shared_memo(&self) -> &Memo {
        &self.variant.memo
    }
}

impl Object for Cell {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.get_value_by_str(key.as_str()?)
    }

    fn get_value_by_str(self: &Arc<Self>, key: &str) -> Option<Value> {
        self.variable(key).transpose().map(jinja::or_invalid)
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.keys().map(Value::from).collect())
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<variant {:?}", self.variant.name())?;
        if let Some(target) = self.target {
            write!(f, " on {}", target.name)?;
        }
        f.write_str(">")
    }
}
