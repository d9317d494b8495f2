//! Refusing to use an undefined value, in the dialect that asks for it.
//!
//! The engine's own strict modes also refuse `==`, and do not reach our built-ins. So those call [`refuse`].

use std::cell::Cell;
use std::sync::LazyLock;

use minijinja::{Environment, Error, UndefinedBehavior, Value};

thread_local! {
    static IS_STRICT: Cell<bool> = const { Cell::new(false) };
}

/// Runs one rendering.
pub fn with_strictness<T>(is_strict: bool, render: impl FnOnce() -> T) -> T {
    let outer = IS_STRICT.replace(is_strict);
    let result = render();
    IS_STRICT.set(outer);
    result
}

/// Fails if `value` is undefined and the current rendering is strict. The result of an `if` without `else` passes.
#[inline]
pub fn refuse(value: &Value) -> Result<(), Error> {
    // Only the engine can tell the two kinds of undefined apart, and say which name was read.
    static STRICT: LazyLock<Environment<'static>> = LazyLock::new(|| {
        let mut environment = Environment::empty();
        environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
        environment
    });
    if value.is_undefined() && IS_STRICT.get() {
        STRICT.empty_state().format(value.clone())?;
    }
    Ok(())
}
