//! One variant on one kind of canvas: the parameters that a template sees.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use minijinja::Value;
use minijinja::value::{Enumerator, Object, Tuple};

use super::super::diagnostic::{Diagnostic, Diagnostics, Result};
use super::super::jinja::{self, Engine, Memo, Scope, Slot};
use super::super::source::Span;
use super::super::yaml::{Entry, Map, Node};
use super::macros;
use super::parameters::{self, CanvasType, Kind, PARAMETERS};
use super::variant::Variant;

pub struct Cell {
    pub variant: Arc<Variant>,
    pub canvas_type: CanvasType,
    memo: Memo,
    /// `expected_img` or `img_reference`, once the generator has drawn what it names.
    picture: OnceLock<(&'static str, Value)>,
}

impl Cell {
    pub fn new(variant: &Arc<Variant>, canvas_type: CanvasType) -> Arc<Self> {
        let memo = Memo::new(&variant.engine);
        Arc::new(Self { variant: Arc::clone(variant), canvas_type, memo, picture: OnceLock::new() })
    }

    pub fn scope(self: &Arc<Self>) -> Arc<dyn Scope> {
        Arc::clone(self) as Arc<dyn Scope>
    }

    pub fn set_picture(&self, key: &'static str, url: &str) {
        self.picture.get_or_init(|| (key, Value::from(url)));
    }

    /// A parameter's value, rendered and with its macros expanded.
    pub fn get(self: &Arc<Self>, key: &str) -> Result<Option<Value>> {
        let variant = &self.variant;
        Ok(Some(match key {
            "canvas_type" => {
                jinja::depend_on_own();
                Value::from(self.canvas_type.name())
            }
            "id" => Value::from(variant.id),
            "name" => Value::from(self.name()?),
            "file_name" => Value::from(self.file_name()?),
            "template_type" => Value::from(variant.reference_key.unwrap_or("testharness")),
            "variant_names" => variant.names(None).collect(),
            "file_variant_names" => variant.names(Some(false)).collect(),
            "grid_variant_names" => variant.names(Some(true)).collect(),
            "variant_name" => Value::from(variant.name()),
            "file_variant_name" => Value::from(variant.names(Some(false)).join(".")),
            "grid_variant_name" => Value::from(variant.names(Some(true)).join(".")),
            "variants" | "variants_layout" => return Ok(None),
            "expected_img" | "img_reference" => {
                jinja::depend_on_own();
                match self.picture.get() {
                    Some((drawn, url)) if *drawn == key => url.clone(),
                    _ => return self.written(key),
                }
            }
            _ => return self.written(key),
        }))
    }

    fn written(self: &Arc<Self>, key: &str) -> Result<Option<Value>> {
        let Some(entry) = self.variant.entry(key) else {
            return Ok(parameters::default(key));
        };
        match key {
            "code" | "reference" | "html_reference" | "cairo_reference" => self.script(entry),
            "size" => self.size(entry),
            // Most values are constant, and need no handle on the scope.
            _ if !entry.value.has_jinja() => Ok(entry.value.constant().clone()),
            _ => jinja::value_of(&self.scope(), &entry.key, &entry.value),
        }
        .map(Some)
    }

    /// A parameter as it would be printed, unless it is unset or null.
    pub fn text(self: &Arc<Self>, key: &str) -> Result<Option<Arc<str>>> {
        let Some(value) = self.get(key)?.filter(|value| !value.is_none()) else {
            return Ok(None);
        };
        let print = || jinja::to_text(&value).map(Arc::from);
        let text = value.to_str().map_or_else(print, Ok);
        Ok(Some(text.map_err(|error| jinja::failure_behind(&error, self.variant.span_of(key)))?))
    }

    pub fn name(self: &Arc<Self>) -> Result<String> {
        let Entry { key, value } = self.variant.required("name")?;
        value.expect_str("`name`")?;
        let name = jinja::value_of(&self.scope(), key, value)?;
        Ok([name.as_str().unwrap_or_default(), &self.variant.name_suffix].concat())
    }

    pub fn file_name(self: &Arc<Self>) -> Result<String> {
        Ok(self.name()? + if self.variant.entry("manual").is_some() { "-manual" } else { "" })
    }

    fn size(self: &Arc<Self>, Entry { key, value }: &Entry) -> Result<Value> {
        let Some([width, height]) = value.as_list() else {
            return Err(Diagnostic::error(value.span(), "`size` must be a width and a height")
                .help("write `size: [100, 50]`")
                .into());
        };
        let scope = self.scope();
        Ok(Value::from(Tuple::from([jinja::value_of(&scope, key, width)?, jinja::value_of(&scope, key, height)?])))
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
            match macros::expand(rendered.as_str().unwrap_or_default()) {
                Ok(Cow::Borrowed(_)) => Ok(rendered.clone()),
                Ok(Cow::Owned(expanded)) => Ok(Value::from(expanded)),
                Err(faults) => Err(faults.into_iter().map(|fault| locate_fault(&scope, value, fault)).collect()),
            }
        })
    }

    /// Where a stretch of a parameter's final text was written, through Jinja and the macros.
    pub fn trace(self: &Arc<Self>, key: &str, mut range: Range<usize>) -> Span {
        let Some(entry) = self.variant.entry(key) else {
            return self.variant.definition.span.clone();
        };
        let scope = self.scope();
        if parameters::kind_of(key) == Some(Kind::Script)
            && let Ok(rendered) = jinja::value_of(&scope, &entry.key, &entry.value)
        {
            range = macros::origin(rendered.as_str().unwrap_or_default(), range);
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

    /// Says in which variant a fault came up, and on which canvas if the definition tells them apart.
    pub fn blame(&self, faults: Diagnostics) -> Diagnostics {
        let canvas_type = self.canvas_type.name();
        faults.in_context(match (self.variant.name(), self.memo.is_empty()) {
            (variant, true) if variant.is_empty() => None,
            (variant, false) if variant.is_empty() => Some(format!("for canvas type `{canvas_type}`")),
            (variant, true) => Some(format!("in variant `{variant}`")),
            (variant, false) => Some(format!("in variant `{variant}`, for canvas type `{canvas_type}`")),
        })
    }

    /// The names of all parameters, some of which may be undefined.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        let written = self.variant.layers().flat_map(Map::iter).filter_map(|entry| entry.key.as_str());
        written.chain(PARAMETERS.iter().map(|parameter| parameter.name)).unique()
    }
}

fn locate_fault(scope: &Arc<dyn Scope>, node: &Node, fault: macros::Fault) -> Diagnostic {
    Diagnostic { help: fault.help, ..Diagnostic::error(&jinja::trace(scope, node, fault.range), fault.message) }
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
        self.get(key).transpose().map(jinja::or_invalid)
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
        write!(f, "<variant {:?} on {}>", self.variant.name(), self.canvas_type.name())
    }
}
