// Sends a request along a route of origins and checks a header that arrived at the last one.

/* global assert_equals */
/* exported addElement, checkHeader */

'use strict';

const HANDLER = '/fetch/metadata/generated/resources/smith-record.py';

/**
 * The server fills in its own names and ports.
 * @type {Record<string, string>}
 */
const ORIGINS = {
  'https': 'https://{{host}}:{{ports[https][0]}}',
  'https-other-port': 'https://{{host}}:{{ports[https][1]}}',
  'https-subdomain': 'https://{{domains[www]}}:{{ports[https][0]}}',
  'https-other-site': 'https://{{hosts[alt][]}}:{{ports[https][0]}}',
  'http': 'http://{{host}}:{{ports[http][0]}}',
  'http-other-site': 'http://{{hosts[alt][]}}:{{ports[http][0]}}',
};

/**
 * A URL that is redirected through each origin of `route` and recorded at the last.
 * @param {string[]} route Keys of `ORIGINS`.
 * @param {string} key
 * @returns {string}
 */
function routeUrl([origin, ...rest], key) {
  const query = rest.length ?
      `redirect=${encodeURIComponent(routeUrl(rest, key))}` : `record=${key}`;
  return `${ORIGINS[origin]}${HANDLER}?${query}`;
}

/**
 * A random key in the shape of a UUID. Pages served over HTTP lack `crypto.randomUUID()`.
 * @returns {string}
 */
function newKey() {
  return '00000000-0000-0000-0000-000000000000'.replace(
      /0/g, () => Math.floor(Math.random() * 16).toString(16));
}

/**
 * Asks the server until the request has arrived: some kinds never say that they are done.
 * @param {HarnessTest} t
 * @param {string} key
 * @returns {Promise<Record<string, string>>}
 */
async function recordedHeaders(t, key) {
  for (let delay = 10; delay < 5000; delay *= 2) {
    await new Promise(resolve => t.step_timeout(() => resolve(undefined), delay));
    const headers = await (await fetch(`${HANDLER}?read=${key}`)).json();
    if (headers) {
      return headers;
    }
  }
  throw new Error('The request did not reach the server.');
}

/**
 * Asserts the value of one header of the request that `send` makes.
 * @param {HarnessTest} t
 * @param {string[]} route Keys of `ORIGINS`.
 * @param {string} header
 * @param {string | null} expected `null` if the header must be absent.
 * @param {(url: string) => unknown} send
 * @returns {Promise<void>}
 */
async function checkHeader(t, route, header, expected, send) {
  const key = newKey();
  await send(routeUrl(route, key));
  const headers = await recordedHeaders(t, key);
  assert_equals(headers[header.toLowerCase()] ?? null, expected, header);
}

/**
 * Adds an element to the page until the test ends.
 * @param {HarnessTest} t
 * @param {string} tag
 * @param {Record<string, string>} attributes Set in order, so put the URL last.
 * @returns {HTMLElement}
 */
function addElement(t, tag, attributes) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, value);
  }
  t.add_cleanup(() => element.remove());
  return document.body.appendChild(element);
}
