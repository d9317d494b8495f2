// META: global=window,dedicatedworker
// META: title=malformed-utf-8.replacing
// DO NOT EDIT! wptsmith generated this file from yaml/general/encoding.yaml.
// See https://encoding.spec.whatwg.org/#utf-8-decoder

test(t => {
  const decoder = new TextDecoder('utf-8', {fatal: false});
  const bytes = Uint8Array.from([...[128], 0x21]);
  assert_equals(decoder.decode(bytes), '\uFFFD'.repeat(1) + '!', "decoder.decode(bytes) === '\\uFFFD'.repeat(1) + '!'");
}, "Decoding a lone continuation");

test(t => {
  const decoder = new TextDecoder('utf-8', {fatal: false});
  const bytes = Uint8Array.from([...[192, 175], 0x21]);
  assert_equals(decoder.decode(bytes), '\uFFFD'.repeat(2) + '!', "decoder.decode(bytes) === '\\uFFFD'.repeat(2) + '!'");
}, "Decoding an overlong slash");

test(t => {
  const decoder = new TextDecoder('utf-8', {fatal: false});
  const bytes = Uint8Array.from([...[224, 128, 175], 0x21]);
  assert_equals(decoder.decode(bytes), '\uFFFD'.repeat(3) + '!', "decoder.decode(bytes) === '\\uFFFD'.repeat(3) + '!'");
}, "Decoding an overlong of three bytes");

test(t => {
  const decoder = new TextDecoder('utf-8', {fatal: false});
  const bytes = Uint8Array.from([...[237, 160, 128], 0x21]);
  assert_equals(decoder.decode(bytes), '\uFFFD'.repeat(3) + '!', "decoder.decode(bytes) === '\\uFFFD'.repeat(3) + '!'");
}, "Decoding a surrogate");

test(t => {
  const decoder = new TextDecoder('utf-8', {fatal: false});
  const bytes = Uint8Array.from([...[244, 144, 128, 128], 0x21]);
  assert_equals(decoder.decode(bytes), '\uFFFD'.repeat(4) + '!', "decoder.decode(bytes) === '\\uFFFD'.repeat(4) + '!'");
}, "Decoding a code point beyond Unicode");

test(t => {
  const decoder = new TextDecoder('utf-8', {fatal: false});
  const bytes = Uint8Array.from([...[240, 159, 152], 0x21]);
  assert_equals(decoder.decode(bytes), '\uFFFD'.repeat(1) + '!', "decoder.decode(bytes) === '\\uFFFD'.repeat(1) + '!'");
}, "Decoding a cut sequence");
