// Leaves the page for another, which gets its place in the history and learns nothing of it.

/* exported wptsmithReplace */

'use strict';

/**
 * @param {string} url
 * @returns {string} `leaving`, unless the page has no place for a referrer policy.
 */
function wptsmithReplace(url) {
  if (!document.head) {
    return '';
  }
  const policy = document.createElementNS('http://www.w3.org/1999/xhtml', 'meta');
  document.head.append(Object.assign(policy, {name: 'referrer', content: 'no-referrer'}));
  addEventListener('pageswap', event => Reflect.get(event, 'viewTransition')?.skipTransition());
  location.replace(url);
  return 'leaving';
}
