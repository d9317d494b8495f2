// Draws the pages of a printed test. It follows the source of pdf.js, in a blank page.

/* exported wptsmithDrawPages */

/**
 * The part of pdf.js that is used here.
 * @typedef {{width: number, height: number}} PdfViewport
 * @typedef {object} PdfPage
 * @property {(options: {scale: number}) => PdfViewport} getViewport
 * @property {(options: {canvasContext: unknown, viewport: PdfViewport}) => {promise: Promise<void>}} render
 * @typedef {{numPages: number, getPage: (number: number) => Promise<PdfPage>}} PdfDocument
 * @typedef {{getDocument: (options: {data: string}) => {promise: Promise<PdfDocument>}}} PdfLibrary
 */

/**
 * @param {string} pdf In Base64.
 * @returns {Promise<string>} A PNG of each page in Base64, with spaces between them.
 */
async function wptsmithDrawPages(pdf) {
  const PIXELS_PER_POINT = 96 / 72;
  // pdf.js pauses when it has drawn for a while, and edges are rounded differently after a pause.
  const start = Date.now();
  Date.now = () => start;
  const library = /** @type {PdfLibrary} */ (Reflect.get(window, 'pdfjsLib'));
  const printed = await library.getDocument({data: atob(pdf)}).promise;
  const pictures = [];
  for (let number = 1; number <= printed.numPages; number++) {
    const page = await printed.getPage(number);
    const viewport = page.getViewport({scale: PIXELS_PER_POINT});
    const canvas = Object.assign(document.createElement('canvas'), {width: viewport.width, height: viewport.height});
    // This keeps the canvas off the GPU, whose pixels vary.
    const canvasContext = canvas.getContext('2d', {willReadFrequently: true});
    await page.render({canvasContext, viewport}).promise;
    pictures.push(canvas.toDataURL().split(',')[1]);
  }
  return pictures.join(' ');
}
