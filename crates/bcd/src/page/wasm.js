// The helpers for WebAssembly. Bytes are written in hexadecimal.

(function () {
  /** The order that sections must have in a module, by id. */
  var SECTION_ORDER = [1, 2, 3, 4, 5, 13, 6, 7, 9, 12, 10, 11];
  /** The magic number and the version. */
  var HEADER = '00 61 73 6d 01 00 00 00';

  /** @param {string} hex @returns {number[]} */
  function bytes(hex) {
    return (hex.match(/\w\w/g) || []).map(function (pair) {
      return parseInt(pair, 16);
    });
  }

  /** Nothing here is longer than 127 bytes, so one byte holds the length. @param {number[]} content */
  function sized(content) {
    return [content.length].concat(content);
  }

  /**
   * A module with a function, a table, a memory and a mutable global. The function has a local `i32`.
   * @param {string} code @param {Record<number, string>} [changes] Other contents for sections, by id.
   */
  function assemble(code, changes) {
    /** @type {Record<number, string>} */
    var sections = { 1: '01 60 00 00', 3: '01 00', 4: '01 70 00 01', 5: '01 00 01', 6: '01 7f 01 41 00 0b' };
    // After `unreachable`, the stack has whatever an instruction needs, and may be left with anything.
    var body = sized(bytes('01 01 7f 00' + code + '00 0b'));
    var all = bytes(HEADER);
    SECTION_ORDER.forEach(function (id) {
      var hex = changes && id in changes ? changes[id] : sections[id];
      var content = id === 10 ? [1].concat(body) : bytes(hex || '');
      if (content.length) all = all.concat(id, sized(content));
    });
    return new self.Uint8Array(all);
  }

  bcd.testWasm = function (code, sections) {
    return 'WebAssembly' in self && WebAssembly.validate(assemble(code, sections));
  };

  /** Proposals that validation shows, by their names in the collector. @type {Record<string, [string, Record<number, string>?]>} */
  var PROPOSALS = {
    bulkMemory: ['fc 0a 00 00'],
    exceptions: ['06 40 19 0b'],
    exceptionsFinal: ['1f 40 00 0b'],
    extendedConst: ['', { 6: '01 7f 00 41 01 41 02 6a 0b' }],
    gc: ['', { 1: '02 60 00 00 5f 00' }],
    memory64: ['', { 5: '01 04 01' }],
    multiMemory: ['', { 5: '02 00 01 00 01' }],
    multiValue: ['', { 1: '01 60 00 02 7f 7f' }],
    referenceTypes: ['d0 70'],
    relaxedSimd: ['fd 80 02'],
    saturatedFloatToInt: ['fc 00'],
    signExtensions: ['c0'],
    simd: ['fd 62'],
    tailCall: ['12 00'],
    threads: ['fe 10 02 00', { 5: '01 03 01 01' }],
    typedFunctionReferences: ['14 00'],
    wideArithmetic: ['fc 13']
  };

  bcd.testWasmFeature = function (name) {
    if (!('WebAssembly' in self)) return false;
    var api = /** @type {any} */ (WebAssembly);
    if (PROPOSALS[name]) return bcd.testWasm(PROPOSALS[name][0], PROPOSALS[name][1]);
    if (name === 'jspi') return 'Suspending' in api;
    if (name === 'typeReflection') return 'Function' in api;
    if (name === 'jsStringBuiltins') {
      // It imports `wasm:js-string` `test` with the wrong type, which only a browser that has it can see.
      var wrong = assemble('', { 2: '01 0e 7761736d3a6a732d737472696e67 04 74657374 00 00' });
      return api.validate(wrong) && !api.validate(wrong, { builtins: ['js-string'] });
    }
    if (name !== 'bigInt') return bcd.unknown('nothing here can detect the WebAssembly feature ' + name);
    try {
      var module = new api.Module(assemble('', { 1: '01 60 00 01 7e', 7: '01 01 66 00 00' }));
      new api.Instance(module).exports.f();
    } catch (error) {
      // Without the feature, the call fails before it reaches `unreachable`.
      return error instanceof api.RuntimeError;
    }
    return false;
  };
})();
