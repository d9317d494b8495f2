// The script of all pages of `wptsmith serve`: reloading, lint's findings, the search, and the views of a reftest.

'use strict';

(() => {
  const RETRY_MS = 1000;
  const REFTEST_WIDTH = 800;
  const {version = '', time = '', path = '', id = '', need = ''} = document.body.dataset;

  /** @param {string} name @param {Document} [page] */
  const byId = (name, page = document) => /** @type {HTMLElement} */ (page.getElementById(name));

  /** @param {string} url @param {AbortSignal} [signal] */
  async function fetchPage(url, signal) {
    const response = await fetch(url, {signal});
    return new DOMParser().parseFromString(await response.text(), 'text/html');
  }

  async function reloadOnChange() {
    const url = `/changes/${path}?${new URLSearchParams({version, time, id, need})}`;
    for (;;) {
      // A browser has only a few connections for each server, so hidden tabs must not hold them.
      while (document.hidden) {
        await new Promise(resolve => document.addEventListener('visibilitychange', resolve, {once: true}));
      }
      try {
        const response = await fetch(url);
        if (!response.ok) {
          throw new Error(response.statusText);
        }
        if (await response.text() === 'reload') {
          location.reload();
          return;
        }
      } catch {
        byId('connection').textContent = 'Not connected';
        await new Promise(resolve => setTimeout(resolve, RETRY_MS));
      }
    }
  }

  async function showFindings() {
    byId('findings').textContent = 'Linting…';
    const fragment = await fetchPage(`/findings/${path}`);
    byId('findings').replaceChildren(...fragment.body.childNodes);
  }

  /** @param {HTMLInputElement} input */
  function searchWhileTyping(input) {
    let latest = new AbortController();
    input.addEventListener('input', async () => {
      latest.abort();
      latest = new AbortController();
      const url = `/?${new URLSearchParams({q: input.value})}`;
      const page = await fetchPage(url, latest.signal).catch(() => null);
      if (page) {
        byId('results').replaceWith(byId('results', page));
        byId('totals').textContent = byId('totals', page).textContent;
        history.replaceState(null, '', url);
      }
    });
  }

  /** The view is kept in the address, so that it lasts through a reload. */
  function setUpViews() {
    const radios = [...document.querySelectorAll('input')];
    /** @param {string} view */
    function show(view) {
      radios.forEach(radio => { radio.checked = radio.value === view; });
      for (const figure of document.querySelectorAll('figure')) {
        figure.inert = view !== 'both' && !figure.classList.contains(view);
      }
      history.replaceState(null, '', view === 'both' ? location.pathname + location.search : `#${view}`);
    }
    const flip = () => show(location.hash === '#reference' ? 'test' : 'reference');
    radios.forEach(radio => radio.addEventListener('change', () => show(radio.value)));
    byId('flip').addEventListener('click', flip);
    document.addEventListener('keydown', event => {
      if (event.key.toLowerCase() === 'f' && !event.ctrlKey && !event.metaKey && !event.altKey) {
        flip();
      }
    });
    show(radios.find(radio => `#${radio.value}` === location.hash)?.value ?? 'both');

    const viewport = /** @type {HTMLElement} */ (document.querySelector('.viewport'));
    const fit = () => byId('live').style.setProperty('--scale', String(viewport.clientWidth / REFTEST_WIDTH));
    new ResizeObserver(fit).observe(viewport);
  }

  reloadOnChange();
  if (byId('findings')) {
    // Lint would take processor time from the frames, unless one of them never ends loading.
    new Promise(resolve => {
      addEventListener('load', resolve);
      setTimeout(resolve, RETRY_MS);
    }).then(showFindings);
  }
  if (byId('search')) {
    searchWhileTyping(/** @type {HTMLInputElement} */ (byId('search')));
  }
  if (byId('flip')) {
    setUpViews();
  }
})();
