// Follows testharness.js in every scope during an audit, and notes which assertions each subtest makes.
//
// The notes travel at the end of each subtest's message, since the harness carries that out of any worker.

/* exported wptsmithInstallProbes */

'use strict';

/**
 * The part of a testharness.js test that the probes use. A test from a worker has no `step`.
 * @typedef {object} ProbedTest
 * @property {(...parameters: unknown[]) => unknown} [step]
 * @property {number} phase
 * @property {{STARTED: number, COMPLETE: number}} phases
 * @property {unknown} message
 */

/**
 * What is known of one subtest.
 * @typedef {object} SubtestNotes
 * @property {ProbedTest} test
 * @property {SubtestNotes} [parent] The subtest in whose step it was made.
 * @property {Set<number>} cells
 * @property {Set<number>} reached
 * @property {Set<number>} failed
 * @property {boolean} hasAsserted
 */

/** @typedef {(...parameters: unknown[]) => unknown} AnyFunction */

/** @param {{separator: string}} options What stands between a message and the notes. */
function wptsmithInstallProbes({separator}) {
  const scope = /** @type {Record<string, AnyFunction>} */ (/** @type {unknown} */ (globalThis));
  const {stringify} = JSON;
  const {apply} = Reflect;

  /** @type {Map<ProbedTest, SubtestNotes>} */
  const subtests = new Map();
  /** @type {SubtestNotes | undefined} The subtest whose step is running. */
  let current;
  /** @type {Set<number>} The cells that a subtest has started. Any other runs outside them. */
  const ownedCells = new Set();
  /** @type {Set<number>} Assertions that ran before there was a subtest. */
  let reachedEarly = new Set();

  /** @param {SubtestNotes} notes */
  const isRunning = ({test}) => test.phase < test.phases.COMPLETE;

  /**
   * @param {SubtestNotes | undefined} notes
   * @param {number} cell
   * @returns {boolean}
   */
  const belongsTo = (notes, cell) => notes !== undefined && (notes.cells.has(cell) || belongsTo(notes.parent, cell));

  /** @param {ProbedTest} test */
  function follow(test) {
    const {step} = test;
    if (step === undefined || subtests.has(test)) {
      return;
    }
    /** @type {SubtestNotes} */
    const notes = {test, parent: current, cells: new Set(), reached: reachedEarly, failed: new Set(), hasAsserted: false};
    reachedEarly = new Set();
    subtests.set(test, notes);
    if (current) {
      // It leaves its assertions to the new one.
      current.hasAsserted = true;
    }

    test.step = (...parameters) => {
      const outer = current;
      current = notes;
      try {
        return apply(step, test, parameters);
      } finally {
        current = outer;
      }
    };

    let {message} = test;
    Object.defineProperty(test, 'message', {
      get() {
        const {cells, reached, failed, hasAsserted} = notes;
        const json = stringify({cells: [...cells], reached: [...reached], failed: [...failed], hasAsserted});
        return `${message ?? ''}${separator}${json}`;
      },
      set(value) {
        message = value;
      },
    });
  }

  /** After an `await` no step is running, so each subtest under way gets the credit. */
  function noteAnyAssertion() {
    for (const notes of current ? [current] : subtests.values()) {
      if (isRunning(notes) && notes.test.phase >= notes.test.phases.STARTED) {
        notes.hasAsserted = true;
      }
    }
  }

  /**
   * The subtest that an assertion in the code of `cell` counts for, unless it comes too late.
   * @param {number} cell
   */
  function subtestFor(cell) {
    if (current && isRunning(current)) {
      return current;
    }
    const all = [...subtests.values()];
    if (ownedCells.has(cell)) {
      return all.find(notes => isRunning(notes) && belongsTo(notes, cell));
    }
    return all.find(isRunning) ?? all.at(-1);
  }

  const probes = {
    /** @param {number} cell */
    start(cell) {
      if (current) {
        current.cells.add(cell);
        ownedCells.add(cell);
      }
    },

    /**
     * The note is made at the call, since an argument may throw before it.
     * @param {number} cell
     * @param {number} index
     * @param {AnyFunction} assertion
     * @returns {AnyFunction}
     */
    watch: (cell, index, assertion) => (...parameters) => {
      const notes = subtestFor(cell);
      if (notes) {
        notes.reached.add(index);
        notes.hasAsserted = true;
      } else if (subtests.size === 0) {
        reachedEarly.add(index);
      }
      try {
        return apply(assertion, undefined, parameters);
      } catch (error) {
        notes?.failed.add(index);
        throw error;
      }
    },
  };

  Object.defineProperty(globalThis, 'wptsmithProbes', {value: probes, configurable: true});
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
