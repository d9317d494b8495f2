// Evaluated again and again in a test or reference, until the page has its results or is ready for a screenshot.

/* exported wptsmithWait */
/* global wptsmithMailbox */

'use strict';

/**
 * @param {object} options
 * @param {number} options.visit Differs for each page that the runner loads.
 * @param {string} [options.waitClass] Without a class to wait on, this is a testharness page.
 * @param {boolean} options.isBlank
 * @param {number} options.longestCall In milliseconds.
 * @param {DriverReply & {id: number}} [options.reply] To the request that an earlier call gave.
 * @returns {Promise<string>} Empty if there is nothing yet. Otherwise `=` and the answer, `?` and a request of
 *     testdriver.js, or `!` and why this is an error page.
 */
async function wptsmithWait({visit, waitClass, isBlank, longestCall, reply}) {
  const FIRST_ERROR_STATUS = 400;
  const key = Symbol.for('wptsmith.visit');
  /** @type {{visit: number, answer: Promise<string>} | undefined} */
  let state = Reflect.get(window, key);
  if ((state && state.visit !== visit) || (location.href === 'about:blank' && !isBlank)) {
    return '';
  }
  if (/^(chrome-error:|about:(net|cert)error)/.test(document.documentURI)) {
    return '!the browser shows an error page';
  }
  const frame = () => new Promise(resolve => requestAnimationFrame(resolve));
  const pause = () => new Promise(resolve => setTimeout(resolve, longestCall, ''));
  const loaded = async () => {
    // `document.open()` removes listeners.
    while (document.readyState !== 'complete') {
      await Promise.race([pause(), new Promise(resolve => addEventListener('load', resolve, {once: true}))]);
    }
  };

  /** The harness may finish or time out while something holds up the load event. */
  async function testharness() {
    const results = () => Reflect.get(window, Symbol.for('wptsmith.results'));
    const load = loaded();
    while (!results() && document.readyState !== 'complete') {
      await Promise.race([load, pause()]);
    }
    const message = 'the page did not load /resources/testharness.js and /resources/testharnessreport.js';
    return await results() ?? JSON.stringify({status: 1, message, subtests: []});
  }

  /** @param {string} name */
  async function rendering(name) {
    await loaded();
    await document.fonts.ready;
    await frame();
    await frame();
    const root = document.documentElement;
    if (root?.classList.contains(name)) {
      root.dispatchEvent(new Event('TestRendered', {bubbles: true}));
      await new Promise(resolve => {
        const check = () => root.classList.contains(name) || resolve(undefined);
        new MutationObserver(check).observe(root, {attributes: true});
        check();
      });
      await document.fonts.ready;
      await frame();
      await frame();
    }
    return 'ready';
  }

  if (!state) {
    const status = Reflect.get(window.performance?.getEntriesByType?.('navigation')[0] ?? {}, 'responseStatus');
    if (status >= FIRST_ERROR_STATUS) {
      return `!the server answered ${status}`;
    }
    state = {visit, answer: (waitClass ? rendering(waitClass) : testharness()).then(answer => `=${answer}`)};
    Reflect.defineProperty(window, key, {value: state});
  }

  const mailbox = wptsmithMailbox();
  if (reply && mailbox.requests[0]?.id === reply.id) {
    mailbox.requests.shift()?.settle(reply);
  }
  // A request stays until its reply, since a dialog can end this call without the runner hearing of it.
  const request = new Promise(resolve => {
    mailbox.wake = () => mailbox.requests.length > 0 && resolve(`?${JSON.stringify(mailbox.requests[0])}`);
    mailbox.wake();
  });
  return Promise.race([state.answer, request, pause()]);
}
