// META: global=window,dedicatedworker
// META: title=split-stream
// DO NOT EDIT! wptsmith generated this file from yaml/general/encoding.yaml.
// See https://encoding.spec.whatwg.org/#dom-textdecoder-decode

test(t => {
  const text = 'a\u00E9\u20AC\u{1F600}';
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const start = decoder.decode(bytes.subarray(0, 1), {stream: true});
  assert_equals(start + decoder.decode(bytes.subarray(1)), text, "start + decoder.decode(bytes.subarray(1)) === text");
}, "A stream that is split after byte 1");

test(t => {
  const text = 'a\u00E9\u20AC\u{1F600}';
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const start = decoder.decode(bytes.subarray(0, 2), {stream: true});
  assert_equals(start + decoder.decode(bytes.subarray(2)), text, "start + decoder.decode(bytes.subarray(2)) === text");
}, "A stream that is split after byte 2");

test(t => {
  const text = 'a\u00E9\u20AC\u{1F600}';
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const start = decoder.decode(bytes.subarray(0, 3), {stream: true});
  assert_equals(start + decoder.decode(bytes.subarray(3)), text, "start + decoder.decode(bytes.subarray(3)) === text");
}, "A stream that is split after byte 3");

test(t => {
  const text = 'a\u00E9\u20AC\u{1F600}';
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const start = decoder.decode(bytes.subarray(0, 4), {stream: true});
  assert_equals(start + decoder.decode(bytes.subarray(4)), text, "start + decoder.decode(bytes.subarray(4)) === text");
}, "A stream that is split after byte 4");

test(t => {
  const text = 'a\u00E9\u20AC\u{1F600}';
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const start = decoder.decode(bytes.subarray(0, 5), {stream: true});
  assert_equals(start + decoder.decode(bytes.subarray(5)), text, "start + decoder.decode(bytes.subarray(5)) === text");
}, "A stream that is split after byte 5");

test(t => {
  const text = 'a\u00E9\u20AC\u{1F600}';
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const start = decoder.decode(bytes.subarray(0, 6), {stream: true});
  assert_equals(start + decoder.decode(bytes.subarray(6)), text, "start + decoder.decode(bytes.subarray(6)) === text");
}, "A stream that is split after byte 6");

test(t => {
  const text = 'a\u00E9\u20AC\u{1F600}';
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const start = decoder.decode(bytes.subarray(0, 7), {stream: true});
  assert_equals(start + decoder.decode(bytes.subarray(7)), text, "start + decoder.decode(bytes.subarray(7)) === text");
}, "A stream that is split after byte 7");

test(t => {
  const text = 'a\u00E9\u20AC\u{1F600}';
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const start = decoder.decode(bytes.subarray(0, 8), {stream: true});
  assert_equals(start + decoder.decode(bytes.subarray(8)), text, "start + decoder.decode(bytes.subarray(8)) === text");
}, "A stream that is split after byte 8");

test(t => {
  const text = 'a\u00E9\u20AC\u{1F600}';
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const start = decoder.decode(bytes.subarray(0, 9), {stream: true});
  assert_equals(start + decoder.decode(bytes.subarray(9)), text, "start + decoder.decode(bytes.subarray(9)) === text");
}, "A stream that is split after byte 9");
