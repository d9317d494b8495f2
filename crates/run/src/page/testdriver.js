// Follows WPT's testdriver.js, and turns its calls into requests for the runner.

/* exported wptsmithTestdriver */
/* global wptsmithMailbox */

'use strict';

function wptsmithTestdriver() {
  /** Shift, Control, Alt and Meta stay down until the null key or the end of the text. */
  const MODIFIERS = '\uE008\uE009\uE00A\uE03D\uE050\uE051\uE052\uE053';
  const SHIFT = '\uE008';
  const NULL_KEY = '\uE000';
  const NEEDS_SHIFT = /^[A-Z~!@#$%^&*()_+{}|:"<>?]$/;

  function testWindow() {
    let found = /** @type {Window} */ (top);
    while (found.opener?.top && found.opener.top !== found) {
      found = found.opener.top;
    }
    return found;
  }

  /** @type {(steps: DriverStep[], view: Window) => Promise<DriverReply>} */
  function deliver(steps, view) {
    try {
      return Reflect.get(testWindow(), Symbol.for('wptsmith.mailbox')).submit(steps, view);
    } catch {
      const {port1, port2} = new MessageChannel();
      const isForOther = view !== window && steps.some(step => step.sources);
      const wptsmithSteps = isForOther ? [{name: 'unsupported', what: "input in a frame within another origin's"}] : steps;
      testWindow().postMessage({wptsmithSteps}, '*', [port2]);
      return new Promise(resolve => {
        port1.onmessage = event => resolve(event.data);
      });
    }
  }

  /** @type {(steps: DriverStep[], view?: Window) => Promise<unknown>} */
  async function request(steps, view = window) {
    const {value, error} = await deliver(steps, view);
    if (error !== undefined) {
      throw new Error(error);
    }
    return value;
  }

  /** @param {string} what */
  const unsupported = what => request([{name: 'unsupported', what}]);
  /** @param {Element} element */
  const viewOf = element => element.ownerDocument.defaultView ?? window;
  /** @type {(sources: InputSource[], view: Window) => Promise<unknown>} */
  const perform = (sources, view) => request([{name: 'release'}, {name: 'input', sources}], view);

  /**
   * The middle of the part of an element that is in view.
   * @param {Element} element
   */
  function centreOf(element) {
    const {innerWidth, innerHeight} = viewOf(element);
    const box = () => element.getClientRects()[0] ?? element.getBoundingClientRect();
    if (box().right < 0 || box().bottom < 0 || box().left > innerWidth || box().top > innerHeight) {
      element.scrollIntoView({behavior: 'instant', block: 'end', inline: 'nearest'});
    }
    const {left, right, top, bottom} = box();
    return {
      x: (Math.max(left, 0) + Math.min(right, innerWidth)) / 2,
      y: (Math.max(top, 0) + Math.min(bottom, innerHeight)) / 2,
    };
  }

  /** @param {string} text */
  function keyActions(text) {
    /** @type {InputAction[]} */
    const actions = [];
    const held = new Set();
    /** @type {(type: string, values: Iterable<string>) => void} */
    const add = (type, values) => [...values].forEach(value => actions.push({type, value}));
    for (const key of text + NULL_KEY) {
      if (key === NULL_KEY) {
        add('keyUp', held);
        held.clear();
      } else if (MODIFIERS.includes(key)) {
        add('keyDown', [key]);
        held.add(key);
      } else {
        const shift = NEEDS_SHIFT.test(key) && !held.has(SHIFT) ? [SHIFT] : [];
        const value = key === '\n' ? '\uE006' : key;
        add('keyDown', [...shift, value]);
        add('keyUp', [value, ...shift]);
      }
    }
    return actions;
  }

  /**
   * As in WebDriver, text goes to the end of an element that did not have the focus.
   * @param {HTMLElement} element
   */
  function focus(element) {
    const root = /** @type {Document} */ (element.getRootNode());
    if (root.activeElement === element) {
      return;
    }
    /** @type {HTMLElement | null} */ (element.ownerDocument.activeElement)?.blur();
    element.focus();
    const field = /** @type {HTMLInputElement} */ (element);
    if (typeof field.selectionStart === 'number') {
      field.setSelectionRange(field.value.length, field.value.length);
    } else if (element.isContentEditable) {
      viewOf(element).getSelection()?.collapse(element, element.childNodes.length);
    }
  }

  /** @type {(context: Window | null, step: (url: URL) => DriverStep) => Promise<unknown>} */
  function requestFor(context, step) {
    try {
      const {document, origin} = context ?? window;
      return request([step(new URL(document.URL.startsWith('http') ? document.URL : origin))]);
    } catch {
      return unsupported("actions for another origin's window");
    }
  }

  /** @param {Window | null} context */
  const cookies = context => /** @type {Promise<{name: string}[]>} */ (
    requestFor(context, url => ({name: 'get_cookies', url: url.href})));

  const supported = {
    in_automation: true,
    set_test_context() {},

    /** @type {(element: Element, point: {x: number, y: number}) => Promise<unknown>} */
    click(element, {x, y}) {
      const actions = [
        {type: 'pointerMove', origin: 'viewport', x, y},
        {type: 'pointerDown', button: 0},
        {type: 'pointerUp', button: 0},
      ];
      return perform([{type: 'pointer', id: 'wptsmith-mouse', actions}], viewOf(element));
    },

    /** @type {(element: HTMLElement, text: string) => Promise<unknown>} */
    send_keys(element, text) {
      if (element.matches('input[type=file]')) {
        return unsupported('send_keys() for choosing files');
      }
      focus(element);
      const sources = [{type: 'key', id: 'wptsmith-keyboard', actions: keyActions(text)}];
      return request([{name: 'input', sources}], viewOf(element));
    },

    /** @type {(sources: InputSource[], context: Window | null) => Promise<unknown>} */
    action_sequence(sources, context) {
      let view = context ?? window;
      /** @param {InputAction} action */
      function withoutElement(action) {
        if (!['pointerMove', 'scroll'].includes(action.type) || action.origin === 'pointer') {
          return action;
        }
        let centre = {x: 0, y: 0};
        if (typeof action.origin === 'object') {
          const element = /** @type {Element} */ (action.origin);
          centre = centreOf(element);
          view = viewOf(element);
        }
        return {...action, origin: 'viewport', x: centre.x + (action.x ?? 0), y: centre.y + (action.y ?? 0)};
      }
      const plain = sources.map(source => ({...source, actions: source.actions.map(withoutElement)}));
      return perform(plain, view);
    },

    /** @type {(permission: {descriptor: object, state: string}, context: Window | null) => Promise<unknown>} */
    set_permission: ({descriptor, state}, context) => requestFor(context, url => {
      const origin = Array.from((context ?? window).location.ancestorOrigins ?? []).at(-1) ?? url.origin;
      return {name: 'set_permission', descriptor, state, origin, embedded_origin: origin === url.origin ? null : url.origin};
    }),

    get_all_cookies: cookies,
    /** @type {(name: string, context: Window | null) => Promise<unknown>} */
    get_named_cookie: async (name, context) => (await cookies(context)).find(cookie => cookie.name === name),
    delete_all_cookies: () => request([{name: 'delete_cookies'}]),
  };

  /**
   * Stands for any other function or group of functions, such as `bidi.log`.
   * @type {(name: string) => unknown}
   */
  const missing = name => new Proxy(() => unsupported(`${name}()`), {
    get: (_, inner) => missing(`${name}.${String(inner)}`),
  });

  function hook() {
    if ('test_driver_internal' in window) {
      document.removeEventListener('load', hook, true);
      wptsmithMailbox();
      Reflect.set(window, 'test_driver_internal', new Proxy(supported, {
        get: (own, name) => Reflect.get(own, name) ?? missing(String(name)),
      }));
    }
  }

  // When this runs before the page's own scripts, it waits for testdriver.js.
  document.addEventListener('load', hook, true);
  hook();
}
