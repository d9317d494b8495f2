// Runs first in a TAP page and forwards its console and errors to the server, in order.

/* exported wptsmithTapClient */

'use strict';

/** @param {{endpoint: string, answersDialogs: boolean}} options Without remote control, nothing else answers them. */
function wptsmithTapClient({endpoint, answersDialogs}) {
  // Tests replace these, so the originals are kept.
  const {XMLHttpRequest, setTimeout, String} = window;
  const {open, send, addEventListener} = XMLHttpRequest.prototype;
  const {stringify} = JSON;
  const url = location.origin + endpoint;

  /** One JSON array to a line. */
  let unsent = '';
  let isBusy = false;

  /** One request is in flight at a time, which keeps the order and batches as much as the latency asks. */
  function flush() {
    isBusy = unsent !== '';
    if (isBusy) {
      const request = new XMLHttpRequest();
      addEventListener.call(request, 'loadend', flush);
      open.call(request, 'POST', url, true);
      send.call(request, unsent);
      unsent = '';
    }
  }

  /**
   * @param {'log' | 'console'} kind
   * @param {string} text
   */
  function forward(kind, text) {
    unsent += `["${kind}",${stringify(text.replace(/\p{Surrogate}/gu, '\uFFFD'))}]\n`;
    if (!isBusy) {
      isBusy = true;
      setTimeout(flush, 0);
    }
  }

  /** @param {unknown} value */
  function describe(value) {
    /** @type {unknown[]} */
    const ancestors = [];
    try {
      if (typeof value !== 'object' || value instanceof Error) {
        return String(value);
      }
      return stringify(value, function (_, inner) {
        ancestors.length = ancestors.indexOf(this) + 1;
        if (typeof inner === 'object' && ancestors.includes(inner)) {
          return '[Circular]';
        }
        ancestors.push(inner);
        return typeof inner === 'bigint' ? String(inner) : inner;
      }) ?? 'undefined';
    } catch {
      return '[unprintable]';
    }
  }

  /**
   * Fills in `%s` and the like, as the Console Standard has it.
   * @param {unknown[]} values
   */
  function format([...values]) {
    if (typeof values[0] === 'string' && values.length > 1) {
      values[0] = values[0].replace(/%[sdifoOc%]/g, specifier => {
        if (specifier === '%%') {
          return '%';
        }
        if (values.length === 1) {
          return specifier;
        }
        const text = describe(values.splice(1, 1)[0]);
        if (specifier === '%d' || specifier === '%i') {
          return String(parseInt(text, 10));
        }
        if (specifier === '%f') {
          return String(parseFloat(text));
        }
        return specifier === '%c' ? '' : text;
      });
    }
    return values.map(describe).join(' ');
  }

  for (const method of /** @type {const} */ (['log', 'info', 'warn', 'error'])) {
    const original = console[method];
    console[method] = (...values) => {
      forward(method === 'log' ? 'log' : 'console', format(values));
      original.apply(console, values);
    };
  }

  window.addEventListener('error', (/** @type {Event} */ event) => {
    if (event instanceof ErrorEvent) {
      const {error, message, filename, lineno} = event;
      const what = error?.message ? `${error.name ?? 'Error'}: ${error.message}` : message;
      const file = filename.replace(location.origin, '').replace(/[?&]wptsmith_client=\w+/, '');
      forward('console', file ? `${what}\n  at ${file}:${lineno}` : what);
    } else if (event.target instanceof HTMLScriptElement) {
      const {src} = event.target;
      const isLocal = /^https?:\/\/(localhost|127\.0\.0\.1)[:/]/.test(src);
      forward('console', `Cannot load ${src}${isLocal ? '' : ' (other hosts need --allow-network)'}`);
    }
  }, true);
  window.addEventListener('unhandledrejection', event => {
    forward('console', `Unhandled rejection: ${describe(event.reason)}`);
  });

  if (answersDialogs) {
    Object.assign(window, {alert() {}, confirm: () => false, prompt: () => null, print() {}});
  }

  // QUnit prints TAP when asked to.
  Object.assign(window, {qunit_config_reporters_tap: true});
}
