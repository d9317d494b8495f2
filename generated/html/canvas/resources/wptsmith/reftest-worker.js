// The worker of reftest.js: runs each drawing that it is sent and posts back a bitmap.

/* global _loadWorkerFonts, importScripts */

'use strict';

importScripts('canvas.js');

// Unlike an uncaught exception, a rejection would not reach the page by itself.
addEventListener('unhandledrejection', event => reportError(event.reason));

addEventListener('message', async event => {
  /** @type {DrawingJob} */
  const job = event.data;
  await _loadWorkerFonts(job.fonts);
  const canvas = new OffscreenCanvas(job.width, job.height);
  /** @type {Drawing} */
  const drawing = new Function(`return ${job.source}`)();
  await drawing(canvas, /** @type {AnyContext} */ (canvas.getContext('2d', job.settings)));
  const bitmap = canvas.transferToImageBitmap();
  postMessage(bitmap, {transfer: [bitmap]});
});
