# JavaScript's built-in objects and their members. Those that only an instance shows are in ../javascript.yaml.
builtins:
  AggregateError: {ctor: {}}
  Array:
    ctor: {}
    members:
      static: ['@@species', from, fromAsync, isArray, of]
      instance: ['@@iterator', '@@unscopables', at, concat, copyWithin, entries, every, fill, filter, find, findIndex,
        findLast, findLastIndex, flat, flatMap, forEach, includes, indexOf, join, keys, lastIndexOf, length, map, pop,
        push, reduce, reduceRight, reverse, shift, slice, some, sort, splice, toLocaleString, toReversed, toSorted,
        toSpliced, toString, unshift, values, with]
  ArrayBuffer:
    ctor: {}
    members:
      static: ['@@species', isView]
      instance: [byteLength, detached, maxByteLength, resizable, resize, slice, transfer, transferToFixedLength]
  AsyncDisposableStack:
    ctor: {}
    members:
      instance: ['@@asyncDispose', adopt, defer, disposeAsync, disposed, move, use]
  AsyncFunction: {ctor: {}}
  AsyncGenerator:
    members:
      instance: [next, return, throw]
  AsyncGeneratorFunction: {ctor: {}}
  AsyncIterator:
    members:
      instance: ['@@asyncDispose', '@@asyncIterator']
  Atomics:
    members:
      static: [add, and, compareExchange, exchange, isLockFree, load, notify, or, pause, store, sub, wait, waitAsync,
        xor]
  BigInt:
    ctor: {}
    members:
      static: [asIntN, asUintN]
      instance: [toLocaleString, toString, valueOf]
  BigInt64Array: {ctor: {}}
  BigUint64Array: {ctor: {}}
  Boolean:
    ctor: {}
    members:
      instance: [toString, valueOf]
  DataView:
    ctor: {}
    members:
      instance: [buffer, byteLength, byteOffset, getBigInt64, getBigUint64, getFloat16, getFloat32, getFloat64,
        getInt16, getInt32, getInt8, getUint16, getUint32, getUint8, setBigInt64, setBigUint64, setFloat16, setFloat32,
        setFloat64, setInt16, setInt32, setInt8, setUint16, setUint32, setUint8]
  Date:
    ctor: {}
    members:
      static: [UTC, now, parse]
      instance: ['@@toPrimitive', getDate, getDay, getFullYear, getHours, getMilliseconds, getMinutes, getMonth,
        getSeconds, getTime, getTimezoneOffset, getUTCDate, getUTCDay, getUTCFullYear, getUTCHours, getUTCMilliseconds,
        getUTCMinutes, getUTCMonth, getUTCSeconds, getYear, setDate, setFullYear, setHours, setMilliseconds, setMinutes,
        setMonth, setSeconds, setTime, setUTCDate, setUTCFullYear, setUTCHours, setUTCMilliseconds, setUTCMinutes,
        setUTCMonth, setUTCSeconds, setYear, toDateString, toGMTString, toISOString, toJSON, toLocaleDateString,
        toLocaleString, toLocaleTimeString, toString, toTemporalInstant, toTimeString, toUTCString, valueOf]
  DisposableStack:
    ctor: {}
    members:
      instance: ['@@dispose', adopt, defer, dispose, disposed, move, use]
  Error:
    ctor: {}
    members:
      static: [captureStackTrace, isError, stackTraceLimit]
      instance: [message, name, toString]
  EvalError: {ctor: {}}
  FinalizationRegistry:
    ctor: {}
    members:
      instance: [register, unregister]
  Float16Array: {ctor: {}}
  Float32Array: {ctor: {}}
  Float64Array: {ctor: {}}
  Function:
    ctor: {}
    members:
      instance: ['@@hasInstance', apply, bind, call, length, name, toString]
  Generator:
    members:
      instance: [next, return, throw]
  GeneratorFunction: {ctor: {}}
  Infinity: {}
  Int16Array: {ctor: {}}
  Int32Array: {ctor: {}}
  Int8Array: {ctor: {}}
  InternalError: {ctor: {}}
  Intl.Collator:
    ctor: {}
    members:
      static: [supportedLocalesOf]
      instance: [compare, resolvedOptions]
  Intl.DateTimeFormat:
    ctor: {}
    members:
      static: [supportedLocalesOf]
      instance: [format, formatRange, formatRangeToParts, formatToParts, resolvedOptions]
  Intl.DisplayNames:
    ctor: {}
    members:
      static: [supportedLocalesOf]
      instance: [of, resolvedOptions]
  Intl.DurationFormat:
    ctor: {}
    members:
      static: [supportedLocalesOf]
      instance: [format, formatToParts, resolvedOptions]
  Intl.ListFormat:
    ctor: {}
    members:
      static: [supportedLocalesOf]
      instance: [format, formatToParts, resolvedOptions]
  Intl.Locale:
    ctor: {}
    members:
      instance: [baseName, calendar, caseFirst, collation, getCalendars, getCollations, getHourCycles,
        getNumberingSystems, getTextInfo, getTimeZones, getWeekInfo, hourCycle, language, maximize, minimize,
        numberingSystem, numeric, region, script, toString, variants]
  Intl.NumberFormat:
    ctor: {}
    members:
      static: [supportedLocalesOf]
      instance: [format, formatRange, formatRangeToParts, formatToParts, resolvedOptions]
  Intl.PluralRules:
    ctor: {}
    members:
      static: [supportedLocalesOf]
      instance: [resolvedOptions, select, selectRange]
  Intl.RelativeTimeFormat:
    ctor: {}
    members:
      static: [supportedLocalesOf]
      instance: [format, formatToParts, resolvedOptions]
  Intl.Segmenter:
    ctor: {}
    members:
      static: [supportedLocalesOf]
      instance: [resolvedOptions, segment]
  Intl.Segments:
    members:
      instance: ['@@iterator', containing]
  Intl:
    members:
      static: [getCanonicalLocales, supportedValuesOf]
  Iterator:
    ctor: {}
    members:
      static: [concat, from, zip, zipKeyed]
      instance: ['@@dispose', '@@iterator', chunks, drop, every, filter, find, flatMap, forEach, includes, join, map,
        reduce, some, take, toArray, windows]
  JSON:
    members:
      static: [isRawJSON, parse, rawJSON, stringify]
  Map:
    ctor: {}
    members:
      static: ['@@species', groupBy]
      instance: ['@@iterator', clear, delete, entries, forEach, get, getOrInsert, getOrInsertComputed, has, keys, set,
        size, values]
  Math:
    members:
      static: [E, LN10, LN2, LOG10E, LOG2E, PI, SQRT1_2, SQRT2, abs, acos, acosh, asin, asinh, atan, atan2, atanh, cbrt,
        ceil, clz32, cos, cosh, exp, expm1, f16round, floor, fround, hypot, imul, log, log10, log1p, log2, max, min,
        pow, random, round, sign, sin, sinh, sqrt, sumPrecise, tan, tanh, trunc]
  NaN: {}
  Number:
    ctor: {}
    members:
      static: [EPSILON, MAX_SAFE_INTEGER, MAX_VALUE, MIN_SAFE_INTEGER, MIN_VALUE, NEGATIVE_INFINITY, NaN,
        POSITIVE_INFINITY, isFinite, isInteger, isNaN, isSafeInteger, parseFloat, parseInt]
      instance: [toExponential, toFixed, toLocaleString, toPrecision, toString, valueOf]
  Object:
    ctor: {}
    members:
      static: [assign, create, defineProperties, defineProperty, entries, freeze, fromEntries, getOwnPropertyDescriptor,
        getOwnPropertyDescriptors, getOwnPropertyNames, getOwnPropertySymbols, getPrototypeOf, groupBy, hasOwn, is,
        isExtensible, isFrozen, isSealed, keys, preventExtensions, seal, setPrototypeOf, values]
      instance: [constructor, hasOwnProperty, isPrototypeOf, propertyIsEnumerable, toLocaleString, toString, valueOf]
  Promise:
    ctor: {}
    members:
      static: ['@@species', all, allKeyed, allSettled, allSettledKeyed, any, race, reject, resolve, try, withResolvers]
      instance: [catch, finally, then]
  Proxy:
    ctor: {}
    members:
      static: [revocable]
  RangeError: {ctor: {}}
  ReferenceError: {ctor: {}}
  Reflect:
    members:
      static: [apply, construct, defineProperty, deleteProperty, get, getOwnPropertyDescriptor, getPrototypeOf, has,
        isExtensible, ownKeys, preventExtensions, set, setPrototypeOf]
  RegExp:
    ctor: {}
    members:
      static: ['@@species', escape, input, lastMatch, lastParen, leftContext, rightContext]
      instance: ['@@match', '@@matchAll', '@@replace', '@@search', '@@split', compile, dotAll, exec, flags, global,
        hasIndices, ignoreCase, multiline, source, sticky, test, toString, unicode, unicodeSets]
  Set:
    ctor: {}
    members:
      static: ['@@species']
      instance: ['@@iterator', add, clear, delete, difference, entries, forEach, has, intersection, isDisjointFrom,
        isSubsetOf, isSupersetOf, keys, size, symmetricDifference, union, values]
  SharedArrayBuffer:
    ctor: {}
    members:
      static: ['@@species']
      instance: [byteLength, grow, growable, maxByteLength, slice]
  String:
    ctor: {}
    members:
      static: [fromCharCode, fromCodePoint, raw]
      instance: ['@@iterator', anchor, at, big, blink, bold, charAt, charCodeAt, codePointAt, concat, endsWith, fixed,
        fontcolor, fontsize, includes, indexOf, isWellFormed, italics, lastIndexOf, length, link, localeCompare, match,
        matchAll, normalize, padEnd, padStart, repeat, replace, replaceAll, search, slice, small, split, startsWith,
        strike, sub, substr, substring, sup, toLocaleLowerCase, toLocaleUpperCase, toLowerCase, toString, toUpperCase,
        toWellFormed, trim, trimEnd, trimLeft, trimRight, trimStart, valueOf]
  SuppressedError: {ctor: {}}
  Symbol:
    ctor: {}
    members:
      static: [asyncDispose, asyncIterator, dispose, for, hasInstance, isConcatSpreadable, iterator, keyFor, match,
        matchAll, replace, search, species, split, toPrimitive, toStringTag, unscopables]
      instance: ['@@toPrimitive', description, toString, valueOf]
  SyntaxError: {ctor: {}}
  Temporal.Duration:
    ctor: {}
    members:
      static: [compare, from]
      instance: [abs, add, blank, days, hours, microseconds, milliseconds, minutes, months, nanoseconds, negated, round,
        seconds, sign, subtract, toJSON, toLocaleString, toString, total, valueOf, weeks, with, years]
  Temporal.Instant:
    ctor: {}
    members:
      static: [compare, from, fromEpochMilliseconds, fromEpochNanoseconds]
      instance: [add, epochMilliseconds, epochNanoseconds, equals, round, since, subtract, toJSON, toLocaleString,
        toString, toZonedDateTimeISO, until, valueOf]
  Temporal.Now:
    members:
      static: [instant, plainDateISO, plainDateTimeISO, plainTimeISO, timeZoneId, zonedDateTimeISO]
  Temporal.PlainDate:
    ctor: {}
    members:
      static: [compare, from]
      instance: [add, calendarId, day, dayOfWeek, dayOfYear, daysInMonth, daysInWeek, daysInYear, equals, era, eraYear,
        inLeapYear, month, monthCode, monthsInYear, since, subtract, toJSON, toLocaleString, toPlainDateTime,
        toPlainMonthDay, toPlainYearMonth, toString, toZonedDateTime, until, valueOf, weekOfYear, with, withCalendar,
        year, yearOfWeek]
  Temporal.PlainDateTime:
    ctor: {}
    members:
      static: [compare, from]
      instance: [add, calendarId, day, dayOfWeek, dayOfYear, daysInMonth, daysInWeek, daysInYear, equals, era, eraYear,
        hour, inLeapYear, microsecond, millisecond, minute, month, monthCode, monthsInYear, nanosecond, round, second,
        since, subtract, toJSON, toLocaleString, toPlainDate, toPlainTime, toString, toZonedDateTime, until, valueOf,
        weekOfYear, with, withCalendar, withPlainTime, year, yearOfWeek]
  Temporal.PlainMonthDay:
    ctor: {}
    members:
      static: [from]
      instance: [calendarId, day, equals, monthCode, toJSON, toLocaleString, toPlainDate, toString, valueOf, with]
  Temporal.PlainTime:
    ctor: {}
    members:
      static: [compare, from]
      instance: [add, equals, hour, microsecond, millisecond, minute, nanosecond, round, second, since, subtract,
        toJSON, toLocaleString, toString, until, valueOf, with]
  Temporal.PlainYearMonth:
    ctor: {}
    members:
      static: [compare, from]
      instance: [add, calendarId, daysInMonth, daysInYear, equals, era, eraYear, inLeapYear, month, monthCode,
        monthsInYear, since, subtract, toJSON, toLocaleString, toPlainDate, toString, until, valueOf, with, year]
  Temporal.ZonedDateTime:
    ctor: {}
    members:
      static: [compare, from]
      instance: [add, calendarId, day, dayOfWeek, dayOfYear, daysInMonth, daysInWeek, daysInYear, epochMilliseconds,
        epochNanoseconds, equals, era, eraYear, getTimeZoneTransition, hour, hoursInDay, inLeapYear, microsecond,
        millisecond, minute, month, monthCode, monthsInYear, nanosecond, offset, offsetNanoseconds, round, second,
        since, startOfDay, subtract, timeZoneId, toInstant, toJSON, toLocaleString, toPlainDate, toPlainDateTime,
        toPlainTime, toString, until, valueOf, weekOfYear, with, withCalendar, withPlainTime, withTimeZone, year,
        yearOfWeek]
  Temporal: {}
  TypeError: {ctor: {}}
  TypedArray:
    members:
      static: ['@@species', BYTES_PER_ELEMENT, from, name, of]
      instance: ['@@iterator', at, buffer, byteLength, byteOffset, copyWithin, entries, every, fill, filter, find,
        findIndex, findLast, findLastIndex, forEach, includes, indexOf, join, keys, lastIndexOf, length, map, reduce,
        reduceRight, reverse, set, slice, some, sort, subarray, toLocaleString, toReversed, toSorted, toString, values,
        with]
  URIError: {ctor: {}}
  Uint16Array: {ctor: {}}
  Uint32Array: {ctor: {}}
  Uint8Array:
    ctor: {}
    members:
      static: [fromBase64, fromHex]
      instance: [setFromBase64, setFromHex, toBase64, toHex]
  Uint8ClampedArray: {ctor: {}}
  WeakMap:
    ctor: {}
    members:
      instance: [delete, get, getOrInsert, getOrInsertComputed, has, set]
  WeakRef:
    ctor: {}
    members:
      instance: [deref]
  WeakSet:
    ctor: {}
    members:
      instance: [add, delete, has]
  decodeURI: {}
  decodeURIComponent: {}
  encodeURI: {}
  encodeURIComponent: {}
  escape: {}
  eval: {}
  globalThis: {}
  isFinite: {}
  isNaN: {}
  parseFloat: {}
  parseInt: {}
  undefined: {}
  unescape: {}
