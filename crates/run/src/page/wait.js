// Evaluated in a test or reference by remote control: waits until the page has its results or is ready for a screenshot.

/* exported wptsmithWait */

'use strict';

/**
 * @param {{waitClass?: string, isBlank: boolean}} options Without a class to wait on, this is a testharness page.
 * @returns {Promise<string>} Empty if the tab still shows the document before, and `!` if it shows an error page.
 */
async function wptsmithWait({waitClass, isBlank}) {
  const finished = Symbol.for('wptsmith.finished');
  if (finished in window || (location.href === 'about:blank' && !isBlank)) {
    return '';
  }
  if (/^(chrome-error:|about:(net|cert)error)/.test(document.documentURI)) {
    return '!';
  }
  const results = () => Reflect.get(window, Symbol.for('wptsmith.results'));
  /** @param {string} type */
  const next = type => new Promise(resolve => window.addEventListener(type, resolve, {once: true}));
  const frame = () => new Promise(resolve => requestAnimationFrame(resolve));
  const loaded = document.readyState === 'complete' ? undefined : next('load');

  /** The harness may finish or time out while something holds up the load event. */
  async function testharness() {
    while (!results() && document.readyState !== 'complete') {
      await Promise.race([loaded, new Promise(resolve => setTimeout(resolve, 250))]);
    }
    const message = 'the page did not load /resources/testharness.js and /resources/testharnessreport.js';
    return await results() ?? JSON.stringify({status: 1, message, subtests: []});
  }

  /** @param {string} name */
  async function rendering(name) {
    await loaded;
    await document.fonts.ready;
    await frame();
    const root = document.documentElement;
    if (root?.classList.contains(name)) {
      await frame();
      root.dispatchEvent(new Event('TestRendered', {bubbles: true}));
      await new Promise(resolve => {
        const check = () => root.classList.contains(name) || resolve(undefined);
        new MutationObserver(check).observe(root, {attributes: true});
        check();
      });
      await document.fonts.ready;
      await frame();
    }
    await frame();
    return 'ready';
  }

  const answer = await (waitClass ? rendering(waitClass) : testharness());
  Reflect.defineProperty(window, finished, {value: true});
  // The next test in this tab must not find what this one stored.
  addEventListener('pagehide', () => {
    window.name = '';
    sessionStorage.clear();
    localStorage.clear();
  });
  return answer;
}
