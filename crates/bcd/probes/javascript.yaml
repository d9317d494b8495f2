# Built-ins that no constructor or prototype shows under the name that BCD gives them.
javascript:
  builtins:
    AggregateError.errors: return 'AggregateError' in self && 'errors' in new AggregateError([]);
    Error.cause: "return new Error('', {cause: 1}).cause === 1;"
    Error.columnNumber: return 'columnNumber' in new Error();
    Error.fileName: return 'fileName' in new Error();
    Error.lineNumber: return 'lineNumber' in new Error();
    Error.stack: return 'stack' in new Error();
    Function.arguments: return 'arguments' in function () {};
    Function.caller: return 'caller' in function () {};
    Function.displayName: return bcd.unknown('only developer tools show it');
    Object.defineGetter: return '__defineGetter__' in Object.prototype;
    Object.defineSetter: return '__defineSetter__' in Object.prototype;
    Object.lookupGetter: return '__lookupGetter__' in Object.prototype;
    Object.lookupSetter: return '__lookupSetter__' in Object.prototype;
    Object.proto: return ({}).__proto__ === Object.prototype;
    RegExp.lastIndex: return 'lastIndex' in /a/;
    RegExp.n: return /(a)/.test('a') && RegExp.$1 === 'a';
    SuppressedError.error: return 'SuppressedError' in self && 'error' in new SuppressedError(1, 2);
    SuppressedError.suppressed: return 'SuppressedError' in self && 'suppressed' in new SuppressedError(1, 2);
    Proxy.handler:
      __base: |
        function traps(name) {
          if (!('Proxy' in self && 'Reflect' in self)) {return bcd.unknown('this test needs Proxy and Reflect');}
          var handler = {}, wasCalled = false;
          handler[name] = function () {wasCalled = true; return Reflect[name].apply(null, arguments);};
          Reflect[name](new Proxy(function () {}, handler), [], name === 'construct' ? Object : []);
          return wasCalled;
        }
      apply: return traps('apply');
      construct: return traps('construct');
      defineProperty: return traps('defineProperty');
      deleteProperty: return traps('deleteProperty');
      get: return traps('get');
      getOwnPropertyDescriptor: return traps('getOwnPropertyDescriptor');
      getPrototypeOf: return traps('getPrototypeOf');
      has: return traps('has');
      isExtensible: return traps('isExtensible');
      ownKeys: return traps('ownKeys');
      preventExtensions: return traps('preventExtensions');
      set: return traps('set');
      setPrototypeOf: return traps('setPrototypeOf');
