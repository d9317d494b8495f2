// META: global=window,dedicatedworker
// META: title=percent-encoding.query
// DO NOT EDIT! wptsmith generated this file from yaml/general/url.yaml.
// See https://url.spec.whatwg.org/#percent-encoded-bytes

test(t => {
  const url = new URL('https://a.test?a' + " " + 'z');
  assert_equals(url.search, '?a' + "%20" + 'z', "url.search === '?a' + \"%20\" + 'z'");
}, "U+0020 in the query");

test(t => {
  const url = new URL('https://a.test?a' + "\"" + 'z');
  assert_equals(url.search, '?a' + "%22" + 'z', "url.search === '?a' + \"%22\" + 'z'");
}, "U+0022 in the query");

test(t => {
  const url = new URL('https://a.test?a' + "\u0027" + 'z');
  assert_equals(url.search, '?a' + "%27" + 'z', "url.search === '?a' + \"%27\" + 'z'");
}, "U+0027 in the query");

test(t => {
  const url = new URL('https://a.test?a' + "\u003c" + 'z');
  assert_equals(url.search, '?a' + "%3C" + 'z', "url.search === '?a' + \"%3C\" + 'z'");
}, "U+003C in the query");

test(t => {
const url = new URL('https://a.test?a' + "`" + 'z');
assert_equals(url.search, '?a' + "`" + 'z', "url.search === '?a' + \"`\" + 'z'");
}, "U+0060 in the query");

test(t => {
  const url = new URL('https://a.test?a' + "{" + 'z');
  assert_equals(url.search, '?a' + "{" + 'z', "url.search === '?a' + \"{\" + 'z'");
}, "U+007B in the query");

test(t => {
  const url = new URL('https://a.test?a' + "~" + 'z');
  assert_equals(url.search, '?a' + "~" + 'z', "url.search === '?a' + \"~\" + 'z'");
}, "U+007E in the query");
