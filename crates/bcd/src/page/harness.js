// Evaluates probes in any global scope.
// These scripts are ES5 without promises, because old browsers are the ones that BCD knows least about.

self.reusableInstances = {};

// The scripts after this one add the helpers.
self.bcd = /** @type {any} */ ({});

(function () {
  /** @type {(() => void)[]} */
  var cleanups = [];

  bcd.addCleanup = function (cleanup) {
    cleanups.push(cleanup);
  };

  bcd.cleanUp = function () {
    cleanups.splice(0, cleanups.length).forEach(function (cleanup) {
      try {
        cleanup();
      } catch (ignored) {
        // The results are in, and the other cleanups should still run.
      }
    });
  };
})();

bcd.runProbes = function (probes, timeout, done) {
  var evaluate = new Function('success', 'fail', 'return eval(arguments[2]);');
  /** @type {BcdOutcome[]} */
  var outcomes = [];

  /** Makes the instance when a probe first asks for it, and only once. @param {string} id @param {string} code */
  function offer(id, code) {
    /** @type {unknown[]} */
    var made = [];
    Object.defineProperty(reusableInstances, id, {
      get: function () {
        if (!made.length) made.push(new Function(code)());
        return made[0];
      }
    });
  }

  /**
   * Makes an instance that is handed to `callback`. If it takes too long, the probes that need it have no result.
   * @param {string} id @param {string} code @param {() => void} ready
   */
  function prepare(id, code, ready) {
    /** @type {unknown[]} */
    var made = [];
    var timer = setTimeout(proceed, timeout);
    function proceed() {
      clearTimeout(timer);
      ready();
    }
    /** @param {unknown} instance */
    function callback(instance) {
      if (made.push(instance) === 1) proceed();
    }
    Object.defineProperty(reusableInstances, id, {
      get: function () {
        return made.length ? made[0] : bcd.unknown('the resource ' + id + ' did not load');
      }
    });
    try {
      var returned = new Function('callback', code)(callback);
      if (returned !== undefined && returned !== 'callback') callback(null);
    } catch (ignored) {
      proceed();
    }
  }

  /** Whether a probe can start at once. If not, `ready` is called once. @param {BcdProbe} probe @param {() => void} ready */
  function hasResources(probe, ready) {
    var resources = probe.resources || {};
    var isWaiting = true;
    function resume() {
      if (isWaiting) setTimeout(ready, 0);
      isWaiting = false;
    }
    return Object.keys(resources).every(function (id) {
      var resource = resources[id];
      if (resource.type !== 'instance' || Object.prototype.hasOwnProperty.call(reusableInstances, id)) return true;
      var callsBack = String(resource.callback) === 'true';
      if (callsBack) prepare(id, String(resource.src), resume);
      else offer(id, String(resource.src));
      return !callsBack;
    });
  }

  /** @param {any} error */
  function describe(error) {
    try {
      return error && error.bcdReason ? String(error.bcdReason) : 'threw ' + String(error);
    } catch (ignored) {
      return 'threw';
    }
  }

  /** Whether a probe got no WebGL context, in a browser that has that version of WebGL. @param {BcdProbe} probe */
  function lacksWebGL(probe) {
    return Object.keys(probe.resources || {}).some(function (id) {
      var name = id === 'webGL2' ? 'WebGL2RenderingContext' : 'WebGLRenderingContext';
      return /^webGL[12]?$/.test(id) && name in self && 'document' in self && !reusableInstances[id];
    });
  }

  /**
   * The outcome of a probe that could not do its work. A fallback's `false` does not count, since a custom test is
   * often there because the fallback overlooks the feature.
   * @param {BcdProbe} probe @param {string} message @returns {BcdOutcome}
   */
  function thwarted(probe, message) {
    try {
      if (probe.fallback && evaluate(null, null, probe.fallback) === true) {
        return { result: true, message: 'found by the fallback; the custom test had no result: ' + message };
      }
    } catch (ignored) {
      // The first failure says more.
    }
    return { result: null, message: message };
  }

  /** @param {BcdProbe} probe @param {(outcome: BcdOutcome) => void} report */
  function start(probe, report) {
    /** @param {BcdOutcome} outcome */
    function settle(outcome) {
      var blamesMachine = outcome.result !== true && lacksWebGL(probe);
      report(blamesMachine ? thwarted(probe, 'this machine gives no WebGL context') : outcome);
    }
    /** @param {any} error */
    function fail(error) {
      var isDeliberate = error && error.bcdReason;
      settle(isDeliberate ? { result: null, message: describe(error) } : thwarted(probe, describe(error)));
    }
    /** @param {any} value */
    function success(value) {
      if (value && typeof value.then === 'function') {
        value.then(success, fail);
      } else if (value && Object.getPrototypeOf(Object(value)) === Object.prototype && 'result' in value) {
        settle({ result: value.result === null ? null : !!value.result, message: value.message && String(value.message) });
      } else if ((value === null || value === undefined) && probe.nullIsUnknown) {
        settle({ result: null, message: 'returned ' + value });
      } else if (!value && probe.secureContext && self.isSecureContext === false) {
        settle({ result: null, message: 'needs a secure context: use localhost or https' });
      } else {
        settle({ result: !!value });
      }
    }
    try {
      var value = evaluate(success, fail, probe.code);
      if (value !== 'callback') success(value);
    } catch (error) {
      fail(error);
    }
  }

  /** Whether the next probe answered at once. If not, the rest follow when it does. */
  function runNext() {
    var index = outcomes.length;
    var isStarting = true;
    // Set first, so that the run goes on if the browser stops a spinning script.
    var timer = setTimeout(function () {
      isStarting = false;
      settle(thwarted(probes[index], 'timed out'));
    }, timeout);
    /** @param {BcdOutcome} outcome */
    function settle(outcome) {
      if (outcomes.length > index) return;
      // Half of a surrogate pair is not valid in the JSON that the server reads.
      var message = outcome.message && outcome.message.slice(0, 500).replace(/[\ud800-\udfff]/g, '\ufffd');
      outcomes.push({ result: outcome.result, message: message || undefined });
      clearTimeout(timer);
      if (!isStarting) runRest();
    }
    start(probes[index], settle);
    isStarting = false;
    return outcomes.length > index;
  }

  function runRest() {
    while (outcomes.length < probes.length) {
      if (!hasResources(probes[outcomes.length], runRest) || !runNext()) return;
    }
    done(outcomes);
  }
  runRest();
};
