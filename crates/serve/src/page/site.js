// The script of all pages of `wptsmith serve`: reloading, lint's findings, the search, and the views of a reftest.

'use strict';

(() => {
  const PAUSE_MS = 1000;
  const REFTEST_WIDTH = 800;

  /** @param {string} name @param {Document} [page] */
  const byId = (name, page = document) => /** @type {HTMLElement} */ (page.getElementById(name));

  const pause = () => new Promise(resolve => setTimeout(resolve, PAUSE_MS));

  /** @param {string} url @param {AbortSignal} [signal] */
  async function fetchPage(url, signal) {
    const response = await fetch(url, {signal});
    return new DOMParser().parseFromString(await response.text(), 'text/html');
  }

  /** Replaces the content alone, which is quicker than a navigation and keeps the reader's place. */
  async function reload() {
    const page = await fetchPage(location.href);
    const focused = document.activeElement?.id ?? '';
    document.title = page.title;
    Object.assign(document.body.dataset, page.body.dataset);
    byId('content').replaceWith(byId('content', page));
    const frames = [...document.querySelectorAll('iframe')];
    setUpContent(Promise.all(frames.map(frame => new Promise(resolve => frame.addEventListener('load', resolve)))));
    document.getElementById(focused)?.focus({preventScroll: true});
  }

  async function reloadOnChange() {
    const status = byId('connection');
    const connected = status.textContent;
    for (;;) {
      // A browser has only a few connections for each server, so hidden tabs must not hold them.
      while (document.hidden) {
        await new Promise(resolve => document.addEventListener('visibilitychange', resolve, {once: true}));
      }
      const {version = '', time = '', path = '', id = '', need = ''} = document.body.dataset;
      try {
        const response = await fetch(`/changes/${path}?${new URLSearchParams({version, time, id, need})}`);
        if (!response.ok) {
          throw new Error(response.statusText);
        }
        if (await response.text() === 'reload') {
          await reload();
          status.textContent = connected;
        }
      } catch {
        status.textContent = 'Not connected';
        await pause();
      }
    }
  }

  /** @param {HTMLElement} place */
  async function showFindings(place) {
    if (place.isConnected) {
      place.textContent = 'Linting…';
      const fragment = await fetchPage(`/findings/${document.body.dataset.path}`);
      place.replaceChildren(...fragment.body.childNodes);
    }
  }

  /** @param {HTMLInputElement} input */
  function searchWhileTyping(input) {
    input.selectionStart = input.value.length;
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
    radios.forEach(radio => radio.addEventListener('change', () => show(radio.value)));
    byId('flip').addEventListener('click', () => show(location.hash === '#reference' ? 'test' : 'reference'));
    show(radios.find(radio => `#${radio.value}` === location.hash)?.value ?? 'both');

    const viewport = /** @type {HTMLElement} */ (document.querySelector('.viewport'));
    const live = byId('live');
    const fit = () => live.style.setProperty('--scale', String(viewport.clientWidth / REFTEST_WIDTH));
    new ResizeObserver(fit).observe(viewport);
  }

  /** @param {Promise<unknown>} framesLoaded */
  function setUpContent(framesLoaded) {
    const findings = byId('findings');
    if (findings) {
      // Lint would take processor time from the frames. One of them may never end loading, though.
      Promise.race([framesLoaded, pause()]).then(() => showFindings(findings));
    }
    if (byId('search')) {
      searchWhileTyping(/** @type {HTMLInputElement} */ (byId('search')));
    }
    if (byId('flip')) {
      setUpViews();
    }
  }

  document.addEventListener('keydown', event => {
    if (event.key.toLowerCase() === 'f' && !event.ctrlKey && !event.metaKey && !event.altKey) {
      byId('flip')?.click();
    }
  });
  setUpContent(new Promise(resolve => addEventListener('load', resolve)));
  reloadOnChange();
})();
