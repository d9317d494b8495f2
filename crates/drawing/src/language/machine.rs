//! The state of a running script: its variables.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use ruff_text_size::TextRange;

use crate::error::{Fault, Result};
use crate::fonts::FontUse;
use crate::heap::{self, Tracked};
use crate::language::Value;
use crate::language::program::{Place, Program};
use crate::library;
use crate::limits::spend;

/// The variables of one call or one comprehension.
pub struct Frame {
    scope: usize,
    slots: RefCell<Vec<Option<Value>>>,
    parent: Env,
}

/// The innermost frame, or `None` outside all functions.
pub type Env = Option<Rc<Frame>>;

impl Tracked for Frame {
    fn bytes(&self) -> usize {
        self.slots.borrow().len() * size_of::<Value>()
    }

    fn clear(&self) {
        self.slots.take();
    }
}

pub struct Machine<'a> {
    pub(super) program: &'a Program<'a>,
    globals: RefCell<Vec<Option<Value>>>,
    /// What each global's name means while the script has not assigned it.
    builtins: Vec<Option<Value>>,
    pub(super) call_depth: Cell<usize>,
    pub font_use: Cell<FontUse>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let variables = &program.scopes[0].variables;
        let mut builtins = vec![None; variables.len()];
        for (name, &slot) in variables {
            builtins[slot as usize] = library::builtin(name);
        }
        let globals = RefCell::new(vec![None; variables.len()]);
        Self {
            program,
            globals,
            builtins,
            call_depth: Cell::new(0),
            font_use: Cell::new(FontUse::NoText),
        }
    }

    /// Sets a global, unless the script never mentions it.
    pub fn set_global(&self, name: &str, value: Value) {
        if let Some(&slot) = self.program.scopes[0].variables.get(name) {
            self.globals.borrow_mut()[slot as usize] = Some(value);
        }
    }

    pub fn global(&self, name: &str) -> Option<Value> {
        let slot = *self.program.scopes[0].variables.get(name)?;
        self.globals.borrow()[slot as usize].clone()
    }

    pub(super) fn new_frame(&self, scope: usize, parent: &Env) -> Result<Env> {
        let count = self.program.scopes[scope].variables.len();
        spend(count)?;
        let slots = RefCell::new(vec![None; count]);
        Ok(Some(heap::allocate(Frame {
            scope,
            slots,
            parent: parent.clone(),
        })?))
    }

    /// The variables among which the name at `range` lives, and its slot.
    fn locate<'e>(
        &'e self,
        range: TextRange,
        mut env: &'e Env,
    ) -> (&'e RefCell<Vec<Option<Value>>>, usize) {
        match self.program.places[range.start().to_usize()] {
            Place::Global(slot) => (&self.globals, slot as usize),
            Place::Local { mut up, slot } => loop {
                let frame = env.as_ref().expect("frames nest as scopes do");
                if up == 0 {
                    break (&frame.slots, slot as usize);
                }
                env = &frame.parent;
                up -= 1;
            },
        }
    }

    pub(super) fn load(&self, range: TextRange, env: &Env) -> Result<Value> {
        let (slots, slot) = self.locate(range, env);
        if let Some(value) = &slots.borrow()[slot] {
            return Ok(value.clone());
        }
        if !std::ptr::eq(slots, &self.globals) {
            let name = &self.program.source[range];
            return Err(
                format!("the local variable `{name}` is read before it is assigned").into(),
            );
        }
        self.builtins[slot]
            .clone()
            .ok_or_else(|| self.undefined(range, env))
    }

    /// Assigns or unbinds the name at `range`, and returns what it held.
    pub(super) fn store(&self, range: TextRange, env: &Env, value: Option<Value>) -> Option<Value> {
        let (slots, slot) = self.locate(range, env);
        std::mem::replace(&mut slots.borrow_mut()[slot], value)
    }

    pub(super) fn undefined(&self, range: TextRange, env: &Env) -> Fault {
        let name = &self.program.source[range];
        if let Some(fault) = library::explain_missing_name(name) {
            return fault;
        }
        let mut known = library::builtin_names();
        known.extend(["cr", "surface", "cairo", "math"]);
        let mut add = |scope: usize, slots: &[Option<Value>]| {
            let variables = self.program.scopes[scope].variables.iter();
            known.extend(
                variables
                    .filter(|(_, slot)| slots[**slot as usize].is_some())
                    .map(|(name, _)| *name),
            );
        };
        add(0, &self.globals.borrow());
        for frame in std::iter::successors(env.as_ref(), |frame| frame.parent.as_ref()) {
            add(frame.scope, &frame.slots.borrow());
        }
        let fault = Fault::new(format!("`{name}` is not defined"));
        match name {
            "ctx" | "context" => fault.help("the Cairo context is named `cr`"),
            _ if library::attribute(&Value::Module("math"), name).is_ok() => {
                fault.help(format!("did you mean `math.{name}`?"))
            }
            _ if library::attribute(&Value::Module("cairo"), name).is_ok() => {
                fault.help(format!("did you mean `cairo.{name}`?"))
            }
            _ => fault.suggest(
                name,
                &[known.as_slice(), &["True", "False", "None"]].concat(),
            ),
        }
    }
}
