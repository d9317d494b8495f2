// What probes may call, as `bcd.NAME`. Those that the collector also has take the same arguments.

/** Where no answer can be had, the probe's result is `null` with this reason. */
bcd.unknown = function (reason) {
  throw { bcdReason: reason };
};

bcd.skipIf = function (reason, browser, version) {
  var agent = navigator.userAgent;
  /** @type {Record<string, RegExp>} */
  var tokens = { edge: /Edge?\/([\d.]+)/, chrome: /Chrome\/([\d.]+)/, firefox: /Firefox\/([\d.]+)/, safari: /Version\/([\d.]+).*Safari/ };
  // A browser also carries the tokens of those after it.
  var own = Object.keys(tokens).filter(function (name) {
    return tokens[name].test(agent);
  })[0];
  if (own !== browser) return;
  var number = (tokens[own].exec(agent) || [])[1] + '.';
  if (!version || number.indexOf(version + '.') === 0) bcd.unknown('skipped: ' + reason);
};

bcd.testConstructor = function (subject, isCalled) {
  var Subject = typeof subject === 'string' ? bcd.builtIn(subject) : subject;
  if (!Subject) return false;
  try {
    if (isCalled) Subject();
    else new Subject();
    return true;
  } catch (error) {
    // Any other complaint, such as one about arguments, comes from a real constructor.
    return !/illegal constructor|not a (valid )?constructor|n.t support this action|function expected/i.test(String(error));
  }
};

bcd.testConstructorNewRequired = function (subject) {
  var Subject = typeof subject === 'string' ? bcd.builtIn(subject) : subject;
  if (!Subject) return false;
  try {
    Subject();
    return false;
  } catch (error) {
    return /\bnew\b/.test(String(error));
  }
};

bcd.testObjectName = function (instance, names) {
  // `document.all` is falsy.
  if (instance === null || instance === undefined) return false;
  var tag = Object.prototype.toString.call(instance).slice('[object '.length, -1);
  var wanted = typeof names === 'string' ? [names] : names;
  return wanted.indexOf(tag) >= 0 || (!!instance.constructor && wanted.indexOf(instance.constructor.name) >= 0);
};

/** Whether a call reads an option. Without `method`, `subject` is the function. */
bcd.testOptionParam = function (subject, method, option, value, otherOptions, mustBeTruthy) {
  if (Array.isArray(method)) {
    return method.some(function (one) {
      return bcd.testOptionParam(subject, one, option, value, otherOptions, mustBeTruthy);
    });
  }
  if (!subject || (method && !(method in subject))) return false;
  var wasRead = false;
  function read() {
    wasRead = true;
    return value;
  }
  var argument = { toString: read, valueOf: read };
  if (option) argument = Object.defineProperty(otherOptions || {}, option, { get: read, configurable: true, enumerable: true });
  var outcome;
  try {
    if (method === 'constructor') outcome = new subject(argument);
    else outcome = method ? subject[method](argument) : subject(argument);
  } catch (error) {
    if (!wasRead || mustBeTruthy) throw error;
  }
  if (outcome && typeof outcome.then === 'function') outcome.then(null, function () {});
  return wasRead && (!mustBeTruthy || !!outcome);
};

/** The object at a path such as `Intl.Collator`, even if it has no global name. */
bcd.builtIn = function (path) {
  /** @type {Record<string, string>} */
  var hidden = {
    AsyncFunction: '(async function () {}).constructor',
    AsyncGenerator: '(async function* () {}).constructor.prototype',
    AsyncGeneratorFunction: '(async function* () {}).constructor',
    AsyncIterator: '{prototype: Object.getPrototypeOf((async function* () {}).constructor.prototype.prototype)}',
    Generator: '(function* () {}).constructor.prototype',
    GeneratorFunction: '(function* () {}).constructor',
    'Intl.Segments': '{prototype: Object.getPrototypeOf(new Intl.Segmenter().segment(""))}',
    Iterator: 'self.Iterator || {prototype: Object.getPrototypeOf(Object.getPrototypeOf([][Symbol.iterator]()))}',
    TypedArray: 'Int8Array'
  };
  try {
    return new Function('return ' + (Object.prototype.hasOwnProperty.call(hidden, path) ? hidden[path] : 'self.' + path))();
  } catch (ignored) {
    return undefined;
  }
};

/** `kind` is `static` or `instance`. Without it, either will do. */
bcd.testBuiltIn = function (path, member, kind) {
  var owner = bcd.builtIn(path);
  if (!member) return owner !== undefined || path in self;
  if (!owner) return false;
  var key = member.indexOf('@@') === 0 ? bcd.builtIn('Symbol.' + member.slice(2)) : member;
  if (!key) return false;
  // A namespace has no prototype, so its members are static whatever a list says.
  if (!owner.prototype) return key in owner;
  return (kind !== 'instance' && key in owner) || (kind !== 'static' && key in owner.prototype);
};

/** Whether some statements compile and run. */
bcd.testSyntax = function (code) {
  try {
    new Function(code)();
    return true;
  } catch (error) {
    return { result: false, message: String(error) };
  }
};
