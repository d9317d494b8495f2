// Where testdriver.js leaves its requests for the runner. There is one in the test's own window.

/* exported wptsmithMailbox */

'use strict';

/**
 * One action for the browser. Coordinates in `sources` are relative to the viewport of the window that it is for.
 * @typedef {{name: string, sources?: InputSource[], [field: string]: unknown}} DriverStep
 * @typedef {{type: string, id: string, parameters?: object, actions: InputAction[]}} InputSource
 * @typedef {{type: string, x?: number, y?: number, origin?: unknown, [field: string]: unknown}} InputAction
 * @typedef {{value?: unknown, error?: string}} DriverReply
 */

/**
 * @typedef {object} Mailbox
 * @property {{id: number, steps: DriverStep[], settle: (reply: DriverReply) => void}[]} requests The oldest is first.
 * @property {() => void} wake Called when a request comes.
 * @property {(steps: DriverStep[], view: Window) => Promise<DriverReply>} submit
 */

/** @returns {Mailbox} */
function wptsmithMailbox() {
  const key = Symbol.for('wptsmith.mailbox');
  if (key in window) {
    return /** @type {Mailbox} */ (Reflect.get(window, key));
  }
  let lastId = 0;

  /**
   * Where a frame's viewport begins in this one. It throws if other origins or another window hide that.
   * @param {Window} view
   */
  function offsetOf(view) {
    let [x, y] = [0, 0];
    for (let frame = view; frame !== window; frame = frame.parent) {
      const owners = [...frame.parent.document.querySelectorAll('iframe')];
      const owner = owners.find(one => one.contentWindow === frame) ?? frame.frameElement;
      if (!owner) {
        throw new Error('not a frame');
      }
      const {left, top} = owner.getBoundingClientRect();
      const {paddingLeft, paddingTop} = getComputedStyle(owner);
      x += left + owner.clientLeft + parseFloat(paddingLeft);
      y += top + owner.clientTop + parseFloat(paddingTop);
    }
    return {x, y};
  }

  /** @type {(step: DriverStep, view: Window) => DriverStep} */
  function forThisViewport(step, view) {
    try {
      for (const action of step.sources?.flatMap(source => source.actions) ?? []) {
        const offset = offsetOf(view);
        if (action.origin === 'viewport') {
          action.x = Math.floor(action.x ?? 0) + Math.ceil(offset.x);
          action.y = Math.floor(action.y ?? 0) + Math.ceil(offset.y);
        }
      }
      return step;
    } catch {
      return {name: 'unsupported', what: "input in a pop-up, or in a frame within another origin's"};
    }
  }

  /** @type {Mailbox} */
  const mailbox = {
    requests: [],
    wake() {},
    submit: (steps, view) => new Promise(settle => {
      mailbox.requests.push({id: ++lastId, steps: steps.map(step => forThisViewport(step, view)), settle});
      mailbox.wake();
    }),
  };
  Reflect.defineProperty(window, key, {value: mailbox});

  // Other origins post their requests, with a port for the reply.
  addEventListener('message', event => {
    if (event.ports.length === 1 && event.data?.wptsmithSteps) {
      event.stopImmediatePropagation();
      mailbox.submit(event.data.wptsmithSteps, /** @type {Window} */ (event.source))
        .then(reply => event.ports[0].postMessage(reply));
    }
  }, true);
  return mailbox;
}
