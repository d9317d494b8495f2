// Runs the drawings of a reftest or reference page, then lets the screenshot be taken.

/* global _resourcesLoaded */
/* exported _draw, _drawInWorker, _drawOffscreen, _useWorkerFonts */

'use strict';

/** @typedef {(canvas: AnyCanvas, ctx: AnyContext) => void | Promise<void>} Drawing */

/**
 * What a page asks of reftest-worker.js.
 * @typedef {object} DrawingJob
 * @property {string} source The text of a `Drawing`.
 * @property {number} width
 * @property {number} height
 * @property {CanvasRenderingContext2DSettings} [settings]
 * @property {Record<string, string>} fonts The URL of each family.
 */

const _reftest = {
  /** @type {Array<() => void | Promise<void>>} */
  steps: [],
  /** @type {Record<string, string>} */
  workerFonts: {},
  /** @type {Worker | undefined} */
  worker: undefined,
};

/**
 * Queues a drawing on the canvas element `id`.
 * @param {string} id
 * @param {Drawing} drawing
 * @param {CanvasRenderingContext2DSettings} [settings]
 */
function _draw(id, drawing, settings) {
  const canvas = _canvasById(id);
  _reftest.steps.push(() => drawing(
      canvas, /** @type {AnyContext} */ (canvas.getContext('2d', settings))));
}

/**
 * Queues a drawing on an OffscreenCanvas, to be shown in the element `id`.
 * @param {string} id
 * @param {Drawing} drawing
 * @param {CanvasRenderingContext2DSettings} [settings]
 */
function _drawOffscreen(id, drawing, settings) {
  const output = _canvasById(id);
  _reftest.steps.push(async () => {
    const canvas = new OffscreenCanvas(output.width, output.height);
    await drawing(canvas, /** @type {AnyContext} */ (canvas.getContext('2d', settings)));
    _show(output, canvas.transferToImageBitmap());
  });
}

/**
 * Queues a drawing in a worker, to be shown in the element `id`. The function
 * travels as text, so it sees the worker's globals and none of the page's.
 * @param {string} id
 * @param {Drawing} drawing
 * @param {CanvasRenderingContext2DSettings} [settings]
 */
function _drawInWorker(id, drawing, settings) {
  const output = _canvasById(id);
  _reftest.steps.push(() => new Promise(resolve => {
    // Unlike a blob: URL, a real one lets the drawing fetch paths such as /images/.
    const worker = _reftest.worker ??=
        new Worker('/html/canvas/resources/wptsmith/reftest-worker.js');
    worker.onerror = event => _fail(event.message ?? 'The worker did not load.');
    worker.onmessage = ({data}) => resolve(_show(output, data));
    /** @type {DrawingJob} */
    const job = {
      source: String(drawing),
      width: output.width,
      height: output.height,
      settings,
      fonts: _reftest.workerFonts,
    };
    worker.postMessage(job);
    _reftest.workerFonts = {};
  }));
}

/**
 * Names the fonts that the worker loads before its first drawing.
 * @param {Record<string, string>} fonts The URL of each family.
 */
function _useWorkerFonts(fonts) {
  _reftest.workerFonts = fonts;
}

/** @param {string} id */
function _canvasById(id) {
  return /** @type {HTMLCanvasElement} */ (document.getElementById(id));
}

/**
 * Shows a bitmap as it is, in its own size and colour space.
 * @param {HTMLCanvasElement} output
 * @param {ImageBitmap} bitmap
 */
function _show(output, bitmap) {
  output.width = bitmap.width;
  output.height = bitmap.height;
  const renderer = /** @type {ImageBitmapRenderingContext} */ (output.getContext('bitmaprenderer'));
  renderer.transferFromImageBitmap(bitmap);
}

/**
 * Covers the page with an error and ends the test. Tests and references use
 * different colours, so that two pages with the same error do not match.
 * @param {unknown} error
 */
function _fail(error) {
  const isTest = document.querySelector('link[rel=match]') !== null;
  const cover = document.createElement('pre');
  cover.className = isTest ? 'smith-test-error' : 'smith-reference-error';
  cover.textContent = `The ${isTest ? 'test' : 'reference'} failed.\n\n${error}`;
  document.documentElement.append(cover);
  document.documentElement.classList.remove('reftest-wait');
}

/** Tightens the layout until every drawing lies within the 800 by 600 pixels that are compared. */
function _fitScreenshot() {
  const stages = Array.from(document.querySelectorAll('.smith-stage'));
  const fits = () => stages.every(stage => {
    const {right, bottom} = stage.getBoundingClientRect();
    return right + scrollX <= 800 && bottom + scrollY <= 600;
  });
  for (const layout of ['smith-wrapped', 'smith-bare']) {
    if (!fits()) {
      document.documentElement.classList.add(layout);
    }
  }
  if (stages.length > 1 && !fits()) {
    throw new Error('The grid does not fit in 800 by 600 pixels, so some cells would go unchecked.');
  }
}

addEventListener('error', event => _fail(event.message));
addEventListener('unhandledrejection', event => _fail(event.reason));

_resourcesLoaded().then(async () => {
  _fitScreenshot();
  const pictures = /** @type {NodeListOf<HTMLImageElement>} */ (
    document.querySelectorAll('.smith-picture'));
  await Promise.all(Array.from(pictures, picture => picture.decode().catch(() => {
    throw new Error(`The image ${picture.src} did not load.`);
  })));
  for (const step of _reftest.steps) {
    await step();
  }
  // A promise that a drawing left rejected is reported in a later task.
  await new Promise(requestAnimationFrame);
  document.documentElement.classList.remove('reftest-wait');
}).catch(_fail);
