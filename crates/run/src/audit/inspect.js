// Evaluated in a reftest or a reference during an audit, after its screenshot: tells what the picture cannot.

/* exported wptsmithInspect, wptsmithScroll */

'use strict';

/**
 * @param {{declarations: string[]}} options
 * @returns {Promise<string>} As JSON, the declarations that are `dropped`, the probes that were `reached`, the paths that
 *     are `missing`, the size of the `screen`, and how far the page can `scroll` without changing.
 */
async function wptsmithInspect({declarations}) {
  const NOT_FOUND = 404;
  const reached = Array.from(Reflect.get(window, 'wptsmithProbes')?.reached ?? []);

  // Unlike `CSS.supports`, an element's style follows the quirks of its document.
  const {style} = /** @type {HTMLElement} */ (document.createElementNS('http://www.w3.org/1999/xhtml', 'div'));
  const dropped = declarations.filter(text => {
    style.cssText = text;
    return style.length === 0;
  });

  const missing = performance.getEntriesByType('resource')
    .filter(entry => Reflect.get(entry, 'responseStatus') === NOT_FOUND)
    .map(entry => new URL(entry.name).pathname)
    .filter(path => path !== '/favicon.ico');

  /** @param {Element} element */
  function dependsOnScrolling(element) {
    const {position, backgroundAttachment, contentVisibility, overflow} = getComputedStyle(element);
    const isViewport = element === document.documentElement || element === document.body;
    return ['fixed', 'sticky'].includes(position) || backgroundAttachment.includes('fixed') || contentVisibility === 'auto'
      || (isViewport && overflow !== 'visible');
  }
  const root = document.scrollingElement;
  let scroll = root ? [root.scrollWidth - root.clientWidth, root.scrollHeight - root.clientHeight] : [0, 0];
  if (scroll.some(Boolean) && (scrollX !== 0 || scrollY !== 0 || document.getAnimations().length > 0
      || Array.from(document.querySelectorAll('*')).some(dependsOnScrolling))) {
    scroll = [0, 0];
  }
  return JSON.stringify({dropped, reached, missing, scroll, screen: [root?.clientWidth, root?.clientHeight]});
}

/**
 * @param {[number, number]} place
 * @returns {Promise<string>}
 */
async function wptsmithScroll([left, top]) {
  scrollTo({left, top, behavior: 'instant'});
  await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  return '';
}
