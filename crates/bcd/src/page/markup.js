// The helpers for CSS, HTML, SVG and MathML. They need a document.

(function () {
  /** @type {Record<string, string>} */
  var NAMESPACES = { html: 'http://www.w3.org/1999/xhtml', svg: 'http://www.w3.org/2000/svg' };
  /** A word that no browser knows. */
  var MADE_UP = 'made-up-word';

  /** @param {string} language @param {string} name @returns {any} */
  function create(language, name) {
    return document.createElementNS(NAMESPACES[language], name);
  }

  /** @template T @param {Element} element @param {() => T} look @returns {T} */
  function whileInPage(element, look) {
    document.body.appendChild(element);
    try {
      return look();
    } finally {
      document.body.removeChild(element);
    }
  }

  /** What a property keeps of a value. @param {string} name @param {string} value */
  function kept(name, value) {
    var style = document.createElement('div').style;
    style.setProperty(name, value, '');
    return style.getPropertyValue(name) || '';
  }

  /** The size of some HTML, and the place and size of each element with the class `m`. @param {string} html */
  function layoutOf(html) {
    var box = document.createElement('div');
    box.style.cssText = 'position: absolute; left: 0; top: 0; font-size: 100px; white-space: nowrap; visibility: hidden';
    box.innerHTML = html;
    return whileInPage(box, function () {
      return [box].concat(Array.prototype.slice.call(box.querySelectorAll('.m'))).map(function (element) {
        var edges = element.getBoundingClientRect();
        return [edges.left, edges.top, edges.width, edges.height];
      }).join(' ');
    });
  }

  /** An unknown counter style falls back to `decimal`. @param {string} name */
  function changesMarker(name) {
    /** @param {string} style */
    function list(style) {
      return layoutOf('<ol start="3888" style="list-style: inside; list-style-type: ' + style + '"><li></li></ol>');
    }
    return list(name) !== list(MADE_UP);
  }

  bcd.testCSSProperty = function (name, value) {
    if (self.CSS && CSS.supports) return CSS.supports(name, value || 'inherit');
    if (value) return !!kept(name, value);
    var camelCase = name.replace(/-(.)/g, function (_, letter) {
      return letter.toUpperCase();
    });
    return name in document.body.style || camelCase in document.body.style;
  };

  /** `value` holds the keyword, in case that is not valid alone. */
  bcd.testCSSKeyword = function (name, keyword, value) {
    var accepted = [keyword, value || keyword].filter(function (one) {
      return bcd.testCSSProperty(name, one);
    })[0];
    if (!accepted) return false;
    if (!bcd.testCSSProperty(name, accepted.replace(keyword, MADE_UP))) return true;
    // The property takes any name. Only a keyword comes back in lower case.
    var upperCase = keyword.toUpperCase();
    if (kept(name, accepted.replace(keyword, upperCase)).indexOf(upperCase) < 0) return true;
    if (name.indexOf('list-style') === 0 && changesMarker(keyword)) return true;
    return bcd.unknown('the property takes any name, so nothing shows whether it knows this one');
  };

  /** Whether a style sheet keeps a rule, and `part` in it. */
  bcd.testCSSRule = function (rule, part) {
    var style = document.createElement('style');
    style.media = 'not all';
    style.appendChild(document.createTextNode(rule));
    return whileInPage(style, function () {
      // Firefox hides a sheet until its imports have loaded.
      if (!style.sheet) return bcd.unknown('the style sheet is not available');
      var first = style.sheet.cssRules[0];
      return !!first && first.cssText.replace(/[\s{;]/g, ' ').indexOf(part || '') >= 0;
    });
  };

  bcd.testCSSSelector = function (selector) {
    // Unlike a style sheet, this rejects unknown `::-webkit-` pseudo-elements.
    if (self.CSS && CSS.supports && CSS.supports('selector(a)')) return CSS.supports('selector(' + selector + ')');
    if (selector.indexOf('::-webkit-') >= 0) return bcd.unknown('a style sheet may accept any `::-webkit-` name');
    return bcd.testCSSRule(selector + ' {color: red}');
  };

  /** A query or its opposite matches, unless the browser does not know it. */
  bcd.testMediaFeature = function (query) {
    return matchMedia('(' + query + '), not all and (' + query + ')').matches;
  };

  bcd.testElement = function (language, name, interfaceName) {
    return bcd.testObjectName(create(language, name), interfaceName);
  };

  bcd.testAttribute = function (language, name, property) {
    return property in create(language, name);
  };

  bcd.testAttributeValue = function (language, name, attribute, property, value) {
    var element = create(language, name);
    var current = element[property];
    if (current === undefined) return false;
    if (current && current.supports) return current.supports(value);
    element.setAttribute(attribute, MADE_UP);
    if (element[property] === MADE_UP) return bcd.unknown('the property reflects any value');
    element.setAttribute(attribute, value);
    return element[property] === value;
  };

  /** Whether any of the values after `attribute` changes an SVG element's computed style. */
  bcd.testPresentationAttribute = function (name, attribute) {
    var values = Array.prototype.slice.call(arguments, 2);
    if (!bcd.testCSSProperty(attribute)) return false;
    var root = create('svg', 'svg');
    var element = root.appendChild(create('svg', name));
    return whileInPage(root, function () {
      var before = getComputedStyle(element).getPropertyValue(attribute);
      return values.some(function (value) {
        element.setAttribute(attribute, value);
        return getComputedStyle(element).getPropertyValue(attribute) !== before;
      }) || bcd.unknown('no value changed the computed style, but the attribute may work without that');
    });
  };

  /**
   * Whether a formula's layout changes when `word` is replaced by one that no browser knows.
   * `X` in the formula stands for a small box.
   */
  bcd.testMathML = function (word, formula) {
    var html = ('<math>' + formula + '</math>').replace(/X/g, '<mspace class="m" width="20px" height="20px"></mspace>');
    return layoutOf(html) !== layoutOf(html.replace(new RegExp('\\b' + word + '\\b', 'g'), MADE_UP));
  };
})();
