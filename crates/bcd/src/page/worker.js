// Runs probes for the page in a dedicated, shared or service worker. The server puts harness.js before it.

(function () {
  /** The page's first message brings the port for all others. @param {MessageEvent} event */
  function serve(event) {
    var port = event.ports[0];
    port.onmessage = function (request) {
      bcd.runProbes(request.data.probes, request.data.timeout, function (outcomes) {
        port.postMessage(outcomes);
      });
    };
    port.postMessage([]);
  }
  self.addEventListener('message', serve, false);
  self.addEventListener('connect', function (event) {
    /** @type {MessageEvent} */ (event).ports[0].onmessage = serve;
  }, false);
})();
