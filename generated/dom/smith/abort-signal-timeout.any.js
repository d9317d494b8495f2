// META: global=window,dedicatedworker
// META: title=abort-signal-timeout
// META: timeout=long
// DO NOT EDIT! wptsmith generated this file from yaml/general/dom.yaml.
// See https://dom.spec.whatwg.org/#dom-abortsignal-any

promise_test(async t => {
  const controller = new AbortController();
  const signal = AbortSignal.any([controller.signal, AbortSignal.timeout(5)]);
  assert_equals(signal.aborted, false, "signal.aborted === false");
  await new Promise(resolve => signal.onabort = resolve);
  controller.abort('late');
  assert_equals(signal.reason.name, 'TimeoutError', "signal.reason.name === 'TimeoutError'");
}, "AbortSignal.any() takes the reason of the signal that aborts first.");
