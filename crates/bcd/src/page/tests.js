// The page of a run: fetches the plan, shows progress and results, and offers the exports.
// Element ids become globals, which probes would see; hence their prefix.

(function () {
  var MOST_ROWS = 500;
  var RUNNING = 'bcd-running';
  var HUNG = 'bcd-hung';

  /** @param {string} id @returns {HTMLInputElement} */
  function part(id) {
    return /** @type {HTMLInputElement} */ (document.getElementById('bcd-' + id));
  }

  /** @param {string} state @param {string} text */
  function say(state, text) {
    part('status').textContent = text;
    part('status').className = state;
  }

  /** @param {string} method @param {string} url @param {unknown} body @param {(fault: string, text: string) => void} done */
  function request(method, url, body, done) {
    var xhr = new XMLHttpRequest();
    xhr.open(method, url);
    xhr.setRequestHeader('Content-Type', 'application/json');
    xhr.onreadystatechange = function () {
      if (xhr.readyState !== 4) return;
      var isFine = xhr.status >= 200 && xhr.status < 300;
      done(isFine ? '' : xhr.responseText || 'The server does not answer.', xhr.responseText);
    };
    xhr.send(body === null ? null : JSON.stringify(body));
  }

  /** Reads or writes what outlasts a reload. @param {string} key @param {string} [value] */
  function remembered(key, value) {
    try {
      if (value !== undefined) sessionStorage.setItem(key, value);
      return sessionStorage.getItem(key) || '';
    } catch (ignored) {
      return '';
    }
  }

  /** @param {BcdResult[]} results */
  function showRows(results) {
    var words = part('search').value.toLowerCase().split(/\s+/);
    var wanted = part('filter').value;
    var found = results.filter(function (result) {
      var text = [result.name, result.exposure, result.message].join(' ').toLowerCase();
      return (!wanted || String(result.result) === wanted) && words.every(function (word) {
        return text.indexOf(word) >= 0;
      });
    });
    part('rows').textContent = '';
    found.slice(0, MOST_ROWS).forEach(function (result) {
      var row = part('rows').appendChild(document.createElement('tr'));
      var verdict = result.result === null ? 'unknown' : result.result ? 'supported' : 'missing';
      row.className = verdict;
      [result.name, result.exposure, verdict, result.message || ''].forEach(function (text) {
        row.appendChild(document.createElement('td')).textContent = text;
      });
    });
    part('count').textContent = found.length + ' of ' + results.length +
      (found.length > MOST_ROWS ? '; the first ' + MOST_ROWS + ' are shown' : '');
  }

  /** @param {BcdResult[]} results */
  function showResults(results) {
    var sorted = results.slice().sort(function (a, b) {
      return a.name === b.name ? 0 : a.name < b.name ? -1 : 1;
    });
    part('search').oninput = part('filter').onchange = showRows.bind(null, sorted);
    showRows(sorted);
    part('results').hidden = false;
  }

  /** @param {string} kind */
  function offerExport(kind) {
    var button = part(kind);
    button.hidden = false;
    button.onclick = function () {
      button.disabled = true;
      part('exported').textContent = 'Working…';
      request('POST', '/api/export/' + kind, null, function (fault, text) {
        var answer = fault ? {} : JSON.parse(text);
        button.disabled = false;
        part('exported').textContent = fault || (answer.url ? 'Opened ' : 'Saved as ' + answer.file);
        if (answer.url) {
          var link = part('exported').appendChild(document.createElement('a'));
          link.textContent = answer.url;
          if (/^https?:/.test(answer.url)) link.href = answer.url;
        }
      });
    };
  }

  /** @param {BcdPlan} plan @param {BcdResult[]} results */
  function finish(plan, results) {
    /** @param {boolean | null} value */
    function count(value) {
      return results.filter(function (result) {
        return result.result === value;
      }).length;
    }
    var summary = count(true) + ' supported, ' + count(false) + ' missing, ' + count(null) + ' unknown.';
    part('progress').hidden = true;
    if (!plan.hidesResults) showResults(results);
    request('POST', '/api/results?for=' + encodeURIComponent(location.href), results, function (fault) {
      if (fault) return say('failed', summary + ' The results were not stored. ' + fault);
      say('done', summary);
      part('exports').hidden = false;
      plan.exports.forEach(offerExport);
    });
  }

  /** @param {BcdPlan} plan */
  function run(plan) {
    var risk = '';
    /** @param {() => void} proceed */
    function signal(proceed) {
      if (plan.isWatched) request('POST', '/api/progress', risk, proceed);
      else setTimeout(proceed, 0);
    }
    (function beat() {
      // One that crossed a probe's own signal would blur which probe is running.
      if (plan.isWatched && !risk) request('POST', '/api/progress', null, function () {});
      if (plan.isWatched) setTimeout(beat, 1000);
    })();
    // A probe that was running when the page was last left has frozen it.
    var hung = remembered(HUNG, remembered(HUNG) + ' ' + remembered(RUNNING));
    plan.hung = plan.hung.concat(hung.split(' '));
    remembered(RUNNING, '');

    document.title = part('title').textContent = plan.selection || 'All features';
    bcdRun(plan, function (name, proceed) {
      risk = name;
      remembered(RUNNING, name);
      signal(proceed);
    }, function (scope, done, total) {
      part('progress').value = String(done / total);
      say('running', scope + ': ' + done + ' of ' + total);
    }, finish.bind(null, plan));
  }

  request('GET', location.pathname.replace('/tests', '/plan') + location.search, null, function (fault, text) {
    if (fault) say('failed', fault);
    else run(JSON.parse(text));
  });
})();
