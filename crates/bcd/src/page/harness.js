// Evaluates probes in any global scope, and holds the helpers that they call.
// These scripts are ES5 without promises, because old browsers are the ones that BCD knows least about.

self.reusableInstances = {};

self.bcd = {
  testConstructor: function (subject) {
    var Subject = typeof subject === 'string' ? /** @type {any} */ (self)[subject] : subject;
    if (!Subject) return false;
    try {
      new Subject();
      return true;
    } catch (error) {
      // Any other complaint, such as one about arguments, comes from a real constructor.
      return !/illegal constructor|not a (valid )?constructor|n.t support this action|function expected/i.test(
        String(error)
      );
    }
  },

  testObjectName: function (instance, names) {
    if (!instance) return false;
    var tag = Object.prototype.toString.call(instance).slice('[object '.length, -1);
    var wanted = typeof names === 'string' ? [names] : names;
    return wanted.indexOf(tag) >= 0 || (!!instance.constructor && wanted.indexOf(instance.constructor.name) >= 0);
  },

  testCSSProperty: function (name) {
    if (self.CSS && CSS.supports) return CSS.supports(name, 'inherit');
    var camelCase = name.replace(/-(.)/g, function (_, letter) {
      return letter.toUpperCase();
    });
    return name in document.body.style || camelCase in document.body.style;
  },

  unknown: function (reason) {
    throw { bcdReason: reason };
  },

  runProbes: function (probes, timeout, done) {
    var evaluate = new Function('success', 'fail', 'return eval(arguments[2]);');
    /** @type {BcdOutcome[]} */
    var outcomes = [];

    /** Makes the instance when a probe first asks for it, and only once. @param {string} id @param {string} code */
    function offer(id, code) {
      if (Object.prototype.hasOwnProperty.call(reusableInstances, id)) return;
      /** @type {unknown[]} */
      var made = [];
      Object.defineProperty(reusableInstances, id, {
        get: function () {
          if (!made.length) made.push(new Function(code)());
          return made[0];
        }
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

    /** @param {BcdProbe} probe @param {(outcome: BcdOutcome) => void} settle */
    function start(probe, settle) {
      /** @param {unknown} error */
      function fail(error) {
        settle({ result: null, message: describe(error) });
      }
      /** @param {any} value */
      function success(value) {
        if (value && typeof value.then === 'function') {
          value.then(success, fail);
        } else if (value && Object.getPrototypeOf(Object(value)) === Object.prototype && 'result' in value) {
          settle({ result: value.result === null ? null : !!value.result, message: value.message && String(value.message) });
        } else if (!value && probe.secureContext && self.isSecureContext === false) {
          settle({ result: null, message: 'needs a secure context: use localhost or https' });
        } else {
          settle({ result: !!value });
        }
      }
      try {
        var resources = probe.resources || {};
        Object.keys(resources).forEach(function (id) {
          if (resources[id].type === 'instance') offer(id, String(resources[id].src));
        });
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
        settle({ result: null, message: 'timed out' });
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
        if (!runNext()) return;
      }
      done(outcomes);
    }
    runRest();
  }
};
