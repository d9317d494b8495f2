// The globals that page scripts take from testharness.js and from workers, for `tsc --checkJs`.

/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

interface HarnessTest {
  done(): void;
  add_cleanup(cleanup: () => void): void;
  step_timeout(step: () => void, milliseconds: number): number;
}

declare function setup(properties: {explicit_done?: boolean}): void;
declare function done(): void;
declare function async_test(body: (t: HarnessTest) => void, name: string): void;
declare function assert_true(actual: unknown, description?: string): void;
declare function assert_equals(actual: unknown, expected: unknown, description?: string): void;
declare function assert_not_equals(actual: unknown, other: unknown, description?: string): void;
declare function importScripts(...urls: string[]): void;
