// META: global=window,dedicatedworker
// META: title=labels
// DO NOT EDIT! wptsmith generated this file from yaml/general/encoding.yaml.
// See https://encoding.spec.whatwg.org/#concept-encoding-get

test(t => {
  const decoder = new TextDecoder('latin1');
  assert_equals(decoder.encoding, 'windows-1252', "decoder.encoding === 'windows-1252'");
  const bytes = Uint8Array.of(0x80);
  assert_equals(decoder.decode(bytes), "\u20ac", "decoder.decode(bytes) === \"\\u20ac\"");
}, "The label \"latin1\"");

test(t => {
  const decoder = new TextDecoder('LATIN1');
  assert_equals(decoder.encoding, 'windows-1252', "decoder.encoding === 'windows-1252'");
  const bytes = Uint8Array.of(0x80);
  assert_equals(decoder.decode(bytes), "\u20ac", "decoder.decode(bytes) === \"\\u20ac\"");
}, "The label \"LATIN1\"");

test(t => {
  const decoder = new TextDecoder(' latin1 ');
  assert_equals(decoder.encoding, 'windows-1252', "decoder.encoding === 'windows-1252'");
  const bytes = Uint8Array.of(0x80);
  assert_equals(decoder.decode(bytes), "\u20ac", "decoder.decode(bytes) === \"\\u20ac\"");
}, "The label \" latin1 \"");

test(t => {
  const decoder = new TextDecoder('l2');
  assert_equals(decoder.encoding, 'iso-8859-2', "decoder.encoding === 'iso-8859-2'");
  const bytes = Uint8Array.of(0xA3);
  assert_equals(decoder.decode(bytes), "\u0141", "decoder.decode(bytes) === \"\\u0141\"");
}, "The label \"l2\"");

test(t => {
  const decoder = new TextDecoder('L2');
  assert_equals(decoder.encoding, 'iso-8859-2', "decoder.encoding === 'iso-8859-2'");
  const bytes = Uint8Array.of(0xA3);
  assert_equals(decoder.decode(bytes), "\u0141", "decoder.decode(bytes) === \"\\u0141\"");
}, "The label \"L2\"");

test(t => {
  const decoder = new TextDecoder(' l2 ');
  assert_equals(decoder.encoding, 'iso-8859-2', "decoder.encoding === 'iso-8859-2'");
  const bytes = Uint8Array.of(0xA3);
  assert_equals(decoder.decode(bytes), "\u0141", "decoder.decode(bytes) === \"\\u0141\"");
}, "The label \" l2 \"");

test(t => {
  const decoder = new TextDecoder('koi8');
  assert_equals(decoder.encoding, 'koi8-r', "decoder.encoding === 'koi8-r'");
  const bytes = Uint8Array.of(0xF6);
  assert_equals(decoder.decode(bytes), "\u0416", "decoder.decode(bytes) === \"\\u0416\"");
}, "The label \"koi8\"");

test(t => {
  const decoder = new TextDecoder('KOI8');
  assert_equals(decoder.encoding, 'koi8-r', "decoder.encoding === 'koi8-r'");
  const bytes = Uint8Array.of(0xF6);
  assert_equals(decoder.decode(bytes), "\u0416", "decoder.decode(bytes) === \"\\u0416\"");
}, "The label \"KOI8\"");

test(t => {
  const decoder = new TextDecoder(' koi8 ');
  assert_equals(decoder.encoding, 'koi8-r', "decoder.encoding === 'koi8-r'");
  const bytes = Uint8Array.of(0xF6);
  assert_equals(decoder.decode(bytes), "\u0416", "decoder.decode(bytes) === \"\\u0416\"");
}, "The label \" koi8 \"");

test(t => {
  const decoder = new TextDecoder('sjis');
  assert_equals(decoder.encoding, 'shift_jis', "decoder.encoding === 'shift_jis'");
  const bytes = Uint8Array.of(0x82, 0xA0);
  assert_equals(decoder.decode(bytes), "\u3042", "decoder.decode(bytes) === \"\\u3042\"");
}, "The label \"sjis\"");

