//! Parameters that are rendered when first read.
//!
//! The engine's callbacks get no handle on their caller, so what is being rendered is kept on a
//! per-thread stack. It serves imports, finds cycles, and carries out errors that Jinja would swallow.

use std::cell::RefCell;
use std::fmt;
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use itertools::Itertools;
use minijinja::value::{Enumerator, Object, ObjectRepr};
use minijinja::{Error, ErrorKind, Value};
use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Kind, Result};
use wptsmith_core::limits::{self, Budget};
use wptsmith_core::threads::lock;
use wptsmith_core::yaml::{Data, Node};

use crate::engine::Engine;

/// A set of parameters. Sibling scopes differ in a few values of their own (see [`depend_on_own`]),
/// and share every rendering that reads none of those.
pub trait Scope: Send + Sync {
    fn engine(&self) -> &Engine;
    /// What templates see.
    fn context(self: Arc<Self>) -> Value;
    /// The node behind a parameter, as written.
    fn unrendered(&self, name: &str) -> Option<Node>;
    fn own_memo(&self) -> &Memo;
    fn shared_memo(&self) -> &Memo;
}

/// Names one memoized result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Rendered(usize),
    /// Made from the rendered text of the same node.
    Processed(usize),
}

/// Results so far, charged to the run's budget while they live.
pub struct Memo {
    results: Mutex<HashMap<Slot, Result<Value>>>,
    budget: Arc<Budget>,
}

impl Memo {
    pub fn new(engine: &Engine) -> Self {
        Self {
            results: Mutex::default(),
            budget: Arc::clone(&engine.budget),
        }
    }

    pub fn is_empty(&self) -> bool {
        lock(&self.results).is_empty()
    }

    pub fn has(&self, slot: Slot) -> bool {
        lock(&self.results).contains_key(&slot)
    }

    pub fn has_failure(&self) -> bool {
        lock(&self.results).values().any(Result::is_err)
    }
}

impl Drop for Memo {
    fn drop(&mut self) {
        self.budget
            .release_bytes(lock(&self.results).values().map(text_bytes).sum());
    }
}

fn text_bytes(result: &Result<Value>) -> usize {
    result
        .as_ref()
        .ok()
        .and_then(Value::as_str)
        .map_or(0, str::len)
}

struct Frame {
    scope: Option<Arc<dyn Scope>>,
    /// The slot being filled, and the key of its parameter. A page has neither.
    parameter: Option<(Slot, Node)>,
    /// An address on the call stack, from which its use is measured.
    stack: usize,
    depends_on_own: bool,
    failure: Option<Diagnostics>,
}

thread_local! {
    static FRAMES: RefCell<Vec<Frame>> = const { RefCell::new(Vec::new()) };
}

/// How much of a thread's stack the open renderings may take before another starts. Each can recurse in macros.
const NESTED_STACK_BYTES: usize = 24 << 20;

fn stack_address() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

fn with_top<T>(action: impl FnOnce(&mut Frame) -> T) -> Option<T> {
    FRAMES.with_borrow_mut(|frames| frames.last_mut().map(action))
}

/// Runs `work` in a new frame, and says whether it read a value that is the scope's own.
fn in_frame<T>(
    scope: Option<Arc<dyn Scope>>,
    parameter: Option<(Slot, Node)>,
    work: impl FnOnce() -> Result<T>,
) -> (Result<T>, bool) {
    let stack = stack_address();
    FRAMES.with_borrow_mut(|frames| {
        frames.push(Frame {
            scope,
            parameter,
            stack,
            depends_on_own: false,
            failure: None,
        })
    });
    let result = work();
    let frame = FRAMES
        .with_borrow_mut(Vec::pop)
        .expect("the frame pushed above");
    (frame.failure.map_or(result, Err), frame.depends_on_own)
}

pub(super) fn for_page<T>(
    scope: Option<Arc<dyn Scope>>,
    work: impl FnOnce() -> Result<T>,
) -> Result<T> {
    in_frame(scope, None, work).0
}

/// Notes that the current rendering has read a value that sibling scopes do not share.
pub fn depend_on_own() {
    with_top(|frame| frame.depends_on_own = true);
}

/// The string parameter that the current rendering would import as `name`.
pub(super) fn importable(name: &str) -> Option<Node> {
    with_top(|frame| frame.scope.clone())??
        .unrendered(name)
        .filter(|node| node.as_str().is_some())
}

/// Hands a result to Jinja. A failure also fails the current rendering, whatever Jinja does with it.
pub fn or_invalid(result: Result<Value>) -> Value {
    result.unwrap_or_else(|failure| {
        with_top(|frame| frame.failure = frame.failure.take().or_else(|| Some(failure.clone())));
        Value::from(Error::from(ErrorKind::InvalidOperation).with_source(failure))
    })
}

