// META: global=window,dedicatedworker
// META: title=percent-encoding.path
// DO NOT EDIT! wptsmith generated this file from yaml/general/url.yaml.
// See https://url.spec.whatwg.org/#percent-encoded-bytes

test(t => {
  const url = new URL('https://a.test/a' + " " + 'z');
  assert_equals(url.pathname, '/a' + "%20" + 'z', "url.pathname === '/a' + \"%20\" + 'z'");
}, "U+0020 in the path");

test(t => {
  const url = new URL('https://a.test/a' + "\"" + 'z');
  assert_equals(url.pathname, '/a' + "%22" + 'z', "url.pathname === '/a' + \"%22\" + 'z'");
}, "U+0022 in the path");

test(t => {
  const url = new URL('https://a.test/a' + "\u0027" + 'z');
  assert_equals(url.pathname, '/a' + "\u0027" + 'z', "url.pathname === '/a' + \"\\u0027\" + 'z'");
}, "U+0027 in the path");

test(t => {
  const url = new URL('https://a.test/a' + "\u003c" + 'z');
  assert_equals(url.pathname, '/a' + "%3C" + 'z', "url.pathname === '/a' + \"%3C\" + 'z'");
}, "U+003C in the path");

test(t => {
const url = new URL('https://a.test/a' + "`" + 'z');
assert_equals(url.pathname, '/a' + "%60" + 'z', "url.pathname === '/a' + \"%60\" + 'z'");
}, "U+0060 in the path");

test(t => {
  const url = new URL('https://a.test/a' + "{" + 'z');
  assert_equals(url.pathname, '/a' + "%7B" + 'z', "url.pathname === '/a' + \"%7B\" + 'z'");
}, "U+007B in the path");

test(t => {
  const url = new URL('https://a.test/a' + "~" + 'z');
  assert_equals(url.pathname, '/a' + "~" + 'z', "url.pathname === '/a' + \"~\" + 'z'");
}, "U+007E in the path");