test(t => {
  const decoder = new TextDecoder('SJIS');
  assert_equals(decoder.encoding, 'shift_jis', "decoder.encoding === 'shift_jis'");
  const bytes = Uint8Array.of(0x82, 0xA0);
  assert_equals(decoder.decode(bytes), "\u3042", "decoder.decode(bytes) === \"\\u3042\"");
}, "The label \"SJIS\"");

test(t => {
  const decoder = new TextDecoder(' sjis ');
  assert_equals(decoder.encoding, 'shift_jis', "decoder.encoding === 'shift_jis'");
  const bytes = Uint8Array.of(0x82, 0xA0);
  assert_equals(decoder.decode(bytes), "\u3042", "decoder.decode(bytes) === \"\\u3042\"");
}, "The label \" sjis \"");

test(t => {
  const decoder = new TextDecoder('korean');
  assert_equals(decoder.encoding, 'euc-kr', "decoder.encoding === 'euc-kr'");
  const bytes = Uint8Array.of(0xB0, 0xA1);
  assert_equals(decoder.decode(bytes), "\uac00", "decoder.decode(bytes) === \"\\uac00\"");
}, "The label \"korean\"");

test(t => {
  const decoder = new TextDecoder('KOREAN');
  assert_equals(decoder.encoding, 'euc-kr', "decoder.encoding === 'euc-kr'");
  const bytes = Uint8Array.of(0xB0, 0xA1);
  assert_equals(decoder.decode(bytes), "\uac00", "decoder.decode(bytes) === \"\\uac00\"");
}, "The label \"KOREAN\"");

test(t => {
  const decoder = new TextDecoder(' korean ');
  assert_equals(decoder.encoding, 'euc-kr', "decoder.encoding === 'euc-kr'");
  const bytes = Uint8Array.of(0xB0, 0xA1);
  assert_equals(decoder.decode(bytes), "\uac00", "decoder.decode(bytes) === \"\\uac00\"");
}, "The label \" korean \"");

test(t => {
  const decoder = new TextDecoder('gb2312');
  assert_equals(decoder.encoding, 'gbk', "decoder.encoding === 'gbk'");
  const bytes = Uint8Array.of(0xD6, 0xD0);
  assert_equals(decoder.decode(bytes), "\u4e2d", "decoder.decode(bytes) === \"\\u4e2d\"");
}, "The label \"gb2312\"");

test(t => {
  const decoder = new TextDecoder('GB2312');
  assert_equals(decoder.encoding, 'gbk', "decoder.encoding === 'gbk'");
  const bytes = Uint8Array.of(0xD6, 0xD0);
  assert_equals(decoder.decode(bytes), "\u4e2d", "decoder.decode(bytes) === \"\\u4e2d\"");
}, "The label \"GB2312\"");

test(t => {
  const decoder = new TextDecoder(' gb2312 ');
  assert_equals(decoder.encoding, 'gbk', "decoder.encoding === 'gbk'");
  const bytes = Uint8Array.of(0xD6, 0xD0);
  assert_equals(decoder.decode(bytes), "\u4e2d", "decoder.decode(bytes) === \"\\u4e2d\"");
}, "The label \" gb2312 \"");

test(t => {
  const decoder = new TextDecoder('utf-16');
  assert_equals(decoder.encoding, 'utf-16le', "decoder.encoding === 'utf-16le'");
  const bytes = Uint8Array.of(0xAC, 0x20);
  assert_equals(decoder.decode(bytes), "\u20ac", "decoder.decode(bytes) === \"\\u20ac\"");
}, "The label \"utf-16\"");

test(t => {
  const decoder = new TextDecoder('UTF-16');
  assert_equals(decoder.encoding, 'utf-16le', "decoder.encoding === 'utf-16le'");
  const bytes = Uint8Array.of(0xAC, 0x20);
  assert_equals(decoder.decode(bytes), "\u20ac", "decoder.decode(bytes) === \"\\u20ac\"");
}, "The label \"UTF-16\"");

test(t => {
  const decoder = new TextDecoder(' utf-16 ');
  assert_equals(decoder.encoding, 'utf-16le', "decoder.encoding === 'utf-16le'");
  const bytes = Uint8Array.of(0xAC, 0x20);
  assert_equals(decoder.decode(bytes), "\u20ac", "decoder.decode(bytes) === \"\\u20ac\"");
}, "The label \" utf-16 \"");
