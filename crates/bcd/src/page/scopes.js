// Takes a plan's probes through the window and each kind of worker.

self.bcdRun = function (plan, onRisk, onProgress, onDone) {
  /** For what should take no time, on a slow machine. */
  var PATIENCE = 60000;
  var BATCH = 250;

  /**
   * @typedef {object} Scope
   * @property {(probes: BcdProbe[], done: (outcomes: BcdOutcome[]) => void) => void} run
   * @property {() => void} close
   */

  /** @param {BcdProbe} probe */
  function isHandWritten(probe) {
    return /\bfunction\s*[(*\w]|=>/.test(probe.code) || !!probe.resources;
  }

  /** @param {BcdProbe} probe */
  function mayLoop(probe) {
    return isHandWritten(probe) && /\b(for|while)\b/.test(JSON.stringify([probe.code, probe.resources]).replace(/\\./g, ' '));
  }

  /** @param {BcdProbe[]} probes @param {string} message @returns {BcdOutcome[]} */
  function unknown(probes, message) {
    return probes.map(function () {
      return { result: null, message: message };
    });
  }

  /** @param {string} id @param {BcdResource} resource @param {(isLoaded: boolean) => void} done */
  function loadMedia(id, resource, done) {
    var element = document.createElement(resource.type === 'image' ? 'img' : resource.type);
    var paths = typeof resource.src === 'string' ? [resource.src] : resource.src.slice();
    var isDone = false;
    var timer = setTimeout(finish, plan.timeout + 10000);
    /** @param {Event} [loaded] */
    function finish(loaded) {
      if (isDone) return;
      var isLoadingCues = Array.prototype.some.call(element.children, function (track) {
        return track.readyState < track.LOADED;
      });
      if (loaded && isLoadingCues) return void setTimeout(finish, 50, loaded);
      isDone = true;
      clearTimeout(timer);
      element.onload = element.onloadeddata = element.onerror = null;
      done(!!loaded);
    }
    /** @param {string} path */
    function address(path) {
      return '/custom-tests/' + path.replace(/^\//, '');
    }
    function tryNext() {
      var path = paths.shift();
      if (path) element.setAttribute('src', address(path));
      else finish();
    }
    (resource.subtitles || []).forEach(function (subtitles) {
      var track = element.appendChild(document.createElement('track'));
      track.label = subtitles.label;
      track.srclang = subtitles.lang;
      track.src = address(subtitles.src);
      // A disabled track never loads its cues.
      if (track.track) track.track.mode = 'hidden';
    });
    element.id = 'resource-' + id;
    element.setAttribute('preload', 'auto');
    element.onload = element.onloadeddata = finish;
    element.onerror = tryNext;
    /** @type {HTMLElement} */ (document.getElementById('bcd-resources')).appendChild(element);
    tryNext();
  }

  /** @returns {Scope} */
  function windowScope() {
    /** @type {Record<string, boolean>} */
    var loaded = Object.create(null);
    /** @type {Scope['run']} */
    function run(probes, done) {
      var first = probes[0];
      var resources = first.resources || {};
      var missing = Object.keys(resources).filter(function (id) {
        return resources[id].type !== 'instance' && !loaded[id];
      })[0];
      if (missing in loaded) {
        done(unknown(probes, 'the resource ' + missing + ' did not load'));
      } else if (missing) {
        loadMedia(missing, resources[missing], function (isLoaded) {
          loaded[missing] = isLoaded;
          run(probes, done);
        });
      } else if (!mayLoop(first)) {
        bcd.runProbes(probes, plan.timeout, done);
      } else if (plan.hung.indexOf(first.name) >= 0) {
        done(unknown(probes, 'froze the page'));
      } else {
        onRisk(first.name, function () {
          bcd.runProbes(probes, plan.timeout, function (outcomes) {
            onRisk('', function () {
              done(outcomes);
            });
          });
        });
      }
    }
    return { run: run, close: bcd.cleanUp };
  }

  /**
   * Starts a worker and sends it `port`. Returns what stops it.
   * @param {string} kind @param {MessagePort} port @param {(reason: unknown) => void} fail @returns {() => void}
   */
  function startWorker(kind, port, fail) {
    // A new address gives a new worker, even while an earlier one is stuck.
    var unique = Math.random().toString(36).slice(2);
    var url = '/page/worker.js?' + unique;
    function refuse() {
      fail('its script did not load');
    }
    if (kind === 'Worker') {
      var worker = new Worker(url);
      worker.onerror = refuse;
      worker.postMessage('', [port]);
      return worker.terminate.bind(worker);
    }
    if (kind === 'SharedWorker') {
      var shared = new SharedWorker(url);
      shared.onerror = refuse;
      shared.port.postMessage('', [port]);
      return shared.port.close.bind(shared.port);
    }
    if (!navigator.serviceWorker) throw 'there are none in this browser, or outside a secure context';
    var registered = navigator.serviceWorker.register(url, { scope: '/page/' + unique + '/' });
    registered.then(function (registration) {
      var service = registration.installing || registration.waiting || registration.active;
      if (service) service.postMessage('', [port]);
    }, fail);
    return function () {
      registered.then(function (registration) {
        return registration.unregister();
      }).then(null, function () {});
    };
  }

  /** A worker that stops answering is replaced. @param {string} kind @returns {Scope} */
  function workerScope(kind) {
    /** @type {MessagePort | null} */
    var port = null;
    var stop = function () {};
    var failure = '';

    function close() {
      if (port) port.onmessage = null;
      port = null;
      stop();
    }

    /** @param {() => void} ready */
    function open(ready) {
      var timer = setTimeout(fail, PATIENCE, 'it did not answer');
      var isSettled = false;
      /** @param {unknown} reason */
      function fail(reason) {
        if (isSettled) return;
        failure = 'cannot start a ' + kind + ': ' + reason;
        settle();
      }
      function settle() {
        if (isSettled) return;
        isSettled = true;
        clearTimeout(timer);
        ready();
      }
      try {
        var channel = new MessageChannel();
        port = channel.port1;
        port.onmessage = settle;
        stop = startWorker(kind, channel.port2, fail);
      } catch (error) {
        fail(error);
      }
    }

    /** @type {Scope['run']} */
    function run(probes, done) {
      if (failure) return done(unknown(probes, failure));
      if (!port) return open(run.bind(null, probes, done));
      var timer = setTimeout(function () {
        close();
        done(unknown(probes, 'froze the worker'));
      }, plan.timeout + (mayLoop(probes[0]) ? 2000 : PATIENCE));
      port.onmessage = function (event) {
        clearTimeout(timer);
        done(event.data);
      };
      port.postMessage({ probes: probes, timeout: plan.timeout });
    }
    return { run: run, close: close };
  }

  // A hand-written probe goes alone, so that it takes no other with it if it hangs.
  /** @type {{kind: string, probes: BcdProbe[]}[]} */
  var batches = [];
  var total = 0;
  plan.scopes.forEach(function (kind) {
    /** @type {BcdProbe[]} */
    var batch = [];
    plan.probes.forEach(function (probe) {
      if (probe.exposure.indexOf(kind) < 0) return;
      if (!batch.length || batch.length === BATCH || isHandWritten(probe) || isHandWritten(batch[0])) {
        batch = [];
        batches.push({ kind: kind, probes: batch });
      }
      batch.push(probe);
      total++;
    });
  });

  /** @type {BcdResult[]} */
  var results = [];
  /** @type {Record<string, Scope>} */
  var scopes = {};
  var paintedAt = 0;
  var sincePaint = 0;

  function next() {
    var batch = batches.shift();
    if (!batch) return onDone(results);
    var kind = batch.kind;
    var probes = batch.probes;
    var scope = scopes[kind] || (scopes[kind] = kind === 'Window' ? windowScope() : workerScope(kind));
    scope.run(probes, function (outcomes) {
      outcomes.forEach(function (outcome, index) {
        results.push({ name: probes[index].name, exposure: kind, result: outcome.result, message: outcome.message });
      });
      if (!batches.length || batches[0].kind !== kind) scope.close();
      // A pause lets the page paint and empties the stack.
      if (Date.now() - paintedAt < 100 && ++sincePaint < 50) return next();
      paintedAt = Date.now();
      sincePaint = 0;
      onProgress(kind, results.length, total);
      setTimeout(next, 0);
    });
  }
  next();
};
