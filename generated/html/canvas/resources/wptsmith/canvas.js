// Assertions and start-up code for generated canvas tests, in pages and in workers.

/* global assert_equals, assert_not_equals, assert_true, async_test, done, setup */
/* exported _afterFonts, _afterResources, _assert, _assertDifferent, _assertGreen,
   _assertPixel, _assertSame, _legacyTest, deferTest */

'use strict';

/** @typedef {HTMLCanvasElement | OffscreenCanvas} AnyCanvas */
/** @typedef {CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D} AnyContext */

/**
 * Implements `@assert value;`.
 * @param {unknown} value
 * @param {string} source The expression as written.
 */
function _assert(value, source) {
  assert_true(Boolean(value), source);
}

/**
 * Implements `@assert actual === expected;`.
 * @param {unknown} actual
 * @param {unknown} expected
 * @param {string} actualSource
 * @param {string} expectedSource
 */
function _assertSame(actual, expected, actualSource, expectedSource) {
  assert_equals(actual, expected, `${actualSource} === ${expectedSource}`);
}

/**
 * Implements `@assert actual !== other;`.
 * @param {unknown} actual
 * @param {unknown} other
 * @param {string} actualSource
 * @param {string} otherSource
 */
function _assertDifferent(actual, other, actualSource, otherSource) {
  assert_not_equals(actual, other, `${actualSource} !== ${otherSource}`);
}

/**
 * Implements `@assert pixel x,y == r,g,b,a;`.
 * @param {AnyCanvas} canvas
 * @param {number} x
 * @param {number} y
 * @param {number} r
 * @param {number} g
 * @param {number} b
 * @param {number} a
 */
function _assertPixel(canvas, x, y, r, g, b, a) {
  _assertPixelApprox(canvas, x, y, r, g, b, a, 0);
}

/**
 * Implements `@assert pixel x,y ==~ r,g,b,a +/- tolerance;`.
 * @param {AnyCanvas} canvas
 * @param {number} x
 * @param {number} y
 * @param {number} r
 * @param {number} g
 * @param {number} b
 * @param {number} a
 * @param {number} tolerance How far each channel may be off.
 */
function _assertPixelApprox(canvas, x, y, r, g, b, a, tolerance) {
  const ctx = /** @type {AnyContext} */ (canvas.getContext('2d'));
  const actual = Array.from(ctx.getImageData(x, y, 1, 1).data);
  const expected = [r, g, b, a];
  const margin = tolerance ? ` +/- ${tolerance}` : '';
  assert_true(
      expected.every((value, i) => Math.abs(actual[i] - value) <= tolerance),
      `pixel ${x},${y} is ${actual} and should be ${expected}${margin}:`);
}

/**
 * Asserts that every pixel of the top left `width` by `height` is opaque green.
 * @param {AnyContext} ctx
 * @param {number} width
 * @param {number} height
 */
function _assertGreen(ctx, width, height) {
  const green = [0, 255, 0, 255];
  const {data} = ctx.getImageData(0, 0, width, height);
  const wrong = data.findIndex((value, i) => value !== green[i % 4]);
  // One assertion, on the first wrong pixel if there is any, keeps the log short.
  const pixel = Math.max(wrong, 0) >> 2;
  assert_equals(
      data.slice(pixel * 4, pixel * 4 + 4).join(), green.join(),
      `pixel ${pixel % width},${Math.floor(pixel / width)}`);
}

let _deferred = false;

/** Keeps a test without `test_type` running until it calls `t.done()`. */
function deferTest() {
  _deferred = true;
}

/**
 * Defines a test that ends with its body, unless the body calls `deferTest()`.
 * @param {(t: HarnessTest) => void} body
 * @param {string} name
 */
function _legacyTest(body, name) {
  async_test(t => {
    _deferred = false;
    body(t);
    if (!_deferred) {
      t.done();
    }
  }, name);
}

/**
 * Waits for the page's images and for the fonts that it uses. A font that does
 * not load is an error. An image is not: tests use broken ones on purpose.
 * @returns {Promise<void>}
 */
async function _resourcesLoaded() {
  await new Promise(resolve => addEventListener('load', resolve));
  const samples = /** @type {NodeListOf<HTMLElement>} */ (
    document.querySelectorAll('.smith-resources > span'));
  for (const {style: {fontFamily}} of Array.from(samples)) {
    await document.fonts.load(`1px ${fontFamily}`).catch(() => {
      throw new Error(`The font ${fontFamily} did not load.`);
    });
  }
}

/**
 * Makes fonts available to a worker.
 * @param {Record<string, string>} fonts The URL of each family.
 * @returns {Promise<void>}
 */
async function _loadWorkerFonts(fonts) {
  const scope = /** @type {FontFaceSource} */ (/** @type {unknown} */ (self));
  for (const [family, url] of Object.entries(fonts)) {
    const face = new FontFace(family, `url(${JSON.stringify(url)})`);
    scope.fonts.add(await face.load().catch(() => {
      throw new Error(`The font ${family} did not load.`);
    }));
  }
}

/**
 * Defines a page's tests once its images and fonts have loaded.
 * @param {() => void} defineTests
 */
function _afterResources(defineTests) {
  setup({explicit_done: true});
  _resourcesLoaded().then(defineTests).then(done);
}

/**
 * Defines a worker's tests once its fonts have loaded.
 * @param {Record<string, string>} fonts The URL of each family.
 * @param {() => void} defineTests
 */
function _afterFonts(fonts, defineTests) {
  _loadWorkerFonts(fonts).then(defineTests).then(done);
}