/// Fills a slot once for the scope, or once for it and its siblings if `compute` allows that.
pub fn memoized(
    scope: &Arc<dyn Scope>,
    slot: Slot,
    key: &Node,
    compute: impl FnOnce() -> Result<Value>,
) -> Result<Value> {
    if let Some(result) = lock(&scope.shared_memo().results).get(&slot) {
        return result.clone();
    }
    if let Some(result) = lock(&scope.own_memo().results).get(&slot) {
        depend_on_own();
        return result.clone();
    }
    check_nesting(slot, key)?;
    let (result, depends_on_own) =
        in_frame(Some(Arc::clone(scope)), Some((slot, key.clone())), compute);
    let memo = if depends_on_own {
        depend_on_own();
        scope.own_memo()
    } else {
        scope.shared_memo()
    };
    lock(&memo.results).insert(slot, result.clone());
    memo.budget.add_bytes(text_bytes(&result), key.span())?;
    result
}

fn check_nesting(slot: Slot, key: &Node) -> Result<()> {
    FRAMES.with_borrow(|frames| {
        let open = frames.iter().filter_map(|frame| frame.parameter.as_ref());
        let mut cycle = open
            .skip_while(|(other, _)| *other != slot)
            .map(|(_, key)| key.written())
            .dedup()
            .peekable();
        if cycle.peek().is_some() {
            let chain = cycle
                .chain([key.written()])
                .format_with(" → ", |name, f| f(&format_args!("`{name}`")));
            let message = format!("parameters refer to each other in a cycle: {chain}");
            return Err(Diagnostic::error(key.span(), message).into());
        }
        let message = if frames.len() > limits::PARAMETER_DEPTH {
            format!(
                "parameters refer to one another beyond the limit of {} levels",
                limits::PARAMETER_DEPTH
            )
        } else if frames
            .first()
            .is_some_and(|first| first.stack.abs_diff(stack_address()) > NESTED_STACK_BYTES)
        {
            "parameters and macros call one another beyond the limit of the stack".into()
        } else {
            return Ok(());
        };
        Err(too_much(key, message))
    })
}

fn too_much(key: &Node, message: String) -> Diagnostics {
    let error = Diagnostic::error(key.span(), message);
    error.of_kind(Kind::Limit).into()
}

/// The value of `node`, which is the parameter `key` or a part of it.
pub fn value_of(scope: &Arc<dyn Scope>, key: &Node, node: &Node) -> Result<Value> {
    if !node.has_jinja() {
        return Ok(node.constant().clone());
    }
    if node.as_str().is_none() {
        return Ok(Value::from_object(Collection {
            scope: Arc::clone(scope),
            key: key.clone(),
            node: node.clone(),
        }));
    }
    memoized(scope, Slot::Rendered(node.id()), key, || {
        let engine = scope.engine();
        let text = engine.render(
            &engine.library.name_of(node),
            Arc::clone(scope).context(),
            node.span(),
        )?;
        if text.len() > limits::PARAMETER_BYTES {
            let limit = limits::mib(limits::PARAMETER_BYTES);
            let message = format!(
                "`{}` renders to more than the limit of {limit}",
                key.written()
            );
            return Err(too_much(key, message));
        }
        Ok(Value::from(text))
    })
}

/// Whether reading the items of `value` would render them.
pub(super) fn is_rendered_on_demand(value: &Value) -> bool {
    value.downcast_object_ref::<Collection>().is_some()
}

/// A list or map whose items are rendered as they are read.
struct Collection {
    scope: Arc<dyn Scope>,
    key: Node,
    node: Node,
}

impl fmt::Debug for Collection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node.constant().fmt(f)
    }
}

impl Object for Collection {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        if self.node.as_list().is_some() {
            ObjectRepr::Seq
        } else {
            ObjectRepr::Map
        }
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let item = match (self.node.data(), key.as_str()) {
            (Data::List(items), _) => items.get(key.as_usize()?)?,
            (Data::Map(map), Some(key)) => map.get(key)?,
            (Data::Map(map), None) => map.get_by_constant(key)?,
            _ => return None,
        };
        Some(or_invalid(value_of(&self.scope, &self.key, item)))
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        match self.node.data() {
            Data::List(items) => Enumerator::Seq(items.len()),
            Data::Map(map) => Enumerator::Values(
                map.iter()
                    .map(|entry| entry.key.constant().clone())
                    .collect(),
            ),
            _ => Enumerator::Empty,
        }
    }

    fn enumerator_len(self: &Arc<Self>) -> Option<usize> {
        self.node
            .as_list()
            .map(<[Node]>::len)
            .or_else(|| Some(self.node.as_map()?.iter().len()))
    }
}
