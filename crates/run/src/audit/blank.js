// Evaluated in a reftest during an audit: finds or hides what the template has put around the content.

/* exported wptsmithLabels */

'use strict';

/**
 * @param {{hides: boolean}} options
 * @returns {Promise<string>} As JSON, the left, top, right and bottom of each box in which the template paints.
 */
async function wptsmithLabels({hides}) {
  /** Glyphs may reach beyond their boxes, and edges are rounded to pixels. */
  const MARGIN = 2;
  /** @param {string} part */
  const all = part => Array.from(/** @type {NodeListOf<HTMLElement>} */ (
    document.querySelectorAll(`[data-wptsmith=${part}]`)));
  const [labels, frames] = [all('label'), all('frame')];
  /** @type {number[][]} */
  const boxes = [];
  /** @type {(edges: {left: number, top: number, right: number, bottom: number}, margin: number) => void} */
  const add = ({left, top, right, bottom}, margin) => {
    const edges = [left - margin, top - margin, right + margin, bottom + margin];
    boxes.push(edges.map(edge => Math.max(0, Math.round(edge * devicePixelRatio))));
  };

  for (const label of labels) {
    const range = document.createRange();
    range.selectNodeContents(label);
    add(label.getBoundingClientRect(), MARGIN);
    add(range.getBoundingClientRect(), MARGIN);
  }
  for (const frame of frames) {
    const {outlineStyle, outlineWidth, outlineOffset, visibility} = getComputedStyle(frame);
    if (outlineStyle !== 'none') {
      const {left, top, right, bottom} = frame.getBoundingClientRect();
      const margin = parseFloat(outlineWidth) + Math.abs(parseFloat(outlineOffset)) + MARGIN;
      add({left, top, right, bottom: top}, margin);
      add({left, top: bottom, right, bottom}, margin);
      add({left, top, right: left, bottom}, margin);
      add({left: right, top, right, bottom}, margin);
    }
    if (hides) {
      // A frame may lie within a label that has no end tag.
      frame.style.setProperty('visibility', visibility);
      frame.style.setProperty('outline', 'none', 'important');
    }
  }
  if (hides) {
    for (const label of labels) {
      label.style.setProperty('visibility', 'hidden', 'important');
    }
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
  }
  return JSON.stringify(boxes);
}
