// META: global=window,dedicatedworker
// META: title=percent-encoding.fragment
// DO NOT EDIT! wptsmith generated this file from yaml/general/url.yaml.
// See https://url.spec.whatwg.org/#percent-encoded-bytes

test(t => {
  const url = new URL('https://a.test#a' + " " + 'z');
  assert_equals(url.hash, '#a' + "%20" + 'z', "url.hash === '#a' + \"%20\" + 'z'");
}, "U+0020 in the fragment");

test(t => {
  const url = new URL('https://a.test#a' + "\"" + 'z');
  assert_equals(url.hash, '#a' + "%22" + 'z', "url.hash === '#a' + \"%22\" + 'z'");
}, "U+0022 in the fragment");

test(t => {
  const url = new URL('https://a.test#a' + "\u0027" + 'z');
  assert_equals(url.hash, '#a' + "\u0027" + 'z', "url.hash === '#a' + \"\\u0027\" + 'z'");
}, "U+0027 in the fragment");

test(t => {
  const url = new URL('https://a.test#a' + "\u003c" + 'z');
  assert_equals(url.hash, '#a' + "%3C" + 'z', "url.hash === '#a' + \"%3C\" + 'z'");
}, "U+003C in the fragment");

test(t => {
const url = new URL('https://a.test#a' + "`" + 'z');
assert_equals(url.hash, '#a' + "%60" + 'z', "url.hash === '#a' + \"%60\" + 'z'");
}, "U+0060 in the fragment");

test(t => {
  const url = new URL('https://a.test#a' + "{" + 'z');
  assert_equals(url.hash, '#a' + "{" + 'z', "url.hash === '#a' + \"{\" + 'z'");
}, "U+007B in the fragment");

test(t => {
  const url = new URL('https://a.test#a' + "~" + 'z');
  assert_equals(url.hash, '#a' + "~" + 'z', "url.hash === '#a' + \"~\" + 'z'");
}, "U+007E in the fragment");
