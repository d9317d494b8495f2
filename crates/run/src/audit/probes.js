// Follows testharness.js in every scope during an audit, and notes which code and assertions each subtest runs.
//
// The notes travel at the end of each subtest's message, since the harness carries that out of any worker.

/* exported wptsmithInstallProbes */

'use strict';

/**
 * The part of a testharness.js test that the probes use. A test from a worker has no `step`.
 * @typedef {object} ProbedTest
 * @property {(...parameters: unknown[]) => unknown} [step]
 * @property {number} phase
 * @property {{COMPLETE: number}} phases
 * @property {unknown} message
 */

/**
 * What is known of one subtest. The numbers are those of probes.
 * @typedef {object} SubtestNotes
 * @property {ProbedTest} test
 * @property {SubtestNotes} [parent] The subtest in whose step it was made.
 * @property {Set<number>} started
 * @property {Set<number>} reached
 * @property {Set<number>} failed
 * @property {Set<number>} empty
 * @property {boolean} hasAsserted
 */

/** @typedef {(...parameters: unknown[]) => unknown} AnyFunction */

/** @param {{separator: string}} options What stands between a message and the notes. */
function wptsmithInstallProbes({separator}) {
  const scope = /** @type {Record<string, AnyFunction>} */ (/** @type {unknown} */ (globalThis));
  // A test may replace any of these.
  const {apply, defineProperty, getPrototypeOf} = Reflect;
  const {from, isArray} = Array;
  const {isView} = ArrayBuffer;
  const {Set} = globalThis;

  /** @type {WeakSet<ProbedTest>} */
  const followed = new WeakSet();
  /** @type {Set<SubtestNotes>} Those that have ended are deleted when they are next met. */
  const unfinished = new Set();
  /** @type {Set<SubtestNotes>} Those that have taken a step since the last assertion outside one. */
  const stepped = new Set();
  /** @type {SubtestNotes | undefined} The subtest whose step is running. */
  let current;
  /** @type {SubtestNotes | undefined} */
  let latest;
  /** @type {Set<number | null>} The code that a subtest has started. Any other runs outside them. */
  const owned = new Set();
  /** @type {Set<number>} What ran while no subtest did. A worker has sent the latest one's notes, so the next gets it too. */
  let reachedBetween = new Set();

  /** @param {SubtestNotes} notes */
  const isRunning = ({test}) => test.phase < test.phases.COMPLETE;

  /**
   * @param {SubtestNotes | undefined} notes
   * @param {number} owner
   * @returns {boolean}
   */
  const belongsTo = (notes, owner) => notes !== undefined && (notes.started.has(owner) || belongsTo(notes.parent, owner));

  /** @param {(notes: SubtestNotes) => boolean} isWanted */
  function findRunning(isWanted) {
    for (const notes of unfinished) {
      if (!isRunning(notes)) {
        unfinished.delete(notes);
      } else if (isWanted(notes)) {
        return notes;
      }
    }
    return undefined;
  }

  /** @param {ProbedTest} test */
  function follow(test) {
    const {step} = test;
    if (step === undefined || followed.has(test)) {
      return;
    }
    /** @type {SubtestNotes} */
    const notes = {
      test, parent: current, started: new Set(), reached: reachedBetween, failed: new Set(), empty: new Set(), hasAsserted: false,
    };
    reachedBetween = new Set();
    followed.add(test);
    unfinished.add(notes);
    latest = notes;
    if (current) {
      // It leaves its assertions to the new one.
      current.hasAsserted = true;
    }

    test.step = (...parameters) => {
      const outer = current;
      current = notes;
      stepped.add(notes);
      try {
        return apply(step, test, parameters);
      } finally {
        current = outer;
      }
    };

    let {message} = test;
    defineProperty(test, 'message', {
      get() {
        const {started, reached, failed, empty, hasAsserted} = notes;
        return `${message ?? ''}${separator}{"started":[${from(started)}],"reached":[${from(reached)}],`
          + `"failed":[${from(failed)}],"empty":[${from(empty)}],"hasAsserted":${hasAsserted}}`;
      },
      set(value) {
        message = value;
      },
    });
  }

  /** After an `await` no step is running, so each subtest under way gets the credit. */
  function noteAnyAssertion() {
    if (current) {
      current.hasAsserted ||= isRunning(current);
      return;
    }
    stepped.forEach(notes => {
      notes.hasAsserted ||= isRunning(notes);
    });
    stepped.clear();
  }

  /**
   * The subtest that the code after the probe `owner` counts for, unless it comes too late.
   * @param {number | null} owner
   */
  function subtestFor(owner) {
    if (current && isRunning(current)) {
      return current;
    }
    if (owner !== null && owned.has(owner)) {
      return findRunning(notes => belongsTo(notes, owner));
    }
    return findRunning(() => true) ?? latest;
  }

  /**
   * @param {number} number
   * @param {SubtestNotes | undefined} notes
   */
  function noteReached(number, notes) {
    notes?.reached.add(number);
    if (notes ? !isRunning(notes) : !latest) {
      reachedBetween.add(number);
    }
  }

  /**
   * Whether `assert_object_equals` sees nothing of it, although it is more than an empty object or list.
   * @param {unknown} value
   */
  function isOpaque(value) {
    if (typeof value !== 'object' || value === null || isArray(value) || isView(value)) {
      return false;
    }
    const keys = new Set();
    for (const key in value) {
      keys.add(key);
    }
    const prototype = getPrototypeOf(value);
    return keys.size === 0 && prototype !== null && getPrototypeOf(prototype) !== null;
  }

  const probes = {
    /**
     * The code of a subtest, or of one of its steps, begins.
     * @param {number} number
     */
    start(number) {
      if (current) {
        current.started.add(number);
        owned.add(number);
      }
      noteReached(number, current ?? subtestFor(null));
    },

    /**
     * Any other function or script begins.
     * @param {number} number
     * @param {number | null} owner
     */
    enter(number, owner) {
      noteReached(number, subtestFor(owner));
    },

    /**
     * The note is made at the call, since an argument may throw before it.
     * @param {number} number
     * @param {number | null} owner
     * @param {AnyFunction} assertion
     * @returns {AnyFunction}
     */
    watch: (number, owner, assertion) => (...parameters) => {
      const notes = subtestFor(owner);
      const isEmpty = assertion === scope.assert_object_equals ? isOpaque(parameters[1]) : parameters[0] === undefined;
      if (notes) {
        notes.hasAsserted = true;
        if (!isEmpty) {
          notes.empty.delete(number);
        } else if (!notes.reached.has(number)) {
          notes.empty.add(number);
        }
      }
      noteReached(number, notes);
      try {
        return apply(assertion, undefined, parameters);
      } catch (error) {
        notes?.failed.add(number);
        throw error;
      }
    },
  };

  defineProperty(globalThis, 'wptsmithProbes', {value: probes, configurable: true});
  scope.add_test_state_callback(follow);
  // A helper script asserts through these.
  for (const name of Object.keys(scope).filter(key => /^(assert_(?!implements)|promise_rejects)/.test(key))) {
    scope[name] = new Proxy(scope[name], {
      apply(assertion, self, parameters) {
        noteAnyAssertion();
        return apply(assertion, self, parameters);
      },
    });
  }
}
