// Takes the place of testharnessreport.js: sets the harness up and keeps or posts its results.

/* exported wptsmithReport */
/* global wptsmithMailbox */

'use strict';

/** @typedef {{name?: string, status: number, message?: unknown}} HarnessOutcome */

/**
 * The part of testharness.js that a runner uses.
 * @typedef {object} HarnessHooks
 * @property {(settings: object) => void} setup
 * @property {(callback: (tests: HarnessOutcome[], harness: HarnessOutcome) => void) => void} add_completion_callback
 */

/** @param {{settings: object, endpoint?: string}} options An endpoint is for a browser without remote control. */
function wptsmithReport({settings, endpoint}) {
  const harness = /** @type {HarnessHooks} */ (/** @type {unknown} */ (window));
  const {stringify} = JSON;
  const post = window.fetch.bind(window);

  /** @param {unknown} value */
  const text = value => stringify(value === null || value === undefined
    ? null : `${value}`.replace(/\p{Surrogate}/gu, '\uFFFD'));
  /** @param {HarnessOutcome} outcome */
  const fields = ({name, status, message}) => `"name":${text(name)},"status":${status},"message":${text(message)}`;

  function hook() {
    if (typeof harness.add_completion_callback !== 'function') {
      return;
    }
    document.removeEventListener('load', hook, true);
    wptsmithMailbox();
    harness.setup(settings);
    const value = new Promise(resolve => harness.add_completion_callback((tests, status) => {
      const json = `{${fields(status)},"subtests":[${tests.map(test => `{${fields(test)}}`)}]}`;
      if (endpoint && window === top) {
        post(location.origin + endpoint, {method: 'POST', body: `["harness",${json}]`});
      }
      resolve(json);
    }));
    Reflect.defineProperty(window, Symbol.for('wptsmith.results'), {value});
  }

  // When this runs before the page's own scripts, it waits for testharness.js.
  document.addEventListener('load', hook, true);
  hook();
}
